// Package eval evaluates expressions on vectors.
//
// A program finds the parts that expressions share, and those whose inputs repeat. From it each
// goroutine builds a machine of its own, so evaluation takes no lock. A condition narrows a list
// of rows, and a branch is evaluated only for the rows that reach it. A function of a dictionary's
// entries, of dates or of buckets of time is computed at the first row that has each.
package eval

import (
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// Layout lists the columns of a Frame, in order.
type Layout []plan.ID

// Frame is a batch of rows.
type Frame struct {
	Len     int
	Columns []*column.Vector
	// Stats, unless it is nil, describes the part of a table that each column is from.
	Stats []scan.Stats
	// Stable promises that the bytes of the columns stay as they are until the statement ends.
	Stable bool
	// Made grows by the bytes of the texts that are computed from the frame.
	Made int
}

// Rows is a rising list of positions in a frame. Nil means all of them.
type Rows []uint32

// None reports whether no row is listed.
func (r Rows) None() bool { return r != nil && len(r) == 0 }

// Count returns the number of rows of f that are listed.
func (r Rows) Count(f *Frame) int {
	if r == nil {
		return f.Len
	}
	return len(r)
}

// At returns the position of listed row i.
func (r Rows) At(i int) int {
	if r == nil {
		return i
	}
	return int(r[i])
}

// Evaluator gives one vector for each of its expressions, with a value for each of the given
// rows, of which there is at least one. They are valid until the next call, or until
// the frame changes, but a dictionary that it makes stays valid and is never reused.
type Evaluator func(f *Frame, rows Rows) ([]*column.Vector, error)

// Selector keeps some of the given rows, of which there is at least one. The
// result is valid until the next call.
type Selector func(f *Frame, rows Rows) (Rows, error)

// LayoutOf returns the layout of frames that have the given columns.
func LayoutOf(columns []plan.Column) Layout {
	layout := make(Layout, len(columns))
	for i, c := range columns {
		layout[i] = c.ID
	}
	return layout
}
