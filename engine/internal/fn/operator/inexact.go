package operator

import (
	"fmt"
	"math"
	"math/big"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

type floatLoop func(out, a, b []float64)

func addFloats(out, a, b []float64) {
	a, b = a[:len(out)], b[:len(out)]
	for i := range out {
		out[i] = a[i] + b[i]
	}
}

func subtractFloats(out, a, b []float64) {
	a, b = a[:len(out)], b[:len(out)]
	for i := range out {
		out[i] = a[i] - b[i]
	}
}

func multiplyFloats(out, a, b []float64) {
	a, b = a[:len(out)], b[:len(out)]
	for i := range out {
		out[i] = a[i] * b[i]
	}
}

func divideFloats(out, a, b []float64) {
	a, b = a[:len(out)], b[:len(out)]
	for i := range out {
		out[i] = a[i] / b[i]
	}
}

func remainderFloats(out, a, b []float64) {
	for i := range out {
		out[i] = math.Mod(a[i], b[i])
	}
}

// allFinite takes floats by their bits. Adding one to an exponent of all ones carries into the sign.
func allFinite(words []int64) bool {
	var carried int64
	for _, w := range words {
		carried |= w&math.MaxInt64 + 1<<52
	}
	return carried >= 0
}

func spellFloats(x float64, name string, y float64) string {
	return fmt.Sprintf("(%s %s %s)", types.AppendFloat(nil, x, 64), name, types.AppendFloat(nil, y, 64))
}

// inexact binds an operator on doubles.
func inexact(name string, loop floatLoop, divides bool) *fn.Scalar {
	return &fn.Scalar{Type: types.Double, Params: []types.Type{types.Double, types.Double}, New: func(env *fn.Env) fn.Kernel {
		var out output
		var left, right []float64
		return func(n int, args []*column.Vector) (*column.Vector, error) {
			results, a, b := out.floats(n, args...), args[0].Floats(&left), args[1].Floats(&right)
			if loop(results, a, b); allFinite(out.words) {
				return &out.vector, nil
			}
			for i, x := range results {
				if math.Abs(x) <= math.MaxFloat64 {
					continue
				}
				if results[i] = 0; out.vector.IsNull(i) {
					continue
				}
				if !divides || b[i] != 0 {
					return nil, outOfRange(types.Double, spellFloats(a[i], name, b[i]))
				}
				if err := divisionByZero(env); err != nil {
					return nil, err
				}
				out.setNull(i)
			}
			return &out.vector, nil
		}
	}}
}

// divFloats computes DIV of doubles, or of one and an exact number. It takes a double as the decimal that it is printed as.
func divFloats(env *fn.Env, params []types.Type, t types.Type) fn.Kernel {
	left, right := env.Conversion(params[0], types.Double), env.Conversion(params[1], types.Double)
	return fn.Each(env, t, func(args []*column.Vector, i int, out *column.Builder) error {
		dividend, _ := left.Apply(args[0].Value(i)) // every number has a double
		divisor, _ := right.Apply(args[1].Value(i))
		x, y := dividend.Float, divisor.Float
		// The error of q matters only if it is nearly whole.
		if q := x / y; math.Abs(q) < 1e9 && (q >= 0 || t.Kind == column.Int) &&
			(math.Abs(q-math.Round(q)) > 1e-6 || args[0].Type == args[1].Type && x == math.Trunc(x) && y == math.Trunc(y) && math.Abs(x) < 1<<53) {
			out.AppendInt(int64(q))
			return nil
		}
		a, s1, _ := types.ParseDecimal(params[0].AppendText(nil, args[0], i))
		b, s2, _ := types.ParseDecimal(params[1].AppendText(nil, args[1], i))
		if b.Sign() == 0 {
			out.AppendNull()
			return divisionByZero(env)
		}
		q, ok := types.FromBig(t.Type, new(big.Int).Quo(types.ShiftBig(a, s2, types.Down), types.ShiftBig(b, s1, types.Down)))
		if !ok {
			return outOfRange(t, spellFloats(x, "DIV", y))
		}
		out.Append(q)
		return nil
	})
}
