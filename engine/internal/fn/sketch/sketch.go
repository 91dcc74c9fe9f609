// Package sketch loads the table of package udf into the registry.
package sketch

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/jsondoc"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/udf"
)

func init() {
	udf.SetCollations(func(name string) (func(dst, text []byte) []byte, bool) {
		id, err := sql.ParseCollation("", name, false)
		if err != nil || id.Sorter() == nil {
			return nil, false
		}
		return types.CollationKey(id), true
	})
	for _, f := range udf.List() {
		// udf checks the number of arguments, as its error shows the right call.
		entry := &fn.Func{Name: strings.ToLower(f.Name), MaxArgs: fn.Many}
		for _, alias := range f.Aliases {
			entry.Aliases = append(entry.Aliases, strings.ToLower(alias))
		}
		if f.Aggregate {
			entry.Aggregate = func(env *fn.Env, call fn.AggregateCall) (*fn.Aggregate, error) { return bindAggregate(env, f, call) }
		} else {
			entry.Scalar = func(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) { return bindScalar(f, args) }
		}
		fn.Register(entry)
	}
}

func held(args []fn.Arg) []column.Type {
	all := make([]column.Type, len(args))
	for i, arg := range args {
		all[i] = arg.Type.Type
	}
	return all
}

func bindAggregate(env *fn.Env, f *udf.Function, call fn.AggregateCall) (*fn.Aggregate, error) {
	if call.Distinct {
		return nil, fmt.Errorf("%s does not take DISTINCT", f.Name)
	}
	if err := f.CheckArgs(len(call.Args)); err != nil {
		return nil, err
	}
	first, result := call.Args[0].Type, f.Result(held(call.Args))
	a := &fn.Aggregate{Type: types.Of(result)}
	if result == first.Type && first.IsTemporal() { // it is one of the values
		a.Type = first
	}
	args := make([]udf.Arg, len(call.Args))
	for i, arg := range call.Args {
		args[i] = udf.Arg{Type: arg.Type.Type, Const: arg.Const}
		// A state outlives its connection, so only the collation of a column or a cast counts.
		if arg.Type.Kind == column.Text && arg.Type.Coercibility < types.Coercible {
			args[i].Collation = arg.Type.Collation.Name()
		}
		if first.Kind != column.Timestamp || i == 0 || arg.Type.IsNumber() {
			continue
		}
		// A probe is a wall clock, and the items of a TIMESTAMP are instants.
		if instant, ok := arg.As(env, types.Timestamp(types.MaxFraction)); ok {
			args[i] = udf.Arg{Type: instant.Type, Const: &instant}
		}
	}
	sketch, err := f.Bind(args)
	switch {
	case err == nil:
		a.Func, a.Sketch, a.Inputs = Answers(sketch), sketch, sketch.Inputs()
	case slices.ContainsFunc(call.Args, func(arg fn.Arg) bool { return arg.Type.Kind == column.Null }):
		// It may be a placeholder, and the statement is then only being described.
		a.Func = refused{result, err}
	default:
		return nil, err
	}
	return a, nil
}

func bindScalar(f *udf.Function, args []fn.Arg) (*fn.Scalar, error) {
	if err := f.CheckArgs(len(args)); err != nil {
		return nil, err
	}
	t := types.Of(f.Result(held(args)))
	return &fn.Scalar{Type: t, New: func(env *fn.Env) fn.Kernel {
		scalar, row := f.NewScalar(), make([]column.Value, len(args))
		scalar.Watch(env.Stopped)
		return fn.Each(env, t, func(args []*column.Vector, i int, out *column.Builder) error {
			for j, v := range args {
				row[j] = v.Value(i)
			}
			v, err := scalar.Call(row...)
			if err == nil {
				v, err = normal(v)
			}
			if err != nil {
				return err
			}
			out.Append(v)
			return env.Stopped() // one state may be much work
		})
	}}, nil
}

// normal spells a result that is JSON as every JSON value is held.
func normal(v column.Value) (_ column.Value, err error) {
	if v.Type.Kind == column.JSON && !v.Null {
		v.Bytes, err = jsondoc.Normalize(make([]byte, 0, len(v.Bytes)), v.Bytes)
	}
	return v, err
}
