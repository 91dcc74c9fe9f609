package catalog

import (
	"context"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	gmsplan "github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/scan"
	"github.com/sketchsql/sketchsql/storage"
)

// Table is a stored or temporary table as one statement sees it. Our plans read its
// rows, and go-mysql-server sees only its definition.
type Table struct {
	noRows
	session   *Session
	stored    *storage.Table
	temporary bool
	*layout
	// own is this table's copy of the schema, which go-mysql-server may modify.
	own sql.Schema
	// ctx is the statement that found the table for a plan.
	ctx *sql.Context
}

var (
	_ plan.Table            = (*Table)(nil)
	_ sql.PrimaryKeyTable   = (*Table)(nil)
	_ sql.StatisticsTable   = (*Table)(nil)
	_ sql.CommentedTable    = (*Table)(nil)
	_ sql.TemporaryTable    = (*Table)(nil)
	_ sql.TruncateableTable = (*Table)(nil)
	_ sql.Lockable          = (*Table)(nil)
)

// Open returns a table of the session's transaction, whatever the extension shows of it.
func (s *Session) Open(stored *storage.Table) (*Table, error) { return s.newTable(stored, false) }

func (s *Session) newTable(stored *storage.Table, temporary bool) (*Table, error) {
	t := &Table{session: s, stored: stored, temporary: temporary}
	return t, t.refresh()
}

// refresh follows a change of the stored table's definition.
func (t *Table) refresh() error {
	if t.layout != nil && t.describes(t.stored) {
		return nil
	}
	l, err := t.scope().layouts.get(t.stored)
	if err != nil {
		return err
	}
	t.layout, t.own = l, nil
	return nil
}

func (t *Table) scope() *scope {
	if t.temporary {
		return &t.session.temporary
	}
	return &t.session.stored
}

// unwrap finds the stored table inside go-mysql-server's wrappers.
func unwrap(wrapped sql.Table) (*Table, bool) {
	for {
		switch t := wrapped.(type) {
		case *Table:
			return t, true
		case *gmsplan.ResolvedTable:
			wrapped = t.Table
		case sql.TableWrapper:
			wrapped = t.Underlying()
		default:
			return nil, false
		}
	}
}

// Stored returns the table in the session's transaction.
func (t *Table) Stored() *storage.Table { return t.stored }

// Engine returns the name after ENGINE=, which is empty for InnoDB and in capitals for STREAM.
func (t *Table) Engine() string { return t.def.Engine }

// DatabaseName returns the name of the table's database.
func (t *Table) DatabaseName() string { return t.database }

func (t *Table) Name() string               { return t.name }
func (t *Table) String() string             { return t.name }
func (t *Table) Collation() sql.CollationID { return t.collation }
func (t *Table) Comment() string            { return t.def.Comment }
func (t *Table) IsTemporary() bool          { return t.temporary }

// Lock accepts LOCK TABLES, which locks nothing: every statement sees a snapshot.
func (t *Table) Lock(*sql.Context, bool) error     { return nil }
func (t *Table) Unlock(*sql.Context, uint32) error { return nil }

// Schema implements sql.Table.
func (t *Table) Schema(*sql.Context) sql.Schema {
	if t.own == nil {
		t.own = t.schema.Copy()
	}
	return t.own
}

// PrimaryKeySchema implements sql.PrimaryKeyTable.
func (t *Table) PrimaryKeySchema(ctx *sql.Context) sql.PrimaryKeySchema {
	return sql.NewPrimaryKeySchema(t.Schema(ctx), slices.Clone(t.primaryKey)...)
}

// RowCount implements sql.StatisticsTable.
func (t *Table) RowCount(*sql.Context) (uint64, bool, error) {
	return uint64(t.stored.Rows()), false, nil
}

// DataLength implements sql.StatisticsTable.
func (t *Table) DataLength(*sql.Context) (uint64, error) { return uint64(t.stored.Bytes()), nil }

// Relation returns the table as the binder takes it.
func (t *Table) Relation() *bind.Relation {
	return &bind.Relation{Database: t.database, Name: t.name, Columns: t.columns, Keys: t.keyColumns, Table: t}
}

// Parts implements plan.Table. It returns the rows as they were when the statement
// first asked, whatever that has written since.
func (t *Table) Parts() ([]scan.Part, bool, error) {
	s := t.session
	s.partsMu.Lock()
	defer s.partsMu.Unlock()
	if parts, ok := s.stmt.parts[t.stored]; ok {
		return parts, true, nil
	}
	if err := t.extension().Readable(t.ctx, t); err != nil {
		return nil, true, err
	}
	parts, err := t.stored.Parts()
	if err != nil {
		return nil, true, err
	}
	if s.stmt.parts == nil {
		s.stmt.parts = make(map[*storage.Table][]scan.Part)
	}
	s.stmt.parts[t.stored] = parts
	return parts, true, nil
}

// Read implements plan.Table.
func (t *Table) Read(_ context.Context, _ []int, visit func([]scan.Part) error) error {
	parts, _, err := t.Parts()
	if err != nil {
		return err
	}
	return visit(parts)
}

func (t *Table) extension() Extension {
	if t.temporary {
		return noExtension{}
	}
	return t.session.provider.Extension
}

// FindTable finds a table that SQL may write, without checking the user's grants.
func FindTable(ctx *sql.Context, database, name string) (*Table, error) {
	db, err := OpenDatabase(ctx, database)
	if err != nil {
		return nil, err
	}
	switch found, err := db.find(ctx, name); {
	case err != nil:
		return nil, err
	case found.exposed != nil:
		return nil, found.exposed.Refusal
	case found.file != nil:
		return nil, mysql.NewSQLError(mysql.ERNonUpdateableTable, mysql.SSUnknownSQLState, "%s is not a table that can be written", name)
	case found.table == nil:
		return nil, sql.ErrTableNotFound.New(name)
	default:
		return found.table, nil
	}
}

// FindExposed returns what the extension shows under a name, or nil.
func FindExposed(ctx *sql.Context, database, name string) (*Exposed, error) {
	found, err := (&Database{database}).find(ctx, name)
	return found.exposed, err
}

// Exists reports whether CREATE TABLE, or CREATE TEMPORARY TABLE, would find a name taken.
func Exists(ctx *sql.Context, database, name string, temporary bool) bool {
	s := SessionOf(ctx)
	if temporary {
		_, taken := s.findTemporary(database, name)
		return taken
	}
	_, isTable := s.Txn().Table(database, name)
	_, isView := s.Txn().Get(viewKey(database, name))
	return isTable || isView
}
