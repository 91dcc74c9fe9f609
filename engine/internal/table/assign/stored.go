package assign

import (
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Stored returns e as a column of type t would hold it, for an expression that reads a
// column after an assignment to it. Problems are left for that assignment to report.
func Stored(env *fn.Env, e *plan.Expr, t types.Type) (*plan.Expr, error) {
	return plan.Call(env, stored.Name, e, plan.Null(t))
}

var stored = fn.Register(&fn.Func{Name: "as stored", MinArgs: 2, MaxArgs: 2, Scalar: func(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	from, to := args[0].Type, args[1].Type
	return &fn.Scalar{Type: to, TakesNull: true, Depends: fn.OnStatement, New: func(env *fn.Env) fn.Kernel {
		c := To(to, env, Mode{})
		return func(_ int, args []*column.Vector) (*column.Vector, error) {
			return c.Vector(args[0], from, func(int, *Problem) error { return nil })
		}
	}}, nil
}})

// Now is the name of NOW() as an instant. A clock shows one hour of a year twice.
const Now = "now as instant"

var _ = fn.Register(&fn.Func{Name: Now, MaxArgs: 1, Scalar: func(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	t := types.Timestamp(0)
	if len(args) > 0 {
		digits, _ := args[0].As(env, types.BigInt)
		t = types.Timestamp(int(digits.Int))
	}
	return &fn.Scalar{Type: t, Depends: fn.OnStatement, New: func(env *fn.Env) fn.Kernel {
		now := env.Now.UnixMicro()
		return fn.Repeat(column.Value{Type: t.Type, Int: now - now%t.Resolution()})
	}}, nil
}})
