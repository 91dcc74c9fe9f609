package enginesuite

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/planbuilder"
	gms "github.com/dolthub/go-mysql-server/sql/types"

	"github.com/sketchsql/sketchsql/engine"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/valuetext"
)

func compareRows(got [][]column.Value, want []sql.Row, columns []engine.Column, ordered bool) error {
	left := slices.Clone(got)
	for _, wanted := range want {
		at := slices.IndexFunc(left, func(row []column.Value) bool { return sameRow(row, wanted, columns) })
		if at < 0 || ordered && at > 0 {
			return fmt.Errorf("got %.400s", spellRows(got))
		}
		left = slices.Delete(left, at, at+1)
	}
	if len(left) > 0 {
		return fmt.Errorf("got also %.400s", spellRows(left))
	}
	return nil
}

func sameRow(got []column.Value, want sql.Row, columns []engine.Column) bool {
	for i := range min(len(got), len(want)) {
		if !same(got[i], want[i], columns[i].SQLType) {
			return false
		}
	}
	return len(got) == len(want)
}

func same(got column.Value, want any, sqlType string) bool {
	if got.Null || want == nil {
		return got.Null == (want == nil)
	}
	text := spell(got)
	switch w := want.(type) {
	case interface{ Validate(any) (bool, error) }:
		ok, _ := w.Validate(text)
		return ok
	case bool:
		return text == map[bool]string{true: "1", false: "0"}[w] || text == strconv.FormatBool(w)
	case float32:
		if got.Type.Kind == column.Float && float32(got.Float) == w {
			return true
		}
	case []byte:
		return text == string(w)
	case string:
		if text == w || got.Type.Kind == column.Text {
			return text == w
		}
	case time.Time:
		if at, ok := types.ParseISO(text); ok {
			return at == w.UnixMicro()
		}
	case sql.JSONWrapper:
		// By way of its text, since a document may hold Go's slices of any type.
		want, _ = gms.JsonToMySqlString(context.Background(), w)
		sqlType = "JSON"
	}
	if equal, ok := sameNumber(got, text, want, sqlType); ok {
		return equal
	}
	t, err := planbuilder.ParseColumnTypeString(context.Background(), sqlType)
	if err != nil {
		return false
	}
	if gms.IsJSON(t) {
		doc, _, errDoc := t.Convert(context.Background(), text)
		wanted, _, errWanted := t.Convert(context.Background(), want)
		order, err := t.Compare(context.Background(), doc, wanted)
		return errors.Join(errDoc, errWanted, err) == nil && order == 0
	}
	codec, err := types.NewCodec(t)
	if err != nil {
		return false
	}
	wanted, err := codec.ToValue(context.Background(), want)
	return err == nil && spell(wanted) == text
}

// lastDigits is the relative error of a DOUBLE whose terms were added in another order.
const lastDigits = 1e-14

// sameNumber compares two numbers, and reports whether both are.
func sameNumber(got column.Value, text string, want any, sqlType string) (equal, ok bool) {
	a, okA := new(big.Rat).SetString(text)
	b, okB := new(big.Rat).SetString(fmt.Sprint(want))
	if !okA || !okB {
		return false, false
	}
	_, wantsFloat := want.(float64)
	switch wanted, _ := b.Float64(); {
	case got.Type.Kind == column.Float && strings.EqualFold(sqlType, "float"):
		return float32(got.Float) == float32(wanted), true
	case got.Type.Kind == column.Float:
		return math.Abs(got.Float-wanted) <= lastDigits*math.Abs(wanted), true
	case wantsFloat && got.Type.Scale >= 4:
		// The library's AVG is a DOUBLE, and MySQL's a DECIMAL with four more places.
		return b.FloatString(int(got.Type.Scale)) == text, true
	case wantsFloat:
		near, _ := a.Float64()
		return near == wanted, true
	}
	return a.Cmp(b) == 0, true
}

func spell(v column.Value) string {
	if v.Null {
		return "NULL"
	}
	if v.Type.Form() == column.BytesForm {
		return string(v.Bytes)
	}
	b := column.NewBuilder(v.Type)
	b.Append(v)
	return string(valuetext.Append(nil, b.Vector(), 0))
}

func spellRows(rows [][]column.Value) string {
	var out strings.Builder
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, v := range row {
			cells[i] = spell(v)
		}
		fmt.Fprint(&out, cells)
	}
	return out.String()
}
