package intern

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/sketchsql/sketchsql/internal/column"
)

// randomColumn has about that many different values, far apart or not, and perhaps NULL.
func randomColumn(rng *rand.Rand, n int) *column.Vector {
	variety, step, text, nulls := 1+rng.Int64N(1<<rng.IntN(14)), int64(1)<<(20*rng.IntN(3)), rng.IntN(3) == 0, rng.IntN(3) == 0
	out := column.NewBuilder(column.Type{Kind: column.Int})
	if text {
		out = column.NewBuilder(column.TextValue("").Type)
	}
	for range n {
		switch x := (rng.Int64N(variety) - 3) * step; {
		case nulls && rng.IntN(50) == 0:
			out.AppendNull()
		case text:
			out.AppendBytes(fmt.Append(nil, x))
		default:
			out.AppendInt(x)
		}
	}
	return out.Vector()
}

func TestMergedTuplesAreNumberedAsTheyFirstAppear(t *testing.T) {
	const rows, batch = 12_000, 1000
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 0))
		columns, eqs := make([]*column.Vector, 1+rng.IntN(3)), []Equality(nil)
		for i := range columns {
			columns[i] = randomColumn(rng, rows)
			eqs = append(eqs, Equality{Type: columns[i].Type})
		}
		number := func(table *Tuples, from, to int) (all []uint32) {
			for lo := from; lo < to; lo += batch {
				var vectors []*column.Vector
				for _, v := range columns {
					vectors = append(vectors, new(v.Slice(lo, lo+batch)))
				}
				ids, err := table.Number(vectors)
				if err != nil {
					t.Fatal(err)
				}
				all = append(all, ids...)
			}
			return all
		}
		first, second, cut := NewTuples(eqs), NewTuples(eqs), batch*rng.IntN(rows/batch)
		got, later := number(first, 0, cut), number(second, cut, rows)
		to, err := first.Absorb(second)
		if err != nil {
			t.Fatal(err)
		}
		for _, id := range later {
			got = append(got, to[id])
		}
		parts, want := make([][]uint32, len(columns)), map[string]uint32{}
		first.Split(got, parts)
		for row, id := range got {
			var key string
			for i, v := range columns {
				x := v.Value(row)
				if key += fmt.Sprint(x.Null, x.Int, string(x.Bytes), "|"); row%64 == 0 && column.Compare(first.Table(i).Keys().Value(int(parts[i][row])), x) != 0 {
					t.Fatalf("seed %d: value %d of row %d is lost", seed, i, row)
				}
			}
			if _, ok := want[key]; !ok {
				want[key] = uint32(len(want))
			}
			if id != want[key] {
				t.Fatalf("seed %d: row %d has number %d, not %d", seed, row, id, want[key])
			}
		}
	}
}
