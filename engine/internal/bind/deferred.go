package bind

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
)

// deferred is a subquery, or a value that is computed once for each row. Expressions read its
// columns before there is a node that makes them. attach adds that node where it is first needed.
type deferred struct {
	block    *block
	attached bool
	// expr is the value of column, or the Test of join.
	expr   *plan.Expr
	column plan.Column
	// join lacks its left side. outer is what its right side reads from outside.
	join  *plan.Join
	outer plan.Set
	// anyValue exempts expr from ONLY_FULL_GROUP_BY.
	anyValue bool
}

func (d *deferred) reads() plan.Set {
	if d.expr == nil {
		return d.outer
	}
	return d.outer.Union(d.expr.Reads)
}

// computed returns a column with the value of e.
func (b *binder) computed(k *block, name string, e *plan.Expr) *plan.Expr {
	if e.IsColumn() {
		return e
	}
	return b.postpone(&deferred{block: k, expr: e}, name)
}

func (b *binder) postpone(d *deferred, name string) *plan.Expr {
	d.column = b.IDs.New(name, d.expr.Type)
	b.deferred[d.column.ID] = d
	return plan.Ref(d.column)
}

// once returns e in a form that may be read several times for a row.
func (b *binder) once(k *block, e *plan.Expr) *plan.Expr {
	if !e.Volatile() || k.bare {
		return e
	}
	return b.computed(k, e.String(), e)
}

// pending returns what makes a column, if that belongs to k and has no node yet.
func (b *binder) pending(k *block, id plan.ID) *deferred {
	if d := b.deferred[id]; d != nil && d.block == k && !d.attached {
		return d
	}
	return nil
}

// needs returns the pending parts of k that some columns come from, each after those
// that it reads, and the other columns that they come from.
func (b *binder) needs(k *block, columns plan.Set) (parts []*deferred, others []plan.ID) {
	seen := map[*deferred]bool{}
	var visit func(plan.Set)
	visit = func(columns plan.Set) {
		for _, id := range columns {
			if d := b.pending(k, id); d == nil {
				others = append(others, id)
			} else if !seen[d] {
				seen[d] = true
				visit(d.reads())
				parts = append(parts, d)
			}
		}
	}
	visit(columns)
	return parts, others
}

// resultsIn says whether exprs read aggregates or window functions of k.
func (b *binder) resultsIn(k *block, exprs ...*plan.Expr) (kinds resultKind) {
	if len(k.results) == 0 {
		return 0
	}
	_, columns := b.needs(k, plan.Reads(exprs...))
	for _, id := range columns {
		kinds |= k.results[id]
	}
	return kinds
}

// attach adds to the node of s the columns that exprs read and that are still to be made.
func (b *binder) attach(s *scope, exprs ...*plan.Expr) {
	parts, _ := b.needs(s.block, plan.Reads(exprs...))
	s.node = b.attachTo(s.node, parts)
}

func (b *binder) attachTo(node plan.Node, parts []*deferred) plan.Node {
	var items []plan.Item
	flush := func() {
		if len(items) > 0 {
			node, items = &plan.Project{Input: node, Items: append(slice.Map(node.Columns(), plan.Pass), items...)}, nil
		}
	}
	for _, d := range parts {
		b.proceed()
		reads := d.reads()
		if slices.ContainsFunc(items, func(item plan.Item) bool { return reads.Has(item.Column.ID) }) {
			flush()
		}
		if d.attached = true; d.join == nil {
			items = append(items, plan.Item{Column: d.column, Expr: d.expr})
			b.dependencies.define(d.column, d.expr)
			continue
		}
		d.join.Left, d.join.Test = node, d.expr
		node = d.join
		b.dependencies.add(reads, plan.SetOf(d.column, d.join.Flag))
	}
	flush()
	return node
}
