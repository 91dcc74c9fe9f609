package catalog

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/engine/internal/variable"
	"github.com/sketchsql/sketchsql/storage"
)

// CreateTemporaryTable implements sql.TemporaryTableCreator.
func (d *Database) CreateTemporaryTable(ctx *sql.Context, name string, schema sql.PrimaryKeySchema, collation sql.CollationID) error {
	s := SessionOf(ctx)
	if engine := engineName(s.stmt.Engine); engine == "STREAM" {
		return unsupported("temporary tables with ENGINE=" + engine)
	}
	if s.temporary.store == nil {
		s.temporary = scope{store: storage.OpenMemory(), layouts: new(layoutCache)}
		s.temporaryLimit = budget.New(variable.QueryMemory, 0, s.provider.Memory)
		s.temporaryBytes = s.temporaryLimit.Lease()
	}
	tx := s.temporary.txn()
	if _, ok := tx.Database(d.name); !ok {
		if err := tx.CreateDatabase(storage.Database{Name: d.name}); err != nil {
			return err
		}
	}
	_, err := s.createIn(tx, d.name, name, newDefinition(schema, collation), true)
	return err
}

// GetAllTemporaryTables implements sql.TemporaryTableDatabase.
func (d *Database) GetAllTemporaryTables(ctx *sql.Context) ([]sql.Table, error) {
	s := SessionOf(ctx)
	if s.temporary.store == nil {
		return nil, nil
	}
	var all []sql.Table
	for _, stored := range s.temporary.txn().Tables(d.name) {
		t, err := s.newTable(stored, true)
		if err != nil {
			return nil, err
		}
		all = append(all, t)
	}
	return all, nil
}

func (s *Session) findTemporary(database, name string) (*storage.Table, bool) {
	if s.temporary.store == nil {
		return nil, false
	}
	return s.temporary.txn().Table(database, name)
}

// holdTemporary counts rows that are added to a temporary table. A connection's may hold as much as one of its queries.
func (s *Session) holdTemporary(ctx *sql.Context, bytes int64) error {
	s.temporaryLimit.SetLimit(variable.Int(ctx, variable.QueryMemory))
	s.stmt.heldBytes += bytes
	if err := s.temporaryBytes.Reserve(bytes); err != nil {
		return err
	}
	// Until the statement ends, the store keeps a second form of the segments that it is encoding.
	const mostEncoding = 256 << 20
	return s.temporaryLimit.Fits(min(s.stmt.heldBytes, mostEncoding))
}

// countTemporary sets what the temporary tables hold to their size, once no transaction is open on them.
func (s *Session) countTemporary() {
	if s.temporary.store == nil || s.temporary.tx != nil {
		return
	}
	tx := s.temporary.store.Begin()
	defer tx.Rollback()
	var size int64
	for _, db := range tx.Databases() {
		for _, t := range tx.Tables(db.Name) {
			size += t.Bytes()
		}
	}
	_ = s.temporaryBytes.Resize(size) // the rows are there already: it is the next write that fails
}
