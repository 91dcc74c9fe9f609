package catalog

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	gms "github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/parse/lex"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/table"
)

// Expression is an expression of a table's definition. go-mysql-server only carries its
// text from the statement to the catalog: it neither reads nor evaluates it.
type Expression struct{ Text string }

// It is a function so that a default made of it is not taken for a literal.
var _ sql.FunctionExpression = Expression{}

// expressionFunction gives go-mysql-server an Expression where it insists on parsing a text.
const expressionFunction = "sketchsql_expression"

func (e Expression) String() string             { return e.Text }
func (Expression) FunctionName() string         { return expressionFunction }
func (Expression) Description() string          { return "an expression of a table's definition" }
func (Expression) Resolved() bool               { return true }
func (Expression) Type(*sql.Context) sql.Type   { return gms.Int64 }
func (Expression) IsNullable(*sql.Context) bool { return true }
func (Expression) Children() []sql.Expression   { return nil }

func (e Expression) Eval(*sql.Context, sql.Row) (any, error) {
	return nil, fmt.Errorf("the expression %s cannot stand in this place", e.Text)
}

func (e Expression) WithChildren(*sql.Context, ...sql.Expression) (sql.Expression, error) {
	return e, nil
}

// WithResolvedChildren implements the grammar's Injectable.
func (e Expression) WithResolvedChildren(context.Context, []any) (any, error) { return e, nil }

// carried spells a call that go-mysql-server resolves to Expression{text}.
func carried(text string) string { return fmt.Sprintf("%s(x'%x')", expressionFunction, text) }

// Function implements sql.FunctionProvider.
func (p *Provider) Function(_ *sql.Context, _, name string) (sql.Function, bool) {
	if name != expressionFunction {
		return nil, false
	}
	return sql.FunctionN{Name: name, Fn: func(ctx *sql.Context, args ...sql.Expression) (sql.Expression, error) {
		if len(args) != 1 {
			return nil, sql.ErrFunctionNotFound.New(name)
		}
		text, err := args[0].Eval(ctx, nil)
		return Expression{Text: fmt.Sprintf("%s", text)}, err
	}}, true
}

// carriedDefault returns a stored default or generated column as go-mysql-server holds it.
// One that is not in brackets is a literal or the present time, which it may read itself.
func carriedDefault(text string, t sql.Type, nullable bool) *sql.ColumnDefaultValue {
	switch {
	case text == "":
		return nil
	case text[0] != '(':
		return sql.NewUnresolvedColumnDefaultValue(text)
	}
	return &sql.ColumnDefaultValue{Expr: Expression{Text: text[1 : len(text)-1]}, OutType: t, ReturnNil: nullable, Parenthesized: true}
}

func quoteName(name string) string { return "`" + strings.ReplaceAll(name, "`", "``") + "`" }

// renamed returns an expression with another name for a column, and whether it reads that column.
func renamed(text, from, to string) (_ string, reads bool) {
	tree, err := parse.ExprOf(text, parse.Mode{})
	if err != nil {
		return text, false
	}
	var out strings.Builder
	done := 0
	l := lex.New(text, lex.Mode{})
	for t := l.Next(); t.Kind != lex.End; t = l.Next() {
		if t.Kind != lex.Word && t.Kind != lex.Name || !strings.EqualFold(l.Value(t), from) {
			continue
		}
		ahead := l
		if next := ahead.Next(); next.Is("(") || next.Is(".") {
			continue
		}
		// A word is a keyword, and not a name, if quoting it changes the meaning.
		start, end := l.Offset()-len(t.Text), l.Offset()
		quoted, err := parse.ExprOf(text[:start]+quoteName(l.Value(t))+text[end:], parse.Mode{})
		if err == nil && reflect.DeepEqual(quoted, tree) {
			out.WriteString(text[done:start] + quoteName(to))
			done, reads = end, true
		}
	}
	return out.String() + text[done:], reads
}

func mentions(text, name string) bool {
	_, reads := renamed(text, name, name)
	return reads
}

// expressions lists the places of the definition's expressions.
func (d *definition) expressions() (all []*string) {
	for i := range d.Columns {
		all = append(all, &d.Columns[i].Default, &d.Columns[i].Generated)
	}
	for i := range d.Checks {
		all = append(all, &d.Checks[i].Expression)
	}
	return slices.DeleteFunc(all, func(text *string) bool { return *text == "" })
}

func readsVariable(text string) bool {
	l := lex.New(text, lex.Mode{})
	for t := l.Next(); t.Kind != lex.End; t = l.Next() {
		if t.Text[0] == '@' {
			return true
		}
	}
	return false
}

// checkExpressions refuses an expression that reads a column before that has its value, and one that
// cannot be bound, unless the definition before, which may be nil, had it too.
func (t *Table) checkExpressions(ctx *sql.Context, before *definition) error {
	known := map[string]bool{}
	if before != nil {
		for _, text := range before.expressions() {
			known[*text] = true
		}
	}
	columns := table.NewScope(t.rules, defining(ctx).Binder)
	for at, c := range t.def.Columns {
		text := cmp.Or(c.Generated, c.Default)
		if text == "" {
			continue
		}
		if readsVariable(text) && !known[text] {
			return mysql.NewSQLError(erDefaultVariable, mysql.SSUnknownSQLState, "Default value expression of column '%s' cannot refer user or system variables.", c.Name)
		}
		e, err := columns.Bind(t.rules.Columns[at].Computed, at)
		if err != nil && known[text] {
			continue
		} else if err != nil {
			return err
		}
		for _, read := range columns.Reads(e) {
			other := t.def.Columns[read]
			switch computed := other.Generated != "" || c.Generated == "" && strings.HasPrefix(other.Default, "("); {
			case read < at || !computed:
			case c.Generated != "":
				return mysql.NewSQLError(erGeneratedOrder, mysql.SSUnknownSQLState, "Generated column can refer only to generated columns defined prior to it.")
			default:
				return mysql.NewSQLError(erDefaultOrder, mysql.SSUnknownSQLState,
					"Default value expression of column '%s' cannot refer to a column defined after it if that column is a generated column or has an expression as default value.", c.Name)
			}
		}
	}
	for _, c := range t.def.Checks {
		if known[c.Expression] {
			continue
		}
		e, err := columns.Bind(table.NewExpression(c.Expression), -1)
		if err != nil {
			return err
		}
		if e.Depends >= fn.OnStatement {
			return mysql.NewSQLError(erCheckFunction, mysql.SSUnknownSQLState, "An expression of a check constraint '%s' contains disallowed function: it must depend only on the row.", c.Name)
		}
	}
	return nil
}

// defining binds and runs the expressions of a table that is being defined.
func defining(ctx *sql.Context) *table.Statement {
	env := *Env(ctx)
	return table.NewStatement(ctx, &bind.Binder{Env: &env, Catalog: Of(ctx), IDs: new(plan.IDs)}, false)
}
