package opt

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// prune drops the items, calls and joins whose columns nothing reads, so that they are in no other pass's way.
func (p *planner) prune(n plan.Node) plan.Node {
	r := pruner{p, map[plan.ID]bool{}}
	r.use(p.wanted)
	return r.prune(n)
}

// pruner meets every reader of a column before the node that makes it.
type pruner struct {
	*planner
	used map[plan.ID]bool
}

func (r pruner) use(columns []plan.Column) {
	for _, c := range columns {
		r.used[c.ID] = true
	}
}

func (r pruner) items(items []plan.Item) []plan.Item {
	kept, _ := partition(items, func(item plan.Item) bool { return r.used[item.Column.ID] || item.Expr.Volatile() })
	return kept
}

func (r pruner) needs(a plan.Aggregation) bool {
	return r.used[a.Column.ID] || slices.ContainsFunc(a.Args, (*plan.Expr).Volatile)
}

func (r pruner) prune(n plan.Node) plan.Node {
	switch old := n.(type) {
	case *plan.Scan:
		for _, c := range old.Fields {
			if r.has&(joins|withs) != 0 && !r.used[c.ID] {
				put(&r.dead, c.ID, true)
			}
		}
	case *plan.Project:
		n = &plan.Project{Input: old.Input, Items: r.items(old.Items)}
	case *plan.Aggregate:
		n = plan.Changed(old, func(a *plan.Aggregate) {
			a.Carried = r.items(a.Carried)
			if a.Aggregations, _ = partition(a.Aggregations, r.needs); len(a.Keys)+len(a.Carried)+len(a.Aggregations) == 0 {
				a.Aggregations = old.Aggregations
			}
		})
	case *plan.Window:
		calls, _ := partition(old.Calls, func(c plan.WindowCall) bool { return r.needs(c.Aggregation) })
		if len(calls) == 0 && !ownVolatile(old) {
			return r.prune(old.Input)
		}
		n = plan.Changed(old, func(w *plan.Window) { w.Calls = calls })
	case *plan.Union:
		n = r.union(old)
	case *plan.Join:
		if r.idle(old) {
			return r.prune(old.Left)
		}
	case *plan.With:
		r.use(old.Shared.Columns())
	case *plan.Recursive:
		r.use(slices.Concat(old.Start.Columns(), old.Step.Columns()))
	}
	for _, e := range plan.Exprs(n) {
		for _, id := range e.Reads {
			r.used[id] = true
		}
	}
	if j, ok := n.(*plan.Join); ok {
		right := r.prune(j.Right)
		return plan.WithInputs(j, []plan.Node{r.prune(j.Left), right})
	}
	return r.mapInputs(n, r.prune)
}

func (r pruner) union(n *plan.Union) plan.Node {
	out := &plan.Union{Inputs: n.Inputs, From: make([][]plan.Column, len(n.From))}
	for i, field := range n.Fields {
		if r.used[field.ID] {
			out.Fields = append(out.Fields, field)
			for k, from := range n.From {
				out.From[k], r.used[from[i].ID] = append(out.From[k], from[i]), true
			}
		}
	}
	return out
}

// idle reports whether a join gives each left row once, and nothing else that is read.
func (r pruner) idle(j *plan.Join) bool {
	if j.Kind != plan.Left && j.Kind != plan.Mark && j.Kind != plan.Single || r.used[j.Flag.ID] ||
		slices.ContainsFunc(r.columns(j.Right), func(id plan.ID) bool { return r.used[id] }) {
		return false
	}
	return !r.shape(j.Right).volatile && !ownVolatile(j) && (j.Kind != plan.Left || r.matchesOnce(j))
}
