// Package operator has SQL's operators and casts, and the functions that only compare
// or choose. Their loops run over every row, NULL or not, and report whether all went
// well. Only a batch for which they do not is redone with care, a row at a time.
package operator

import (
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/internal/column"
)

func register(name string, least, most int, bind func(*fn.Env, []fn.Arg) (*fn.Scalar, error), aliases ...string) *fn.Func {
	return fn.Register(&fn.Func{Name: name, Aliases: aliases, MinArgs: least, MaxArgs: most, Scalar: bind})
}

// output is the memory of a kernel whose results have a fixed width.
type output struct {
	vector column.Vector
	words  []int64
	truths []byte
	valid  []byte
}

// begin returns the result's header. It is NULL in the rows in which any of nullIf is.
func (o *output) begin(t column.Type, n, width int, data []byte, nullIf []*column.Vector) {
	o.vector = column.Vector{Type: t, Len: n, Width: width, Data: data}
	for _, v := range nullIf {
		switch {
		case v.Valid == nil:
		case o.vector.Valid == nil:
			o.vector.Valid = v.Valid
		default:
			before := o.vector.Valid
			o.vector.Valid = column.Resize(&o.valid, (n+7)/8)
			for i := range o.valid {
				o.valid[i] = before[i] & v.Valid[i]
			}
		}
	}
}

func (o *output) ints(t column.Type, n int, nullIf ...*column.Vector) []int64 {
	o.begin(t, n, 8, column.AsBytes(column.Resize(&o.words, n)), nullIf)
	return o.words
}

func (o *output) floats(n int, nullIf ...*column.Vector) []float64 {
	return column.View[float64](column.AsBytes(o.ints(column.Type{Kind: column.Float}, n, nullIf...)))
}

// bools begins a result of conditions, a byte for each.
func (o *output) bools(n int, nullIf ...*column.Vector) []byte {
	o.begin(column.Type{Kind: column.Int}, n, 1, column.Resize(&o.truths, n), nullIf)
	return o.truths
}

// setNull makes row i NULL, in a bitmap that is the output's own.
func (o *output) setNull(i int) {
	if shared := o.vector.Valid; shared == nil || len(o.valid) == 0 || &shared[0] != &o.valid[0] {
		o.vector.Valid = column.Resize(&o.valid, (o.vector.Len+7)/8)
		for j := copy(o.valid, shared); j < len(o.valid); j++ {
			o.valid[j] = 0xff
		}
	}
	o.valid[i>>3] &^= 1 << (i & 7)
}
