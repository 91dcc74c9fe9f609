package opt

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
)

// implied returns what the ORs among conditions imply of some columns alone:
// (a AND x) OR (b AND y) implies a OR b.
func (f *pusher) implied(conditions []*plan.Expr, columns plan.Set) (all []*plan.Expr) {
	for _, c := range conditions {
		if c.Form != plan.OrForm || !c.Reads.Meets(columns) || c.Reads.Within(columns) {
			continue
		}
		var branches []*plan.Expr
		for _, branch := range c.Args {
			own, _ := partition(plan.Conjuncts(branch), func(e *plan.Expr) bool { return e.Reads.Within(columns) && f.safe(e) })
			if len(own) == 0 {
				break
			}
			branches = append(branches, plan.And(own...))
		}
		if len(branches) == len(c.Args) {
			all = append(all, plan.Conjuncts(f.factor(plan.Or(branches...)))...)
		}
	}
	return all
}

// maxFacts is the most conditions on a column that are carried to those equal to it.
const maxFacts = 4

// carried returns the comparisons with constants that hold for a column on one side
// of a join, restated for the column that it equals on the other.
func (f *pusher) carried(j *plan.Join, on, toLeft, toRight []*plan.Expr) (forLeft, forRight []*plan.Expr) {
	if j.Lateral {
		return nil, nil
	}
	for _, pair := range f.links(j, on) {
		l, r := pair[0], pair[1]
		ofLeft := f.restate(append(bounds(toLeft, l.Column.ID), f.known(site{j.Left, l.Column.ID})...), l)
		ofRight := f.restate(append(bounds(toRight, r.Column.ID), f.known(site{j.Right, r.Column.ID})...), l)
		_, newToLeft := partition(ofRight, exprSetOf(ofLeft).has)
		_, newToRight := partition(ofLeft, exprSetOf(ofRight).has)
		forLeft, forRight = append(forLeft, newToLeft...), append(forRight, f.restate(newToRight, r)...)
	}
	return forLeft, forRight
}

// bounds picks the conditions that compare one column with constants, and are not true of NULL.
func bounds(conditions []*plan.Expr, id plan.ID) (all []*plan.Expr) {
	for _, c := range conditions {
		if len(all) < maxFacts && len(c.Reads) == 1 && c.Reads[0] == id && respectsEquality(c) && comparesValue(c) {
			all = append(all, c)
		}
	}
	return all
}

func comparesValue(c *plan.Expr) bool {
	return comparison(c) || slices.ContainsFunc(c.Args, comparesValue)
}

// known returns bounds, each on some column, that hold for the values of s other than NULL.
func (f *pusher) known(s site) []*plan.Expr {
	if facts, ok := f.facts[s]; ok {
		return facts
	}
	var facts []*plan.Expr
	if filter, ok := s.node.(*plan.Filter); ok {
		facts = bounds(filter.Conditions, s.id)
	}
	for _, below := range f.supersets(s) {
		facts = append(facts, f.known(below)...)
	}
	return put(&f.facts, s, facts[:min(len(facts), maxFacts)])
}

// restate binds bounds again, on another column.
func (f *pusher) restate(facts []*plan.Expr, on *plan.Expr) []*plan.Expr {
	return slice.Map(facts, func(e *plan.Expr) *plan.Expr {
		switch {
		case e.Form == plan.ColumnForm:
			return on
		case len(e.Reads) == 0 || e.Reads[0] == on.Column.ID:
			return e
		case e.Form == plan.CallForm:
			return f.call(e.Func.Name, f.restate(e.Args, on)...)
		}
		return e.WithArgs(f.restate(e.Args, on))
	})
}
