package operator

import (
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

func init() {
	register("not", 1, 1, bindTruth(fn.Not, false, false))
	register("is true", 1, 1, bindTruth(fn.Other, true, true))
	register("is false", 1, 1, bindTruth(fn.Other, false, true))
	register("xor", 2, 2, bindXor)
	register("isnull", 1, 1, bindIsNull, "is null")
	register("single", 2, 2, bindSingle)
}

// bindTruth binds the test of whether a condition is want. If it is sure, NULL fails it.
func bindTruth(op fn.Op, want, sure bool) func(*fn.Env, []fn.Arg) (*fn.Scalar, error) {
	kernel := func(*fn.Env) fn.Kernel {
		var out output
		var ints []int64
		return func(n int, args []*column.Vector) (*column.Vector, error) {
			v := args[0]
			truths := out.bools(n, v)
			for i, x := range v.Ints(&ints) {
				truths[i] = column.Bit(x == 0) ^ column.Bit(want)
			}
			if sure && v.Valid != nil {
				for i := range truths {
					truths[i] &= v.Valid[i>>3] >> (i & 7)
				}
				out.vector.Valid = nil
			}
			return &out.vector, nil
		}
	}
	return func(*fn.Env, []fn.Arg) (*fn.Scalar, error) {
		return &fn.Scalar{Type: types.Bool, Params: []types.Type{types.Bool}, Op: op, TakesNull: sure, New: kernel}, nil
	}
}

func bindXor(*fn.Env, []fn.Arg) (*fn.Scalar, error) {
	return &fn.Scalar{Type: types.Bool, Params: []types.Type{types.Bool, types.Bool}, New: func(*fn.Env) fn.Kernel {
		var out output
		var left, right []int64
		return func(n int, args []*column.Vector) (*column.Vector, error) {
			truths, b := out.bools(n, args...), args[1].Ints(&right)
			for i, x := range args[0].Ints(&left) {
				truths[i] = column.Bit(x != 0) ^ column.Bit(b[i] != 0)
			}
			return &out.vector, nil
		}
	}}, nil
}

func bindIsNull(*fn.Env, []fn.Arg) (*fn.Scalar, error) {
	return &fn.Scalar{Type: types.Bool, Op: fn.IsNull, TakesNull: true, Keeps: anyDay, New: func(*fn.Env) fn.Kernel {
		var out output
		return func(n int, args []*column.Vector) (*column.Vector, error) {
			truths := out.bools(n)
			for i := range truths {
				truths[i] = column.Bit(args[0].IsNull(i))
			}
			return &out.vector, nil
		}
	}}, nil
}

// anyDay is Keeps for a function that does not look at the value of a time.
func anyDay(int, int64) int64 { return types.Day }

// bindSingle binds the value of a scalar subquery, given whether that had several rows.
func bindSingle(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	const message = "Subquery returns more than 1 row"
	t := args[0].Type
	return &fn.Scalar{Type: t, Params: []types.Type{{}, types.Bool}, TakesNull: true, New: func(env *fn.Env) fn.Kernel {
		if env.Ignore {
			return fn.EachOrNull(env, t, func(args []*column.Vector, i int, out *column.Builder) error {
				if args[1].IsNull(i) || args[1].Value(i).Int == 0 {
					out.Append(args[0].Value(i))
					return nil
				}
				env.Warn(mysql.ERSubqueryNo1Row, message)
				out.AppendNull()
				return nil
			})
		}
		var ints []int64
		return func(_ int, args []*column.Vector) (*column.Vector, error) {
			for i, several := range args[1].Ints(&ints) {
				if several != 0 && !args[1].IsNull(i) {
					return nil, mysql.NewSQLError(mysql.ERSubqueryNo1Row, "21000", message)
				}
			}
			return args[0], nil
		}
	}}, nil
}
