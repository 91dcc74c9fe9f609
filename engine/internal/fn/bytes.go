package fn

import (
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// OfBytes returns the Kernel of a function whose only argument that varies is its first, a
// string. f appends the result for s to dst, which is never nil, or returns nil for NULL.
// It costs less for each row than Each does.
func OfBytes(env *Env, result types.Type, f func(dst, s []byte) ([]byte, error)) Kernel {
	var r Result
	var offsets []int32
	data := []byte{}
	return func(n int, args []*column.Vector) (*column.Vector, error) {
		v, dst, allowed := args[0], data[:0], checkEvery
		r.v = column.Vector{Type: result.Type, Len: n, Offsets: column.Resize(&offsets, n+1)}
		offsets[0] = 0
		for i := range n {
			var longer []byte
			if !v.IsNull(i) {
				var err error
				if longer, err = f(dst, v.BytesAt(i)); err != nil {
					return nil, err
				}
			}
			if longer == nil {
				r.SetNull(i)
			} else if dst = longer; len(dst) > allowed {
				if err := env.Allows(len(dst)); err != nil {
					return nil, err
				}
				allowed = len(dst) + checkEvery
			}
			offsets[i+1] = int32(len(dst))
		}
		data, r.v.Data = dst, dst
		return &r.v, nil
	}
}
