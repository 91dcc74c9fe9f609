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

// written is a column of a FROM or of a SELECT list, and what it is made of.
type written struct {
	name     string
	mentions []mention
}

// writtenQuery returns the columns of a query that the binder has accepted, and the
// mentions in its GROUP BY. ctes are those that it sees.
func writtenQuery(q *parse.Query, ctes []parse.CTE, table []plan.Column) (columns []written, keys []mention) {
	if q.With != nil {
		ctes = slices.Concat(ctes, q.With.Tables)
	}
	if inner, ok := q.Body.(*parse.Query); ok {
		return writtenQuery(inner, ctes, table)
	}
	s, ok := q.Body.(*parse.Select)
	if !ok {
		return nil, nil
	}
	from, keys := writtenFrom(s.From, ctes, table)
	for _, item := range s.Items {
		if item.Expr == nil {
			columns = append(columns, from...)
		} else {
			columns = append(columns, written{item.Name, mentions(item.Expr, from)})
		}
	}
	for _, key := range s.GroupBy {
		if key.Position > 0 {
			keys = append(keys, columns[key.Position-1].mentions...)
		} else {
			keys = append(keys, mentions(key.Expr, slices.Concat(from, columns))...)
		}
	}
	return columns, keys
}

func writtenFrom(from parse.Table, ctes []parse.CTE, table []plan.Column) (columns []written, keys []mention) {
	derived, ok := from.(*parse.Derived)
	if ref, named := from.(*parse.TableRef); named && ref.Database == "" {
		for i, cte := range slices.Backward(ctes) {
			if strings.EqualFold(cte.Name, ref.Name.Name) {
				derived, ctes, ok = &parse.Derived{Query: cte.Query, Columns: cte.Columns}, ctes[:i], true
				break
			}
		}
	}
	if !ok {
		for place, c := range table {
			columns = append(columns, written{c.Name, []mention{{place, true}}})
		}
		return columns, nil
	}
	columns, keys = writtenQuery(derived.Query, ctes, table)
	for i := range min(len(columns), len(derived.Columns)) {
		columns[i].name = derived.Columns[i]
	}
	return columns, keys
}

// mentions takes each name in e for the first of columns that has it.
func mentions(e parse.Expr, columns []written) (all []mention) {
	if c, ok := e.(*parse.Column); ok {
		if i := slices.IndexFunc(columns, func(w written) bool { return strings.EqualFold(w.name, c.Name) }); i >= 0 {
			return columns[i].mentions
		}
	}
	for _, part := range partsOf(e) {
		for _, m := range mentions(part, columns) {
			if m.alone = false; !slices.Contains(all, m) {
				all = append(all, m)
			}
		}
	}
	return all
}

// partsOf lists the operands of an expression. Some may be nil.
func partsOf(e parse.Expr) []parse.Expr {
	switch e := e.(type) {
	case *parse.Call:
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
