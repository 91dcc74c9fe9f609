package bind

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
)

// operand is a side of a comparison: a value, or a row of two or more operands.
type operand struct {
	value *plan.Expr
	items []operand
	// found is NULL if the row is that of a subquery that gave none. It is nil for any other operand.
	found *plan.Expr
}

func rowOf(values []*plan.Expr) operand {
	if len(values) == 1 {
		return operand{value: values[0]}
	}
	return operand{items: slice.Map(values, func(e *plan.Expr) operand { return operand{value: e} })}
}

func (o operand) scalar() *plan.Expr {
	if o.value == nil {
		wrongWidth(1)
	}
	return o.value
}

func wrongWidth(want int) { failf(errOperandColumns, "Operand should contain %d column(s)", want) }

func (b *binder) operand(s *scope, e parse.Expr) operand {
	switch e := e.(type) {
	case *parse.Row:
		if len(e.Items) == 1 {
			return b.operand(s, e.Items[0])
		}
		return operand{items: slice.Map(e.Items, func(e parse.Expr) operand { return b.operand(s, e) })}
	case *parse.Subquery:
		return b.scalarSubquery(s, e.Query)
	}
	return operand{value: b.expr(s, e)}
}

// reusable is once for an operand.
func (b *binder) reusable(k *block, o operand) operand {
	if o.value != nil {
		return operand{value: b.once(k, o.value)}
	}
	return operand{items: slice.Map(o.items, func(o operand) operand { return b.reusable(k, o) })}
}

// pairs lists the values of two operands of one shape side by side.
func pairs(dst [][2]*plan.Expr, left, right operand) [][2]*plan.Expr {
	if len(left.items) != len(right.items) {
		wrongWidth(max(len(left.items), 1))
	}
	if left.value != nil {
		return append(dst, [2]*plan.Expr{left.value, right.value})
	}
	for i, item := range left.items {
		dst = pairs(dst, item, right.items[i])
	}
	return dst
}

// compare binds a comparison. Rows compare by their first values that differ.
func (b *binder) compare(k *block, op string, left, right operand) *plan.Expr {
	all := pairs(nil, left, right)
	each := func(p [2]*plan.Expr) *plan.Expr { return b.call(op, p[0], p[1]) }
	switch {
	case len(all) == 1:
		return each(all[0])
	case op == "<=>":
		terms := slice.Map(all, each)
		for _, found := range []*plan.Expr{left.found, right.found} {
			if found != nil {
				terms = append(terms, b.call("<=>", found, plan.True))
			}
		}
		return plan.And(terms...)
	case op == "=":
		return plan.And(slice.Map(all, each)...)
	case op == "<>":
		return plan.Or(slice.Map(all, each)...)
	}
	last := len(all) - 1
	out := each(all[last])
	for _, p := range slices.Backward(all[:last]) {
		b.proceed()
		l, r := b.once(k, p[0]), b.once(k, p[1])
		out = plan.Or(b.call(op[:1], l, r), plan.And(b.call("=", l, r), out))
	}
	return out
}

// in binds IN with a list.
func (b *binder) in(s *scope, e parse.Expr, list []parse.Expr) *plan.Expr {
	left := b.reusable(s.block, b.operand(s, e))
	if left.value != nil {
		return b.call("in", append([]*plan.Expr{left.value}, b.exprs(s, list)...)...)
	}
	rows := slice.Map(list, func(e parse.Expr) [][2]*plan.Expr { return pairs(nil, left, b.operand(s, e)) })
	if found := b.inTable(s, rows); found != nil {
		return found
	}
	return plan.Or(slice.Map(rows, func(row [][2]*plan.Expr) *plan.Expr {
		b.proceed()
		return plan.And(slice.Map(row, func(p [2]*plan.Expr) *plan.Expr { return b.call("=", p[0], p[1]) })...)
	})...)
}

// manyRows is the length of a list of rows from which a join is quicker than a comparison with each.
const manyRows = 32

// inTable binds IN as a join with a long list of constant rows, or returns nil. The values of
// a column must be of one kind, so that each is compared as it would be alone.
func (b *binder) inTable(s *scope, rows [][][2]*plan.Expr) *plan.Expr {
	if len(rows) < manyRows || s.block.bare || s.block.clause == onClause {
		return nil
	}
	for _, row := range rows {
		for i, p := range row {
			if p[1].Form != plan.ConstantForm || p[1].Type.Kind != rows[0][i][1].Type.Kind {
				return nil
			}
		}
	}
	table := b.valuesOf(slice.Map(rows, func(row [][2]*plan.Expr) []*plan.Expr {
		return slice.Map(row, func(p [2]*plan.Expr) *plan.Expr { return p[1] })
	}))
	tests := make([]*plan.Expr, len(table.fields))
	for i, f := range table.fields {
		tests[i] = b.call("=", rows[0][i][0], plan.Ref(f.column))
	}
	return b.joinLater(s, table, plan.Mark, "in", plan.And(tests...))
}
