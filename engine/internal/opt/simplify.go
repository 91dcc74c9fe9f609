package opt

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
)

// simplify rewrites conditions and joins into plainer ones.
func (p *planner) simplify(n plan.Node) plan.Node {
	switch n := p.mapInputs(n, p.simplify).(type) {
	case *plan.Filter:
		return p.filter(n.Input, p.factorAll(n.Conditions))
	case *plan.Join:
		return p.simplifyJoin(plan.Changed(n, func(j *plan.Join) { j.On = p.factorAll(j.On) }))
	default:
		return n
	}
}

func (p *planner) factorAll(conditions []*plan.Expr) []*plan.Expr {
	return tidy(slice.Map(tidy(conditions), p.factor))
}

// factor pulls out of an OR the conjuncts that all its branches have.
func (p *planner) factor(c *plan.Expr) *plan.Expr {
	if c.Form != plan.OrForm || c.Volatile() {
		return c
	}
	// One that can fail must not pass those before it, but a key of a join is worth that.
	var common []*plan.Expr
	for i, part := range plan.Conjuncts(c.Args[0]) {
		if i == 0 && every(c.Args, func(b *plan.Expr) bool { return plan.Equal(plan.Conjuncts(b)[0], part) }) || p.safe(part) || joinsColumns(part) {
			common = append(common, part)
		}
	}
	for _, branch := range c.Args[1:] {
		if len(common) == 0 {
			return c
		}
		has := exprSetOf(plan.Conjuncts(branch))
		common, _ = partition(common, has.has)
	}
	if len(common) == 0 {
		return c
	}
	pulled := exprSetOf(common)
	branches := make([]*plan.Expr, len(c.Args))
	for i, branch := range c.Args {
		_, rest := partition(plan.Conjuncts(branch), pulled.has)
		if len(rest) == 0 {
			return plan.And(common...)
		}
		branches[i] = plan.And(rest...)
	}
	return plan.And(append(common, plan.Or(branches...))...)
}

func joinsColumns(c *plan.Expr) bool {
	return equality(c) && len(c.Args[0].Reads) > 0 && len(c.Args[1].Reads) > 0
}

func exprSetOf(exprs []*plan.Expr) exprSet {
	s := exprSet{}
	for _, e := range exprs {
		s.add(e)
	}
	return s
}

func (p *planner) simplifyJoin(j *plan.Join) plan.Node {
	if !j.GivesRight() {
		j = p.forExistence(j)
	}
	if j.Kind == plan.Single && p.matchesOnce(j) {
		left := p.simplifyJoin(plan.Changed(j, func(c *plan.Join) { c.Kind, c.Flag = plan.Left, plan.Column{} }))
		delete(p.alarms, j.Flag.ID)
		return p.extend(left, flagged(j, plan.False)...)
	}
	if j.Kind == plan.Left && len(j.On) == 0 && oneRow(j.Right) {
		j = plan.Changed(j, func(c *plan.Join) { c.Kind = plan.Inner })
	}
	switch {
	case j.Kind == plan.Inner && isOneRow(j.Right):
		return p.filter(j.Left, j.On)
	case j.Kind == plan.Inner && isOneRow(j.Left) && !p.shape(j.Right).volatile:
		return p.filter(j.Right, j.On)
	}
	return j
}

// flagged returns the item that gives a join's flag a value, if it has one.
func flagged(j *plan.Join, value *plan.Expr) []plan.Item {
	if j.Flag.ID == 0 {
		return nil
	}
	return []plan.Item{{Column: j.Flag, Expr: value}}
}

// forExistence drops what makes no difference to whether a join has a match.
func (p *planner) forExistence(j *plan.Join) *plan.Join {
	for !ownVolatile(j.Right) {
		reads := plan.Reads(plan.Exprs(j)...)
		switch right := j.Right.(type) {
		case *plan.Sort:
			j = plan.Changed(j, func(c *plan.Join) { c.Right = right.Input })
		case *plan.Limit:
			// An uncorrelated limit ends its scan early.
			if right.Offset > 0 || right.Count == 0 || reads.Meets(p.columns(right)) || !p.correlated(j) {
				return j
			}
			j = plan.Changed(j, func(c *plan.Join) { c.Right = right.Input })
		case *plan.Project:
			inlined, ok := p.inlineInto(j, right.Items)
			if !ok || slices.ContainsFunc(plan.Exprs(inlined), p.alarmed) {
				return j
			}
			j = plan.Changed(inlined.(*plan.Join), func(c *plan.Join) { c.Right = right.Input })
		default:
			if len(j.On) > 0 || j.Test != nil || p.correlated(j) || p.unique(right, nil) {
				return j
			}
			return plan.Changed(j, func(c *plan.Join) { c.Right = &plan.Limit{Input: right, Count: 1} })
		}
	}
	return j
}

// correlated reports whether the right side of a join reads the left.
func (p *planner) correlated(j *plan.Join) bool {
	return j.Lateral && p.shape(j.Right).outer.Meets(p.columns(j.Left))
}

// dropSorts drops each Sort whose order shows nowhere.
func (p *planner) dropSorts(n plan.Node) plan.Node { return p.keepOrder(n, true) }

func (p *planner) keepOrder(n plan.Node, needed bool) plan.Node {
	switch n := n.(type) {
	case *plan.Sort:
		if (!needed || oneRow(n.Input)) && !ownVolatile(n) {
			return p.keepOrder(n.Input, needed)
		}
	case *plan.Limit, *plan.Window, *plan.With, *plan.Recursive:
		needed = true
	case *plan.Aggregate:
		needed = needed && len(n.Keys) > 0 || len(n.Carried) > 0 ||
			!every(n.Keys, func(k plan.Item) bool { return exact(k.Column.Type) }) ||
			!every(n.Aggregations, func(a plan.Aggregation) bool { return a.Bound.Func.Traits().OrderFree })
	case *plan.Join:
		return plan.WithInputs(n, []plan.Node{p.keepOrder(n.Left, needed), p.keepOrder(n.Right, needed && n.Lateral && n.GivesRight())})
	}
	return p.mapInputs(n, func(input plan.Node) plan.Node { return p.keepOrder(input, needed) })
}
