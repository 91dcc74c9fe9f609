package table

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
	"github.com/sketchsql/sketchsql/storage"
)

// changer replaces rows of a table by what some assignments make of them.
type changer struct {
	shaper
	w           *Writer
	assignments []bind.Assignment
	assigned    []bool
	// movesKeys is set if a row's keys may change, so that the order of rows matters.
	movesKeys bool
}

func (st *Statement) newChanger(w *Writer, assignments []bind.Assignment) *changer {
	c := &changer{shaper: st.newShaper(w.def), w: w, assignments: assignments, assigned: make([]bool, len(w.def.Columns))}
	for _, a := range assignments {
		c.assigned[a.Column] = true
	}
	for _, key := range w.def.Keys {
		c.movesKeys = c.movesKeys || slices.ContainsFunc(key.Columns, func(at int) bool {
			return c.assigned[at] || w.def.Columns[at].Generated != "" || w.def.Columns[at].OnUpdate != nil
		})
	}
	return c
}

// assign stores a vector for each assignment in r.
func (c *changer) assign(r *rows, values column.Batch) (first error) {
	for i, a := range c.assignments {
		var err error
		switch {
		case c.def.Columns[a.Column].Generated != "":
		case a.NoDefault:
			implicit := c.implicit(a.Column)
			if implicit.Null && c.def.Columns[a.Column].NotNull {
				implicit = c.converters[a.Column].Zero()
			}
			r.vectors[a.Column], err = repeat(single(implicit), r.n), c.lacksDefault(a.Column, r.first)
		default:
			r.vectors[a.Column], err = c.store(r, nil, a.Column, values[i], a.Value.Type)
		}
		first = earlier(first, err)
	}
	return first
}

// settle writes the rows of r that differ from old, and counts them. place finds a row of old.
func (c *changer) settle(old column.Batch, r *rows, place func(row int) storage.Row) (int, error) {
	if r.keep(c.differing(old, r)); r.n == 0 {
		return 0, nil
	}
	if err := c.follow(r); err != nil {
		return 0, err
	}
	if err := c.check(r); err != nil || r.n == 0 {
		return 0, err
	}
	if at := c.def.AutoIncrement; at >= 0 && c.assigned[at] {
		c.w.stored.RaiseCounter(largestOf(r.vectors[at]))
	}
	if c.movesKeys || r.n == 1 {
		return c.replaceEach(old, r, place)
	}
	var parts []scan.Part
	positions := map[scan.Part][]uint32{}
	for i := 0; i < r.n; {
		part := place(r.origin(i)).Part
		run, seen := positions[part]
		if !seen {
			parts = append(parts, part)
		}
		for ; i < r.n; i++ {
			at := place(r.origin(i))
			if at.Part != part {
				break
			}
			run = append(run, at.Position)
		}
		positions[part] = run
	}
	for _, part := range parts {
		if err := c.w.delete(part, positions[part]...); err != nil {
			return 0, err
		}
	}
	return r.n, c.w.append(r.vectors)
}

func (c *changer) differing(old column.Batch, r *rows) []uint32 {
	differs := make([]bool, r.n)
	for at, assigned := range c.assigned {
		for i := 0; assigned && i < r.n; i++ {
			differs[i] = differs[i] || !identical(r.vectors[at], i, old[at], i)
		}
	}
	changed := make([]uint32, 0, r.n)
	for i := range differs {
		if differs[i] {
			changed = append(changed, uint32(i))
		}
	}
	return changed
}

// follow computes the columns that change with a row.
func (c *changer) follow(r *rows) error {
	for at := range c.def.Columns {
		if e := c.def.Columns[at].OnUpdate; e != nil && !c.assigned[at] {
			if err := c.compute(r, nil, at, e); err != nil {
				return err
			}
		}
	}
	for at := range c.def.Columns {
		if col := &c.def.Columns[at]; col.Generated != "" {
			if err := c.compute(r, nil, at, col.Computed); err != nil {
				return err
			}
		}
	}
	return nil
}

// replaceEach changes one row after another: a key is free only once its row has let go of it.
func (c *changer) replaceEach(old column.Batch, r *rows, place func(row int) storage.Row) (changed int, err error) {
	before, after := make([]column.Value, len(old)), make([]column.Value, len(old))
	for i := range r.n {
		readRow(after, r.vectors, i)
		at := place(r.origin(i))
		if c.movesKeys {
			readRow(before, old, r.origin(i))
			duplicate, err := c.w.takenKey(before, after)
			if duplicate != nil {
				if err = c.object(!c.Ignore, r.number(i), c.def.duplicateError(duplicate, c.env().Zone)); err == nil {
					continue
				}
			}
			if err != nil {
				return 0, err
			}
		}
		if err := c.w.delete(at.Part, at.Position); err != nil {
			return 0, err
		}
		if err := c.w.appendRow(after); err != nil {
			return 0, err
		}
		changed++
	}
	return changed, nil
}
