package opt

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// tidy splits conditions at their ANDs, and drops those that are true or repeated.
func tidy(conditions []*plan.Expr) []*plan.Expr {
	var out []*plan.Expr
	seen := exprSet{}
	for _, c := range conditions {
		for _, part := range plan.Conjuncts(c) {
			if !isTrue(part) && (part.Volatile() || seen.add(part)) {
				out = append(out, part)
			}
		}
	}
	return out
}

// filter returns the rows of n for which the conditions are true.
func (p *planner) filter(n plan.Node, conditions []*plan.Expr) plan.Node {
	if len(conditions) == 0 {
		return n
	}
	if f, ok := n.(*plan.Filter); ok {
		n, conditions = f.Input, slices.Concat(f.Conditions, conditions)
	}
	if conditions = tidy(conditions); len(conditions) == 0 {
		return n
	}
	f := &plan.Filter{Input: n, Conditions: conditions}
	if slices.ContainsFunc(conditions, func(c *plan.Expr) bool { return c.Form == plan.ConstantForm }) && !p.shape(f).volatile {
		return &plan.Values{Fields: p.live(n)}
	}
	return f
}

// alarmed reports whether e raises the error of a subquery that gives several rows.
func (p *planner) alarmed(e *plan.Expr) bool {
	return len(p.alarms) > 0 && slices.ContainsFunc(e.Reads, func(id plan.ID) bool { return p.alarms[id] })
}

// pinned reports whether e must not be evaluated for more rows than it is now.
func (p *planner) pinned(e *plan.Expr) bool { return e.Volatile() || p.alarmed(e) }

func comparison(e *plan.Expr) bool { return e.Op() >= fn.Equal && e.Op() <= fn.In }

func equality(e *plan.Expr) bool { return e.Op() == fn.Equal || e.Op() == fn.NullSafeEqual }

// widens reports whether e is a cast that has a value for every argument.
func widens(e *plan.Expr) bool {
	if e.Op() != fn.Cast {
		return false
	}
	from, to := e.Args[0].Type, e.Type
	switch to.Kind {
	case column.Float:
		return from.IsNumber() && to.Wire == types.Double.Wire
	case column.Decimal:
		return from.Kind == column.Decimal && to.Precision-to.Scale >= from.Precision-from.Scale || from.Kind == column.Int && to.Precision-to.Scale >= 19
	case column.Date, column.DateTime:
		return from.HasDate()
	}
	return false
}

// safe reports whether e gives no error and no warning, whatever the row.
func (p *planner) safe(e *plan.Expr) bool { return !huge(e) && !p.pinned(e) && harmless(e) }

func harmless(e *plan.Expr) bool {
	if e.Form == plan.CallForm && (e.Op() == fn.Other || e.Op() == fn.Cast && !widens(e)) {
		return false
	}
	return every(e.Args, harmless)
}

// respectsEquality reports whether e only compares its columns, and so is the same for values that SQL holds equal.
func respectsEquality(e *plan.Expr) bool {
	switch {
	case huge(e):
		return false
	case comparison(e) || e.Op() == fn.IsNull:
		return every(e.Args, func(arg *plan.Expr) bool { return len(arg.Args) == 0 && !arg.Volatile() })
	case e.Form == plan.AndForm || e.Form == plan.OrForm || e.Op() == fn.Not:
		return every(e.Args, respectsEquality)
	}
	return false
}

// nulling returns the columns of which any, if it is NULL, makes e NULL.
func nulling(e *plan.Expr) plan.Set {
	switch {
	case e.Form == plan.ColumnForm:
		return e.Reads
	case huge(e) || e.Form != plan.CallForm:
		return nil
	case e.Op() == fn.In:
		return nulling(e.Args[0])
	case e.Scalar.TakesNull:
		return nil
	}
	return setOf(slices.Concat(slice.Map(e.Args, nulling)...))
}

// rejected returns the columns that are not NULL where all the conditions are true.
func rejected(conditions ...*plan.Expr) plan.Set {
	var ids []plan.ID
	for _, c := range conditions {
		switch {
		case huge(c):
		case c.Form == plan.AndForm:
			ids = append(ids, rejected(c.Args...)...)
		case c.Form == plan.OrForm:
			common := c.Reads
			for i := 0; i < len(c.Args) && len(common) > 0; i++ {
				common = common.Intersect(rejected(c.Args[i]))
			}
			ids = append(ids, common...)
		case c.Op() == fn.Not && c.Args[0].Op() == fn.IsNull:
			ids = append(ids, nulling(c.Args[0].Args[0])...)
		default:
			ids = append(ids, nulling(c)...)
		}
	}
	return setOf(ids)
}

// sides splits an equality into an argument that reads only inner columns, and one that reads none.
func sides(c *plan.Expr, inner plan.Set) (in, out *plan.Expr, ok bool) {
	if !equality(c) || c.Volatile() {
		return nil, nil, false
	}
	for i, arg := range c.Args {
		if other := c.Args[1-i]; len(arg.Reads) > 0 && arg.Reads.Within(inner) && !other.Reads.Meets(inner) {
			return arg, other, true
		}
	}
	return nil, nil, false
}

// equated returns the two columns of a condition a = b, if either can stand for the other in a comparison.
func equated(c *plan.Expr) (a, b *plan.Expr, ok bool) {
	if c.Op() != fn.Equal {
		return nil, nil, false
	}
	a, b = c.Args[0], c.Args[1]
	s, t := a.Type, b.Type
	s.Precision = t.Precision
	return a, b, a.Form == plan.ColumnForm && b.Form == plan.ColumnForm && a.Column.ID != b.Column.ID && alike(s, t)
}

// links lists the pairs of a left and a right column that a join equates.
func (p *planner) links(j *plan.Join, on []*plan.Expr) (pairs [][2]*plan.Expr) {
	for _, c := range on {
		a, b, ok := equated(c)
		if !ok {
			continue
		}
		left, right := p.columns(j.Left), p.columns(j.Right)
		if left.Has(b.Column.ID) {
			a, b = b, a
		}
		if left.Has(a.Column.ID) && right.Has(b.Column.ID) {
			pairs = append(pairs, [2]*plan.Expr{a, b})
		}
	}
	return pairs
}
