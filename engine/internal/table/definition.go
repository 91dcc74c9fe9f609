// Package table writes stored tables, a batch of rows at a time.
//
// Every new row, from any statement or file, goes through an Inserter, and every changed
// one through the same steps:
//
//	values ─► column types ─► defaults ─► AUTO_INCREMENT ─► generated ─► CHECK ─► keys ─► Writer
//
// Rows that exist are named by position, never by value. Only a batch that meets a
// taken key, or that changes a key, goes on a row at a time.
package table

import (
	"fmt"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/storage"
)

// Definition is what the rows of a table must obey. Sessions share it, so it never changes.
type Definition struct {
	Name    string
	Columns []Column
	// Checks are the enforced ones.
	Checks []Check
	// Keys are the unique keys, the primary one first.
	Keys []storage.Key
	// AutoIncrement is a column, or -1.
	AutoIncrement int
}

// Column is a column of a Definition. An expression that it lacks is nil.
type Column struct {
	bind.Column
	// Computed is the default of the column, or with Generated what it always holds.
	Computed, OnUpdate *Expression
}

// Check is a CHECK constraint.
type Check struct {
	Name      string
	Condition *Expression
}

// Expression is an expression of a definition. One that cannot be parsed fails only
// the statements that need it, so that its table can still be read and altered.
type Expression struct {
	tree parse.Expr
	err  error
}

// NewExpression returns nil for an empty text.
func NewExpression(text string) *Expression {
	if text == "" {
		return nil
	}
	tree, err := parse.ExprOf(text, parse.Mode{})
	if err != nil {
		err = fmt.Errorf("in the table's expression %s: %w", text, err)
	}
	return &Expression{tree, err}
}

// Scope binds the expressions of a definition over its columns, for one statement.
type Scope struct {
	def     *Definition
	binder  *bind.Binder
	names   []string
	columns []plan.Column
}

// NewScope returns the scope of d's columns.
func NewScope(d *Definition, binder *bind.Binder) *Scope {
	s := &Scope{def: d, binder: binder, names: make([]string, len(d.Columns)), columns: make([]plan.Column, len(d.Columns))}
	for i := range d.Columns {
		c := &d.Columns[i]
		s.names[i], s.columns[i] = c.Name, binder.IDs.New(c.Name, c.Type)
	}
	return s
}

// Bind binds an expression whose value goes to column at, or with -1 to none.
func (s *Scope) Bind(e *Expression, at int) (*plan.Expr, error) {
	if e.err != nil {
		return nil, e.err
	}
	tree := e.tree
	if at >= 0 {
		tree = bind.Storing(tree, s.def.Columns[at].Type)
	}
	return s.binder.Expr(tree, s.def.Name, s.names, s.columns)
}

// Reads lists the columns that a bound expression reads.
func (s *Scope) Reads(e *plan.Expr) []int {
	columns := make([]int, len(e.Reads))
	for i, id := range e.Reads {
		columns[i] = int(id - s.columns[0].ID) // NewScope numbered them in order
	}
	return columns
}
