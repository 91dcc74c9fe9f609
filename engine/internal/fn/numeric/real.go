// Package numeric has the entries of MySQL's mathematical functions.
package numeric

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// errBadLogarithm is MySQL's ER_INVALID_ARGUMENT_FOR_LOGARITHM.
const errBadLogarithm = 3020

// ofDoubles is a function of up to two doubles. NaN gives NULL, and infinity an error.
type ofDoubles struct {
	name    string
	aliases []string
	one     func(x float64) float64
	two     func(x, y float64) float64
	// logarithm makes a warning of NaN.
	logarithm bool
}

func init() {
	for _, f := range []ofDoubles{
		{name: "sqrt", one: math.Sqrt},
		{name: "exp", one: math.Exp},
		{name: "pow", aliases: []string{"power"}, two: pow},
		{name: "ln", one: ln, logarithm: true},
		{name: "log", one: ln, two: logarithm, logarithm: true},
		{name: "log2", one: func(x float64) float64 { return math.Log2(positive(x)) }, logarithm: true},
		{name: "log10", one: log10, logarithm: true},
		{name: "sin", one: math.Sin},
		{name: "cos", one: math.Cos},
		{name: "tan", one: math.Tan},
		{name: "cot", one: func(x float64) float64 { return 1 / math.Tan(x) }},
		{name: "asin", one: math.Asin},
		{name: "acos", one: math.Acos},
		{name: "atan", aliases: []string{"atan2"}, one: math.Atan, two: math.Atan2},
		{name: "degrees", one: func(x float64) float64 { return x * (180 / math.Pi) }},
		{name: "radians", one: func(x float64) float64 { return x * (math.Pi / 180) }},
	} {
		entry := &fn.Func{Name: f.name, Aliases: f.aliases, MinArgs: 1, MaxArgs: 2}
		if f.one == nil {
			entry.MinArgs = 2
		} else if f.two == nil {
			entry.MaxArgs = 1
		}
		entry.Scalar = func(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) { return f.bind(len(args)), nil }
		fn.Register(entry)
	}
	fn.Register(&fn.Func{Name: "pi", Scalar: func(*fn.Env, []fn.Arg) (*fn.Scalar, error) {
		return &fn.Scalar{Type: types.Double, New: func(*fn.Env) fn.Kernel { return filled(func() float64 { return math.Pi }) }}, nil
	}})
}

func (f ofDoubles) bind(count int) *fn.Scalar {
	return &fn.Scalar{Type: types.Double, Params: slices.Repeat([]types.Type{types.Double}, count), New: f.kernel}
}

func (f ofDoubles) kernel(env *fn.Env) fn.Kernel {
	var out fn.Result
	var left, right []float64
	return func(n int, args []*column.Vector) (*column.Vector, error) {
		values, xs := out.Floats(n, args...), args[0].Floats(&left)
		if len(args) == 1 {
			for i, x := range xs[:len(values)] {
				values[i] = f.one(x)
			}
		} else {
			for i, y := range args[1].Floats(&right)[:len(values)] {
				values[i] = f.two(xs[i], y)
			}
		}
		for i, y := range values {
			if math.Abs(y) <= math.MaxFloat64 || out.Vector().IsNull(i) {
				continue
			}
			if !math.IsNaN(y) {
				return nil, types.OutOfRange("DOUBLE", spell(f.name, args, i))
			}
			if out.SetNull(i); f.logarithm {
				if err := env.Complain(errBadLogarithm, "Invalid argument for logarithm"); err != nil {
					return nil, err
				}
			}
		}
		return out.Vector(), nil
	}
}

// spell returns a call with the values of row i, for an error.
func spell(name string, args []*column.Vector, i int) string {
	values := make([]string, len(args))
	for j, v := range args {
		values[j] = string(types.Of(v.Type).AppendText(nil, v, i))
	}
	return fmt.Sprintf("%s(%s)", name, strings.Join(values, ","))
}

// filled returns the kernel of a function without arguments.
func filled(next func() float64) fn.Kernel {
	var out fn.Result
	return func(n int, _ []*column.Vector) (*column.Vector, error) {
		values := out.Floats(n)
		for i := range values {
			values[i] = next()
		}
		return out.Vector(), nil
	}
}

func pow(x, y float64) float64 {
	switch {
	case y == 2:
		return x * x
	case x == 10 && y == math.Trunc(y) && math.Abs(y) < 300:
		return math.Pow10(int(y))
	}
	if p := math.Pow(x, y); !math.IsNaN(p) {
		return p
	}
	return math.Inf(1)
}

func positive(x float64) float64 {
	if x <= 0 {
		return math.NaN()
	}
	return x
}

func ln(x float64) float64 { return math.Log(positive(x)) }

func logarithm(base, x float64) float64 {
	if base == 1 {
		return math.NaN()
	}
	return ln(x) / ln(base)
}

// log10 is exact at powers of ten, where FLOOR(LOG10(x)) draws its bins.
// math.Log10(1000) is just under 3.
func log10(x float64) float64 {
	y := math.Log10(positive(x))
	if whole := math.Round(y); math.Pow10(int(whole)) == x {
		return whole
	}
	return y
}
