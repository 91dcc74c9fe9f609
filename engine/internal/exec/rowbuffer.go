package exec

import (
	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/exec/store"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/column"
)

// rowBuffer makes frames of rows that come one at a time.
type rowBuffer struct {
	values []*column.Builder
	rows   int
	bytes  int
	out    eval.Frame
}

func newRowBuffer(columns []plan.Column) *rowBuffer {
	b := new(rowBuffer)
	for _, c := range columns {
		values := column.NewBuilder(c.Type.Type)
		b.values, b.out.Columns = append(b.values, values), append(b.out.Columns, values.Vector())
	}
	return b
}

// add appends a row, or one of NULLs if row is nil.
func (b *rowBuffer) add(row []column.Value) {
	b.rows++
	for i, values := range b.values {
		if row == nil {
			values.AppendNull()
			continue
		}
		store.Append(values, row[i])
		b.bytes += len(row[i].Bytes)
	}
}

func (b *rowBuffer) full() bool { return b.rows >= batchRows || b.bytes >= store.BatchBytes }

func (b *rowBuffer) frame() *eval.Frame {
	b.out.Len = b.rows
	return &b.out
}

func (b *rowBuffer) reset() {
	b.rows, b.bytes = 0, 0
	for _, values := range b.values {
		values.Reset()
	}
}

// widener puts rows that come one at a time beside the rows of a frame that they belong to.
type widener struct {
	*rowBuffer
	kept   []int // the columns of the frame that go on
	next   push
	owners []uint32
	bytes  int
	takers []column.Taker
	joined eval.Frame
}

func newWidener(kept []int, added []plan.Column, next push) *widener {
	return &widener{rowBuffer: newRowBuffer(added), kept: kept, next: next, takers: make([]column.Taker, len(kept))}
}

// put adds a row beside row owner of f.
func (w *widener) put(f *eval.Frame, owner int, row []column.Value) error {
	w.add(row)
	for _, slot := range w.kept {
		if v := f.Columns[slot]; v.Width == 0 {
			w.bytes += len(v.BytesAt(owner))
		}
	}
	if w.owners = append(w.owners, uint32(owner)); w.full() || w.bytes >= store.BatchBytes {
		return w.flush(f)
	}
	return nil
}

// flush pushes the rows that wait. It must be called before f changes.
func (w *widener) flush(f *eval.Frame) error {
	if w.rows == 0 {
		return nil
	}
	w.joined = eval.Frame{Len: w.rows, Columns: w.joined.Columns[:0]}
	for i, slot := range w.kept {
		w.joined.Columns = append(w.joined.Columns, w.takers[i].Take(f.Columns[slot], w.owners))
	}
	w.joined.Columns = append(w.joined.Columns, w.out.Columns...)
	err := w.next(&w.joined, nil)
	w.reset()
	w.owners, w.bytes = w.owners[:0], 0
	return err
}

// valuesAt sets row to the values of vectors at i.
func valuesAt(row []column.Value, vectors []*column.Vector, i int) []column.Value {
	row = row[:0]
	for _, v := range vectors {
		row = append(row, v.Value(i))
	}
	return row
}
