package all

import (
	"fmt"
	"testing"
	"time"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

func TestCommonStringFunctionsDoNotAllocate(t *testing.T) {
	const rows = 1000
	env, texts := fn.NewEnv(sql.NewEmptyContext(), time.UTC), column.NewBuilder(types.LongText.Type)
	for i := range rows {
		texts.AppendBytes(fmt.Appendf(nil, `{"url": "https://é%d.example/a/b", "n": %[1]d, "escaped": "a\nb"}`, i))
	}
	text, number := column.TextValue, column.IntValue
	for _, c := range []struct {
		name      string
		constants []column.Value
	}{
		{"like", []column.Value{text("%example%")}},
		{"like", []column.Value{text("%é_.%/b%")}},
		{"regexp_like", []column.Value{text("[0-9]{3}[.]ex")}},
		{"substring", []column.Value{number(18), number(5)}},
		{"substring_index", []column.Value{text("/"), number(3)}},
		{"substring_index", []column.Value{text("//"), number(-1)}},
		{"replace", []column.Value{text("https"), text("h")}},
		{"concat", []column.Value{text("!")}},
		{"lower", nil},
		{"json_extract", []column.Value{text("$.n")}},
		{"json unquoted", []column.Value{text("$.url")}},
		{"json unquoted", []column.Value{text("$.escaped")}},
		{"json_value", []column.Value{text("$.url")}},
	} {
		args, vectors := []fn.Arg{{Type: types.LongText}}, []*column.Vector{texts.Vector()}
		for _, v := range c.constants {
			repeated, _ := fn.Repeat(v)(rows, nil)
			args, vectors = append(args, fn.Arg{Type: types.Literal(v, env.Collation), Const: &v}), append(vectors, repeated)
		}
		entry, _ := fn.Lookup(c.name)
		s, err := entry.Scalar(env, args)
		if err != nil {
			t.Fatal(err)
		}
		kernel := s.New(env)
		if n := testing.AllocsPerRun(3, func() { _, err = kernel(rows, vectors) }); n > 0 || err != nil {
			t.Errorf("%s of %v: %v allocations for %d rows, error %v", c.name, c.constants, n, rows, err)
		}
	}
}
