package opt

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

func position(columns []plan.Column, id plan.ID) int {
	return slices.IndexFunc(columns, func(c plan.Column) bool { return c.ID == id })
}

// definition returns how a Project or an Aggregate computes a column from a row of its input, or nil.
func definition(s site) (input plan.Node, _ *plan.Expr) {
	var lists [2][]plan.Item
	switch n := s.node.(type) {
	case *plan.Project:
		input, lists[0] = n.Input, n.Items
	case *plan.Aggregate:
		input, lists[0], lists[1] = n.Input, n.Keys, n.Carried
	}
	for _, items := range lists {
		for i := range items {
			if items[i].Column.ID == s.id {
				return input, items[i].Expr
			}
		}
	}
	return nil, nil
}

// origin returns the column, one node down, that has every value of s other than NULL.
func (p *planner) origin(s site) (site, bool) {
	switch n := s.node.(type) {
	case *plan.Project, *plan.Aggregate:
		if input, e := definition(s); e != nil && e.Form == plan.ColumnForm && p.columns(input).Has(e.Column.ID) {
			columns := n.Columns()
			return site{input, e.Column.ID}, alike(e.Type, columns[position(columns, s.id)].Type)
		}
	case *plan.Read:
		if shared, i := p.shared[n.Relation], position(n.Fields, s.id); shared != nil && i >= 0 {
			c := shared.Columns()[i]
			return site{shared, c.ID}, alike(c.Type, n.Fields[i].Type)
		}
	case *plan.With:
		return site{n.Input, s.id}, true
	case *plan.Union, *plan.Recursive:
	default:
		for _, input := range plan.Inputs(n) {
			if p.columns(input).Has(s.id) {
				return site{input, s.id}, true
			}
		}
	}
	return site{}, false
}

// supersets returns the columns, one node down, that have a value equal to each of s other than NULL.
func (p *planner) supersets(s site) (all []site) {
	below, ok := p.origin(s)
	j, isJoin := s.node.(*plan.Join)
	if !ok || isJoin && j.Lateral && below.node == j.Right {
		return nil
	}
	all = append(all, below)
	if isJoin && !j.Lateral && (j.Kind == plan.Inner || j.Kind == plan.Semi) {
		for _, pair := range p.links(j, j.On) {
			switch s.id {
			case pair[0].Column.ID:
				all = append(all, site{j.Right, pair[1].Column.ID})
			case pair[1].Column.ID:
				all = append(all, site{j.Left, pair[0].Column.ID})
			}
		}
	}
	return all
}

// neverNull reports whether it is certain that e is not NULL, given such a test of its columns.
func neverNull(e *plan.Expr, column func(plan.ID) bool) bool {
	arg := func(e *plan.Expr) bool { return neverNull(e, column) }
	switch {
	case huge(e):
		return false
	case e.Form == plan.ColumnForm:
		return column(e.Column.ID)
	case e.Form == plan.ConstantForm:
		return !e.Value.Null
	case e.Form == plan.CoalesceForm:
		return slices.ContainsFunc(e.Args, arg)
	case e.Op() == fn.IsNull || e.Op() == fn.NullSafeEqual:
		return true
	}
	return (e.Form != plan.CallForm || comparison(e) || e.Op() == fn.Not || widens(e)) && every(e.Args, arg)
}

// notNull reports whether it is certain that a column is never NULL.
func (p *planner) notNull(s site) bool {
	if known, ok := p.notNulls[s]; ok {
		return known
	}
	return put(&p.notNulls, s, p.columns(s.node).Has(s.id) && p.proveNotNull(s))
}

func (p *planner) proveNotNull(s site) bool {
	switch n := s.node.(type) {
	case *plan.Scan:
		t, i := p.table(n), position(n.Fields, s.id)
		return i < 0 || t != nil && t.NotNull(i)
	case *plan.Values:
		i := position(n.Fields, s.id)
		return every(n.Rows, func(row []*plan.Expr) bool { return neverNull(row[i], func(plan.ID) bool { return false }) })
	case *plan.Union:
		i := position(n.Fields, s.id)
		for k, input := range n.Inputs {
			if !p.notNull(site{input, n.From[k][i].ID}) {
				return false
			}
		}
		return true
	case *plan.Filter:
		if rejected(n.Conditions...).Has(s.id) {
			return true
		}
	case *plan.Aggregate:
		if len(n.Keys) == 0 || n.Level.ID != 0 {
			return false
		}
	case *plan.Join:
		if (n.Kind == plan.Inner || n.Kind == plan.Semi) && rejected(n.On...).Has(s.id) {
			return true
		}
		if n.Kind == plan.Full || n.Kind != plan.Inner && !p.columns(n.Left).Has(s.id) {
			return false
		}
	}
	if input, e := definition(s); e != nil {
		return neverNull(e, func(id plan.ID) bool { return p.notNull(site{input, id}) })
	}
	below, ok := p.origin(s)
	return ok && p.notNull(below)
}

// fixed returns the inner columns that the conditions equate to something that reads none of them.
func fixed(conditions []*plan.Expr, inner plan.Set) plan.Set {
	var ids []plan.ID
	for _, c := range conditions {
		if in, _, ok := sides(c, inner); ok && in.Form == plan.ColumnForm {
			ids = append(ids, in.Column.ID)
		}
	}
	return setOf(ids)
}

// copied returns the columns of an input that items copy to key.
func copied(items []plan.Item, key plan.Set) plan.Set {
	var ids []plan.ID
	for _, item := range items {
		if key.Has(item.Column.ID) && item.Expr.Form == plan.ColumnForm && alike(item.Column.Type, item.Expr.Type) {
			ids = append(ids, item.Expr.Column.ID)
		}
	}
	return setOf(ids)
}

// unique reports whether it is certain that no two rows of n would fall in one group of key.
// With no key, that means at most one row.
func (p *planner) unique(n plan.Node, key plan.Set) bool {
	switch n := n.(type) {
	case *plan.Scan:
		for i, c := range n.Fields {
			if key.Has(c.ID) && p.table(n) != nil && p.table(n).Unique(i) {
				return true
			}
		}
	case *plan.Values:
		return len(n.Rows) <= 1
	case *plan.Filter:
		return p.unique(n.Input, key.Union(fixed(n.Conditions, p.columns(n.Input))))
	case *plan.Project:
		return p.unique(n.Input, copied(n.Items, key))
	case *plan.Aggregate:
		return n.Level.ID == 0 && every(n.Keys, func(k plan.Item) bool { return key.Has(k.Column.ID) && (!n.Bytewise || exact(k.Column.Type)) })
	case *plan.Limit:
		return n.Count <= 1 || p.unique(n.Input, key)
	case *plan.Sort:
		return p.unique(n.Input, key)
	case *plan.Window:
		return p.unique(n.Input, key)
	case *plan.With:
		return p.unique(n.Input, key)
	case *plan.Read:
		shared := p.shared[n.Relation]
		return shared != nil && p.unique(shared, copied(p.assign(n.Fields, shared.Columns()), key))
	case *plan.Join:
		switch n.Kind {
		case plan.Full:
			return false
		case plan.Inner, plan.Left:
			return p.unique(n.Right, key.Union(fixed(n.On, p.columns(n.Right)))) && p.unique(n.Left, key)
		}
		return p.unique(n.Left, key)
	}
	return false
}

// matchesOnce reports whether no left row of a join can have two matches.
func (p *planner) matchesOnce(j *plan.Join) bool {
	return p.unique(j.Right, fixed(j.On, p.columns(j.Right)))
}

// oneRow reports whether n gives exactly one row.
func oneRow(n plan.Node) bool {
	switch n := n.(type) {
	case *plan.Values:
		return len(n.Rows) == 1
	case *plan.Aggregate:
		return len(n.Keys) == 0
	case *plan.Project:
		return oneRow(n.Input)
	case *plan.With:
		return oneRow(n.Input)
	case *plan.Join:
		return oneRow(n.Left) && (n.Kind == plan.Mark || n.Kind == plan.Single || n.Kind == plan.Inner && len(n.On) == 0 && oneRow(n.Right))
	}
	return false
}
