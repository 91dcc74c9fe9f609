package aggregate

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	_ "github.com/dolthub/go-mysql-server/sql/variables"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// TestLanesMergeInRowOrder has enough rows for lists to be settled many times.
func TestLanesMergeInRowOrder(t *testing.T) {
	const rows, lanes, limit = 6000, 3, 1024
	rng := rand.New(rand.NewPCG(1, 2))
	numbers, texts, all := make([]int64, rows), column.NewBuilder(types.LongText.Type), make([]string, rows)
	var xor int64
	for i := range numbers {
		numbers[i] = rng.Int64N(900)
		all[i], xor = fmt.Sprint(numbers[i]), xor^numbers[i]
		texts.AppendBytes([]byte(all[i]))
	}
	ints := column.OfInts(types.BigInt.Type, numbers)
	joined := func(order []int64) string {
		return strings.ReplaceAll(strings.Trim(fmt.Sprint(order), "[]"), " ", ",")[:limit]
	}
	rising := slices.Sorted(slices.Values(numbers))
	falling := slices.Clone(rising)
	slices.Reverse(falling)
	for _, c := range []struct {
		name   string
		call   fn.AggregateCall
		inputs []*column.Vector
		want   string
	}{
		{"group_concat", fn.AggregateCall{}, []*column.Vector{ints}, joined(numbers)},
		{"group_concat", fn.AggregateCall{Distinct: true}, []*column.Vector{ints}, joined(slices.Compact(rising))},
		{"group_concat", fn.AggregateCall{Descending: []bool{true}}, []*column.Vector{ints, ints}, joined(falling)},
		{"group_concat", fn.AggregateCall{Distinct: true, Descending: []bool{true}}, []*column.Vector{ints, ints}, joined(slices.Compact(falling))},
		{"json_arrayagg", fn.AggregateCall{}, []*column.Vector{texts.Vector()}, "[" + strings.Join(all, ", ") + "]"},
		{"bit_xor", fn.AggregateCall{}, []*column.Vector{ints}, fmt.Sprint(xor)},
		{"first", fn.AggregateCall{}, []*column.Vector{texts.Vector()}, all[0]},
		{"last", fn.AggregateCall{}, []*column.Vector{texts.Vector()}, all[rows-1]},
	} {
		c.call.Separator = ","
		for _, v := range c.inputs {
			c.call.Args = append(c.call.Args, fn.Arg{Type: types.Of(v.Type)})
		}
		entry, _ := fn.Lookup(c.name)
		a, err := entry.Aggregate(fn.NewEnv(sql.NewEmptyContext(), time.UTC), c.call)
		if err != nil {
			t.Fatal(err)
		}
		total := a.Func.New()
		total.Grow(2)
		for from := 0; from < rows; from += rows / lanes {
			lane, inputs := a.Func.New(), make([]*column.Vector, len(c.inputs))
			for i, v := range c.inputs {
				part := v.Slice(from, from+rows/lanes)
				inputs[i] = &part
			}
			lane.Grow(1)
			if err := lane.Add(rows/lanes, nil, inputs); err != nil {
				t.Fatal(err)
			}
			if err := total.Merge(lane, []uint32{0}, []uint32{1}); err != nil {
				t.Fatal(err)
			}
		}
		got, err := total.Result(1)
		if text := a.Type.AppendValue(nil, got); err != nil || string(text) != c.want || total.Bytes() < int64(len(text)) {
			t.Errorf("%s %+v: got %.80s in %d bytes, %v; want %.80s", c.name, c.call, text, total.Bytes(), err, c.want)
		}
	}
}
