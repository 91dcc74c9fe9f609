package view

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
)

// chain is the nodes between a grouping and its table. Each gives every row of
// its input at most once.
type chain struct {
	scan  *plan.Scan
	steps []plan.Node // from the scan upwards
	// inline spells an expression of any step without the columns that steps compute.
	inline func(*plan.Expr) *plan.Expr
}

// chainOf returns the chain that ends in n, or else the node that breaks it.
func chainOf(n plan.Node) (c chain, other plan.Node) {
	for ; c.scan == nil; c.scan, _ = n.(*plan.Scan) {
		switch step := n.(type) {
		case *plan.Scan:
			continue
		case *plan.Project, *plan.Filter:
		case *plan.Join:
			if step.Kind == plan.Inner || step.Kind == plan.Left || step.Kind == plan.Full {
				return c, n
			}
		default:
			return c, n
		}
		c.steps, n = append(c.steps, n), plan.Inputs(n)[0]
	}
	slices.Reverse(c.steps)
	return c, nil
}

// flatten sets inline.
func (c *chain) flatten() { c.inline = inliner(c.steps) }

// inliner sees through the projections among steps, which are listed upwards.
func inliner(steps []plan.Node) func(*plan.Expr) *plan.Expr {
	by := map[plan.ID]*plan.Expr{}
	inline := plan.Substitute(by).Rewrite
	for _, step := range steps {
		if p, ok := step.(*plan.Project); ok {
			for _, item := range p.Items {
				by[item.Column.ID] = inline(item.Expr)
			}
		}
	}
	return inline
}

// conditions lists those of the chain's filters, split at their ANDs and not inlined.
func (c *chain) conditions() (all []*plan.Expr) {
	for _, step := range c.steps {
		if f, ok := step.(*plan.Filter); ok {
			all = append(all, conjuncts(f.Conditions)...)
		}
	}
	return all
}

func conjuncts(conditions []*plan.Expr) (all []*plan.Expr) {
	for _, e := range conditions {
		all = append(all, plan.Conjuncts(e)...)
	}
	return all
}

// inlined returns a call of an aggregate on the table's columns.
func (c *chain) inlined(a plan.Aggregation) plan.Aggregation {
	a.Args = slice.Map(a.Args, c.inline)
	return a
}

// walk visits the parts of exprs in the order in which they are written, and one
// that is shared only once.
func walk(exprs []*plan.Expr, visit func(*plan.Expr)) {
	seen := map[*plan.Expr]bool{}
	var each func([]*plan.Expr)
	each = func(exprs []*plan.Expr) {
		for _, e := range exprs {
			if len(e.Args) == 0 || !seen[e] {
				seen[e] = true
				visit(e)
				each(e.Args)
			}
		}
	}
	each(exprs)
}

func itemExprs(items []plan.Item) []*plan.Expr {
	return slice.Map(items, func(item plan.Item) *plan.Expr { return item.Expr })
}

func indexOf(columns []plan.Column, id plan.ID) int {
	return slices.IndexFunc(columns, func(c plan.Column) bool { return c.ID == id })
}

// renaming maps each of some columns to the one in its place in others.
func renaming(from, to []plan.Column) map[plan.ID]*plan.Expr {
	by := make(map[plan.ID]*plan.Expr, len(from))
	for i, c := range from {
		by[c.ID] = plan.Ref(to[i])
	}
	return by
}

// fresh returns columns like the given ones, which no node has yet.
func fresh(ids *plan.IDs, columns []plan.Column) []plan.Column {
	return slice.Map(columns, func(c plan.Column) plan.Column { return ids.New(c.Name, c.Type) })
}

func filtered(n plan.Node, conditions ...*plan.Expr) plan.Node {
	if len(conditions) == 0 {
		return n
	}
	return &plan.Filter{Input: n, Conditions: conditions}
}
