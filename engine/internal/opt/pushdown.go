package opt

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
)

// pushFilters moves each condition as far down as it can go. One that reads an outer
// column stays where unnesting can reach it.
func (p *planner) pushFilters(n plan.Node) plan.Node { return (&pusher{planner: p}).push(n, nil) }

// inferFilters moves every condition down, and adds those that follow from others.
func (p *planner) inferFilters(n plan.Node) plan.Node {
	return (&pusher{planner: p, infer: true}).push(n, nil)
}

type pusher struct {
	*planner
	infer bool
	// asked has, for each Read of a relation, what it asks of the shared rows.
	asked map[*plan.Relation][]*plan.Expr
	facts map[site][]*plan.Expr
}

// maxCopies bounds the conditions that are made for the inputs of one Union.
const maxCopies = 1 << 14

// push returns the rows of n for which the conditions are true. None of those is pinned.
func (f *pusher) push(n plan.Node, conditions []*plan.Expr) plan.Node {
	if f.stopped() {
		return n
	}
	if filter, ok := n.(*plan.Filter); ok {
		down, stay := f.movable(slices.Concat(filter.Conditions, conditions), filter.Input)
		return f.filter(f.push(filter.Input, down), stay)
	}
	if ownVolatile(n) {
		return f.stop(n, conditions)
	}
	switch n := n.(type) {
	case *plan.Project:
		down, stay := f.through(conditions, n.Items, func(*plan.Expr) bool { return true })
		return f.filter(above(n, f.push(n.Input, down)), stay)
	case *plan.Sort:
		return above(n, f.push(n.Input, conditions))
	}
	if f.has&laterals == 0 || f.infer || len(conditions) == 0 {
		return f.enter(n, conditions)
	}
	own, outer := partition(conditions, func(c *plan.Expr) bool { return c.Reads.Within(f.columns(n)) })
	return f.filter(f.enter(n, own), outer)
}

func (f *pusher) enter(n plan.Node, conditions []*plan.Expr) plan.Node {
	switch n := n.(type) {
	case *plan.Join:
		return f.join(n, conditions)
	case *plan.Aggregate:
		if len(n.Keys) > 0 && n.Level.ID == 0 && len(conditions) > 0 {
			down, stay := f.through(conditions, n.Keys, f.sameInGroup(n, slice.Map(n.Keys, func(k plan.Item) plan.Column { return k.Column })))
			return f.filter(above(n, f.push(n.Input, down)), stay)
		}
	case *plan.Window:
		keys, _ := partition(n.Partition, func(e *plan.Expr) bool { return e.Form == plan.ColumnForm })
		down, stay := f.divide(conditions, f.sameInGroup(n, slice.Map(keys, func(e *plan.Expr) plan.Column { return e.Column })))
		return f.filter(above(n, f.push(n.Input, down)), stay)
	case *plan.Expand:
		made := plan.SetOf(n.Fields...)
		down, stay := f.divide(conditions, func(c *plan.Expr) bool { return !c.Reads.Meets(made) && f.safe(c) })
		return f.filter(above(n, f.push(n.Input, down)), stay)
	case *plan.Union:
		if len(conditions) > 0 && len(conditions)*len(n.Inputs) <= maxCopies {
			inputs := make([]plan.Node, len(n.Inputs))
			for i, input := range n.Inputs {
				inputs[i] = f.push(input, tidy(slice.Map(conditions, f.inlining(f.assign(n.Fields, n.From[i])))))
			}
			return plan.WithInputs(n, inputs)
		}
	case *plan.With:
		input := f.push(n.Input, conditions)
		var common []*plan.Expr
		if asked := f.asked[n.Relation]; len(asked) > 0 && !slices.ContainsFunc(asked, isTrue) {
			common = f.factorAll([]*plan.Expr{plan.Or(asked...)})
		}
		shared := put(&f.shared, n.Relation, f.like(n.Shared, f.push(n.Shared, common)))
		return plan.WithInputs(n, []plan.Node{shared, input})
	case *plan.Read:
		if shared := f.shared[n.Relation]; shared != nil && f.infer {
			own, _ := partition(conditions, func(c *plan.Expr) bool { return f.safe(c) && c.Reads.Within(f.columns(n)) })
			own = slice.Map(own, f.inlining(f.assign(n.Fields, shared.Columns())))
			put(&f.asked, n.Relation, append(f.asked[n.Relation], plan.And(own...)))
		}
	}
	return f.stop(n, conditions)
}

// stop leaves conditions above n.
func (f *pusher) stop(n plan.Node, conditions []*plan.Expr) plan.Node {
	return f.filter(f.mapInputs(n, func(input plan.Node) plan.Node { return f.push(input, nil) }), conditions)
}

// movable picks the conditions of a Filter that may leave it. They pass a volatile one only to reach a join.
func (f *pusher) movable(conditions []*plan.Expr, input plan.Node) (down, stay []*plan.Expr) {
	barred := false
	return partition(conditions, func(c *plan.Expr) bool {
		barred = barred || c.Volatile() && !overJoin(input)
		return !barred && !f.pinned(c)
	})
}

// divide picks the conditions that can go down, but lets none that can fail pass one that cannot go.
func (f *pusher) divide(conditions []*plan.Expr, can func(*plan.Expr) bool) (down, stay []*plan.Expr) {
	passed := false
	return partition(conditions, func(c *plan.Expr) bool {
		goes := can(c) && (!passed || f.safe(c) || joinsColumns(c))
		passed = passed || !goes
		return goes
	})
}

// through is divide for a node that computes items. The conditions that go down are rewritten for its input.
func (f *pusher) through(conditions []*plan.Expr, items []plan.Item, can func(*plan.Expr) bool) (down, stay []*plan.Expr) {
	if len(conditions) == 0 {
		return nil, nil
	}
	inline := f.inlining(items)
	down, stay = f.divide(conditions, func(c *plan.Expr) bool {
		if !can(c) {
			return false
		}
		below := inline(c)
		return !swollen(c, below) && !f.pinned(below)
	})
	return tidy(slice.Map(down, inline)), stay
}

// sameInGroup returns a test of whether a condition on n is the same for all rows with equal keys.
func (f *pusher) sameInGroup(n plan.Node, keys []plan.Column) func(*plan.Expr) bool {
	others := f.columns(n).Without(plan.SetOf(keys...))
	_, inexact := partition(keys, func(c plan.Column) bool { return exact(c.Type) })
	spelled := plan.SetOf(inexact...)
	return func(c *plan.Expr) bool {
		return !c.Reads.Meets(others) && (!c.Reads.Meets(spelled) || respectsEquality(c))
	}
}

func (f *pusher) join(j *plan.Join, conditions []*plan.Expr) plan.Node {
	if j.Kind == plan.Full {
		return f.stop(j, conditions)
	}
	if narrowed, items, rest := f.narrow(j, conditions); narrowed != nil {
		return f.push(f.extend(narrowed, items...), rest)
	}
	left, right := f.columns(j.Left), f.columns(j.Right)
	both := j.Kind == plan.Inner || j.Kind == plan.Semi
	var toLeft, toRight, on, stay []*plan.Expr
	for _, c := range j.On {
		switch {
		case f.pinned(c) || !f.infer && !c.Reads.Within(left) && !c.Reads.Within(right):
			on = append(on, c)
		case both && !c.Reads.Meets(right):
			toLeft = append(toLeft, c)
		case !c.Reads.Meets(left):
			toRight = append(toRight, c)
		default:
			on = append(on, c)
		}
	}
	for _, c := range conditions {
		switch {
		case !c.Reads.Meets(right) && !c.Reads.Has(j.Flag.ID):
			toLeft = append(toLeft, c)
		case j.Kind != plan.Inner:
			stay = append(stay, c)
		case !c.Reads.Meets(left):
			toRight = append(toRight, c)
		default:
			on = append(on, c)
		}
	}
	if f.infer {
		forLeft, forRight := f.carried(j, on, toLeft, toRight)
		toRight = slices.Concat(toRight, forRight, f.implied(on, right))
		if toLeft = append(toLeft, f.implied(stay, left)...); both {
			toLeft = slices.Concat(toLeft, forLeft, f.implied(on, left))
		}
	}
	return f.filter(plan.Changed(j, func(c *plan.Join) {
		c.Left, c.Right, c.On = f.push(j.Left, toLeft), f.push(j.Right, toRight), tidy(on)
	}), stay)
}
