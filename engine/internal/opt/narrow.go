package opt

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
)

// narrow looks among the conditions on a join for one that makes it a Semi or an Anti join. It
// returns that, the items for the columns that it no longer gives, and the other conditions.
func (p *planner) narrow(j *plan.Join, conditions []*plan.Expr) (_ *plan.Join, items []plan.Item, rest []*plan.Expr) {
	if j.Kind != plan.Mark && j.Kind != plan.Left {
		return nil, nil, nil
	}
	for i, c := range conditions {
		var kind plan.JoinKind
		switch {
		case j.Kind == plan.Left:
			// Only a row without a match has NULL in a column that the join tests.
			if c.Op() != fn.IsNull || c.Args[0].Form != plan.ColumnForm || !c.Reads.Within(p.columns(j.Right)) ||
				!c.Reads.Within(rejected(j.On...)) && !p.notNull(site{j.Right, c.Reads[0]}) {
				continue
			}
			kind, items = plan.Anti, slice.Map(p.live(j.Right), func(c plan.Column) plan.Item { return plan.Item{Column: c, Expr: plan.Null(c.Type)} })
		case c.Column.ID == j.Flag.ID:
			kind, items = plan.Semi, flagged(j, plan.True)
		case c.Op() == fn.Not && c.Args[0].Column.ID == j.Flag.ID && p.twoValued(j):
			kind, items = plan.Anti, flagged(j, plan.False)
		default:
			continue
		}
		out := plan.Changed(j, func(c *plan.Join) { c.Kind, c.Test, c.Flag = kind, nil, plan.Column{} })
		if j.Test != nil {
			out.On = slices.Concat(j.On, plan.Conjuncts(j.Test))
		}
		return out, items, slices.Concat(conditions[:i], conditions[i+1:])
	}
	return nil, nil, nil
}

// twoValued reports whether the flag of a Mark join is never NULL.
func (p *planner) twoValued(j *plan.Join) bool {
	return j.Test == nil || neverNull(j.Test, func(id plan.ID) bool {
		return p.notNull(site{j.Left, id}) || p.notNull(site{j.Right, id})
	})
}

// outerToInner narrows each outer join whose rows without a match are dropped further up.
func (p *planner) outerToInner(n plan.Node) plan.Node { return p.withoutNulls(n, nil) }

// withoutNulls may drop the rows of n in which one of some columns is NULL.
func (p *planner) withoutNulls(n plan.Node, strict plan.Set) plan.Node {
	if ownVolatile(n) {
		strict = nil
	}
	switch n := n.(type) {
	case *plan.Filter:
		strict = strict.Union(rejected(n.Conditions...))
	case *plan.Sort:
	case *plan.Project:
		var below []plan.ID
		for _, item := range n.Items {
			if strict.Has(item.Column.ID) {
				below = append(below, nulling(item.Expr)...)
			}
		}
		strict = setOf(below)
	case *plan.Join:
		return p.joinWithoutNulls(n, strict)
	default:
		strict = nil
	}
	return p.mapInputs(n, func(input plan.Node) plan.Node { return p.withoutNulls(input, strict) })
}

func (p *planner) joinWithoutNulls(j *plan.Join, strict plan.Set) plan.Node {
	return plan.Changed(j, func(c *plan.Join) {
		if c.Kind == plan.Full && strict.Meets(p.columns(c.Right)) {
			c.Left, c.Right = c.Right, c.Left
		}
		if c.Kind == plan.Full && strict.Meets(p.columns(c.Left)) {
			c.Kind = plan.Left
		}
		if c.Kind == plan.Left && strict.Meets(p.columns(c.Right)) {
			c.Kind = plan.Inner
		}
		left, right := strict, rejected(c.On...)
		switch c.Kind {
		case plan.Inner, plan.Semi:
			left = strict.Union(right)
			right = left
		case plan.Full:
			left, right = nil, nil
		}
		c.Left, c.Right = p.withoutNulls(c.Left, left.Intersect(p.columns(c.Left))), p.withoutNulls(c.Right, right.Intersect(p.columns(c.Right)))
	})
}
