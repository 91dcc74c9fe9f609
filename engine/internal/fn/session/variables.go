package session

import (
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/engine/internal/variable"
	"github.com/sketchsql/sketchsql/internal/column"
)

// The first argument of each of these is the variable's name, a constant.
func init() {
	// A second argument says that the statement assigns to the variable. It is a NULL
	// of the type of what is assigned, as far as that is known.
	fn.Register(&fn.Func{Name: "@", MinArgs: 1, MaxArgs: 2, Scalar: bindRead})
	fn.Register(&fn.Func{Name: ":=", MinArgs: 2, MaxArgs: 2, Scalar: bindAssign})
	for _, scope := range []string{"", "session", "global"} {
		fn.Register(&fn.Func{Name: "@@" + scope, MinArgs: 1, MaxArgs: 1, Scalar: func(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
			return fixed(env, func(ctx *sql.Context) (types.Type, column.Value, error) { return system(ctx, scope, nameOf(args)) })
		}})
	}
}

func nameOf(args []fn.Arg) string { return string(args[0].Const.Bytes) }

// held returns the type in which a user variable holds a value of t: a number or a string.
func held(env *fn.Env, t types.Type) types.Type {
	switch {
	case t.Kind == column.Null, t.Kind == column.Decimal, t.Wire == sqltypes.Geometry, t.Wire == sqltypes.Vector:
		return t
	case t.IsNumber():
		return types.Of(t.Type)
	case t.Kind == column.Binary:
		return types.LongBlob
	}
	return types.Text(types.MaxLength, t.AsText(env.Collation).Collation)
}

// user returns the present value of a user variable.
func user(ctx *sql.Context, name string) (types.Type, column.Value, error) {
	stored, value, err := ctx.GetUserVariable(ctx, name)
	if err != nil || stored == nil {
		return types.Null, null, err
	}
	t, err := types.FromSQL(stored)
	if err != nil {
		return types.Null, null, err
	}
	v, err := t.Codec().ToValue(ctx, value)
	return t, v, err
}

func bindRead(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	name := nameOf(args)
	s, err := fixed(env, func(ctx *sql.Context) (types.Type, column.Value, error) { return user(ctx, name) })
	if err != nil || len(args) == 1 {
		return s, err
	}
	t, err := types.Common(s.Type, held(env, args[1].Type))
	switch {
	case err != nil, t.Kind == column.Null:
		t = types.Text(types.MaxLength, env.Collation)
	case t.Kind == column.Decimal:
		t = types.Decimal(types.MaxPrecision-int(t.Scale), int(t.Scale))
	}
	return acting(t, nil, func(env *fn.Env, _ []column.Value) (v column.Value, err error) {
		var from types.Type
		if err := env.Session(func(ctx *sql.Context) error { from, v, err = user(ctx, name); return err }); err != nil || v.Null {
			return null, err
		}
		return env.Conversion(from, t).Apply(v)
	}), nil
}

func bindAssign(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	name, t := nameOf(args), held(env, args[1].Type)
	codec := t.Codec()
	return acting(t, []types.Type{{}, t}, func(env *fn.Env, args []column.Value) (column.Value, error) {
		return args[1], env.Session(func(ctx *sql.Context) error {
			return ctx.SetUserVariable(ctx, name, codec.FromValue(args[1]), codec.SQL)
		})
	}), nil
}

func system(ctx *sql.Context, scope, name string) (types.Type, column.Value, error) {
	declared, value, err := variable.Get(ctx, name, scope == "global")
	if err != nil {
		return types.Null, null, err
	}
	if definition, _, ok := sql.SystemVariables.GetGlobal(name); ok && scope == "session" && definition.IsGlobalOnly() {
		return types.Null, null, mysql.NewSQLError(mysql.ERIncorrectGlobalLocalVar, mysql.SSUnknownSQLState, "Variable '%s' is a GLOBAL variable", name)
	}
	t := types.BigInt
	switch wire := declared.Type(); {
	case sqltypes.IsUnsigned(wire):
		t = types.Unsigned
	case sqltypes.IsFloat(wire):
		t = types.Double
	case !sqltypes.IsSigned(wire):
		if t = systemText(21845); value != nil {
			value = fmt.Sprint(value)
		}
	}
	v, err := t.Codec().ToValue(ctx, value)
	return t, v, err
}
