package opt

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Aggregating before a join pays if that leaves few groups of many rows, most of which the join would keep.
const (
	earlyFrom      = 50_000
	earlyGroups    = 250_000
	earlyReduction = 10
)

// aggregateEarly aggregates the large side of a join below it, and combines the results above.
func (p *planner) aggregateEarly(n plan.Node) plan.Node {
	if a, ok := n.(*plan.Aggregate); ok && a.Level.ID == 0 && len(a.Carried) == 0 && len(a.Aggregations) > 0 {
		if j, ok := a.Input.(*plan.Join); ok && !j.Lateral && (j.Kind == plan.Inner || j.Kind == plan.Left) && !p.shape(a).volatile {
			side := 0
			if p.rows(j.Right) > p.rows(j.Left) {
				side = 1
			}
			if out := p.splitAggregate(a, j, side); out != nil {
				return out
			}
		}
	}
	return p.mapInputs(n, p.aggregateEarly)
}

// splittable reports whether an aggregate of some rows follows exactly from those of their parts.
func splittable(a plan.Aggregation) bool {
	switch builtin(a) {
	case "count":
		return !a.Call.Distinct
	case "sum", "avg":
		return !a.Call.Distinct && a.Column.Type.Kind == column.Decimal
	case "min", "max":
		return exact(a.Column.Type) && !a.Column.Type.HasLabels()
	}
	return false
}

// benign reports whether e may be computed for rows that the join would have dropped.
func (p *planner) benign(e *plan.Expr) bool {
	if p.safe(e) {
		return true
	}
	if huge(e) || p.pinned(e) || p.Env.Strict || !every(e.Args, p.benign) {
		return false
	}
	if e.Form != plan.CallForm || e.Op() != fn.Other && e.Type.Boolean {
		return true
	}
	arithmetic := e.Type.Kind == column.Decimal && e.Type.Precision < 65 && slices.Contains([]string{"+", "-", "*"}, e.Func.Name)
	return arithmetic || e.Scalar.Keeps != nil && len(e.Args) == 1 && e.Args[0].Type.HasDate()
}

// splitAggregate aggregates the left (0) or the right (1) side of j first, or returns nil.
func (p *planner) splitAggregate(a *plan.Aggregate, j *plan.Join, side int) plan.Node {
	inputs := plan.Inputs(j)
	input, padded := inputs[side], j.Kind == plan.Left && side == 1
	own := p.columns(input)
	// A row that the join pads must give the NULL that an aggregate skips.
	movable := func(e *plan.Expr) bool { return e.Reads.Within(own) && p.benign(e) && (!padded || len(nulling(e)) > 0) }
	if p.rows(input) < earlyFrom || p.rows(j) < p.rows(input)/2 ||
		!every(a.Aggregations, func(x plan.Aggregation) bool { return splittable(x) && every(x.Args, movable) }) {
		return nil
	}

	lower := &plan.Aggregate{Input: input}
	rewriter := plan.NewRewriter(func(e *plan.Expr) *plan.Expr {
		if len(e.Reads) == 0 || !movable(e) {
			return nil
		}
		i := slices.IndexFunc(lower.Keys, func(k plan.Item) bool { return plan.Equal(k.Expr, e) })
		if i < 0 {
			i, lower.Keys = len(lower.Keys), append(lower.Keys, p.named("key", e))
			lower.Bytewise = lower.Bytewise || !exact(e.Type)
		}
		return p.ref(lower.Keys[i].Column)
	})
	upper := plan.MapExprs(&plan.Aggregate{Keys: a.Keys, Bytewise: a.Bytewise}, rewriter.Rewrite).(*plan.Aggregate)
	join := plan.MapExprs(j, rewriter.Rewrite)
	if len(lower.Keys) == 0 || !every(lower.Keys, func(k plan.Item) bool { return k.Column.Type.Kind != column.Float }) {
		return nil
	}
	if groups := p.groups(input, slice.Map(lower.Keys, func(k plan.Item) *plan.Expr { return k.Expr })); groups > min(earlyGroups, p.rows(input)/earlyReduction) {
		return nil
	}

	twice := func(first, second string, args []*plan.Expr) *plan.Expr {
		part := p.aggregation(first, args...)
		value := p.ref(part.Column)
		if padded && len(args) == 0 {
			value = coalesce(value, plan.Int(1))
		}
		whole := p.aggregation(second, value)
		lower.Aggregations, upper.Aggregations = append(lower.Aggregations, part), append(upper.Aggregations, whole)
		return p.ref(whole.Column)
	}
	items := p.pass(upper.Columns())
	for _, x := range a.Aggregations {
		var value *plan.Expr
		switch name, t := x.Func.Name, x.Column.Type; name {
		case "count":
			value = coalesce(p.cast(twice(name, "sum", x.Args), t), plan.Int(0))
		case "avg":
			value = p.checked(plan.Convert(p.Env, p.call("/", twice("sum", "sum", x.Args), p.nonZero(twice("count", "sum", x.Args))), t))
		default:
			value = p.cast(twice(name, name, x.Args), t)
		}
		items = append(items, plan.Item{Column: x.Column, Expr: value})
	}
	inputs[side], inputs[1-side] = p.aggregateEarly(lower), p.aggregateEarly(inputs[1-side])
	upper.Input = p.orient(plan.WithInputs(join, inputs).(*plan.Join))
	return &plan.Project{Input: upper, Items: items}
}

// nonZero is NULLIF(e, 0).
func (p *planner) nonZero(e *plan.Expr) *plan.Expr {
	return choose(p.call("<>", e, plan.Int(0)), e, plan.Null(e.Type))
}
