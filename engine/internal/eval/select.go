package eval

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/column"
)

// selector compiles one use of a condition, to keep the rows for which it is want, and so not NULL.
func (m *machine) selector(e *plan.Expr, want bool) Selector {
	n := m.nodes[e]
	switch {
	case n == nil || n.isShared() || n.isConstant():
	case n.outermost && len(n.keys) == 1 && n.keys[0].coded:
		return m.byEntry(n.keys[0].Column.ID, m.test(n, want))
	case !n.isCostly() && (!n.outermost || n.keys == nil):
		return m.test(n, want)
	}
	return byRange(m.value(e), 0, 0, !want)
}

func (m *machine) test(n *node, want bool) Selector {
	switch e := n.Expr; {
	case e.Op() == fn.Not:
		return m.selector(e.Args[0], !want)
	case e.Form == plan.AndForm && want, e.Form == plan.OrForm && !want:
		return m.all(e.Args, want)
	case e.Form == plan.AndForm, e.Form == plan.OrForm:
		return m.either(e.Args, want)
	case m.Plain:
	case e.Op() == fn.IsNull:
		return m.byNull(e.Args[0], want)
	default:
		if subject, lo, hi, inside, ok := rangeOf(e); ok {
			return byRange(m.value(subject), lo, hi, inside == want)
		}
	}
	return byRange(m.compute(n), 0, 0, !want)
}

// all keeps the rows for which every condition is want. Each sees only the rows that those before
// it keep. Ranges of columns cost least and cannot fail, so they go first.
func (m *machine) all(conditions []*plan.Expr, want bool) Selector {
	var spans []Span
	var selectors []Selector
	reorders := want && !m.Plain && !slices.ContainsFunc(conditions, (*plan.Expr).Volatile)
	for _, e := range conditions {
		if s, ok := SpanOf(e); ok && reorders && m.slot(s.Column) >= 0 {
			spans = intersect(spans, s)
		} else {
			selectors = append(selectors, m.selector(e, want))
		}
	}
	if spans != nil {
		selectors = slices.Insert(selectors, 0, m.bySpans(spans))
	}
	if len(selectors) == 1 {
		return selectors[0]
	}
	return func(f *Frame, rows Rows) (_ Rows, err error) {
		for i := 0; i < len(selectors) && err == nil && !rows.None(); i++ {
			rows, err = selectors[i](f, rows)
		}
		return rows, err
	}
}

// either keeps the rows for which some condition is want. Each sees only the rows that those before it leave.
func (m *machine) either(conditions []*plan.Expr, want bool) Selector {
	selectors := make([]Selector, len(conditions))
	for i, e := range conditions {
		selectors[i] = m.selector(e, want)
	}
	var sieves [2]Sieve
	return func(f *Frame, rows Rows) (Rows, error) {
		rest, turn := rows, 0
		for i, keep := range selectors {
			taken, err := keep(f, rest)
			switch {
			case err != nil || taken.Count(f) == rest.Count(f):
				return rows, err
			case i == len(selectors)-1 && rest.Count(f) == rows.Count(f):
				return taken, nil
			case !taken.None():
				rest, turn = m.without(f, rest, taken, &sieves[turn]), turn^1
			}
		}
		return m.without(f, rows, rest, &sieves[turn]), nil
	}
}

// byRange keeps the integers from lo to hi, or those outside.
func byRange(subject value, lo, hi int64, inside bool) Selector {
	var s Sieve
	return func(f *Frame, rows Rows) (Rows, error) {
		v, err := subject(f, rows)
		if err != nil {
			return nil, err
		}
		s.judgeRange(v, lo, hi, inside)
		s.dropNulls(v)
		return s.Keep(rows), nil
	}
}

func (m *machine) byNull(e *plan.Expr, want bool) Selector {
	var s Sieve
	var valid []byte
	subject := m.value(e)
	return func(f *Frame, rows Rows) (Rows, error) {
		read := rows
		if e.Form == plan.ColumnForm {
			read = nil // its values need not be copied
		}
		v, err := subject(f, read)
		if err != nil {
			return nil, err
		}
		nulls := column.Vector{Len: rows.Count(f), Valid: v.Valid}
		if v.Valid != nil && read == nil && rows != nil {
			nulls.Valid = column.TakeValid(&valid, v.Valid, rows)
		}
		if nulls.Valid == nil && want {
			return Rows{}, nil
		} else if nulls.Valid == nil {
			return rows, nil
		}
		s.judgeNulls(&nulls, want)
		return s.Keep(rows), nil
	}
}

// sparse is the share of a frame, as a divisor, below which picking rows beats testing them all.
const sparse = 8

// bySpans keeps the rows that are in every span. While most rows are left, it tests whole
// columns as they are stored, and lists the rows only once.
func (m *machine) bySpans(spans []Span) Selector {
	slots := make([]int, len(spans))
	for i, s := range spans {
		slots[i] = m.slot(s.Column)
	}
	var dense Sieve
	var picked [2]Sieve
	var taker column.Taker
	return func(f *Frame, rows Rows) (Rows, error) {
		begun, turn := false, 0
		for i, span := range spans {
			v := f.Columns[slots[i]]
			if f.Stats != nil && span.holdsFor(f.Stats[slots[i]], v) {
				continue
			}
			if begun && dense.count() < f.Len/sparse {
				rows, begun = dense.Keep(nil), false
			}
			s := &picked[turn]
			switch {
			case rows.None():
				return rows, nil
			case rows != nil:
				v = taker.Take(v, rows)
			case !begun:
				s = &dense
			}
			s.judgeRange(v, span.Lo, span.Hi, true)
			s.dropNulls(v)
			switch {
			case rows != nil:
				if kept := s.Keep(rows); len(kept) < len(rows) {
					rows, turn = kept, turn^1
				}
			case begun:
				dense.and(s)
			default:
				begun = true
			}
		}
		if begun {
			return dense.Keep(nil), nil
		}
		return rows, nil
	}
}
