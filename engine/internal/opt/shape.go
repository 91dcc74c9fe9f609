package opt

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// shape is what a node and those below it give and take.
type shape struct {
	columns plan.Set
	// outer has the columns that they read and do not make.
	outer    plan.Set
	volatile bool
}

func (p *planner) shape(n plan.Node) *shape {
	if s, ok := p.shapes[n]; ok {
		return s
	}
	s := &shape{}
	if with, ok := n.(*plan.With); ok {
		put(&p.shared, with.Relation, with.Shared)
	}
	var reads []plan.ID
	for _, e := range plan.Exprs(n) {
		reads, s.volatile = append(reads, e.Reads...), s.volatile || e.Volatile()
	}
	inputs := plan.Inputs(n)
	for _, input := range inputs {
		below := p.shape(input)
		reads, s.volatile = append(reads, below.outer...), s.volatile || below.volatile
	}
	s.outer = setOf(reads)
	for _, input := range inputs {
		s.outer = s.outer.Without(p.columns(input))
	}
	switch n := n.(type) {
	case *plan.Filter, *plan.Sort, *plan.Limit, *plan.With, *plan.Window, *plan.Expand:
		s.columns = p.columns(inputs[len(inputs)-1]).Union(plan.SetOf(plan.Made(n)...))
	case *plan.Join:
		if s.columns = p.columns(n.Left).Union(plan.SetOf(plan.Made(n)...)); n.GivesRight() {
			s.columns = s.columns.Union(p.columns(n.Right))
		}
	case *plan.Read:
		if s.columns = plan.SetOf(n.Fields...); p.shared[n.Relation] != nil {
			s.outer = p.shape(p.shared[n.Relation]).outer
		}
	default:
		s.columns = plan.SetOf(n.Columns()...)
	}
	return put(&p.shapes, n, s)
}

func (p *planner) columns(n plan.Node) plan.Set { return p.shape(n).columns }

func setOf(ids []plan.ID) plan.Set {
	slices.Sort(ids)
	return slices.Compact(ids)
}

// live lists the columns of n that may be read.
func (p *planner) live(n plan.Node) []plan.Column {
	return slices.DeleteFunc(slices.Clone(n.Columns()), func(c plan.Column) bool { return p.dead[c.ID] })
}

func (p *planner) ref(c plan.Column) *plan.Expr {
	if e, ok := p.refs[c.ID]; ok && e.Type == c.Type {
		return e
	}
	return put(&p.refs, c.ID, plan.Ref(c))
}

func (p *planner) pass(columns []plan.Column) []plan.Item {
	items := make([]plan.Item, len(columns))
	for i, c := range columns {
		items[i] = plan.Item{Column: c, Expr: p.ref(c)}
	}
	return items
}

// extend returns n with more columns.
func (p *planner) extend(n plan.Node, items ...plan.Item) plan.Node {
	if len(items) == 0 {
		return n
	}
	return &plan.Project{Input: n, Items: append(p.pass(p.live(n)), items...)}
}

// like returns n with just the columns of old, in their order.
func (p *planner) like(old, n plan.Node) plan.Node {
	if n == old {
		return n
	}
	columns := old.Columns()
	if slices.EqualFunc(columns, n.Columns(), func(a, b plan.Column) bool { return a.ID == b.ID }) {
		return n
	}
	return &plan.Project{Input: n, Items: p.pass(columns)}
}

// mapInputs returns n above f of each of its inputs. Those that are matched by position keep their columns.
func (p *planner) mapInputs(n plan.Node, f func(plan.Node) plan.Node) plan.Node {
	if p.stopped() {
		return n
	}
	switch n := n.(type) {
	case *plan.With:
		shared := put(&p.shared, n.Relation, p.like(n.Shared, f(n.Shared)))
		return plan.WithInputs(n, []plan.Node{shared, f(n.Input)})
	case *plan.Recursive:
		return plan.MapInputs(n, func(input plan.Node) plan.Node { return p.like(input, f(input)) })
	}
	return plan.MapInputs(n, f)
}

// above returns a node of one input above another input.
func above(n, input plan.Node) plan.Node { return plan.WithInputs(n, []plan.Node{input}) }

// ownVolatile reports whether one of n's own expressions is volatile.
func ownVolatile(n plan.Node) bool { return slices.ContainsFunc(plan.Exprs(n), (*plan.Expr).Volatile) }

// isOneRow reports whether n is one row of no columns.
func isOneRow(n plan.Node) bool {
	v, ok := n.(*plan.Values)
	return ok && len(v.Rows) == 1 && len(v.Fields) == 0
}

// fresh returns new columns like the given ones.
func (p *planner) fresh(columns []plan.Column) []plan.Column {
	out := make([]plan.Column, len(columns))
	for i, c := range columns {
		out[i] = p.IDs.New(c.Name, c.Type)
	}
	return out
}

// named returns a new column for an expression.
func (p *planner) named(name string, e *plan.Expr) plan.Item {
	if e.Form == plan.ColumnForm {
		name = e.Column.Name
	}
	return plan.Item{Column: p.IDs.New(name, e.Type), Expr: e}
}

// assign returns the items that give each of columns the value of its counterpart.
func (p *planner) assign(columns, from []plan.Column) []plan.Item {
	items := make([]plan.Item, len(columns))
	for i, c := range columns {
		items[i] = plan.Item{Column: c, Expr: p.ref(from[i])}
	}
	return items
}
