package eval

import (
	"math"
	"slices"
	"sort"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/fn/operator"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// Span is the condition that a column of signed integers, decimals or times lies
// from Lo to Hi. It is never true if Lo is greater.
type Span struct {
	Column plan.ID
	Lo, Hi int64
}

// Misses reports whether statistics prove that no row of a part is in the span.
func (s Span) Misses(stats scan.Stats, rows int) bool {
	return s.Lo > s.Hi || stats.Counted && stats.Nulls == rows || stats.Bounded && (stats.Max.Int < s.Lo || stats.Min.Int > s.Hi)
}

// Covers reports whether statistics prove that every row of a part is in the span.
func (s Span) Covers(stats scan.Stats) bool {
	return stats.Counted && stats.Nulls == 0 && stats.Bounded && s.Lo <= stats.Min.Int && stats.Max.Int <= s.Hi
}

// Find returns the run of an ordered vector that is in the span.
func (s Span) Find(v *column.Vector) (lo, hi int) {
	lo = sort.Search(v.Len, func(i int) bool { return v.IntAt(i) >= s.Lo })
	return lo, max(lo, sort.Search(v.Len, func(i int) bool { return v.IntAt(i) > s.Hi }))
}

// holdsFor is Covers for a run of the part's rows.
func (s Span) holdsFor(stats scan.Stats, v *column.Vector) bool {
	return s.Covers(stats) || stats.Sorted && s.Lo <= v.IntAt(0) && v.IntAt(v.Len-1) <= s.Hi
}

// SpanOf returns the span that is all that a condition says.
func SpanOf(e *plan.Expr) (s Span, ok bool) {
	if len(e.Reads) != 1 {
		return s, false
	}
	s = Span{e.Reads[0], math.MinInt64, math.MaxInt64}
	for _, c := range plan.Conjuncts(e) {
		want := true
		for ; c.Op() == fn.Not; c = c.Args[0] {
			want = !want
		}
		subject, lo, hi, inside, ok := rangeOf(c)
		switch {
		case !ok || subject.Form != plan.ColumnForm:
			return s, false
		case inside == want:
		case lo == math.MinInt64 && hi != math.MaxInt64:
			lo, hi = hi+1, math.MaxInt64
		case hi == math.MaxInt64 && lo != math.MinInt64:
			lo, hi = math.MinInt64, lo-1
		default:
			return s, false
		}
		s.Lo, s.Hi = max(s.Lo, lo), min(s.Hi, hi)
	}
	return s, true
}

// Spans returns ranges that columns must lie in for the conditions to be true, one for each column.
func (c Compiler) Spans(conditions []*plan.Expr) (spans []Span) {
	for _, e := range conditions {
		if s, ok := hullOf(e, hullDepth); ok {
			spans = intersect(spans, s)
		}
	}
	return spans
}

func intersect(spans []Span, s Span) []Span {
	i := slices.IndexFunc(spans, func(other Span) bool { return other.Column == s.Column })
	if i < 0 {
		return append(spans, s)
	}
	spans[i].Lo, spans[i].Hi = max(spans[i].Lo, s.Lo), min(spans[i].Hi, s.Hi)
	return spans
}

// hullDepth is how far into ANDs and ORs a span is looked for.
const hullDepth = 2

// hullOf returns a span outside which a condition on one column is not true.
func hullOf(e *plan.Expr, depth int) (Span, bool) {
	s, ok := SpanOf(e)
	if ok || len(e.Reads) != 1 || e.Volatile() {
		return s, ok
	}
	s = Span{e.Reads[0], math.MaxInt64, math.MinInt64}
	switch {
	case e.Op() == fn.In && e.Args[0].Form == plan.ColumnForm && isSigned(e.Args[0]):
		for _, item := range e.Args[1:] {
			x, ok := integerOf(item)
			if !ok {
				return s, false
			}
			s.Lo, s.Hi = min(s.Lo, x), max(s.Hi, x)
		}
		return s, true
	case e.Form == plan.OrForm && depth > 0:
		for _, arg := range e.Args {
			part, ok := hullOf(arg, depth-1)
			if !ok {
				return s, false
			}
			s.Lo, s.Hi = min(s.Lo, part.Lo), max(s.Hi, part.Hi)
		}
		return s, true
	}
	return daysOf(e)
}

// daysOf returns the span of a comparison of the DATE or the YEAR of a column with a constant.
func daysOf(e *plan.Expr) (Span, bool) {
	subject, lo, hi, inside, ok := rangeOf(e)
	if !ok || !inside || subject.Form != plan.CallForm || len(subject.Args) != 1 {
		return Span{}, false
	}
	switch name := subject.Func.Name; {
	case name == "year":
		lo, hi = types.DateOf(int(min(max(lo, -1), 10000)), 1, 1), types.DateOf(int(min(max(hi, -1), 10000)), 12, 31)
	case name != "date" && (subject.Op() != fn.Cast || subject.Type.Kind != column.Date):
		return Span{}, false
	}
	// The zero date is before the first day, and may be on either side of a bound near it.
	s, from := Span{e.Reads[0], math.MinInt64, math.MaxInt64}, subject.Args[0]
	unit, margin := types.Day, int64(0)
	if from.Op() == fn.Cast && from.Type.Kind == column.DateTime {
		from = from.Args[0]
	}
	switch {
	case from.Form != plan.ColumnForm || !from.Type.HasDate():
		return s, false
	case from.Type.Kind == column.Date:
		unit = 1
	case from.Type.Kind == column.Timestamp || from != subject.Args[0]:
		margin = 1 // no clock is a day from UTC
	}
	const year = 366
	if lo > types.MinDate+year {
		s.Lo = (min(lo, types.MaxDate+year) - margin) * unit
	}
	if hi < types.MaxDate {
		s.Hi = (max(hi, types.MinDate+year)+1+margin)*unit - 1
	}
	return s, true
}

func isSigned(e *plan.Expr) bool {
	return e.Type.Form() == column.IntForm && e.Type.Kind != column.Uint && e.Type.Kind != column.Null
}

// integerOf returns what holds a constant that is not NULL.
func integerOf(e *plan.Expr) (int64, bool) {
	if e.Form != plan.ConstantForm || e.Value.Null {
		return 0, false
	}
	if e.Type.Form() == column.WideForm {
		return e.Value.Wide.Int64(), e.Value.Wide.IsInt64()
	}
	return e.Value.Int, true
}

// rangeOf reads a comparison with a constant as the test that a subject that is held as a signed
// integer lies from lo to hi, or outside.
func rangeOf(e *plan.Expr) (subject *plan.Expr, lo, hi int64, inside, ok bool) {
	op := e.Op()
	if op < fn.Equal || op > fn.GreaterOrEqual || op == fn.NullSafeEqual {
		return nil, 0, 0, false, false
	}
	subject, limit := e.Args[0], e.Args[1]
	if subject.Form == plan.ConstantForm {
		subject, limit, op = limit, subject, operator.Mirror(op)
	}
	x, ok := integerOf(limit)
	switch op {
	case fn.LessOrEqual, fn.Greater:
		lo, hi = math.MinInt64, x
	case fn.GreaterOrEqual, fn.Less:
		lo, hi = x, math.MaxInt64
	default:
		lo, hi = x, x
	}
	switch {
	case op == fn.Greater && x != math.MaxInt64:
		lo, hi, op = x+1, math.MaxInt64, fn.GreaterOrEqual
	case op == fn.Less && x != math.MinInt64:
		lo, hi, op = math.MinInt64, x-1, fn.LessOrEqual
	}
	return subject, lo, hi, op == fn.Equal || op == fn.LessOrEqual || op == fn.GreaterOrEqual, ok && isSigned(subject)
}
