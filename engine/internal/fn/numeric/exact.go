package numeric

import (
	"math"
	"math/big"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

func init() {
	fn.Register(&fn.Func{Name: "abs", MinArgs: 1, MaxArgs: 1, Unrounded: true, Scalar: bindAbs})
	fn.Register(&fn.Func{Name: "sign", MinArgs: 1, MaxArgs: 1, Unrounded: true, Scalar: bindSign})
}

// operand returns the Param of a number. As in MySQL, a time and a literal such as 0x1F are DOUBLEs here.
func operand(t types.Type) types.Type {
	if t.IsTemporal() || t.Numeral || t.Kind == column.Float {
		return types.Double
	}
	if t = t.AsNumber(); t.Kind == column.Uint {
		return types.Unsigned
	}
	return t
}

// exact is a function from an integer or a decimal to another.
type exact struct {
	name   string
	result types.Type
	// narrow, if set, fills out from the first argument, and reports whether every result fits.
	// What it makes of a NULL row does not matter.
	narrow func(out, in []int64) bool
	// wide computes row i, whose first argument is x. It does not modify that.
	wide func(x *big.Int, args []*column.Vector, i int) *big.Int
}

func (f exact) kernel(env *fn.Env) fn.Kernel {
	var out fn.Result
	var scratch []int64
	each := fn.Each(env, f.result, func(args []*column.Vector, i int, out *column.Builder) error {
		v, fits := types.FromBig(f.result.Type, f.wide(types.Big(args[0].Value(i)), args, i))
		if fits {
			out.Append(v)
			return nil
		}
		name := map[column.Kind]string{column.Int: "BIGINT", column.Uint: "BIGINT UNSIGNED", column.Decimal: "DECIMAL"}[f.result.Kind]
		return types.OutOfRange(name, spell(f.name, args, i))
	})
	if f.narrow == nil {
		return each
	}
	return func(n int, args []*column.Vector) (*column.Vector, error) {
		if in, ok := types.Narrow(args[0], &scratch); ok && f.narrow(out.Ints(f.result, n, args...), in[:n]) {
			return out.Vector(), nil
		}
		return each(n, args)
	}
}

func bindAbs(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	t := operand(args[0].Type)
	if t.Kind == column.Float {
		return ofDoubles{name: "abs", one: math.Abs}.bind(1), nil
	}
	f := exact{name: "abs", result: t, wide: func(x *big.Int, _ []*column.Vector, _ int) *big.Int { return new(big.Int).Abs(x) }}
	f.narrow = func(out, in []int64) bool {
		var signs int64
		for i, x := range in {
			out[i] = max(x, -x)
			signs |= out[i]
		}
		return signs >= 0
	}
	return &fn.Scalar{Type: t, Params: []types.Type{t}, New: f.kernel}, nil
}

func bindSign(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	t, result := operand(args[0].Type), types.Integer(1)
	s := &fn.Scalar{Type: result, Params: []types.Type{t}}
	if t.Kind != column.Float {
		s.New = exact{name: "sign", result: result, narrow: signs[int64], wide: func(x *big.Int, _ []*column.Vector, _ int) *big.Int {
			return big.NewInt(int64(x.Sign()))
		}}.kernel
		return s, nil
	}
	s.New = func(*fn.Env) fn.Kernel {
		var out fn.Result
		var scratch []float64
		return func(n int, args []*column.Vector) (*column.Vector, error) {
			signs(out.Ints(result, n, args...), args[0].Floats(&scratch)[:n])
			return out.Vector(), nil
		}
	}
	return s, nil
}

func signs[T int64 | float64](out []int64, in []T) bool {
	for i, x := range in {
		var above, below int64
		if x > 0 {
			above = 1
		}
		if x < 0 {
			below = 1
		}
		out[i] = above - below
	}
	return true
}
