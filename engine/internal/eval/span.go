package eval

import (
	"sort"

	"github.com/sketchsql/sketchsql/engine/internal/plan"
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
