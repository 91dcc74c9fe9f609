package bind

import (
	"slices"
	"strconv"
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
)

// openCall is an aggregate whose arguments are being bound.
type openCall struct {
	// innermost is the deepest block whose columns they read, or nil.
	innermost *block
}

func (c *openCall) reads(k *block) {
	if c.innermost == nil || k.depth > c.innermost.depth {
		c.innermost = k
	}
}

// aggregate binds a call of an aggregate, and returns its result.
func (b *binder) aggregate(s *scope, f *fn.Func, c *parse.Call, precise bool) *plan.Expr {
	k, open := s.block, &openCall{}
	leave := k.enter(place{clause: k.clause, item: k.item, aggregate: open})
	a := b.aggregation(s, f, c)
	leave()

	owner := ownerOf(s, open)
	if owner == nil && k.combined {
		failf(errAggregateInUnion, "ORDER BY contains an aggregate function, and applies to a UNION, EXCEPT or INTERSECT")
	}
	if owner == nil && k.clause == groupClause {
		failf(errCannotGroup, "Can't group on '%s': invalid use of group function", a.Column.Name)
	}
	if owner == nil {
		failf(errGroupFunction, "Invalid use of group function: %s cannot stand in the %s", strings.ToUpper(c.Name), k.clause)
	}
	if owner != k {
		parts, _ := b.needs(k, plan.Reads(a.Args...))
		for _, d := range parts {
			d.block = owner
		}
	}
	if results := b.resultsIn(owner, a.Args...) | b.resultsIn(k, a.Args...); results&ofWindow != 0 {
		failf(errWindowUse, "You cannot use a window function inside the aggregate %s", strings.ToUpper(c.Name))
	} else if results != 0 {
		failf(errGroupFunction, "Invalid use of group function: an aggregate cannot be inside an aggregate")
	}
	return b.resultOf(owner, a, precise, owner.addAggregation)
}

// resultOf adds a by the given function, and returns its result. A precise AVG is a
// division, which has more digits than it shows.
func (b *binder) resultOf(k *block, a plan.Aggregation, precise bool, add func(plan.Aggregation) plan.Column) *plan.Expr {
	if !precise || a.Func.Name != "avg" || a.Call.Distinct || !a.Column.Type.IsExact() {
		return plan.Ref(add(a))
	}
	arg := b.once(k, a.Args[0])
	part := func(name string) *plan.Expr {
		return plan.Ref(add(b.bindAggregation(lookup(name), fn.AggregateCall{}, []*plan.Expr{arg})))
	}
	return b.call("/", part("sum"), part("count"))
}

// ownerOf returns the block whose rows a call aggregates, or nil. That is the outermost one that
// takes an aggregate where the call stands, and that sees every column of the arguments.
func ownerOf(s *scope, call *openCall) (owner *block) {
	least := s.block.depth
	if call.innermost != nil {
		least = call.innermost.depth
	}
	for ; s != nil; s = s.outer {
		if k := s.block; k != nil && k.depth >= least && k.takesAggregates() {
			owner = k
		}
	}
	return owner
}

// aggregation binds an aggregate and its arguments, with or without OVER.
func (b *binder) aggregation(s *scope, f *fn.Func, c *parse.Call) plan.Aggregation {
	requireArguments(f, c)
	args := b.exprs(s, c.Args)
	call := fn.AggregateCall{Distinct: c.Distinct, Separator: c.Separator}
	for _, key := range c.OrderBy {
		switch {
		case key.Position > len(c.Args):
			unknownColumn(strconv.Itoa(key.Position), orderClause)
		case key.Position > 0:
			args = append(args, args[key.Position-1])
		default:
			args = append(args, b.expr(s, key.Expr))
		}
		call.Descending = append(call.Descending, key.Descending)
	}
	if b.Approximate && f.Name == "count" && c.Distinct && len(args) == 1 {
		f, call.Distinct = lookup("approx_distinct"), false
	}
	return b.bindAggregation(f, call, args)
}

func (b *binder) bindAggregation(f *fn.Func, call fn.AggregateCall, args []*plan.Expr) plan.Aggregation {
	call.Args = plan.Describe(args)
	bound := must(f.Aggregate(b.Env, call))
	return plan.Aggregation{
		Column: b.IDs.New(callName(f, call.Distinct, args), bound.Type),
		Func:   f, Call: call, Bound: bound, Args: must(plan.CastAll(b.Env, args, bound.Params)),
	}
}

// callName spells a call for EXPLAIN.
func callName(f *fn.Func, distinct bool, args []*plan.Expr) string {
	const most = 80
	list := strings.Join(slice.Map(args, (*plan.Expr).String), ", ")
	switch {
	case len(list) > most:
		list = "..."
	case len(args) == 0 && f.Aggregate != nil:
		list = "*"
	case distinct:
		list = "distinct " + list
	}
	return f.Name + "(" + list + ")"
}

// addAggregation returns the column of a, or of the same call made earlier.
func (k *block) addAggregation(a plan.Aggregation) plan.Column {
	var hash uint64
	for _, arg := range a.Args {
		hash = 31*hash + arg.Hash()
	}
	for _, i := range k.byHash[hash] {
		if sameAggregation(k.aggregations[i], a) {
			return k.aggregations[i].Column
		}
	}
	if k.byHash == nil {
		k.byHash = map[uint64][]int{}
	}
	k.byHash[hash] = append(k.byHash[hash], len(k.aggregations))
	k.aggregations = append(k.aggregations, a)
	k.addResult(a.Column, ofAggregate)
	return a.Column
}

func sameAggregation(a, b plan.Aggregation) bool {
	return a.Func == b.Func && a.Column.Type == b.Column.Type && a.Call.Distinct == b.Call.Distinct && a.Call.Separator == b.Call.Separator &&
		slices.Equal(a.Call.Descending, b.Call.Descending) && slices.EqualFunc(a.Args, b.Args, sameValue)
}

func sameValue(a, b *plan.Expr) bool { return !a.Volatile() && plan.Equal(a, b) }

// anyValue binds ANY_VALUE, which only matters to ONLY_FULL_GROUP_BY.
func (b *binder) anyValue(s *scope, arg parse.Expr) *plan.Expr {
	k, e := s.block, b.expr(s, arg)
	if !k.takesAggregates() || k.aggregate != nil || len(e.Reads) == 0 {
		return e
	}
	return b.postpone(&deferred{block: k, expr: e, anyValue: true}, e.String())
}
