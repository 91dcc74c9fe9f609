package catalog

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/table"
	"github.com/sketchsql/sketchsql/storage"
)

// Extension adds kinds of table to the catalog. It is never shown a temporary
// table. Its methods run inside the statement, so what they write through
// Session.Txn is kept or undone with it.
type Extension interface {
	// Expose returns what SQL sees in the place of a stored table, or nil for the table itself.
	Expose(ctx *sql.Context, t *Table) (*Exposed, error)
	// Readable returns an error to refuse a read of t's rows.
	Readable(ctx *sql.Context, t *Table) error
	// Observe is called before a statement first writes t. It returns an error to
	// refuse the write, or a nil Observer if it has no interest.
	Observe(ctx *sql.Context, t *Table) (Observer, error)
	// Allow returns an error to refuse a change. DROP DATABASE does not ask.
	Allow(ctx *sql.Context, t *Table, change Change) error
	// EndStatement is called for every statement that has changed a table's
	// definition and has not failed.
	EndStatement(ctx *sql.Context) error
	// DropDatabase is called before a database and its stored tables are removed.
	DropDatabase(ctx *sql.Context, database string) error
	// Committed is called at the end of a statement that has committed writes to those tables.
	Committed(ctx *sql.Context, written []storage.TableID)
}

// Observer follows one statement's writes to one table.
type Observer = table.Observer

// Exposed is a relation that stands in the place of a stored table.
type Exposed struct {
	Comment  string
	Relation *bind.Relation
	// Refusal is the error of a write.
	Refusal error
	// Delete, if it is set, deletes the rows of an optimised plan, and counts them.
	// columns are the plan's for those of Relation.
	Delete func(n plan.Node, columns []plan.Column) (int64, error)
}

// Change is a change to a table as a whole.
type Change uint8

// The changes. Indexes, constraints, defaults and comments are not reported.
const (
	Drop   Change = iota
	Alter         // of columns: their names, types or order
	Rename        // of the table
)

// noExtension changes nothing.
type noExtension struct{}

func (noExtension) Expose(*sql.Context, *Table) (*Exposed, error)  { return nil, nil }
func (noExtension) Readable(*sql.Context, *Table) error            { return nil }
func (noExtension) Observe(*sql.Context, *Table) (Observer, error) { return nil, nil }
func (noExtension) Allow(*sql.Context, *Table, Change) error       { return nil }
func (noExtension) EndStatement(*sql.Context) error                { return nil }
func (noExtension) DropDatabase(*sql.Context, string) error        { return nil }
func (noExtension) Committed(*sql.Context, []storage.TableID)      {}
