package fn

import (
	"math"
	"slices"

	"github.com/sketchsql/sketchsql/internal/column"
)

// Repeat returns a Kernel, of no arguments, that gives x in every row: a number of 8 bytes
// as it is, and anything longer as a dictionary of one entry.
func Repeat(x column.Value) Kernel {
	out := column.Vector{Type: x.Type, Width: 8}
	word := x.Int
	switch form := x.Type.Form(); {
	case form == column.FloatForm:
		word = int64(math.Float64bits(x.Float))
	case form == column.WideForm && x.Null:
	case form == column.WideForm && x.Wide.IsInt64():
		word = x.Wide.Int64()
	case form != column.IntForm:
		entries := column.NewBuilder(x.Type)
		entries.Append(column.Value{Type: x.Type, Bytes: x.Bytes, Wide: x.Wide})
		out.Width, out.Dict, word = 1, entries.Vector(), 0
		out.Dict.Distinct = true
	}
	var data, valid []byte
	return func(n int, _ []*column.Vector) (*column.Vector, error) {
		if size := n * out.Width; len(data) < size {
			size = max(size, 2*len(data))
			if data = column.AsBytes(slices.Repeat([]int64{word}, (size+7)/8)); x.Null {
				valid = make([]byte, len(data)/out.Width/8+1)
			}
		}
		if out.Len, out.Data = n, data[:n*out.Width]; x.Null {
			out.Valid = valid[:(n+7)/8]
		}
		return &out, nil
	}
}
