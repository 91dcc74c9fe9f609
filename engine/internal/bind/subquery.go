package bind

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// subquery binds a query inside an expression.
func (b *binder) subquery(s *scope, q *parse.Query) *scope {
	if s.block.bare {
		failf(errUnsupported, "a subquery is not allowed in this expression")
	}
	return b.queryIn(s, q, false)
}

// joinLater makes a subquery a lateral join of the block of s, and returns the join's flag.
func (b *binder) joinLater(s, result *scope, kind plan.JoinKind, flag string, test *plan.Expr) *plan.Expr {
	join := &plan.Join{Kind: kind, Right: result.node, Flag: b.IDs.New(flag, types.Bool), Lateral: true}
	d := &deferred{block: s.block, expr: test, column: join.Flag, join: join, outer: plan.Outer(result.node)}
	b.deferred[join.Flag.ID] = d
	for _, f := range result.fields {
		b.deferred[f.column.ID] = d
	}
	if kind == plan.Single {
		d.column = result.fields[0].column
	}
	return plan.Ref(join.Flag)
}

// scalarSubquery binds a query that stands for a value, or for a row.
func (b *binder) scalarSubquery(s *scope, q *parse.Query) operand {
	result := b.subquery(s, q)
	fields := result.fields
	var found *plan.Expr
	if len(fields) > 1 {
		c := b.IDs.New("found", types.Bool)
		result.node = &plan.Project{Input: result.node, Items: append(slice.Map(result.columns(), plan.Pass), plan.Item{Column: c, Expr: plan.True})}
		result.fields, found = append(slices.Clip(fields), &field{column: c}), plan.Ref(c)
	}
	several := b.joinLater(s, result, plan.Single, "several", nil)
	row := rowOf(slice.Map(fields, func(f *field) *plan.Expr {
		if atMostOneRow(result.node) {
			return plan.Ref(f.column)
		}
		// Several rows are no error in a branch that is not taken.
		return b.call("single", plan.Ref(f.column), several)
	}))
	row.found = found
	return row
}

func atMostOneRow(n plan.Node) bool {
	switch n := n.(type) {
	case *plan.Project:
		return atMostOneRow(n.Input)
	case *plan.Filter:
		return atMostOneRow(n.Input)
	case *plan.With:
		return atMostOneRow(n.Input)
	case *plan.Join:
		return (n.Kind == plan.Single || n.Kind == plan.Mark) && atMostOneRow(n.Left)
	case *plan.Limit:
		return n.Count <= 1
	case *plan.Aggregate:
		return len(n.Keys) == 0
	case *plan.Values:
		return len(n.Rows) <= 1
	}
	return false
}

func (b *binder) exists(s *scope, q *parse.Query) *plan.Expr {
	return b.joinLater(s, b.subquery(s, q), plan.Mark, "exists", nil)
}

// quantified binds IN, ANY and ALL. A comparison holds for all rows unless its opposite holds for any.
func (b *binder) quantified(s *scope, q *parse.Quantified) *plan.Expr {
	left := b.reusable(s.block, b.operand(s, q.Left))
	result := b.subquery(s, q.Query)
	op := lookup(q.Op).Name
	if q.All {
		op = opposite(op)
	}
	right := rowOf(slice.Map(result.columns(), plan.Ref))
	if op != "=" && (left.items != nil || right.items != nil) {
		wrongWidth(1)
	}
	found := b.joinLater(s, result, plan.Mark, "any", b.compare(s.block, op, left, right))
	if q.All {
		return b.call("not", found)
	}
	return found
}

func opposite(op string) string {
	switch op {
	case "=":
		return "<>"
	case "<":
		return ">="
	case "<=":
		return ">"
	case ">":
		return "<="
	case ">=":
		return "<"
	case "<=>":
		failf(errSyntax, "<=> cannot be followed by ALL")
	}
	return "="
}
