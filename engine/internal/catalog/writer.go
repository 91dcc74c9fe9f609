package catalog

import (
	"errors"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/table"
)

// written is a table that the statement writes.
type written struct {
	*table.Writer
	observer Observer
}

// Writer returns the statement's writer of the table.
func (t *Table) Writer(ctx *sql.Context) (*table.Writer, error) {
	s := t.session
	for _, w := range s.stmt.writers {
		if w.Stored() == t.stored {
			return w.Writer, nil
		}
	}
	if err := t.beginChange(ctx); err != nil {
		return nil, err
	}
	observer, err := t.extension().Observe(ctx, t)
	if err != nil {
		return nil, err
	}
	w := t.newWriter(ctx, observer)
	s.stmt.writers = append(s.stmt.writers, written{w, observer})
	return w, nil
}

func (t *Table) newWriter(ctx *sql.Context, observer Observer) *table.Writer {
	var hold func(int64) error
	if t.temporary {
		hold = func(bytes int64) error { return t.session.holdTemporary(ctx, bytes) }
	}
	return table.NewWriter(ctx, t.rules, t.stored, observer, hold)
}

// beginChange comes before every change to the table's rows or definition.
func (t *Table) beginChange(ctx *sql.Context) error {
	if err := t.refresh(); err != nil || t.temporary {
		return err
	}
	if t.session.isReadOnly(ctx) {
		return sql.ErrReadOnlyTransaction.New()
	}
	return t.session.passGate(ctx, t.stored.ID())
}

// Truncate implements sql.TruncateableTable.
func (t *Table) Truncate(ctx *sql.Context) (int, error) {
	w, err := t.Writer(ctx)
	if err != nil {
		return 0, err
	}
	return 0, w.Truncate() // MySQL counts no rows
}

// go-mysql-server alters only a table that has editors. It is given no statement that uses one.

// Inserter implements sql.InsertableTable.
func (t *Table) Inserter(*sql.Context) sql.RowInserter { return noEditor{} }

// Updater implements sql.UpdatableTable.
func (t *Table) Updater(*sql.Context) sql.RowUpdater { return noEditor{} }

type noEditor struct{ sql.IndexAddressable }

var errNoEditor = errors.New("this statement cannot write rows")

func (noEditor) StatementBegin(*sql.Context)                 {}
func (noEditor) DiscardChanges(*sql.Context, error) error    { return nil }
func (noEditor) StatementComplete(*sql.Context) error        { return nil }
func (noEditor) Close(*sql.Context) error                    { return nil }
func (noEditor) Insert(*sql.Context, sql.Row) error          { return errNoEditor }
func (noEditor) Delete(*sql.Context, sql.Row) error          { return errNoEditor }
func (noEditor) Update(*sql.Context, sql.Row, sql.Row) error { return errNoEditor }
