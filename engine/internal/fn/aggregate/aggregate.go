// Package aggregate has the entries of SQL's own aggregates. Each has one
// accumulator, which serves groups, windows and views alike.
package aggregate

import (
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/exact"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/intern"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
)

// The digits that MySQL adds to the type of a sum, and to the scale of an average.
const (
	sumDigits  = 22
	meanDigits = 4
)

// errArgCount is MySQL's ER_WRONG_PARAMCOUNT_TO_NATIVE_FCT.
const errArgCount = 1582

type binder = func(env *fn.Env, call fn.AggregateCall) (*fn.Aggregate, error)

func register(name string, bind binder, aliases ...string) {
	fn.Register(&fn.Func{Name: name, Aliases: aliases, MinArgs: 1, MaxArgs: 1, Aggregate: bind})
}

func init() {
	fn.Register(&fn.Func{Name: "count", MaxArgs: fn.Many, Aggregate: bindCount})
	register("sum", bindSum(false))
	register("avg", bindSum(true))
	register("min", bindExtreme(false))
	register("max", bindExtreme(true))
	register("var_pop", bindVariance(exact.Variance{}), "variance")
	register("var_samp", bindVariance(exact.Variance{Sample: true}))
	register("stddev_pop", bindVariance(exact.Variance{Root: true}), "std", "stddev")
	register("stddev_samp", bindVariance(exact.Variance{Sample: true, Root: true}))
}

// bound returns an aggregate that reads every argument from each row.
func bound(call fn.AggregateCall, result types.Type, params []types.Type, f agg.Func) *fn.Aggregate {
	inputs := make([]int, len(call.Args))
	for i := range inputs {
		inputs[i] = i
	}
	return &fn.Aggregate{Type: result, Params: params, Inputs: inputs, Func: f}
}

// distinctIf gives f each different value of type t once, if the call asks for that.
func distinctIf(call fn.AggregateCall, t types.Type, f agg.Func) agg.Func {
	if call.Distinct {
		return exact.Distinct(intern.Equality{Type: t.Type}, f)
	}
	return f
}

func bindCount(_ *fn.Env, call fn.AggregateCall) (*fn.Aggregate, error) {
	switch n := len(call.Args); {
	case !call.Distinct && n <= 1:
		a := bound(call, types.BigInt, nil, exact.Count())
		if n == 1 && call.Args[0].Const != nil && !call.Args[0].Const.Null {
			a.Inputs = nil
		}
		return a, nil
	case !call.Distinct || n == 0:
		return nil, mysql.NewSQLError(errArgCount, mysql.SSClientError, "COUNT takes *, one argument, or DISTINCT and one or more")
	}
	eqs := make([]intern.Equality, len(call.Args))
	for i, arg := range call.Args {
		eqs[i] = intern.Equality{Type: arg.Type.Type, SortKey: arg.Type.EqualKey()}
	}
	return bound(call, types.BigInt, nil, exact.CountDistinct(eqs)), nil
}

func bindSum(mean bool) binder {
	return func(_ *fn.Env, call fn.AggregateCall) (*fn.Aggregate, error) {
		in, out := call.Args[0].Type.AsNumber(), types.Double
		if whole, scale := in.Digits(); in.IsExact() && mean {
			out = types.Decimal(whole, scale+meanDigits)
		} else if in.IsExact() {
			out = types.Decimal(whole+sumDigits, scale)
		}
		return bound(call, out, []types.Type{in}, distinctIf(call, in, exact.Sum{In: in.Type, Out: out.Type, Mean: mean}.Func())), nil
	}
}

func bindExtreme(greatest bool) binder {
	return func(_ *fn.Env, call fn.AggregateCall) (*fn.Aggregate, error) {
		t := call.Args[0].Type
		if t.HasLabels() { // as in MySQL, they compare by label and not by position
			t = types.Text(t.Width(), t.Collation)
		}
		t.Boolean, t.Numeral = false, false
		return bound(call, t, nil, exact.Extreme{Type: t.Type, Max: greatest, SortKey: t.EqualKey()}.Func()), nil
	}
}

func bindVariance(v exact.Variance) binder {
	return func(_ *fn.Env, call fn.AggregateCall) (*fn.Aggregate, error) {
		in := call.Args[0].Type.AsNumber()
		if in.Form() == column.WideForm {
			in = types.Double
		}
		return bound(call, types.Double, []types.Type{in}, distinctIf(call, in, v.Func())), nil
	}
}
