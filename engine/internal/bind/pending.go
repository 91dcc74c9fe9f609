package bind

import (
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// Binder binds one statement.
type Binder struct {
	Env     *fn.Env
	Catalog Catalog
	IDs     *plan.IDs
	// Arguments are the values of the placeholders.
	Arguments []*plan.Expr
	// Approximate binds COUNT(DISTINCT x) as APPROX_DISTINCT(x).
	Approximate bool
}

// Query is a bound SELECT.
type Query struct {
	Node   plan.Node
	Fields []Field
}

// Field is a column of a result.
type Field struct {
	// Column is one of the node's, and Name what the client is told.
	Column  plan.Column
	Name    string
	NotNull bool
	// These are set for a column that comes straight from a table.
	Database, Table, TableAlias, Source string
}

// func (b *Binder) Query(q parse.Query) (*Query, error)
//
// Expr binds an expression without subqueries over the columns of a table:
// func (b *Binder) Expr(e parse.Expr, table string, names []string, columns []plan.Column) (*plan.Expr, error)
