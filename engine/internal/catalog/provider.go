// Package catalog has the definitions of databases, tables and views, and the sessions
// and transactions that see them. The binder finds its relations here, and go-mysql-server
// runs DDL and SHOW on them. Rows are read by plans, and written by package table.
//
// go-mysql-server's own transaction handling is left inert, because it commits
// even after a statement has failed. The caller brackets each statement with
// Session.Begin and Session.End instead, which make it atomic.
package catalog

import (
	"errors"
	"sync"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/mysql_db"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/storage"
)

// Provider is the databases of one store. Set its fields before the first statement.
type Provider struct {
	// Extension adds kinds of table.
	Extension Extension
	// System has information_schema and mysql.
	System sql.Catalog
	// Memory is charged for temporary tables. Nil has no limit.
	Memory *budget.Account
	// Accounts holds the grants. Nil allows everything.
	Accounts *mysql_db.MySQLDb

	store   *storage.Store
	layouts layoutCache
	gates   gates
	// systemMu is held while a table of information_schema is read.
	systemMu sync.Mutex
}

var (
	_ sql.CollatedDatabaseProvider = (*Provider)(nil)
	_ sql.FunctionProvider         = (*Provider)(nil)
)

// NewProvider returns the databases of store.
func NewProvider(store *storage.Store) *Provider {
	return &Provider{Extension: noExtension{}, store: store}
}

// Store returns the store behind the databases.
func (p *Provider) Store() *storage.Store { return p.store }

// Database implements sql.DatabaseProvider.
func (p *Provider) Database(ctx *sql.Context, name string) (sql.Database, error) {
	db, ok := SessionOf(ctx).snapshot().Database(name)
	if !ok {
		return nil, sql.ErrDatabaseNotFound.New(name)
	}
	return &Database{name: db.Name}, nil
}

// HasDatabase implements sql.DatabaseProvider.
func (p *Provider) HasDatabase(ctx *sql.Context, name string) bool {
	_, ok := SessionOf(ctx).snapshot().Database(name)
	return ok
}

// AllDatabases implements sql.DatabaseProvider.
func (p *Provider) AllDatabases(ctx *sql.Context) []sql.Database {
	var all []sql.Database
	for _, db := range SessionOf(ctx).snapshot().Databases() {
		all = append(all, &Database{name: db.Name})
	}
	return all
}

// CreateDatabase implements sql.MutableDatabaseProvider.
func (p *Provider) CreateDatabase(ctx *sql.Context, name string) error {
	return p.CreateCollatedDatabase(ctx, name, sql.Collation_Default)
}

// CreateCollatedDatabase implements sql.CollatedDatabaseProvider.
func (p *Provider) CreateCollatedDatabase(ctx *sql.Context, name string, collation sql.CollationID) error {
	if err := checkName("database", name); err != nil {
		return err
	}
	if isSystem(name) {
		return sql.ErrDatabaseExists.New(name)
	}
	err := SessionOf(ctx).Txn().CreateDatabase(storedDatabase(name, collation))
	if errors.Is(err, storage.ErrExists) {
		return sql.ErrDatabaseExists.New(name)
	}
	return err
}

// DropDatabase implements sql.MutableDatabaseProvider.
func (p *Provider) DropDatabase(ctx *sql.Context, name string) error {
	tx := SessionOf(ctx).Txn()
	if _, ok := tx.Database(name); !ok {
		return sql.ErrDatabaseNotFound.New(name)
	}
	if err := p.Extension.DropDatabase(ctx, name); err != nil {
		return err
	}
	for _, key := range tx.Keys(viewKey(name, "")) {
		tx.Remove(key)
	}
	for _, t := range tx.Tables(name) {
		p.layouts.forget(t.ID())
	}
	return tx.DropDatabase(name)
}
