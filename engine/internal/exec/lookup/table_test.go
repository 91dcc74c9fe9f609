package lookup

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sketchsql/sketchsql/engine/internal/intern"
	"github.com/sketchsql/sketchsql/internal/column"
)

// draws are the kinds of key, each of which leads to another kind of index.
var draws = []func(rng *rand.Rand) column.Value{
	func(rng *rand.Rand) column.Value { return column.IntValue(rng.Int64N(20) - 5) },
	func(rng *rand.Rand) column.Value { return column.IntValue(rng.Int64N(300) * 1000) },
	func(rng *rand.Rand) column.Value { return column.IntValue(rng.Int64N(300) * 0x3779b97f4a7c15a7) },
	func(rng *rand.Rand) column.Value {
		return column.IntValue([]int64{math.MinInt64, -1, 0, math.MaxInt32, math.MaxInt64}[rng.IntN(5)])
	},
	func(rng *rand.Rand) column.Value { return column.TextValue(fmt.Sprint("key ", rng.IntN(40))) },
	func(rng *rand.Rand) column.Value { return column.FloatValue(float64(rng.IntN(30)) / 4) },
}

func randomVector(rng *rand.Rand, kind, n int) *column.Vector {
	out, nulls := column.NewBuilder(draws[kind](rng).Type), rng.IntN(3) == 0
	for range n {
		if nulls && rng.IntN(8) == 0 {
			out.AppendNull()
		} else {
			out.Append(draws[kind](rng))
		}
	}
	return out.Vector()
}

func TestProbesFindWhatANestedLoopFinds(t *testing.T) {
	pairs := 0
	for seed := range uint64(1500) {
		rng := rand.New(rand.NewPCG(seed, 0))
		held, probing := rng.IntN(1<<rng.IntN(9)), 1+rng.IntN(100)
		var keys []Key
		var build, probe []*column.Vector
		for range rng.IntN(5) {
			kind := rng.IntN(len(draws))
			build, probe = append(build, randomVector(rng, kind, held)), append(probe, randomVector(rng, kind, probing))
			keys = append(keys, Key{intern.Equality{Type: build[len(build)-1].Type}, rng.IntN(3) == 0})
		}
		if held > 0 && rng.IntN(2) == 0 {
			probe, probing = build, held
		}
		table, err := Build(keys, build, held, nil)
		if err != nil {
			t.Fatal(err)
		}
		at, ids, err := table.Prober().Find(probing, probe, true)
		if err != nil {
			t.Fatal(err)
		}
		var got, want [][2]uint32
		for i, row := range at {
			for place, end := table.Span(ids[i]); place < end; place++ {
				partner := []uint32{place}
				table.Resolve(partner)
				got = append(got, [2]uint32{row, partner[0]})
			}
		}
		for row := range probing {
			for partner := range held {
				if matches(keys, probe, build, row, partner) {
					want = append(want, [2]uint32{uint32(row), uint32(partner)})
				}
			}
		}
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d: %d pairs, and a nested loop finds %d", seed, len(got), len(want))
		}
		pairs += len(want)
	}
	if pairs < 100_000 {
		t.Fatalf("only %d pairs matched", pairs)
	}
}

func matches(keys []Key, probe, build []*column.Vector, row, partner int) bool {
	for k, key := range keys {
		a, b := probe[k].Value(row), build[k].Value(partner)
		if a.Null != b.Null || a.Null && !key.NullsEqual || !a.Null && column.Compare(a, b) != 0 {
			return false
		}
	}
	return true
}
