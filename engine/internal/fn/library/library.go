// Package library registers the functions that go-mysql-server computes: those on geometries
// and vectors, and a few others. Each is called once for each different input. Where the
// library's answer is not MySQL's, corrections.go says what takes its place.
package library

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

func init() {
	others := strings.Fields(`distance from_vector gtid_subtract is_binary string_to_vector to_vector uuid_short vector_to_string
		vec_distance vec_distance_cosine vec_distance_euclidean vec_distance_l2_squared vec_fromtext vec_totext`)
	stock := function.NewRegistry()
	for name, f := range stock {
		if !isSpatial(name) && !slices.Contains(others, name) {
			continue
		}
		if general, _ := reader(name); general != "" {
			f = stock[general]
		}
		entry := &fn.Func{Name: name, MaxArgs: fn.Many, Scalar: func(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) { return bind(env, name, f, args) }}
		if name == "st_equal" { // the library's spelling
			entry.Aliases = []string{"st_equals"}
		}
		fn.Register(entry)
	}
}

// call is one of the library's functions, over the fields of a row that holds its arguments.
type call struct {
	name   string
	expr   sql.Expression
	params []*types.Codec
	result *types.Codec
}

const (
	errArgumentCount = 1582
	maxDimensions    = 16383
)

func bind(env *fn.Env, name string, f sql.Function, args []fn.Arg) (*fn.Scalar, error) {
	c := &call{name: name}
	s := &fn.Scalar{TakesNull: true, Costly: true, New: c.kernel}
	if c.name == "uuid_short" {
		s.Depends, s.Costly = fn.OnChance, false
	}
	fields := make([]sql.Expression, len(args))
	for i, a := range args {
		t := a.Type
		switch {
		case t.IsTemporal() || t.HasLabels():
			t = types.LongText
		case t.Kind == column.Decimal:
			t = types.Double
		case t.Kind == column.Binary && takesGeometry(c.name, i):
			t = types.Geometry
		}
		s.Params, c.params = append(s.Params, t), append(c.params, t.Codec())
		fields[i] = expression.NewGetField(i, c.params[i].SQL, "", true)
	}
	err := env.Session(func(ctx *sql.Context) (err error) {
		if c.expr, err = f.NewInstance(ctx, fields); err == nil {
			s.Type, err = types.FromSQL(c.expr.Type(ctx))
		}
		return err
	})
	switch {
	case sql.ErrInvalidArgumentNumber.Is(err):
		return nil, mysql.NewSQLError(errArgumentCount, "42000", "Incorrect parameter count in the call to native function '%s'", c.name)
	case err != nil:
		return nil, err
	case s.Type.Kind == column.Text:
		s.Type.Collation, s.Type.Coercibility = env.Collation, types.Coercible
	case s.Type.Wire == sqltypes.Geometry: // the kinds that the library declares are not always those that it gives
		s.Type = types.Geometry
	case s.Type.Wire == sqltypes.Vector:
		s.Type.Length = 4 * maxDimensions
	}
	c.result = s.Type.Codec()
	return s, nil
}

// workerSession lets several goroutines warn through one connection.
type workerSession struct {
	sql.Session
	env *fn.Env
}

func (s workerSession) Warn(w *sql.Warning) { s.env.Warn(w.Code, "%s", w.Message) }

func (c *call) kernel(env *fn.Env) fn.Kernel {
	var ctx sql.Context
	_ = env.Session(func(shared *sql.Context) error { ctx = *shared; return nil }) // it returns only this nil
	ctx.Session = workerSession{ctx.Session, env}
	eval := c.corrected(func(_ *fn.Env, ctx *sql.Context, row sql.Row) (any, error) { return c.expr.Eval(ctx, row) })
	row := make(sql.Row, len(c.params))
	return fn.EachOrNull(env, types.Of(c.result.Type), func(args []*column.Vector, i int, out *column.Builder) (err error) {
		// The library indexes into some malformed values without looking.
		defer func() {
			if recover() != nil {
				err = c.invalid()
			}
		}()
		for k, arg := range args {
			if !arg.IsNull(i) && !c.isSound(k, arg.Value(i)) {
				return c.invalid()
			}
			row[k] = c.params[k].At(arg, i)
		}
		result, err := eval(env, &ctx, row)
		if err != nil {
			return c.numbered(err)
		}
		v, err := c.result.ToValue(&ctx, result)
		if err != nil {
			return err
		}
		if !v.Null && c.result.SQL.Type() == sqltypes.Geometry && !types.IsGeometry(v.Bytes) {
			return c.invalid()
		}
		out.Append(v)
		return env.Stopped()
	})
}
