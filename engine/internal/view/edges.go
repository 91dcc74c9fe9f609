package view

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/internal/column"
)

// cut is a filter on a range of a column that the view's keys put in buckets.
//
//	asked    |------------------------------|
//	buckets  ...|.......|.......|.......|.......|
//	inner       |-----------------------|
//
// The view gives the rows of inner, and the table those of the two edges.
type cut struct {
	column       plan.Column
	asked, inner eval.Span
	scans        bool // the edges may hold rows
}

// addToCut takes in a filter that is a range of one such column.
func (f *fit) addToCut(e *plan.Expr) bool {
	span, ok := eval.SpanOf(e)
	if !ok {
		return false
	}
	w := f.witnessOf(span.Column)
	if w == nil || w.min == 0 || f.cut != nil && f.cut.asked.Column != span.Column {
		return false
	}
	if f.cut == nil {
		f.cut = &cut{column: f.scan.Fields[w.place], asked: span}
	}
	f.cut.asked.Lo, f.cut.asked.Hi = max(f.cut.asked.Lo, span.Lo), min(f.cut.asked.Hi, span.Hi)
	return true
}

// inward moves the ends of s to the nearest edges of buckets inside it.
func inward(s eval.Span, unit int64) eval.Span {
	grain := eval.Grain{Unit: unit}
	if s.Lo > s.Hi {
		return s
	}
	if s.Lo != math.MinInt64 {
		_, last := grain.Bucket(s.Lo - 1)
		s.Lo = last + 1
	}
	if s.Hi != math.MaxInt64 {
		first, _ := grain.Bucket(s.Hi + 1)
		s.Hi = first - 1
	}
	return s
}

// placeCut settles the inner range, so that no partial row lies across its ends.
func (f *fit) placeCut() error {
	c, w := f.cut, f.witnessOf(f.cut.column.ID)
	// In a column of whole seconds, "up to 23:59:59" reaches the end of the day.
	if k := w.Type.Kind; (k == column.DateTime || k == column.Timestamp) && c.asked.Lo <= c.asked.Hi {
		if c.asked.Hi != math.MaxInt64 {
			_, c.asked.Hi = eval.Grain{Unit: w.Type.Resolution()}.Bucket(c.asked.Hi)
		}
		c.asked = inward(c.asked, w.Type.Resolution())
	}
	buckets, reached, last := eval.Grain{Unit: w.unit}, map[eval.Span]bool{}, eval.Span{Lo: 1}
	err := f.eachRange(w, func(lo, hi int64) error {
		lo, _ = buckets.Bucket(lo)
		_, hi = buckets.Bucket(hi)
		if r := (eval.Span{Lo: lo, Hi: hi}); r != last && max(lo, c.asked.Lo) <= min(hi, c.asked.Hi) {
			reached[r], last = true, r
		}
		return nil
	})
	if err != nil {
		return err
	}
	ranges := slices.Collect(maps.Keys(reached))
	c.inner = avoid(inward(c.asked, w.unit), ranges)
	c.scans = slices.ContainsFunc(ranges, func(r eval.Span) bool { return r.Lo < c.inner.Lo || r.Hi > c.inner.Hi })
	switch {
	case c.scans && f.view.stream:
		return misfitf("has groups that the range of %s cuts through", w.Name)
	case c.scans && c.inner.Lo > c.inner.Hi:
		return misfitf("has no whole group in the range of %s", w.Name)
	}
	return nil
}

// avoid narrows s until no range lies across one of its ends.
func avoid(s eval.Span, ranges []eval.Span) eval.Span {
	slices.SortFunc(ranges, func(a, b eval.Span) int { return cmp.Compare(a.Lo, b.Lo) })
	for _, r := range ranges {
		if r.Lo < s.Lo && r.Hi >= s.Lo {
			if r.Hi == math.MaxInt64 {
				return eval.Span{Lo: 1}
			}
			s.Lo = r.Hi + 1
		}
	}
	slices.SortFunc(ranges, func(a, b eval.Span) int { return cmp.Compare(b.Hi, a.Hi) })
	for _, r := range ranges {
		if r.Hi > s.Hi && r.Lo <= s.Hi {
			if r.Lo == math.MinInt64 {
				return eval.Span{Lo: 1}
			}
			s.Hi = r.Lo - 1
		}
	}
	return s
}

// partialRows returns the partial rows that stand for the rows in the cut. They
// have, of the given columns, at least the witnesses and those that are needed.
func (f *fit) partialRows(stored []plan.Column) (plan.Node, error) {
	c, scan := f.cut, &plan.Scan{Table: f.rows, Fields: stored, Heavy: f.view.holdsStates()}
	if c == nil {
		return scan, nil
	}
	if c.scans {
		scan.Fields = fresh(f.ids, stored)
	}
	inside, err := spanConditions(f.env, scan.Fields[f.witnessOf(c.column.ID).min], c.inner)
	if err != nil || !c.scans {
		return filtered(scan, inside...), err
	}
	read := func(all []plan.Column) []plan.Column {
		return slices.Concat(all[:len(f.view.witnesses)], slice.Map(f.needed(), func(col int) plan.Column { return all[col] }))
	}
	union := &plan.Union{Inputs: []plan.Node{filtered(scan, inside...)}, Fields: read(stored), From: [][]plan.Column{read(scan.Fields)}}
	var edges []eval.Span
	if c.inner.Lo > c.asked.Lo {
		edges = append(edges, eval.Span{Lo: c.asked.Lo, Hi: c.inner.Lo - 1})
	}
	if c.inner.Hi < c.asked.Hi {
		edges = append(edges, eval.Span{Lo: c.inner.Hi + 1, Hi: c.asked.Hi})
	}
	for _, edge := range edges {
		out := fresh(f.ids, stored)
		n, err := f.scanEdge(edge, out)
		if err != nil {
			return nil, err
		}
		union.Inputs, union.From = append(union.Inputs, n), append(union.From, read(out))
	}
	return union, nil
}

// scanEdge returns partial rows for the table's rows in an edge of the cut. They
// are grouped only as finely as the question needs.
func (f *fit) scanEdge(edge eval.Span, out []plan.Column) (plan.Node, error) {
	scan := &plan.Scan{Table: f.scan.Table, Fields: fresh(f.ids, f.scan.Fields)}
	own := plan.Substitute(renaming(f.scan.Fields, scan.Fields)).Rewrite
	conditions, err := spanConditions(f.env, scan.Fields[f.witnessOf(f.cut.column.ID).place], edge)
	if err != nil {
		return nil, err
	}
	for _, e := range slice.Map(f.conditions(), f.inline) {
		// A condition that reads anything else is left to the steps above.
		if e.Reads.Within(f.table) {
			conditions = append(conditions, own(e))
		}
	}
	grouping := &plan.Aggregate{Input: filtered(scan, conditions...), Bytewise: true}
	for _, atom := range f.atoms() {
		grouping.Keys = append(grouping.Keys, plan.Item{Column: f.ids.New("key", atom.Type), Expr: own(atom)})
	}
	for i, w := range f.view.witnesses {
		grouping.Carried = append(grouping.Carried, plan.Item{Column: out[i], Expr: plan.Ref(scan.Fields[w.place])})
	}
	partials := map[int]partial{f.view.rowsColumn(): countOf()}
	for _, finish := range f.finishes {
		for i := 0; finish != nil && i < len(finish.columns); i++ {
			partials[finish.columns[i]] = finish.partials[i]
		}
	}
	for _, col := range f.needed() {
		p := partials[col]
		grouping.Aggregations = append(grouping.Aggregations, aggregation(out[col], "partial "+string(p.kind), p.build, slice.Map(p.args, own)...))
	}
	return filtered(grouping, plan.Ref(out[f.view.rowsColumn()])), nil
}
