package opt

import (
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
)

// inlineShared puts the rows of a With in the place of its readers, if there is only
// one, or if reading a table again is cheaper than holding its rows.
func (p *planner) inlineShared(n plan.Node) plan.Node {
	in := inliner{p, map[*plan.Relation]*readers{}, map[*plan.Relation]plan.Node{}}
	in.count(n, 0)
	return in.inline(n)
}

type inliner struct {
	*planner
	readers map[*plan.Relation]*readers
	inlined map[*plan.Relation]plan.Node
}

type readers struct {
	// loops is the number of lateral joins and recursions around the With.
	loops int
	// count takes a reader that is in a further loop as two.
	count int
}

func (in inliner) count(n plan.Node, loops int) {
	repeats := false
	switch n := n.(type) {
	case *plan.With:
		in.readers[n.Relation] = &readers{loops: loops}
	case *plan.Read:
		if r := in.readers[n.Relation]; r != nil {
			r.count += 1 + loops - r.loops
		}
	case *plan.Join:
		repeats = n.Lateral
	case *plan.Recursive:
		repeats = true
	}
	for i, input := range plan.Inputs(n) {
		if repeats && i == 1 {
			loops++
		}
		in.count(input, loops)
	}
}

func (in inliner) inline(n plan.Node) plan.Node {
	switch n := n.(type) {
	case *plan.With:
		shared := put(&in.shared, n.Relation, in.like(n.Shared, in.inline(n.Shared)))
		if in.readers[n.Relation].count > 1 && !in.cheap(shared) {
			return plan.WithInputs(n, []plan.Node{shared, in.inline(n.Input)})
		}
		in.inlined[n.Relation] = shared
		return in.inline(n.Input)
	case *plan.Read:
		shared := in.inlined[n.Relation]
		if shared == nil {
			return n
		}
		columns := shared.Columns()
		if in.readers[n.Relation].count > 1 {
			shared, columns = in.again(shared, columns)
		}
		return &plan.Project{Input: shared, Items: in.assign(n.Fields, columns)}
	}
	return in.mapInputs(n, in.inline)
}

// scanBelow returns the Scan that n only filters and computes from, with expressions that pass a test.
func (p *planner) scanBelow(n plan.Node, test func(*plan.Expr) bool) *plan.Scan {
	const maxDepth = 4
	for range maxDepth {
		switch node := n.(type) {
		case *plan.Scan:
			if p.table(node) != nil {
				return node
			}
		case *plan.Filter, *plan.Project:
			if every(plan.Exprs(n), test) {
				n = plan.Inputs(n)[0]
				continue
			}
		}
		break
	}
	return nil
}

// cheap reports whether computing n twice costs less than holding its rows.
func (p *planner) cheap(n plan.Node) bool { return p.scanBelow(n, p.safe) != nil }

// again returns a copy, with columns of its own, of a node that has a scanBelow, and the copies of some columns.
func (p *planner) again(n plan.Node, columns []plan.Column) (plan.Node, []plan.Column) {
	copies := map[plan.ID]*plan.Expr{}
	renew := func(c plan.Column) plan.Column {
		if c.ID == 0 {
			return c
		}
		renewed := p.IDs.New(c.Name, c.Type)
		if copies[c.ID] = plan.Ref(renewed); p.dead[c.ID] {
			p.dead[renewed.ID] = true
		}
		return renewed
	}
	var clone func(plan.Node) plan.Node
	clone = func(n plan.Node) plan.Node {
		n = plan.MapExprs(plan.MapInputs(n, clone), plan.Substitute(copies).Rewrite)
		switch n := n.(type) {
		case *plan.Scan:
			return plan.Changed(n, func(s *plan.Scan) { s.Fields, s.Position = slice.Map(n.Fields, renew), renew(n.Position) })
		case *plan.Project:
			return &plan.Project{Input: n.Input, Items: slice.Map(n.Items, func(item plan.Item) plan.Item {
				return plan.Item{Column: renew(item.Column), Expr: item.Expr}
			})}
		}
		return n
	}
	return clone(n), slice.Map(columns, func(c plan.Column) plan.Column { return copies[c.ID].Column })
}

// sharing is rows that several nodes read.
type sharing struct {
	relation *plan.Relation
	rows     plan.Node
	columns  []plan.Column
}

// share prepares n to be read several times, below the node that around returns.
func (p *planner) share(name string, n plan.Node) sharing {
	s := sharing{relation: &plan.Relation{Name: name}, columns: p.live(n)}
	s.rows = put(&p.shared, s.relation, plan.Node(&plan.Project{Input: n, Items: p.pass(s.columns)}))
	p.has |= withs
	return s
}

// original reads the rows under their own columns. It is for one reader.
func (s sharing) original() plan.Node { return &plan.Read{Relation: s.relation, Fields: s.columns} }

// reread reads shared rows under new columns, and returns the counterparts of some.
func (p *planner) reread(s sharing, columns []plan.Column) (plan.Node, []plan.Column) {
	read := &plan.Read{Relation: s.relation, Fields: p.fresh(s.columns)}
	return read, slice.Map(columns, func(c plan.Column) plan.Column { return read.Fields[position(s.columns, c.ID)] })
}

func (s sharing) around(n plan.Node) plan.Node {
	return &plan.With{Relation: s.relation, Shared: s.rows, Input: n}
}
