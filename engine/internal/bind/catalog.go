package bind

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// Catalog is the tables that one statement sees, and what its user may do with them.
type Catalog interface {
	// Database returns the current database, or "".
	Database() string
	// Relation finds a table or a view, whatever the user's grants.
	Relation(database, name string) (*Relation, error)
	// Allowed reports whether the user has a privilege on a column. An empty column
	// asks for it on any column of the table.
	Allowed(privilege sql.PrivilegeType, database, table, column string) bool
	// User names the user and the host, for an error.
	User() (name, host string)
}

// Relation is a table or a view. It has one of Table, View and Plan.
type Relation struct {
	Database, Name string
	Columns        []Column
	// Keys lists the columns of the primary key and of each unique key.
	Keys [][]int

	Table plan.Table
	// View is the SELECT of an ordinary view. Columns then has only names, or is empty.
	View string
	// Mode is the one that View was written in.
	Mode parse.Mode
	// Plan returns a node that has a column for each of Columns, as a materialized view does.
	Plan func(ids *plan.IDs) (plan.Node, error)
}

// Column is a column of a Relation.
type Column struct {
	Name    string
	Type    types.Type
	NotNull bool
	// Hidden leaves it out of *.
	Hidden bool
	// Default and Generated are expressions, as the definition has them, or empty.
	Default, Generated string
	// Virtual says that the table does not hold the values of Generated.
	Virtual bool
	// AutoIncrement says that the table numbers the rows that have no value for it.
	AutoIncrement bool
	// PrimaryKey says that it is a part of that key.
	PrimaryKey bool
}
