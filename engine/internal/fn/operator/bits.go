package operator

import (
	"math/big"
	"math/bits"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// errBitwiseLengths is MySQL's ER_INVALID_BITWISE_OPERANDS_SIZE.
const errBitwiseLengths = 3513

// wordLoop takes one argument as both a and b.
type wordLoop func(out, a, b []uint64)

func init() {
	register("&", 2, 2, bindBitwise(func(out, a, b []uint64) {
		for i := range out {
			out[i] = a[i] & b[i]
		}
	}))
	register("|", 2, 2, bindBitwise(func(out, a, b []uint64) {
		for i := range out {
			out[i] = a[i] | b[i]
		}
	}))
	register("^", 2, 2, bindBitwise(func(out, a, b []uint64) {
		for i := range out {
			out[i] = a[i] ^ b[i]
		}
	}))
	register("~", 1, 1, bindBitwise(func(out, a, _ []uint64) {
		for i := range out {
			out[i] = ^a[i]
		}
	}))
	register("<<", 2, 2, bindShift((*big.Int).Lsh, func(out, a, b []uint64) {
		for i := range out {
			out[i] = a[i] << b[i]
		}
	}))
	register(">>", 2, 2, bindShift((*big.Int).Rsh, func(out, a, b []uint64) {
		for i := range out {
			out[i] = a[i] >> b[i]
		}
	}))
	register("bit_count", 1, 1, bindBitCount)
}

// areBytes reports whether a bit operator takes its arguments as strings of bytes.
func areBytes(args ...fn.Arg) bool {
	some := false
	for _, a := range args {
		if a.Type.Kind != column.Binary && a.Type.Kind != column.Null {
			return false
		}
		some = some || a.Type.Kind == column.Binary && !a.Type.Numeral
	}
	return some
}

func words(ints []int64) []uint64 { return column.View[uint64](column.AsBytes(ints)) }

func onWords(t types.Type, arguments int, loop wordLoop) *fn.Scalar {
	return &fn.Scalar{Type: t, Params: []types.Type{types.Unsigned, types.Unsigned}[:arguments], New: func(*fn.Env) fn.Kernel {
		var out output
		var a, b []int64
		return func(n int, args []*column.Vector) (*column.Vector, error) {
			loop(words(out.ints(t.Type, n, args...)), words(args[0].Ints(&a)), words(args[arguments-1].Ints(&b)))
			return &out.vector, nil
		}
	}}
}

func bindBitwise(loop wordLoop) func(*fn.Env, []fn.Arg) (*fn.Scalar, error) {
	return func(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
		if !areBytes(args...) {
			return onWords(types.Unsigned, len(args), loop), nil
		}
		t := types.Binary(max(args[0].Type.Width(), args[len(args)-1].Type.Width()))
		return &fn.Scalar{Type: t, New: func(env *fn.Env) fn.Kernel {
			var x, y []uint64
			return fn.Each(env, t, func(args []*column.Vector, i int, out *column.Builder) error {
				a, b := args[0].BytesAt(i), args[len(args)-1].BytesAt(i)
				if len(a) != len(b) {
					return mysql.NewSQLError(errBitwiseLengths, mysql.SSUnknownSQLState, "Binary operands of bitwise operators must be of equal length")
				}
				copy(column.AsBytes(column.Resize(&x, len(a)/8+1)), a)
				copy(column.AsBytes(column.Resize(&y, len(x))), b)
				loop(x, x, y)
				out.AppendBytes(column.AsBytes(x)[:len(a)])
				return nil
			})
		}}, nil
	}
}

func bindShift(shift func(z, x *big.Int, by uint) *big.Int, loop wordLoop) func(*fn.Env, []fn.Arg) (*fn.Scalar, error) {
	return func(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
		if !areBytes(args[0]) {
			return onWords(types.Unsigned, 2, loop), nil
		}
		t := types.Binary(args[0].Type.Width())
		return &fn.Scalar{Type: t, Params: []types.Type{{}, types.Unsigned}, New: func(env *fn.Env) fn.Kernel {
			var n big.Int
			var buf []byte
			return fn.Each(env, t, func(args []*column.Vector, i int, out *column.Builder) error {
				s := args[0].BytesAt(i)
				by := min(uint64(args[1].IntAt(i)), 8*uint64(len(s)))
				out.AppendBytes(shift(&n, n.SetBytes(s), uint(by)).FillBytes(column.Resize(&buf, 2*len(s)))[len(s):])
				return nil
			})
		}}, nil
	}
}

func bindBitCount(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	if !areBytes(args...) {
		return onWords(types.BigInt, 1, func(out, a, _ []uint64) {
			for i := range out {
				out[i] = uint64(bits.OnesCount64(a[i]))
			}
		}), nil
	}
	return &fn.Scalar{Type: types.BigInt, New: func(env *fn.Env) fn.Kernel {
		return fn.Each(env, types.BigInt, func(args []*column.Vector, i int, out *column.Builder) error {
			count := 0
			for _, b := range args[0].BytesAt(i) {
				count += bits.OnesCount8(b)
			}
			out.AppendInt(int64(count))
			return nil
		})
	}}, nil
}
