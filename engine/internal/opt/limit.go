package opt

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// pushLimits moves each Limit, with the Sort below it, under projections, and copies
// it into the inputs of a Union and the left side of a join that keeps every left row.
func (p *planner) pushLimits(n plan.Node) plan.Node {
	n = p.mapInputs(n, p.pushLimits)
	if l, ok := n.(*plan.Limit); ok {
		return p.first(l.Input, nil, l.Offset, l.Count)
	}
	return n
}

// first returns count rows of n, from offset on, in the order of keys if there are any.
func (p *planner) first(n plan.Node, keys []plan.SortKey, offset, count int64) plan.Node {
	sort := &plan.Sort{Input: n, Keys: keys}
	if !ownVolatile(n) && !ownVolatile(sort) && !p.stopped() {
		switch n := n.(type) {
		case *plan.Sort:
			if keys == nil {
				return p.first(n.Input, n.Keys, offset, count)
			}
		case *plan.Project:
			if below, ok := p.inlineInto(sort, n.Items); ok {
				return above(n, p.first(n.Input, below.(*plan.Sort).Keys, offset, count))
			}
		case *plan.Limit:
			if keys == nil {
				skipped := min(offset, n.Count)
				return &plan.Limit{Input: n.Input, Offset: n.Offset + skipped, Count: min(count, n.Count-skipped)}
			}
		case *plan.Union:
			inputs := slices.Clone(n.Inputs)
			for i, input := range inputs {
				if below, ok := p.inlineInto(sort, p.assign(n.Fields, n.From[i])); ok && !oneRow(input) {
					inputs[i] = p.first(input, below.(*plan.Sort).Keys, 0, offset+count)
				}
			}
			sort.Input = plan.WithInputs(n, inputs)
		case *plan.Join:
			keepsLeft := n.Kind == plan.Left || n.Kind == plan.Mark || n.Kind == plan.Single || n.Kind == plan.Inner && len(n.On) == 0 && oneRow(n.Right)
			if keepsLeft && plan.Reads(plan.Exprs(sort)...).Within(p.columns(n.Left)) {
				sort.Input = plan.WithInputs(n, []plan.Node{p.first(n.Left, keys, 0, offset+count), n.Right})
			}
		}
	}
	if keys == nil {
		return &plan.Limit{Input: sort.Input, Offset: offset, Count: count}
	}
	return &plan.Limit{Input: sort, Offset: offset, Count: count}
}
