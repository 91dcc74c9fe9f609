package mysql

import (
	"testing"

	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/internal/column"
)

func TestBinaryTimeArguments(t *testing.T) {
	for spelled, want := range map[string]column.Value{
		"1970-1-1 0:0:1.5": {Type: column.Type{Kind: column.DateTime}, Int: 1_000_005},
		"1970-1-3":         {Type: column.Type{Kind: column.Date}, Int: 2},
		" ":                column.TextValue("0000-00-00"),
	} {
		if got := timeArgument(spelled, sqltypes.Datetime); got.Type != want.Type || column.Compare(got, want) != 0 {
			t.Errorf("%s: got %+v", spelled, got)
		}
	}
	if got := timeArgument("-30:2:3.4000", sqltypes.Time); got.Type.Kind != column.Time || got.Int != -(30*3600+2*60+3)*1e6-4000 {
		t.Errorf("a TIME is %+v", got)
	}
}
