// Package bind turns a parsed statement into a typed plan. Names, types, casts and
// privileges are settled here, by MySQL's rules.
//
// Each function that builds a relation takes the scope around it, and returns a new one: a
// node, and the names of its columns. A SELECT is bound in two steps. First every clause
// becomes expressions over the columns of FROM, in which an aggregate, a window function or
// a subquery is a new column. Then the nodes are stacked in SQL's order, and each subquery is
// joined in just below the first node that reads it.
//
// Inside the package an error travels as a panic, which every exported method catches.
package bind

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// Binder binds one statement.
type Binder struct {
	Env     *fn.Env
	Catalog Catalog
	IDs     *plan.IDs
	// Arguments are the values of the placeholders. Without them each is NULL, and
	// the plan serves only to describe the result.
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
	PrimaryKey, AutoIncrement           bool
	// Default is that column's, as its table's definition has it.
	Default string
}

// Query binds a query.
func (b *Binder) Query(q *parse.Query) (_ *Query, err error) {
	defer catch(&err)
	run := b.start()
	return run.query(run.top(), q).result(), nil
}

// Value binds an expression, which may hold subqueries, as a query of one row and one column.
func (b *Binder) Value(e parse.Expr) (*Query, error) {
	return b.Query(&parse.Query{Body: &parse.Select{Items: []parse.Item{{Expr: e}}}})
}

// Expr binds an expression without subqueries over the columns of a table.
func (b *Binder) Expr(e parse.Expr, table string, names []string, columns []plan.Column) (_ *plan.Expr, err error) {
	defer catch(&err)
	run := b.start()
	s := &scope{block: &block{bare: true}}
	s.add(table, names, columns)
	return run.expr(s, e), nil
}

// binder is the state of one binding.
type binder struct {
	*Binder
	deferred     map[plan.ID]*deferred
	dependencies dependencies
	// views are those being expanded, outermost first.
	views      []*Relation
	expansions int
	// assigned has what := gives to each user variable, by lower-case name.
	assigned map[string]*assignments
}

func (b *Binder) start() *binder { return &binder{Binder: b, deferred: map[plan.ID]*deferred{}} }

// top returns the scope around a statement.
func (b *binder) top() *scope { return &scope{database: b.Catalog.Database()} }

// proceed fails if the statement must stop.
func (b *binder) proceed() { check(b.Env.Stopped()) }

// call binds a scalar function or an operator.
func (b *binder) call(name string, args ...*plan.Expr) *plan.Expr {
	return must(plan.Call(b.Env, name, args...))
}

// setting returns the value of a system variable in the session.
func setting[T any](b *binder, get func(*sql.Context, string) T, name string) (value T) {
	check(b.Env.Session(func(ctx *sql.Context) error {
		value = get(ctx, name)
		return nil
	}))
	return value
}

// result describes the fields of s to a client.
func (s *scope) result() *Query {
	q := &Query{Node: s.node, Fields: make([]Field, len(s.fields))}
	for i, f := range s.fields {
		q.Fields[i] = Field{
			Column: f.column, Name: strings.Clone(f.name), NotNull: f.notNull, Default: f.origin.fallback,
			Database: f.origin.database, Table: f.origin.table, TableAlias: strings.Clone(f.origin.alias), Source: f.origin.column,
			PrimaryKey: f.origin.primaryKey, AutoIncrement: f.origin.autoIncrement,
		}
	}
	return q
}
