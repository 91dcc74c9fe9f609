package fn

import (
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Result is the memory in which a Kernel builds vectors of 8-byte numbers.
type Result struct {
	v     column.Vector
	words []int64
	valid []byte
}

// Ints starts a vector of n rows that is NULL wherever one of args is, and returns its values to fill in.
func (r *Result) Ints(t types.Type, n int, args ...*column.Vector) []int64 {
	words := column.Resize(&r.words, n)
	r.v = column.Vector{Type: t.Type, Len: n, Width: 8, Data: column.AsBytes(words)}
	for _, arg := range args {
		if arg.Valid != nil {
			for i := range r.validity() {
				r.valid[i] &= arg.Valid[i]
			}
		}
	}
	return words
}

// Floats is Ints for a DOUBLE.
func (r *Result) Floats(n int, args ...*column.Vector) []float64 {
	return column.View[float64](column.AsBytes(r.Ints(types.Double, n, args...)))
}

func (r *Result) validity() []byte {
	if r.v.Valid == nil {
		r.v.Valid = column.Resize(&r.valid, (r.v.Len+7)/8)
		for i := range r.valid {
			r.valid[i] = 0xff
		}
	}
	return r.valid
}

// SetNull makes row i NULL.
func (r *Result) SetNull(i int) { r.validity()[i>>3] &^= 1 << (i & 7) }

// Vector returns the vector that was started last. The pointer is always the same.
func (r *Result) Vector() *column.Vector { return &r.v }
