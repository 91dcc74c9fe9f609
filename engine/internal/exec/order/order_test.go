package order

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

var draws = []func(rng *rand.Rand, row int) column.Value{
	func(rng *rand.Rand, _ int) column.Value { return column.IntValue(rng.Int64N(7) - 3) },
	func(rng *rand.Rand, _ int) column.Value { return column.IntValue(rng.Int64N(100_000)) },
	func(rng *rand.Rand, _ int) column.Value { return column.IntValue(int64(rng.Uint64())) },
	func(rng *rand.Rand, _ int) column.Value {
		return column.IntValue([]int64{math.MinInt64, 0, math.MaxInt64}[rng.IntN(3)])
	},
	func(_ *rand.Rand, row int) column.Value { return column.IntValue(int64(row / 3)) },
	func(rng *rand.Rand, _ int) column.Value {
		return column.FloatValue(math.Round(rng.NormFloat64()*8) / 4)
	},
	func(rng *rand.Rand, _ int) column.Value {
		return column.BinaryValue([]byte(strings.Repeat("a", rng.IntN(20)) + []string{"", "\x00", "b", "\xff"}[rng.IntN(4)]))
	},
}

func randomKey(rng *rand.Rand, n int) Key {
	draw, nulls := draws[rng.IntN(len(draws))], rng.IntN(3) == 0
	out := column.NewBuilder(draw(rng, 0).Type)
	for row := range n {
		if nulls && rng.IntN(8) == 0 {
			out.AppendNull()
		} else {
			out.Append(draw(rng, row))
		}
	}
	key := Key{Type: types.Binary(100), Values: out.Vector(), Descending: rng.IntN(2) == 0}
	key.Type.Type = key.Values.Type
	return key
}

func compareRows(keys []Key, a, b uint32) int {
	for _, key := range keys {
		sign := column.Compare(key.Values.Value(int(a)), key.Values.Value(int(b)))
		if sign != 0 && key.Descending {
			return -sign
		} else if sign != 0 {
			return sign
		}
	}
	return 0
}

func TestSortIsStableAndMarksItsChanges(t *testing.T) {
	env := fn.NewEnv(sql.NewEmptyContext(), time.UTC)
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n := rng.IntN(1 << rng.IntN(12))
		if seed%40 == 0 {
			n += 70_000
		}
		keys := make([]Key, 1+rng.IntN(3))
		for i := range keys {
			keys[i] = randomKey(rng, n)
		}
		sorted, err := Sort(env, keys, n)
		if err != nil || len(sorted.Rows) != n {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if len(slices.Compact(slices.Sorted(slices.Values(sorted.Rows)))) != n {
			t.Fatalf("seed %d: a row is listed twice", seed)
		}
		marks := make([]bool, n)
		sorted.Changes(0, len(keys), 0, marks)
		for i := 1; i < n; i++ {
			a, b := sorted.Rows[i-1], sorted.Rows[i]
			if sign := compareRows(keys, a, b); sign > 0 || sign == 0 && a > b || marks[i] != (sign != 0) {
				t.Fatalf("seed %d: rows %d and %d compare as %d, and the change is marked %v", seed, a, b, sign, marks[i])
			}
		}
	}
}
