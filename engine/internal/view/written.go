package view

import (
	"slices"
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// mention is a column of the table in the text of a key. The stored layout follows
// the text, of which a plan may have folded a part away or changed the order.
type mention struct {
	place int  // in the table
	alone bool // the key is written as just this column
}

// text is a SELECT that the binder has accepted, with the CTEs that it sees.
type text struct {
	*parse.Select
	ctes  []parse.CTE
	input []plan.Column
}

func textOf(q *parse.Query, ctes []parse.CTE, input []plan.Column) *text {
	if q.With != nil {
		ctes = slices.Concat(ctes, q.With.Tables)
	}
	switch body := q.Body.(type) {
	case *parse.Query:
		return textOf(body, ctes, input)
	case *parse.Select:
		return &text{body, ctes, input}
	}
	return nil
}

// from returns the query in FROM and the names given to its columns, or nil for the table.
func (t *text) from() (_ *text, renamed []string) {
	switch from := t.From.(type) {
	case *parse.Derived:
		return textOf(from.Query, t.ctes, t.input), from.Columns
	case *parse.TableRef:
		for i, cte := range slices.Backward(t.ctes) {
			if from.Database == "" && strings.EqualFold(cte.Name, from.Name.Name) {
				return textOf(cte.Query, t.ctes[:i], t.input), cte.Columns
			}
		}
	}
	return nil, nil
}

// keys lists the columns in GROUP BY, in the order in which they are written.
func (t *text) keys() (all []mention) {
	if inner, _ := t.from(); len(t.GroupBy) == 0 && inner != nil {
		return inner.keys()
	}
	for _, key := range t.GroupBy {
		found, known := t.mentions(key.Expr), false
		if c, ok := key.Expr.(*parse.Column); ok {
			if found, known = t.column(c.Name); !known {
				found, _ = t.item(c.Name)
			}
		} else if key.Position > 0 {
			found = t.itemAt(key.Position - 1)
		}
		all = append(all, found...)
	}
	return all
}

func (t *text) mentions(e parse.Expr) (all []mention) {
	if c, ok := e.(*parse.Column); ok {
		all, _ = t.column(c.Name)
		return all
	}
	for _, part := range partsOf(e) {
		for _, m := range t.mentions(part) {
			if m.alone = false; !slices.Contains(all, m) {
				all = append(all, m)
			}
		}
	}
	return all
}

// column returns what a column of FROM is made of.
func (t *text) column(name string) (_ []mention, known bool) {
	inner, renamed := t.from()
	switch {
	case inner == nil:
		place := slices.IndexFunc(t.input, func(c plan.Column) bool { return strings.EqualFold(c.Name, name) })
		if place < 0 {
			return nil, false
		}
		return []mention{{place, true}}, true
	case len(renamed) == 0:
		return inner.item(name)
	}
	i := slices.IndexFunc(renamed, func(given string) bool { return strings.EqualFold(given, name) })
	return inner.itemAt(i), i >= 0
}

func (t *text) item(name string) (_ []mention, known bool) {
	if i := slices.IndexFunc(t.Items, func(it parse.Item) bool { return it.Expr != nil && strings.EqualFold(it.Name, name) }); i >= 0 {
		return t.mentions(t.Items[i].Expr), true
	} else if slices.ContainsFunc(t.Items, isStar) {
		return t.column(name)
	}
	return nil, false
}

// itemAt gives nothing past a star, and so leaves the order of those columns to the plan.
func (t *text) itemAt(i int) []mention {
	if i < 0 || i >= len(t.Items) || slices.ContainsFunc(t.Items[:i+1], isStar) {
		return nil
	}
	return t.mentions(t.Items[i].Expr)
}

func isStar(it parse.Item) bool { return it.Expr == nil }

// partsOf lists the operands of an expression. Some may be nil.
func partsOf(e parse.Expr) []parse.Expr {
	switch e := e.(type) {
	case *parse.Call:
		if e.Name == "timestampadd" && len(e.Args) == 3 { // in the order of DATE_ADD
			return []parse.Expr{e.Args[2], e.Args[1]}
		}
		return e.Args
	case *parse.And:
		return e.Terms
	case *parse.Or:
		return e.Terms
	case *parse.Row:
		return e.Items
	case *parse.Cast:
		return []parse.Expr{e.Value}
	case *parse.Collate:
		return []parse.Expr{e.Value}
	case *parse.Case:
		parts := []parse.Expr{e.Operand}
		for _, branch := range e.Whens {
			parts = append(parts, branch.When, branch.Then)
		}
		return append(parts, e.Else)
	}
	return nil
}
