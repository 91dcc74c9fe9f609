package view

import (
	"fmt"
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/exact"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/storage"
)

// layout is the columns of a view's partial rows: the witnesses, then the
// partials. It follows from the text of the SELECT alone, and is part of the
// format of a data directory.
type layout struct {
	witnesses []witness
	partials  []partial
	// asked counts the partials that the SELECT needs. The rest only bound a
	// witness, and stay wide when rows are taken out.
	asked int
	// subtracts means that every partial that was asked for can take rows out.
	subtracts bool
}

// witness is a column of the table that a key reads.
type witness struct {
	plan.Column
	place int  // in the table
	isKey bool // a key is written as just this column
	// For a column that keys cut into buckets: their unit, and the stored columns
	// that bound its values. min is zero for any other.
	unit            int64
	min, max, count int
}

// ordered reports whether a span can hold values of t.
func ordered(t column.Type) bool { return t.Form() == column.IntForm && t.Kind != column.Uint }

// rowsColumn returns the stored column that counts the rows behind a partial row.
func (l *layout) rowsColumn() int { return len(l.witnesses) }

// witnessAt returns the witness of a place in the table, or nil.
func (l *layout) witnessAt(place int) *witness {
	for i := range l.witnesses {
		if l.witnesses[i].place == place {
			return &l.witnesses[i]
		}
	}
	return nil
}

// stored returns the columns of the partial rows, as storage has them.
func (l *layout) stored() (columns []storage.Column) {
	for i, w := range l.witnesses {
		columns = append(columns, storage.Column{Name: fmt.Sprint("first_", i+1), Type: w.Type.Type})
	}
	for i, p := range l.partials {
		columns = append(columns, storage.Column{Name: fmt.Sprint(p.kind, "_", i+1), Type: p.typ.Type})
	}
	return columns
}

// fields returns new columns for the partial rows, with the types that SQL sees.
func (l *layout) fields(ids *plan.IDs) (columns []plan.Column) {
	for _, w := range l.witnesses {
		columns = append(columns, ids.New(w.Name, w.Type))
	}
	for i, p := range l.partials {
		columns = append(columns, ids.New(fmt.Sprint(p.kind, "_", i+1), p.typ))
	}
	return columns
}

func (l *layout) holdsStates() bool {
	return slices.ContainsFunc(l.partials, func(p partial) bool { return p.kind == stateKind })
}

func (l *layout) distinctPartials() (distinct []partial) {
	for _, p := range l.partials {
		if !slices.ContainsFunc(distinct, p.same) {
			distinct = append(distinct, p)
		}
	}
	return distinct
}

// needs is what a SELECT asks of a layout, repeats and all.
type needs struct {
	witnesses []witness
	partials  []partial
	asked     int
	bounded   []int // the witnesses of which the rest of partials are min, max and count
}

// lay settles the layout: that of the stored rows, if the view is kept already.
func (d *Definition) lay(keys []mention, shapes *shaper, kept *kept) error {
	n, err := d.needs(keys, shapes)
	if err != nil {
		return err
	}
	if d.layout = n.arrange(nil); kept != nil {
		if d.layout, err = kept.adopt(d.env, n); err != nil {
			return err
		}
	}
	d.subtracts = !slices.ContainsFunc(d.partials[:d.asked], func(p partial) bool { return p.negated == nil })
	return nil
}

func (d *Definition) needs(keys []mention, shapes *shaper) (n needs, _ error) {
	for _, key := range d.keys {
		walk([]*plan.Expr{key.Expr}, func(e *plan.Expr) {
			if place := indexOf(d.input, e.Column.ID); place >= 0 && !slices.ContainsFunc(keys, func(m mention) bool { return m.place == place }) {
				keys = append(keys, mention{place, e == key.Expr})
			}
		})
	}
	for _, m := range keys {
		i := slices.IndexFunc(n.witnesses, func(w witness) bool { return w.place == m.place })
		if i < 0 {
			i, n.witnesses = len(n.witnesses), append(n.witnesses, witness{Column: d.input[m.place], place: m.place, unit: d.unitOf(m.place)})
		}
		n.witnesses[i].isKey = n.witnesses[i].isKey || m.alone
	}
	add := func(call plan.Aggregation, partials ...partial) {
		for _, p := range partials {
			p.call, p.shapes, p.asked = call, slice.Map(p.args, shapes.of), p.state
			n.partials = append(n.partials, p)
		}
	}
	add(plan.Aggregation{}, countOf())
	for _, a := range d.calls() {
		partials, _, err := split(a)
		if err != nil {
			return n, err
		}
		add(a, partials...)
	}
	n.asked = len(n.partials)
	for i, w := range n.witnesses {
		if t, value := w.Type, plan.Ref(w.Column); !w.isKey && ordered(t.Type) {
			n.bounded = append(n.bounded, i)
			add(plan.Aggregation{},
				extremeOf(minKind, t, exact.Extreme{Type: t.Type}.Func(), value),
				extremeOf(maxKind, t, exact.Extreme{Type: t.Type, Max: true}.Func(), value),
				countOf(value))
		}
	}
	return n, nil
}

// calls lists the aggregations as the SELECT list has them, repeats and all. The
// outputs lack one that was folded away, which then stands where it was bound.
func (d *Definition) calls() (calls []plan.Aggregation) {
	next := 0 // the first that is not listed
	for _, out := range d.outputs {
		walk([]*plan.Expr{out.Expr}, func(e *plan.Expr) {
			i := slices.IndexFunc(d.aggregations, func(a plan.Aggregation) bool { return a.Column.ID == e.Column.ID })
			if i >= next {
				calls, next = append(calls, d.aggregations[next:i+1]...), i+1
			} else if i >= 0 {
				calls = append(calls, d.aggregations[i])
			}
		})
	}
	return append(calls, d.aggregations[next:]...)
}

// unitOf returns the least of the units into which the keys cut a column of the table.
func (d *Definition) unitOf(place int) int64 {
	var units []int64
	for _, key := range d.keys {
		if id := d.input[place].ID; key.Expr.Reads.Has(id) {
			units = append(units, eval.GrainOf(key.Expr, id).Unit)
		}
	}
	if units == nil {
		return 1
	}
	return slices.Min(units)
}

// arrange gives a column to each partial that repeats none before it, and to those listed as apart.
func (n needs) arrange(apart []int) layout {
	l := layout{witnesses: slices.Clone(n.witnesses)}
	columns := make([]int, len(n.partials))
	for i, p := range n.partials {
		at := slices.IndexFunc(l.partials, p.same)
		if at < 0 || slices.Contains(apart, i) {
			at, l.partials = len(l.partials), append(l.partials, p)
		}
		if columns[i] = len(l.witnesses) + at; i < n.asked {
			l.asked = len(l.partials)
		}
	}
	for i, at := range n.bounded {
		w, bounds := &l.witnesses[at], columns[n.asked+3*i:]
		w.min, w.max, w.count = bounds[0], bounds[1], bounds[2]
	}
	return l
}
