package catalog

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// Builder executes the plan nodes that the catalog runs in its own way. For any
// other node it returns a nil iterator.
type Builder struct {
	// Default is go-mysql-server's builder, with no priority builder of its own.
	Default sql.NodeExecBuilder
}

// Build implements sql.NodeExecBuilder.
func (b Builder) Build(ctx *sql.Context, node sql.Node, row sql.Row) (sql.RowIter, error) {
	s, ok := ctx.Session.(*Session)
	if !ok {
		return nil, nil
	}
	switch n := node.(type) {
	case *plan.StartTransaction:
		return done(s.startTransaction(ctx, n.TransChar == sql.ReadOnly))
	case *plan.Commit:
		return done(s.Commit())
	case *plan.Rollback:
		s.Rollback()
		return done(nil)
	case *plan.CreateSavepoint:
		s.createSavepoint(n.Name)
		return done(nil)
	case *plan.RollbackSavepoint:
		return done(s.leaveSavepoint(n.Name, true))
	case *plan.ReleaseSavepoint:
		return done(s.leaveSavepoint(n.Name, false))
	case *plan.AddColumn:
		// go-mysql-server would go on to update every row.
		return done(addColumn(ctx, n))
	case *plan.CreateTable:
		return b.createTable(ctx, n, row)
	case *plan.CreateForeignKey:
		return done(addForeignKeys(ctx, n.FkDef.Database, n.FkDef.Table, n.FkDef))
	case *plan.ShowCreateTable:
		return b.showCreateTable(ctx, n, row)
	}
	return nil, nil
}

func done(err error) (sql.RowIter, error) {
	if err != nil {
		return nil, err
	}
	return sql.RowsToRowIter(sql.Row{types.NewOkResult(0)}), nil
}

func addColumn(ctx *sql.Context, n *plan.AddColumn) error {
	t, err := FindTable(ctx, n.Database().Name(), n.Table.(sql.Nameable).Name())
	if err != nil {
		return err
	}
	return t.AddColumn(ctx, n.Column(), n.Order(ctx))
}

// createTable adds a table's foreign keys apart, as go-mysql-server would check them.
func (b Builder) createTable(ctx *sql.Context, n *plan.CreateTable, row sql.Row) (sql.RowIter, error) {
	if len(n.ForeignKeys()) == 0 {
		return nil, nil
	}
	if _, exists, err := n.Db.GetTableInsensitive(ctx, n.Name()); exists || err != nil {
		return nil, err
	}
	bare := plan.NewCreateTable(n.Db, n.Name(), n.IfNotExists(), n.Temporary(), &plan.TableSpec{
		Schema: n.PkSchema(), IdxDefs: n.Indexes(), ChDefs: n.Checks(), Collation: n.Collation, TableOpts: n.TableOpts,
	})
	if _, err := b.Default.Build(ctx, bare, row); err != nil {
		return nil, err
	}
	return done(addForeignKeys(ctx, n.Db.Name(), n.Name(), n.ForeignKeys()...))
}

func addForeignKeys(ctx *sql.Context, database, name string, keys ...*sql.ForeignKeyConstraint) error {
	t, err := FindTable(ctx, database, name)
	if err != nil {
		return err
	}
	for _, key := range keys {
		if err := t.AddForeignKey(ctx, *key); err != nil {
			return err
		}
	}
	return nil
}
