package view

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/exact"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/fn/sketch"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/udf"
)

// kind is what a partial holds. It begins the name of its stored column.
type kind string

const (
	countKind kind = "count"
	sumKind   kind = "sum"
	minKind   kind = "min"
	maxKind   kind = "max"
	stateKind kind = "state"
)

// partial is one stored column of aggregates.
type partial struct {
	kind kind
	typ  types.Type
	args []*plan.Expr
	// build reads args, and merge reads what build or merge gave. negated is
	// build with the sign changed, or nil if rows cannot be taken out again.
	build, merge, negated agg.Func
	// sketch is build, for a state, and state names its family and parameters.
	sketch *udf.Aggregate
	state  string

	// In a layout: the call that it serves, and the shapes of args as that call has them.
	call   plan.Aggregation
	shapes []*plan.Expr
	// as, if set, is the type that the stored rows took the first of args as. See adopt.go.
	as types.Type
	// asked is state as the call has it, and order the collation in which it takes an extreme.
	asked string
	order sql.CollationID
}

// same reports whether two partials of layouts were asked to hold the same.
func (p partial) same(other partial) bool {
	return p.kind == other.kind && p.asked == other.asked && p.order == other.order && sameShapes(p.shapes, other.shapes)
}

func countOf(args ...*plan.Expr) partial {
	return partial{kind: countKind, typ: types.BigInt, args: args, build: exact.Count(), merge: exact.AddCounts(), negated: exact.Negated(exact.Count())}
}

func extremeOf(k kind, t types.Type, f agg.Func, arg *plan.Expr) partial {
	return partial{kind: k, typ: t, args: []*plan.Expr{arg}, build: f, merge: f, order: arg.Type.Collation}
}

func sumOf(arg *plan.Expr) partial {
	in, stored := arg.Type.Type, types.Double
	if in.Kind != column.Float {
		stored = types.Decimal(types.MaxPrecision, int(in.Scale))
	}
	p := partial{kind: sumKind, typ: stored, args: []*plan.Expr{arg}}
	p.build, p.merge = exact.Sum{In: in, Out: stored.Type}.Func(), exact.Sum{In: stored.Type, Out: stored.Type}.Func()
	if in.Kind != column.Float { // subtracting a float would leave its rounding behind
		p.negated = exact.Negated(p.build)
	}
	return p
}

// split returns the partials of a call, and the aggregate over them that gives its answer.
func split(a plan.Aggregation) ([]partial, agg.Func, error) {
	args := slice.Map(a.Bound.Inputs, func(i int) *plan.Expr { return a.Args[i] })
	name := a.Func.Name
	switch s := a.Bound.Sketch; {
	case name == "min" || name == "max":
		return []partial{extremeOf(kind(name), a.Bound.Type, a.Bound.Func, args[0])}, a.Bound.Func, nil
	case a.Call.Distinct && name != "group_concat":
		return nil, nil, fmt.Errorf("%s(DISTINCT) needs every value; APPROX_DISTINCT has a state", strings.ToUpper(name))
	case name == "count":
		args = slices.DeleteFunc(args, func(e *plan.Expr) bool { return e.Form == plan.ConstantForm && !e.Value.Null })
		return []partial{countOf(args...)}, exact.AddCounts(), nil
	case name == "sum" || name == "avg":
		sum := sumOf(args[0])
		total := exact.Sum{In: sum.typ.Type, Out: a.Bound.Type.Type, Mean: name == "avg", Totals: true}
		return []partial{sum, countOf(beforeCast(args[0], a.Call.Args[0].Type))}, total.Func(), nil
	case s != nil:
		if state, merges := s.State(); merges {
			p := partial{kind: stateKind, typ: types.LongBlob, args: args, build: state, sketch: state.(*udf.Aggregate), state: s.StateKey()}
			p.merge = p.sketch.FromStates()
			p.negated, _ = s.Negated()
			return []partial{p}, sketch.Answers(s.FromStates()), nil
		}
	}
	return nil, nil, fmt.Errorf("%s has no state that merges", strings.ToUpper(name))
}

// beforeCast returns an argument as it was written, if binding has cast it from that type.
func beforeCast(e *plan.Expr, written types.Type) *plan.Expr {
	if e.Op() == fn.Cast && e.Type != written && e.Args[0].Type == written {
		return e.Args[0]
	}
	return e
}

func isNumber(t column.Type) bool {
	return t.Kind == column.Int || t.Kind == column.Uint || t.Kind == column.Float || t.Kind == column.Decimal
}

// converted returns a call with its first input taken as t, or if that is zero the call itself.
func converted(env *fn.Env, a plan.Aggregation, t types.Type) (_ plan.Aggregation, err error) {
	if t == (types.Type{}) {
		return a, nil
	}
	args, first := slices.Clone(a.Args), a.Bound.Inputs[0]
	if args[first], err = plan.Convert(env, args[first], t); err != nil {
		return a, err
	}
	a.Call.Args = plan.Describe(args)
	if a.Bound, err = a.Func.Aggregate(env, a.Call); err == nil {
		a.Args, err = plan.CastAll(env, args, a.Bound.Params)
	}
	return a, err
}

// aggregation returns a call of f that gives the column c. Its Func is like no
// other, so that nothing takes it for an aggregate of SQL, or two such for one.
func aggregation(c plan.Column, name string, f agg.Func, args ...*plan.Expr) plan.Aggregation {
	bound := &fn.Aggregate{Type: c.Type, Func: f}
	bound.Sketch, _ = f.(*udf.Aggregate)
	for i := range args {
		bound.Inputs = append(bound.Inputs, i)
	}
	return plan.Aggregation{Column: c, Func: &fn.Func{Name: name}, Call: fn.AggregateCall{Args: plan.Describe(args)}, Bound: bound, Args: args}
}

// callText spells a call for a message.
func callText(a plan.Aggregation) string {
	args := strings.Join(slice.Map(a.Args, (*plan.Expr).String), ", ")
	if len(a.Args) == 0 {
		args = "*"
	} else if a.Call.Distinct {
		args = "DISTINCT " + args
	}
	return strings.ToUpper(a.Func.Name) + "(" + args + ")"
}
