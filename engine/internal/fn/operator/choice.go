package operator

import (
	"slices"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

func init() {
	register("if", 3, 3, bindLazy(fn.If, 1))
	register("ifnull", 2, 2, bindLazy(fn.Coalesce, 0))
	register("coalesce", 1, fn.Many, bindLazy(fn.Coalesce, 0))
	register("nullif", 2, 2, bindNullIf).Unrounded = true
	register("greatest", 1, fn.Many, bindExtreme(1)).Unrounded = true
	register("least", 1, fn.Many, bindExtreme(-1)).Unrounded = true
	register("interval", 2, fn.Many, bindInterval).Unrounded = true
	register("name_const", 2, 2, bindNameConst)
}

// bindLazy binds a choice among the arguments from first on.
func bindLazy(op fn.Op, first int) func(*fn.Env, []fn.Arg) (*fn.Scalar, error) {
	return func(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
		t, err := types.Common(fn.Types(args[first:])...)
		return &fn.Scalar{Type: t, Op: op, TakesNull: true}, err
	}
}

func bindNullIf(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	equality, depends, err := newTest(env, fn.Equal, args[0], args[1])
	t := args[0].Type
	t.Numeral = false
	return &fn.Scalar{Type: t, TakesNull: true, Depends: depends, New: func(env *fn.Env) fn.Kernel {
		var out output
		equal := equality.kernel(env)
		return func(n int, args []*column.Vector) (*column.Vector, error) {
			same, err := equal(n, args[0], args[1])
			if err != nil {
				return nil, err
			}
			out.vector = *args[0]
			for i, truth := range same.Data[:n] {
				if truth != 0 && !same.IsNull(i) {
					out.setNull(i)
				}
			}
			return &out.vector, nil
		}
	}}, err
}

// extremeType returns the type in which GREATEST and LEAST compare. Texts among dates are dates.
func extremeType(env *fn.Env, args []fn.Arg) (types.Type, error) {
	all := fn.Types(args)
	dated := slices.ContainsFunc(all, types.Type.HasDate)
	for i, a := range args {
		switch t := a.Type; {
		case dated && !t.IsTemporal() && t.Kind != column.Null:
			all[i] = types.DateTime(a.Fraction())
			if a.Const != nil && !a.Const.Null {
				if m, ok := types.ParseDateTime(t.AppendValue(nil, *a.Const)); ok && !m.Timed {
					all[i] = types.Date
				}
			}
		case t.Kind == column.JSON:
			all[i] = t.AsText(env.Collation)
		case t.HasLabels():
			all[i] = types.Text(t.Width(), t.Collation)
		}
	}
	return types.Common(all...)
}

// bindExtreme binds GREATEST and LEAST.
func bindExtreme(better int) func(*fn.Env, []fn.Arg) (*fn.Scalar, error) {
	return func(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
		t, err := extremeType(env, args)
		return &fn.Scalar{Type: t, Params: slices.Repeat([]types.Type{t}, len(args)), New: func(env *fn.Env) fn.Kernel {
			var out output
			var ints []int64
			var floats []float64
			by := order{key: t.EqualKey()}
			eachRow := fn.Each(env, t, func(args []*column.Vector, i int, out *column.Builder) error {
				best := args[0]
				for _, v := range args[1:] {
					if by.of(v, best, i) == better {
						best = v
					}
				}
				out.Append(best.Value(i))
				return nil
			})
			return func(n int, args []*column.Vector) (*column.Vector, error) {
				if t.Form() == column.BytesForm {
					return eachRow(n, args)
				}
				best := out.ints(t.Type, n, args...)
				for i, v := range args {
					if t.Kind == column.Float {
						keepExtreme(column.View[float64](out.vector.Data), v.Floats(&floats), better, i == 0)
					} else if values, fit := types.Narrow(v, &ints); fit {
						keepExtreme(best, values, better, i == 0)
					} else {
						return eachRow(n, args)
					}
				}
				return &out.vector, nil
			}
		}}, err
	}
}

func keepExtreme[T int64 | float64](best, values []T, better int, first bool) {
	switch values = values[:len(best)]; {
	case first:
		copy(best, values)
	case better > 0:
		for i, x := range values {
			best[i] = max(best[i], x)
		}
	default:
		for i, x := range values {
			best[i] = min(best[i], x)
		}
	}
}

// bindInterval binds INTERVAL(n, limits): how many of the limits come before the first that is above n.
func bindInterval(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	all := fn.Types(args)
	for i, t := range all {
		if t.Kind != column.Null {
			all[i] = t.AsNumber()
		}
	}
	t, err := types.Common(all...)
	return &fn.Scalar{Type: types.BigInt, Params: slices.Repeat([]types.Type{t}, len(args)), TakesNull: true, New: func(env *fn.Env) fn.Kernel {
		var by order
		return fn.EachOrNull(env, types.BigInt, func(args []*column.Vector, i int, out *column.Builder) error {
			passed := -1
			if !args[0].IsNull(i) {
				for passed = 0; passed+1 < len(args); passed++ {
					if limit := args[passed+1]; !limit.IsNull(i) && by.of(limit, args[0], i) > 0 {
						break
					}
				}
			}
			out.AppendInt(int64(passed))
			return nil
		})
	}}, err
}

func bindNameConst(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	if args[0].Const == nil || args[0].Const.Null || args[1].Const == nil {
		return nil, mysql.NewSQLError(mysql.ERWrongArguments, mysql.SSUnknownSQLState, "Incorrect arguments to NAME_CONST")
	}
	return &fn.Scalar{Type: args[1].Type, New: func(*fn.Env) fn.Kernel {
		return func(_ int, args []*column.Vector) (*column.Vector, error) { return args[1], nil }
	}}, nil
}
