// Package session holds the entries of the functions that read or change the connection:
// its user and database, its variables, its named locks, and the files that it may read.
package session

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/engine/internal/variable"
	"github.com/sketchsql/sketchsql/internal/column"
)

func init() {
	name, count := systemText(288), types.BigInt
	user := func(ctx *sql.Context) column.Value {
		if c := ctx.Client(); c.User != "" || c.Address != "" {
			return column.TextValue(c.User + "@" + c.Address)
		}
		return column.TextValue("")
	}
	fact(name, user, "user", "session_user", "system_user")
	fact(name, user, "current_user")
	fact(systemText(64), func(ctx *sql.Context) column.Value {
		v := column.TextValue(ctx.GetCurrentDatabase())
		v.Null = len(v.Bytes) == 0
		return v
	}, "database", "schema")
	fact(name, func(ctx *sql.Context) column.Value { return column.TextValue(variable.Text(ctx, "version")) }, "version")
	// Tools ask for it, and go-mysql-server gives this answer whatever matches its patterns.
	fact(name, func(*sql.Context) column.Value { return column.TextValue("73.1") }, "icu_version")
	fact(types.Unsigned, func(ctx *sql.Context) column.Value { return column.IntValue(int64(ctx.ID())) }, "connection_id")
	fact(count, func(ctx *sql.Context) column.Value { return column.IntValue(ctx.GetLastQueryInfo().RowCount.Load()) }, "row_count")
	fact(count, func(ctx *sql.Context) column.Value { return column.IntValue(ctx.GetLastQueryInfo().FoundRows.Load()) }, "found_rows")
	fact(systemText(36), func(ctx *sql.Context) column.Value {
		id, _ := ctx.GetLastQueryInfo().LastInsertUUID.Load().(string)
		return column.TextValue(id)
	}, "last_insert_uuid")
	fn.Register(&fn.Func{Name: "last_insert_id", MaxArgs: 1, Scalar: bindLastInsertID})
}

func systemText(length int64) types.Type {
	t := types.Text(length, sql.Collation_utf8mb3_general_ci)
	t.Coercibility = types.System
	return t
}

// fact registers a function of no arguments whose value stays the same throughout a statement.
func fact(t types.Type, read func(ctx *sql.Context) column.Value, name string, aliases ...string) {
	fn.Register(&fn.Func{Name: name, Aliases: aliases, Scalar: func(env *fn.Env, _ []fn.Arg) (*fn.Scalar, error) {
		return fixed(env, func(ctx *sql.Context) (types.Type, column.Value, error) { return t, read(ctx), nil })
	}})
}

// fixed binds a call to what read finds now.
func fixed(env *fn.Env, read func(ctx *sql.Context) (types.Type, column.Value, error)) (s *fn.Scalar, err error) {
	err = env.Session(func(ctx *sql.Context) error {
		t, v, err := read(ctx)
		v.Type = t.Type
		s = &fn.Scalar{Type: t, Depends: fn.OnStatement, TakesNull: true, New: func(*fn.Env) fn.Kernel { return fn.Repeat(v) }}
		return err
	})
	return s, err
}

// action is what a function with an effect does for one row. Any of args may be NULL.
type action func(env *fn.Env, args []column.Value) (column.Value, error)

// acting binds a call that acts for each row in turn.
func acting(result types.Type, params []types.Type, act action) *fn.Scalar {
	return &fn.Scalar{Type: result, Params: params, Depends: fn.OnOrder, TakesNull: true, New: func(env *fn.Env) fn.Kernel {
		var row []column.Value
		return fn.EachOrNull(env, result, func(args []*column.Vector, i int, out *column.Builder) error {
			row = row[:0]
			for _, arg := range args {
				row = append(row, arg.Value(i))
			}
			v, err := act(env, row)
			if err == nil {
				v.Type = result.Type
				out.Append(v)
			}
			return err
		})
	}}
}

// effect registers a function that acts for each row in turn.
func effect(name string, result types.Type, params []types.Type, act action) {
	fn.Register(&fn.Func{Name: name, MinArgs: len(params), MaxArgs: len(params), Scalar: func(*fn.Env, []fn.Arg) (*fn.Scalar, error) {
		return acting(result, params, act), nil
	}})
}

var null = column.Value{Null: true}

func bindLastInsertID(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	if len(args) == 0 {
		return fixed(env, func(ctx *sql.Context) (types.Type, column.Value, error) {
			return types.Unsigned, column.IntValue(ctx.GetLastQueryInfo().LastInsertId.Load()), nil
		})
	}
	return acting(types.Unsigned, []types.Type{types.Unsigned}, func(env *fn.Env, args []column.Value) (column.Value, error) {
		id := args[0]
		if id.Null {
			id.Int = 0
		}
		return id, env.Session(func(ctx *sql.Context) error {
			ctx.GetLastQueryInfo().LastInsertId.Store(id.Int)
			env.ChosenID = uint64(id.Int)
			return nil
		})
	}), nil
}
