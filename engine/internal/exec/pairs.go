package exec

import (
	"math"
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/exec/lookup"
	"github.com/sketchsql/sketchsql/engine/internal/exec/store"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// pairer finds the pairs of probing and held rows that match, for one lane.
type pairer struct {
	lane   *lane
	table  *lookup.Table
	prober *lookup.Prober
	test   *framer // nil if the keys are all
	keep   eval.Selector

	// left and right are the rows of the pairs so far.
	left, right []uint32
	cursors     []cursor
}

// cursor is the places in the table that a probing row has yet to meet.
type cursor struct{ row, lo, hi uint32 }

func newPairer(l *lane, rows *store.Table, table *lookup.Table, test *condition) *pairer {
	p := &pairer{lane: l, table: table, prober: table.Prober()}
	if test != nil {
		p.test, p.keep = newFramer(test.sides, rows), test.selector()
	}
	return p
}

// find returns those of rows that have keys in the table, and if wanted their numbers.
func (p *pairer) find(f *eval.Frame, rows eval.Rows, keys []*column.Vector, wantIDs bool) (found, ids []uint32, err error) {
	found, ids, err = p.prober.Find(rows.Count(f), keys, wantIDs)
	for i := 0; rows != nil && i < len(found); i++ {
		found[i] = rows[found[i]]
	}
	return found, ids, err
}

// pairs passes the matching pairs of the found rows to visit, some at a time. If wants is set, a row
// meets no more partners once that is false for it; the pairs are then not in the order of the rows.
func (p *pairer) pairs(f *eval.Frame, found, ids []uint32, wants func(row uint32) bool, visit func(left, right []uint32) error) error {
	if p.table.Unique() {
		return p.sift(f, found, ids, visit)
	}
	room, quota := pairRoom(f), uint32(math.MaxInt32)
	if wants != nil {
		quota = 2
	}
	cursors := p.cursors[:0]
	for i, row := range found {
		lo, hi := p.table.Span(ids[i])
		cursors = append(cursors, cursor{row, lo, hi})
	}
	p.cursors = cursors
	left, right, n := column.Resize(&p.left, room), column.Resize(&p.right, room), 0
	for ; len(cursors) > 0; quota = min(4*min(quota, 1<<28), math.MaxInt32) {
		for i := range cursors {
			c := &cursors[i]
			for end := c.lo + min(c.hi-c.lo, quota); c.lo < end; c.lo++ {
				left[n], right[n] = c.row, c.lo
				if n++; n < room {
					continue
				}
				if err := p.lane.check(); err != nil {
					return err
				} else if err := p.sift(f, left, right, visit); err != nil {
					return err
				}
				n = 0
			}
		}
		if err := p.sift(f, left[:n], right[:n], visit); err != nil {
			return err
		}
		n, cursors = 0, slices.DeleteFunc(cursors, func(c cursor) bool { return c.lo == c.hi || !wants(c.row) })
	}
	return nil
}

// pairRoom returns how many pairs make a batch, as a long text of the frame may be in each.
func pairRoom(f *eval.Frame) int {
	room := batchRows
	for _, v := range f.Columns {
		if v.Width == 0 {
			room = min(room, max(store.BatchBytes/(store.Longest(v, store.BatchBytes/batchRows)+1), 1))
		}
	}
	return room
}

// sift passes on those of the pairs that pass the test. right holds places in the table.
func (p *pairer) sift(f *eval.Frame, left, right []uint32, visit func(left, right []uint32) error) error {
	if len(left) == 0 {
		return nil
	}
	if p.table.Resolve(right); p.test != nil {
		kept, err := p.keep(p.test.pairs(f, left, right), nil)
		if err != nil || kept.None() {
			return err
		}
		for i, at := range kept {
			left[i], right[i] = left[at], right[at]
		}
		if kept != nil {
			left, right = left[:len(kept)], right[:len(kept)]
		}
	}
	return visit(left, right)
}

// framer makes frames of the columns of both sides.
type framer struct {
	sides
	rows    *store.Table
	takers  []column.Taker
	pickers []store.Picker
	frame   eval.Frame
	stats   []scan.Stats
}

func newFramer(s sides, rows *store.Table) *framer {
	m := &framer{sides: s, rows: rows, takers: make([]column.Taker, len(s.probe)), pickers: make([]store.Picker, len(s.build))}
	for i := range m.pickers {
		m.pickers[i].Share = true
	}
	return m
}

// pairs returns a frame with a row for each pair.
func (m *framer) pairs(f *eval.Frame, left, right []uint32) *eval.Frame {
	m.frame = eval.Frame{Len: len(left), Columns: m.frame.Columns[:0]}
	for i, slot := range m.probe {
		m.frame.Columns = append(m.frame.Columns, m.takers[i].Take(f.Columns[slot], left))
	}
	for i, slot := range m.build {
		m.frame.Columns = append(m.frame.Columns, m.pickers[i].Pick(m.rows.Columns[slot], right))
	}
	return &m.frame
}

// beside returns f's own rows, each beside its partner, which may be store.None.
func (m *framer) beside(f *eval.Frame, partners []uint32) *eval.Frame {
	m.frame = eval.Frame{Len: f.Len, Columns: m.frame.Columns[:0], Stable: f.Stable && len(m.build) == 0}
	m.stats = m.stats[:0]
	for _, slot := range m.probe {
		if m.frame.Columns = append(m.frame.Columns, f.Columns[slot]); f.Stats != nil {
			m.stats = append(m.stats, f.Stats[slot])
		}
	}
	for i, slot := range m.build {
		m.frame.Columns, m.stats = append(m.frame.Columns, m.pickers[i].PickOrNull(m.rows.Columns[slot], partners)), append(m.stats, scan.Stats{})
	}
	if f.Stats != nil {
		m.frame.Stats = m.stats
	}
	return &m.frame
}
