package opt

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// mergeProjections merges each Project into a Project or an Aggregate above it, and moves
// those that stand between two joins out of their way.
func (p *planner) mergeProjections(n plan.Node) plan.Node {
	switch n := p.mapInputs(n, p.mergeProjections).(type) {
	case *plan.Project:
		merged := p.absorb(n, n.Input).(*plan.Project)
		if every(merged.Items, passesOn) {
			return merged.Input
		}
		return merged
	case *plan.Aggregate:
		return p.absorb(n, n.Input)
	case *plan.Join:
		return p.hoist(n)
	default:
		return n
	}
}

func passesOn(item plan.Item) bool {
	return item.Expr.Form == plan.ColumnForm && item.Expr.Column.ID == item.Column.ID
}

// absorb merges the input of n into it, if that is a Project.
func (p *planner) absorb(n, input plan.Node) plan.Node {
	if below, ok := input.(*plan.Project); ok {
		if merged, ok := p.inlineInto(n, below.Items); ok {
			return above(merged, below.Input)
		}
	}
	return n
}

// inlineInto puts items in the place of their columns in n's expressions, unless that would
// repeat something volatile or make too much of one.
func (p *planner) inlineInto(n plan.Node, items []plan.Item) (_ plan.Node, ok bool) {
	if slices.ContainsFunc(items, func(item plan.Item) bool { return item.Expr.Volatile() }) {
		return nil, false
	}
	inline := p.inlining(items)
	ok = true
	return plan.MapExprs(n, func(e *plan.Expr) *plan.Expr {
		out := inline(e)
		ok = ok && !swollen(e, out)
		return out
	}), ok
}

// maxHoisted is the most columns of a Project that is moved above a join, which takes time for each.
const maxHoisted = 256

// hoist moves the Projects that are directly between j and a lower join above j.
func (p *planner) hoist(j *plan.Join) plan.Node {
	if j.Kind == plan.Full || j.Lateral {
		return j
	}
	out, inputs, moved := j, plan.Inputs(j), false
	var items [2][]plan.Item
	for i, input := range inputs {
		below, ok := input.(*plan.Project)
		if !ok || i == 1 && j.Kind != plan.Inner || len(below.Items) > maxHoisted || !overJoin(below.Input) {
			continue
		}
		if inlined, ok := p.inlineInto(out, below.Items); ok && !slices.ContainsFunc(plan.Exprs(inlined), p.alarmed) {
			out, inputs[i], items[i], moved = inlined.(*plan.Join), below.Input, below.Items, true
		}
	}
	if !moved {
		return j
	}
	if inputs[0] == j.Left {
		items[0] = p.pass(p.live(j.Left))
	}
	if inputs[1] == j.Right && j.GivesRight() {
		items[1] = p.pass(p.live(j.Right))
	}
	return &plan.Project{Input: plan.WithInputs(out, inputs), Items: slices.Concat(items[0], items[1], p.pass(plan.Made(j)))}
}

// overJoin reports whether n is a join, or a filter of one.
func overJoin(n plan.Node) bool {
	if f, ok := n.(*plan.Filter); ok {
		n = f.Input
	}
	_, ok := n.(*plan.Join)
	return ok
}
