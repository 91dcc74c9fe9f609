package bind

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/engine/internal/table/assign"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// MySQL's numbers for the errors of a write.
const (
	errUnknownTarget  = 1109
	errColumnTwice    = 1110
	errValueCount     = 1136
	errNotUpdatable   = 1288
	errNotInsertable  = 1471
	errGeneratedValue = 3105
	errFieldEnds      = 1083
)

// Assignment gives a column of a table the value of a column of a plan.
type Assignment struct {
	Column int
	Value  plan.Column
	// NoDefault is set for DEFAULT if the column has none, or is generated. Value is then NULL.
	NoDefault bool
}

// Program computes Results for rows in hand. Node reads them from Input, which has no Table.
type Program struct {
	Input   *plan.Scan
	Node    plan.Node
	Results []plan.Column
}

// Returning is RETURNING: a query of the rows that a statement wrote.
type Returning struct {
	*Query
	// Rows must hold those rows, with every column of their table, before the query is optimised.
	Rows []scan.Part
}

// Name implements plan.Table.
func (r *Returning) Name() string { return "returning" }

// Parts implements plan.Table.
func (r *Returning) Parts() ([]scan.Part, bool, error) { return r.Rows, true, nil }

// Read implements plan.Table.
func (r *Returning) Read(_ context.Context, _ []int, visit func([]scan.Part) error) error {
	return visit(r.Rows)
}

// returning binds the items of RETURNING, and returns nil if there are none.
func (b *binder) returning(r *Relation, alias string, items []parse.Item) *Returning {
	if len(items) == 0 {
		return nil
	}
	out := new(Returning)
	s, input := b.rowScope(b.top(), r, alias)
	input.Table = out
	out.Query = b.selectFrom(s, &parse.Select{Items: items}, ending{}).result()
	return out
}

// rowScope returns the scope of a new block over rows in hand that have the columns of r.
func (b *binder) rowScope(outer *scope, r *Relation, alias string) (*scope, *plan.Scan) {
	input := &plan.Scan{Fields: b.columnsOf(r)}
	s := b.described(fromContext{outer: outer, block: newBlock(outer)}, r, alias, input, input.Fields)
	s.tables[0].relation = r
	return s, input
}

func (b *binder) columnsOf(r *Relation) []plan.Column {
	return slice.Map(r.Columns, func(c Column) plan.Column { return b.IDs.New(c.Name, c.Type) })
}

// destination finds the table that rows are added to.
func (b *binder) destination(name parse.Name, replace bool) *Relation {
	database := cmp.Or(name.Database, b.Catalog.Database())
	if database == "" {
		failf(errNoDatabase, "No database selected")
	}
	b.mayWrite(sql.PrivilegeType_Insert, database, name.Name)
	if replace {
		b.mayWrite(sql.PrivilegeType_Delete, database, name.Name)
	}
	r := b.relation(database, name.Name, false)
	if r.View != "" {
		failf(errNotInsertable, "The target table %s of the INSERT is not insertable-into: it is a view", r.Name)
	}
	return r
}

func (b *binder) mayWrite(privilege sql.PrivilegeType, database, name string) {
	if !b.Catalog.Allowed(privilege, database, name, "") {
		b.denyTable(privilege.String(), name)
	}
}

// index returns the place of a column that a statement names.
func (r *Relation) index(name string) int {
	at := slices.IndexFunc(r.Columns, func(c Column) bool { return strings.EqualFold(c.Name, name) })
	if at < 0 {
		unknownColumn(name, fieldList)
	}
	return at
}

// Places returns the places of the named columns, or with nil of all that are visible.
func (r *Relation) Places(names []string) (_ []int, err error) {
	defer catch(&err)
	places := make([]int, 0, len(r.Columns))
	for at := 0; names == nil && at < len(r.Columns); at++ {
		if !r.Columns[at].Hidden {
			places = append(places, at)
		}
	}
	for i, name := range names {
		at := i // lists mostly follow the table
		if i >= len(r.Columns) || r.Columns[i].Name != name {
			at = r.index(name)
		}
		if slices.Contains(places, at) {
			failf(errColumnTwice, "Column '%s' specified twice", name)
		}
		places = append(places, at)
	}
	return places, nil
}

// IsDefault reports whether e is the bare word DEFAULT.
func IsDefault(e parse.Expr) bool {
	d, ok := e.(*parse.Default)
	return ok && d.Column == nil
}

// GeneratedError is the error for a value that is given to a generated column.
func GeneratedError(table, name string) error {
	return mysql.NewSQLError(errGeneratedValue, mysql.SSUnknownSQLState, "The value specified for generated column '%s' in table '%s' is not allowed.", name, table)
}

// Storing returns e as it is bound for a column of type t. The present goes to a TIMESTAMP as an instant.
func Storing(e parse.Expr, t types.Type) parse.Expr {
	if c, ok := e.(*parse.Call); ok && t.Kind == column.Timestamp && c.Database == "" && c.Over == nil {
		if f, ok := fn.Lookup(c.Name); ok && f.Name == "now" {
			return &parse.Call{Name: assign.Now, Args: c.Args}
		}
	}
	return e
}

// assignment binds a value for f, which from then on has that value as its column holds it.
func (b *binder) assignment(s *scope, f *field, value parse.Expr) Assignment {
	r, a := f.table.relation, Assignment{Column: f.index}
	c := &r.Columns[f.index]
	e := plan.Null(c.Type)
	switch {
	case !IsDefault(value) && c.Generated != "":
		fail(GeneratedError(r.Name, c.Name))
	case !IsDefault(value):
		e = b.expr(s, Storing(value, c.Type))
	case c.Default == "":
		a.NoDefault = true
	default:
		// A default reads its row whatever the user may read.
		row := &scope{block: &block{bare: true}}
		row.add(r.Name, r.names(), slice.Map(f.table.fields, func(f *field) plan.Column { return f.column }))
		e = b.expr(row, Storing(must(parse.ExprOf(c.Default, parse.Mode{})), c.Type))
	}
	a.Value = b.postpone(&deferred{block: s.block, expr: e}, c.Name).Column
	if c.Generated == "" {
		stored := must(assign.Stored(b.Env, plan.Ref(a.Value), c.Type))
		f.column = b.postpone(&deferred{block: s.block, expr: stored}, c.Name).Column
	}
	return a
}

// assigned finds the field that an assignment names.
func (s *scope) assigned(c *parse.Column) *field {
	f := s.find(c)
	if f == nil {
		unknownColumn(spell(c), fieldList)
	}
	return f
}

// compute adds the values of assignments to the node of s, and lists them.
func (b *binder) compute(s *scope, assignments []Assignment) []plan.Column {
	values := assignedValues(assignments)
	b.attach(s, slice.Map(values, plan.Ref)...)
	return values
}

func assignedValues(assignments []Assignment) []plan.Column {
	return slice.Map(assignments, func(a Assignment) plan.Column { return a.Value })
}
