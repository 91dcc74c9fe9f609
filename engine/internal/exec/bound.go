package exec

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/exec/lookup"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// bound tells the operators below that a row is of no use unless a column passes a test. They
// may drop such rows, and need not.
type bound struct {
	column plan.ID
	// span returns the range of integers that the column must lie in, and moves says that it narrows as rows are read.
	span  func() (lo, hi int64)
	moves bool
	// nulls says that NULL passes.
	nulls bool
	// keys, if set, holds the values that pass.
	keys *lookup.Table
	// far says that an operator with real work to do lies between, so that testing keys here can pay.
	far bool
}

func fixedSpan(lo, hi int64) func() (int64, int64) { return func() (int64, int64) { return lo, hi } }

// spans reports whether the statistics of a type's columns compare as signed integers.
func spans(t types.Type) bool { return t.Form() == column.IntForm && t.Kind != column.Uint }

// narrow returns those of rows lo to hi of a part that b does not rule out.
func (b bound) narrow(part scan.Part, col, lo, hi int) (_, _ int, err error) {
	if b.span == nil {
		return lo, hi, nil
	}
	stats, span := part.Stats(col), eval.Span{}
	if span.Lo, span.Hi = b.span(); b.nulls && (!stats.Counted || stats.Nulls > 0) {
		return lo, hi, nil
	}
	if span.Misses(stats, part.Rows()) {
		return lo, lo, nil
	}
	if !stats.Sorted || span.Covers(stats) {
		return lo, hi, nil
	}
	v, err := part.Column(col)
	if err != nil {
		return 0, 0, err
	}
	from, to := span.Find(new(v.Slice(lo, hi)))
	if from == to {
		return lo, lo, nil
	}
	return lo + from&^7, lo + to, nil
}

// renamed returns p with its bounds and top on the columns that rename gives, and without the others.
func (p pipe) renamed(rename func(plan.ID) (plan.ID, bool)) pipe {
	p.bounds = renameBounds(p.bounds, rename)
	if p.top != nil {
		t, ok := *p.top, false
		if t.column, ok = rename(t.column); ok {
			p.top = &t
		} else {
			p.top = nil
		}
	}
	return p
}

func renameBounds(bounds []bound, rename func(plan.ID) (plan.ID, bool)) (renamed []bound) {
	for _, b := range bounds {
		var ok bool
		if b.column, ok = rename(b.column); ok {
			renamed = append(renamed, b)
		}
	}
	return renamed
}

// across returns the bounds on the given columns, for the input of an operator that has work to save.
func across(bounds []bound, columns []plan.Column) (kept []bound) {
	for _, b := range bounds {
		if slices.ContainsFunc(columns, func(c plan.Column) bool { return c.ID == b.column }) {
			b.far = true
			kept = append(kept, b)
		}
	}
	return kept
}

// sifted returns p behind the tests of its far keys, for frames of the given columns.
func (p pipe) sifted(columns []plan.Column) pipe {
	bounds := slices.Clone(p.bounds)
	for i, b := range p.bounds {
		if slot := slices.IndexFunc(columns, func(c plan.Column) bool { return c.ID == b.column }); b.keys != nil && b.far && slot >= 0 {
			p, bounds[i].keys = p.through(sifter(b.keys, slot)), nil
		}
	}
	p.bounds = bounds
	return p
}

// sifter keeps the rows whose value is one of keys. It rests while that is most of them.
func sifter(keys *lookup.Table, slot int) stage {
	const rest = 32
	return func(_ *lane, next push) push {
		prober, resting := keys.Prober(), 0
		var takers []column.Taker
		var values []*column.Vector
		return func(f *eval.Frame, rows eval.Rows) error {
			if resting > 0 {
				resting--
				return next(f, rows)
			}
			values = takeAll(values[:0], &takers, f.Columns[slot:slot+1], rows)
			at, _, err := prober.Find(values[0].Len, values, false)
			if err != nil || len(at) == 0 {
				return err
			}
			if 2*len(at) > values[0].Len {
				resting = rest
			}
			return next(f, within(f, rows, at))
		}
	}
}

// within turns places in a list of rows into those rows.
func within(f *eval.Frame, rows eval.Rows, at []uint32) eval.Rows {
	if len(at) == rows.Count(f) {
		return rows
	}
	if rows != nil {
		for i, place := range at {
			at[i] = rows[place]
		}
	}
	return at
}
