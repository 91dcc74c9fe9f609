package bind

import (
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// expr binds an expression that has one value. If it holds subqueries, pass it to attach.
func (b *binder) expr(s *scope, e parse.Expr) *plan.Expr {
	if s.special != nil {
		if out := s.special(e); out != nil {
			return out
		}
	}
	switch e := e.(type) {
	case *parse.Literal:
		return b.literal(e)
	case *parse.Placeholder:
		if b.isUnknown(e) {
			return plan.Null(types.Null)
		}
		return b.Arguments[e.Index]
	case *parse.Column:
		out, _ := b.resolve(s, e)
		return out
	case *parse.Variable:
		return b.variable(e)
	case *parse.Assign:
		return b.assignVariable(s, e)
	case *parse.Call:
		return b.function(s, e, false)
	case *parse.And:
		return plan.And(b.conditions(s, e.Terms)...)
	case *parse.Or:
		return plan.Or(b.conditions(s, e.Terms)...)
	case *parse.Case:
		return b.caseExpr(s, e)
	case *parse.Cast:
		return b.cast(s, e)
	case *parse.Collate:
		return must(plan.Collate(b.Env, b.expr(s, e.Value), collationNamed(e.Collation)))
	case *parse.Row, *parse.Subquery:
		return b.operand(s, e).scalar()
	case *parse.Exists:
		return b.exists(s, e.Query)
	case *parse.Quantified:
		return b.quantified(s, e)
	case *parse.Default:
		return b.defaultValue(s, e)
	case *parse.Inserted:
		return b.inserted(s, e)
	}
	panic("bind: unknown kind of expression")
}

func (b *binder) exprs(s *scope, exprs []parse.Expr) []*plan.Expr {
	return slice.Map(exprs, func(e parse.Expr) *plan.Expr { return b.expr(s, e) })
}

func (b *binder) condition(s *scope, e parse.Expr) *plan.Expr {
	return must(plan.Truth(b.Env, b.expr(s, e)))
}

func (b *binder) conditions(s *scope, exprs []parse.Expr) []*plan.Expr {
	return slice.Map(exprs, func(e parse.Expr) *plan.Expr { return b.condition(s, e) })
}

// isUnknown reports whether e is a placeholder that has no value yet.
func (b *binder) isUnknown(e parse.Expr) bool {
	p, ok := e.(*parse.Placeholder)
	return ok && p.Index >= len(b.Arguments)
}

func (b *binder) caseExpr(s *scope, c *parse.Case) *plan.Expr {
	var operand *plan.Expr
	if c.Operand != nil {
		operand = b.once(s.block, b.expr(s, c.Operand))
	}
	args := make([]*plan.Expr, 0, 2*len(c.Whens)+1)
	for _, w := range c.Whens {
		when := b.expr(s, w.When)
		if operand != nil {
			when = b.call("=", operand, when)
		}
		args = append(args, when, b.expr(s, w.Then))
	}
	otherwise := plan.Null(types.Null)
	if c.Else != nil {
		otherwise = b.expr(s, c.Else)
	}
	return must(plan.Case(b.Env, append(args, otherwise)...))
}

// defaultValue binds DEFAULT(column).
func (b *binder) defaultValue(s *scope, d *parse.Default) *plan.Expr {
	if d.Column == nil {
		failf(errSyntax, "DEFAULT stands alone only as the whole value of a column in an INSERT or an UPDATE")
	}
	e, f := b.resolve(s, d.Column)
	if f == nil || f.table == nil || f.table.relation == nil || f.table.relation.Table == nil {
		return plan.Null(e.Type)
	}
	c := f.table.relation.Columns[f.index]
	if c.Default == "" && c.NotNull {
		failf(errNoDefault, "Field '%s' doesn't have a default value", c.Name)
	}
	if c.Default == "" {
		return plan.Null(c.Type)
	}
	row := &scope{block: &block{bare: true}, fields: f.table.fields, tables: []*source{f.table}}
	return must(plan.Convert(b.Env, b.expr(row, must(parse.ExprOf(c.Default, parse.Mode{}))), c.Type))
}

// inserted binds VALUES(column), which is NULL outside ON DUPLICATE KEY UPDATE.
func (b *binder) inserted(s *scope, v *parse.Inserted) *plan.Expr {
	for at := s.outer; at != nil; at = at.outer {
		if at.special == nil {
			continue
		}
		if e := at.special(v); e != nil {
			return e
		}
	}
	e, _ := b.resolve(s, v.Column)
	return plan.Null(e.Type)
}
