package catalog

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/storage"
)

// Database is a database as the session of each call sees it.
type Database struct{ name string }

var (
	_ sql.TableCreator           = (*Database)(nil)
	_ sql.IndexedTableCreator    = (*Database)(nil)
	_ sql.TemporaryTableCreator  = (*Database)(nil)
	_ sql.TemporaryTableDatabase = (*Database)(nil)
	_ sql.TableDropper           = (*Database)(nil)
	_ sql.TableRenamer           = (*Database)(nil)
	_ sql.CollatedDatabase       = (*Database)(nil)
)

// OpenDatabase finds a database without checking the user's grants.
func OpenDatabase(ctx *sql.Context, name string) (*Database, error) {
	if name == "" {
		return nil, sql.ErrNoDatabaseSelected.New()
	}
	db, ok := SessionOf(ctx).snapshot().Database(name)
	if !ok {
		return nil, sql.ErrDatabaseNotFound.New(name)
	}
	return &Database{name: db.Name}, nil
}

// storedDatabase is a database whose definition is the name of its collation.
func storedDatabase(name string, collation sql.CollationID) storage.Database {
	if collation == sql.Collation_Unspecified {
		collation = sql.Collation_Default
	}
	return storage.Database{Name: name, Definition: []byte(collation.Name())}
}

// Name implements sql.Database.
func (d *Database) Name() string { return d.name }

// GetCollation implements sql.CollatedDatabase.
func (d *Database) GetCollation(ctx *sql.Context) sql.CollationID {
	db, _ := SessionOf(ctx).snapshot().Database(d.name)
	collation, err := sql.ParseCollation("", string(db.Definition), false)
	if err != nil || collation == sql.Collation_Unspecified {
		return sql.Collation_Default
	}
	return collation
}

// SetCollation implements sql.CollatedDatabase.
func (d *Database) SetCollation(ctx *sql.Context, collation sql.CollationID) error {
	return SessionOf(ctx).Txn().AlterDatabase(storedDatabase(d.name, collation))
}

// entry is what has a name, other than an ordinary view: a file, or a table and what
// the extension shows in its place. It may be empty.
type entry struct {
	file    *file
	table   *Table
	exposed *Exposed
}

// find looks a name up. The session's files and temporary tables hide stored tables.
func (d *Database) find(ctx *sql.Context, name string) (found entry, err error) {
	s := SessionOf(ctx)
	if len(s.files) > 0 {
		if found.file = s.files[fileKey(d.name, name)]; found.file != nil {
			return found, nil
		}
	}
	stored, temporary := s.findTemporary(d.name, name)
	if temporary = temporary && !s.stmt.creating; !temporary {
		if stored, _ = s.Txn().Table(d.name, name); stored == nil {
			return found, nil
		}
	}
	if found.table, err = s.newTable(stored, temporary); err != nil {
		return entry{}, err
	}
	found.table.ctx = ctx
	found.exposed, err = found.table.extension().Expose(ctx, found.table)
	return found, err
}

// GetTableInsensitive implements sql.Database.
func (d *Database) GetTableInsensitive(ctx *sql.Context, name string) (sql.Table, bool, error) {
	switch found, err := d.find(ctx, name); {
	case err != nil:
		return nil, false, err
	case found.file != nil:
		return describe(found.file.relation), true, nil
	case found.exposed != nil:
		shown := describe(found.exposed.Relation)
		shown.comment, shown.stored = found.exposed.Comment, found.table
		return shown, true, nil
	case found.table != nil:
		return found.table, true, nil
	}
	view, isView, err := d.View(ctx, name)
	if err != nil || !isView || !SessionOf(ctx).describesViews() {
		return nil, false, err
	}
	shown, err := d.describeView(ctx, view.Name)
	if err != nil && SessionOf(ctx).stmt.listing != "" {
		return &described{name: view.Name}, true, nil //nolint:nilerr // a broken view has no columns to list
	}
	return shown, err == nil, err
}

// GetTableNames implements sql.Database. It lists only what the user may know of.
func (d *Database) GetTableNames(ctx *sql.Context) ([]string, error) {
	s := SessionOf(ctx)
	var names []string
	for _, stored := range s.Txn().Tables(d.name) {
		names = append(names, stored.Name())
	}
	for key, f := range s.files {
		if key == fileKey(d.name, f.Name()) {
			names = append(names, f.Name())
		}
	}
	if s.listsViewsAsTables() {
		views, err := d.views(ctx)
		if err != nil {
			return nil, err
		}
		for _, v := range views {
			names = append(names, v.Name)
		}
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return !Visible(ctx, d.name, name) }), nil
}

// CreateTable implements sql.TableCreator.
func (d *Database) CreateTable(ctx *sql.Context, name string, schema sql.PrimaryKeySchema, collation sql.CollationID, comment string) error {
	return d.CreateIndexedTable(ctx, name, schema, sql.IndexDef{}, collation, comment)
}

// CreateIndexedTable implements sql.IndexedTableCreator.
func (d *Database) CreateIndexedTable(ctx *sql.Context, name string, schema sql.PrimaryKeySchema, primary sql.IndexDef, collation sql.CollationID, comment string) error {
	def := newDefinition(schema, collation)
	def.Comment, def.Engine = comment, engineName(SessionOf(ctx).stmt.Engine)
	if len(primary.Columns) > 0 {
		def.PrimaryKey = keyParts(primary.Columns)
	}
	_, err := d.create(ctx, name, def)
	// go-mysql-server now looks the new table up, to add its indexes and rows.
	SessionOf(ctx).stmt.creating = err == nil
	return err
}

// Create adds a stored table in the database's collation. An empty engine is the usual one.
func (d *Database) Create(ctx *sql.Context, name string, schema sql.Schema, engine string) (*Table, error) {
	def := newDefinition(sql.NewPrimaryKeySchema(schema), d.GetCollation(ctx))
	def.Engine = engineName(engine)
	return d.create(ctx, name, def)
}

func (d *Database) create(ctx *sql.Context, name string, def *definition) (*Table, error) {
	s := SessionOf(ctx)
	if s.isReadOnly(ctx) {
		return nil, sql.ErrReadOnlyTransaction.New()
	}
	if err := d.checkFree(ctx, name); err != nil {
		return nil, err
	}
	return s.createIn(s.Txn(), d.name, name, def, false)
}

// checkFree returns an error if a view has the name.
func (d *Database) checkFree(ctx *sql.Context, name string) error {
	if _, isView := SessionOf(ctx).Txn().Get(viewKey(d.name, name)); isView {
		return sql.ErrTableAlreadyExists.New(name)
	}
	return nil
}

func (s *Session) createIn(tx *storage.Txn, database, name string, def *definition, temporary bool) (*Table, error) {
	if err := checkName("table", name); err != nil {
		return nil, err
	}
	schema, err := def.encode()
	if err != nil {
		return nil, err
	}
	stored, err := tx.CreateTable(database, name, schema)
	if errors.Is(err, storage.ErrExists) {
		return nil, sql.ErrTableAlreadyExists.New(name)
	} else if err != nil {
		return nil, err
	}
	t, err := s.newTable(stored, temporary)
	if err == nil {
		s.stmt.defined = append(s.stmt.defined, defined{Table: t})
	}
	return t, err
}

// target finds a table that the statement is about to drop or rename.
func (d *Database) target(ctx *sql.Context, name string, change Change) (*Table, error) {
	switch found, err := d.find(ctx, name); {
	case err != nil:
		return nil, err
	case found.file != nil:
		return nil, fmt.Errorf("%s is not an ordinary table, and cannot be dropped or renamed as one", name)
	case found.table == nil:
		return nil, sql.ErrTableNotFound.New(name)
	default:
		return found.table, found.table.allow(ctx, change)
	}
}

// DropTable implements sql.TableDropper.
func (d *Database) DropTable(ctx *sql.Context, name string) error {
	t, err := d.target(ctx, name, Drop)
	if err != nil {
		return err
	}
	t.scope().layouts.forget(t.stored.ID())
	return t.stored.Drop()
}

// RenameTable implements sql.TableRenamer.
func (d *Database) RenameTable(ctx *sql.Context, oldName, newName string) error {
	return d.MoveTable(ctx, oldName, d, newName)
}

// MoveTable renames a table, perhaps into another database.
func (d *Database) MoveTable(ctx *sql.Context, oldName string, to *Database, newName string) error {
	t, err := d.target(ctx, oldName, Rename)
	if err != nil {
		return err
	}
	if err := checkName("table", newName); err != nil {
		return err
	}
	if !t.temporary {
		if err := to.checkFree(ctx, newName); err != nil {
			return err
		}
	}
	if err = t.stored.Rename(to.name, newName); errors.Is(err, storage.ErrExists) {
		return sql.ErrTableAlreadyExists.New(newName)
	}
	return err
}

// engineName is the name that a definition keeps: none for MySQL's default.
func engineName(engine string) string {
	switch engine = strings.Trim(engine, "'\"`"); {
	case strings.EqualFold(engine, "InnoDB"):
		return ""
	case strings.EqualFold(engine, "STREAM"):
		return "STREAM"
	default:
		return engine
	}
}
