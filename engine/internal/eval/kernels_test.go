package eval

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/simd"
)

func TestKernelsSelectTheRowsInRange(t *testing.T) {
	simd.Each(func(level simd.Level) {
		rng := rand.New(rand.NewPCG(1, 2))
		for range 400 {
			n, width := 1+rng.IntN(200), 1<<rng.IntN(4)
			words := make([]uint64, n)
			for i := range words {
				words[i] = rng.Uint64()
			}
			v := &column.Vector{Len: n, Width: width, Data: column.AsBytes(words)[:n*width]}
			var rows Rows
			for i := range n * rng.IntN(2) {
				rows = append(rows, uint32(3*i))
			}
			lo, hi, inside := v.IntAt(rng.IntN(n)), v.IntAt(rng.IntN(n)), rng.IntN(2) == 0
			want := Rows{}
			for i := range n {
				if x := v.IntAt(i); (lo <= x && x <= hi) == inside {
					want = append(want, uint32(rows.At(i)))
				}
			}
			got, err := byRange(func(*Frame, Rows) (*column.Vector, error) { return v, nil }, lo, hi, inside)(&Frame{Len: n}, rows)
			if err != nil || got.Count(&Frame{Len: n}) != len(want) || got != nil && !slices.Equal(got, want) {
				t.Fatalf("%v, width %d: got %v, %v; want %v", level, width, got, err, want)
			}
		}
	})
}
