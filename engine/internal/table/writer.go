package table

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
	"github.com/sketchsql/sketchsql/storage"
)

// Observer follows one statement's writes to one table. An update is a deletion
// and an append. A row that the statement both appends and deletes is reported
// in that order.
type Observer interface {
	// KeepsRows is false when appended rows go to the observer only.
	KeepsRows() bool
	// Appended gives new rows, which are valid during the call only.
	Appended(ctx *sql.Context, rows column.Batch) error
	// Deleted gives removed rows. The part is valid until the statement ends.
	Deleted(ctx *sql.Context, part scan.Part, positions []uint32) error
	// Truncated says that every row is about to be removed.
	Truncated(ctx *sql.Context) error
	// End says that the table now holds all of the statement's writes. It is not
	// called if the statement fails.
	End(ctx *sql.Context) error
	// Close is always called, last.
	Close()
}

// Writer is the one way by which a statement changes the rows of a table. It
// enforces the unique keys, and tells the observer.
type Writer struct {
	def       *Definition
	stored    *storage.Table
	ctx       *sql.Context
	observer  Observer
	keepsRows bool
	hold      func(bytes int64) error

	// What the observer has yet to be told.
	appended     []*column.Builder
	deletedPart  scan.Part
	deletedSlots []uint32
}

// NewWriter returns a writer of stored. Its observer may be nil. For a table in
// memory, hold is told the size of what is appended, and may refuse it.
func NewWriter(ctx *sql.Context, def *Definition, stored *storage.Table, observer Observer, hold func(bytes int64) error) *Writer {
	stored.Enforce(def.Keys)
	return &Writer{def: def, stored: stored, ctx: ctx, observer: observer, keepsRows: observer == nil || observer.KeepsRows(), hold: hold}
}

// Stored returns the table that is written.
func (w *Writer) Stored() *storage.Table { return w.stored }

// append adds complete rows, or none with a *storage.DuplicateError.
func (w *Writer) append(b column.Batch) error {
	if w.hold != nil {
		if err := w.hold(plainSize(b)); err != nil {
			return err
		}
	}
	if w.keepsRows {
		if err := w.stored.Append(b); err != nil {
			return w.refund(err, b)
		}
	}
	if w.observer == nil {
		return nil
	}
	if err := w.Flush(); err != nil {
		return err
	}
	return w.observer.Appended(w.ctx, b)
}

func (w *Writer) refund(err error, b column.Batch) error {
	if w.hold != nil {
		_ = w.hold(-plainSize(b)) // giving back cannot fail
	}
	return err
}

// plainSize is the bytes of rows without dictionaries or narrow integers.
func plainSize(b column.Batch) (size int64) {
	for _, v := range b {
		size += int64(v.Len) * int64(max(v.Width, 8))
		if v.Type.Form() != column.BytesForm {
			continue
		}
		for i := range v.Len {
			if !v.IsNull(i) {
				size += int64(len(v.BytesAt(i)))
			}
		}
	}
	return size
}

func rowSize(row []column.Value) (size int64) {
	for i := range row {
		size += 8 + int64(len(row[i].Bytes))
	}
	return size
}

// appendRow is append for one row.
func (w *Writer) appendRow(row []column.Value) error {
	if w.keepsRows {
		if err := w.stored.AppendRow(row); err != nil {
			return err
		}
	}
	if w.hold != nil {
		if err := w.hold(rowSize(row)); err != nil {
			return err
		}
	}
	if w.observer == nil {
		return nil
	}
	if w.appended == nil {
		w.appended = w.def.newBuilders()
	}
	size := 0
	for i, b := range w.appended {
		b.Append(row[i])
		size += b.Size()
	}
	if w.appended[0].Len() >= batchRows || size >= batchBytes {
		return w.Flush()
	}
	return nil
}

func (d *Definition) newBuilders() []*column.Builder {
	builders := make([]*column.Builder, len(d.Columns))
	for i := range builders {
		builders[i] = column.NewBuilder(d.Columns[i].Type.Type)
	}
	return builders
}

func batchOf(builders []*column.Builder) column.Batch {
	batch := make(column.Batch, len(builders))
	for i, b := range builders {
		batch[i] = b.Vector()
	}
	return batch
}

// delete removes live rows.
func (w *Writer) delete(part scan.Part, positions ...uint32) error {
	if err := w.stored.Delete(part, positions...); err != nil || w.observer == nil {
		return err
	}
	if len(w.deletedSlots) > 0 && part != w.deletedPart || len(w.deletedSlots) >= batchRows {
		if err := w.Flush(); err != nil {
			return err
		}
	}
	w.deletedPart, w.deletedSlots = part, append(w.deletedSlots, positions...)
	return nil
}

// Flush tells the observer what it has not yet been told.
func (w *Writer) Flush() error {
	if len(w.appended) > 0 && w.appended[0].Len() > 0 {
		if err := w.observer.Appended(w.ctx, batchOf(w.appended)); err != nil {
			return err
		}
		for _, b := range w.appended {
			b.Reset()
		}
	}
	if len(w.deletedSlots) == 0 {
		return nil
	}
	positions := w.deletedSlots
	w.deletedSlots = nil
	return w.observer.Deleted(w.ctx, w.deletedPart, positions)
}

// Truncate removes every row, and leaves the AUTO_INCREMENT counter at zero.
func (w *Writer) Truncate() error {
	if err := w.Flush(); err != nil {
		return err
	}
	if w.observer != nil {
		if err := w.observer.Truncated(w.ctx); err != nil {
			return err
		}
	}
	return w.stored.Truncate()
}
