package bind

import (
	"math"
	"slices"
	"strconv"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/internal/column"
)

// query binds a query. The node of the result has just the columns of its fields.
func (b *binder) query(outer *scope, q *parse.Query) *scope { return b.queryIn(outer, q, true) }

// queryIn is query for a caller that says whether the order of the rows matters.
func (b *binder) queryIn(outer *scope, q *parse.Query, ordered bool) *scope {
	outer = b.with(outer, q.With)
	end := ending{orderBy: q.OrderBy, limit: q.Limit, ordered: ordered || q.Limit != nil}
	var s *scope
	if sel, ok := q.Body.(*parse.Select); ok {
		k := newBlock(outer)
		k.selects = true
		from := b.from(outer, k, sel.From)
		from.requireTables(q.Locked)
		s = b.selectFrom(from, sel, end)
	} else {
		s = b.end(outer, b.body(outer, q.Body, end.ordered && len(q.OrderBy) == 0), end)
	}
	s.node = outer.shared(s.node)
	return s
}

// ending is the clauses that may follow any body.
type ending struct {
	orderBy []parse.Order
	limit   *parse.Limit
	ordered bool
}

func (b *binder) body(outer *scope, body parse.Body, ordered bool) *scope {
	b.proceed()
	switch body := body.(type) {
	case *parse.Query:
		return b.queryIn(outer, body, ordered)
	case *parse.SetOp:
		return b.setOperation(outer, body)
	case *parse.Values:
		return b.values(outer, body)
	}
	return b.queryIn(outer, &parse.Query{Body: body}, ordered)
}

// end orders and limits a result.
func (b *binder) end(outer, result *scope, end ending) *scope {
	if len(end.orderBy) == 0 {
		result.node = b.limit(result.node, end.limit)
		return result
	}
	s := &scope{outer: outer, block: newBlock(outer), node: result.node, fields: result.fields}
	s.block.combined = true
	return b.selectFrom(s, &parse.Select{Items: []parse.Item{{}}}, end)
}

// selectFrom binds the clauses of a SELECT that follow FROM.
func (b *binder) selectFrom(s *scope, sel *parse.Select, end ending) *scope {
	k := s.block
	b.listItems(s, sel.Items)
	k.nameWindows(sel.Windows)
	b.where(s, sel.Where)
	b.groupBy(s, sel)
	for _, it := range k.items {
		b.itemExpr(s, it)
	}
	var out outputs
	if sel.Having != nil {
		leave := k.enter(place{clause: havingClause})
		out.having = plan.Conjuncts(b.condition(s, sel.Having))
		leave()
	}
	b.checkWindows(s, sel.Windows)
	out.order = b.orderBy(s, end.orderBy)
	if !end.ordered || len(k.keys) == 0 && k.isGrouped() {
		out.order = nil
	}
	if len(end.orderBy) == 0 && k.level.ID == 0 && slices.ContainsFunc(sel.GroupBy, func(o parse.Order) bool { return o.Descending }) {
		for i, key := range k.keys {
			out.order = append(out.order, plan.SortKey{Expr: key.expr, Descending: sel.GroupBy[i].Descending})
		}
	}
	out.items = slice.Map(k.items, func(it *item) *plan.Expr { return it.expr })

	if k.isGrouped() {
		b.group(s, &out)
	}
	for _, id := range plan.Reads(out.having...) {
		if name, ok := k.unselected[id]; ok {
			unknownColumn(name, havingClause)
		}
	}
	b.filter(s, out.having)
	b.addWindows(s)
	b.attach(s, out.items...)
	if sel.Distinct {
		b.distinct(s, &out)
	}
	b.sort(s, out.order)
	s.node = b.limit(s.node, end.limit)
	return b.project(s, out.items)
}

// outputs are the expressions of a SELECT that are computed from its groups.
type outputs struct {
	items, having []*plan.Expr
	order         []plan.SortKey
}

// where filters the rows of s by a condition, which may be nil.
func (b *binder) where(s *scope, e parse.Expr) {
	if e == nil {
		return
	}
	defer s.block.enter(place{clause: whereClause})()
	conditions := plan.Conjuncts(b.condition(s, e))
	own := s.own()
	b.dependencies.equalities(conditions, own, own, nil)
	b.filter(s, conditions)
}

// filter keeps the rows of s that pass conditions. Subqueries run only for those that pass the rest.
func (b *binder) filter(s *scope, conditions []*plan.Expr) {
	plain, rest := b.splitPending(s.block, conditions)
	if len(plain) > 0 {
		s.node = &plan.Filter{Input: s.node, Conditions: plain}
	}
	if len(rest) > 0 {
		b.attach(s, rest...)
		s.node = &plan.Filter{Input: s.node, Conditions: rest}
	}
}

// orderAndLimit orders and limits the rows of s.
func (b *binder) orderAndLimit(s *scope, keys []parse.Order, limit *parse.Limit) {
	b.sort(s, b.orderBy(s, keys))
	s.node = b.limit(s.node, limit)
}

func (b *binder) orderBy(s *scope, keys []parse.Order) []plan.SortKey {
	defer s.block.enter(place{clause: orderClause})()
	return slice.Map(keys, func(key parse.Order) plan.SortKey {
		if it := b.itemOf(s, key); it != nil {
			return plan.SortKey{Expr: b.itemValue(s, it), Descending: key.Descending}
		}
		return plan.SortKey{Expr: b.expr(s, key.Expr), Descending: key.Descending}
	})
}

func sortExprs(keys []plan.SortKey) []*plan.Expr {
	return slice.Map(keys, func(key plan.SortKey) *plan.Expr { return key.Expr })
}

func (b *binder) sort(s *scope, keys []plan.SortKey) {
	keys = slices.DeleteFunc(keys, func(key plan.SortKey) bool { return key.Expr.Form == plan.ConstantForm })
	if len(keys) > 0 {
		b.attach(s, sortExprs(keys)...)
		s.node = &plan.Sort{Input: s.node, Keys: keys}
	}
}

func (b *binder) limit(node plan.Node, l *parse.Limit) plan.Node {
	if l == nil {
		return node
	}
	count, ok := b.count(l.Count)
	offset := int64(0)
	if ok && l.Offset != nil {
		offset, ok = b.count(l.Offset)
	}
	if !ok {
		failf(errArguments, "Incorrect arguments to LIMIT: it takes whole numbers that are not negative")
	}
	return &plan.Limit{Input: node, Offset: offset, Count: min(count, math.MaxInt64-offset)}
}

// count returns a number of rows. Some drivers send every argument as a text or a DOUBLE.
func (b *binder) count(e parse.Expr) (n int64, ok bool) {
	if b.isUnknown(e) {
		return 1, true
	}
	x := b.expr(&scope{block: &block{bare: true}}, e)
	if x.Form != plan.ConstantForm || x.Value.Null {
		return 0, false
	}
	_, isArgument := e.(*parse.Placeholder)
	switch v := x.Value; {
	case x.Type.Kind == column.Uint:
		return int64(min(uint64(v.Int), math.MaxInt64)), true
	case x.Type.Kind == column.Int:
		return v.Int, v.Int >= 0
	case isArgument && x.Type.Kind == column.Float:
		return int64(min(v.Float, 1<<62)), v.Float >= 0 && v.Float == math.Trunc(v.Float)
	case isArgument && x.Type.Form() == column.BytesForm:
		u, err := strconv.ParseUint(string(v.Bytes), 10, 64)
		return int64(min(u, math.MaxInt64)), err == nil
	}
	return 0, false
}

// project computes the select list, and returns the scope of the result.
func (b *binder) project(s *scope, exprs []*plan.Expr) *scope {
	node := &plan.Project{Input: s.node, Items: make([]plan.Item, len(exprs))}
	result := &scope{node: node, fields: make([]*field, len(exprs))}
	input, passed := plan.SetOf(s.node.Columns()...), map[plan.ID]bool{}
	for i, e := range exprs {
		it, c := s.block.items[i], e.Column
		if !e.IsColumn() || !input.Has(c.ID) || passed[c.ID] {
			c = b.IDs.New(it.Name, e.Type)
			b.dependencies.define(c, e)
		}
		passed[c.ID], node.Items[i] = true, plan.Item{Column: c, Expr: e}
		f := &field{name: it.Name, column: c, notNull: s.itemNotNull(it)}
		if it.field != nil {
			// Tools read information_schema by the names that it declares, however they spelled them.
			if f.origin = it.field.origin; !it.Aliased && it.field.table != nil && it.field.table.relation != nil && f.origin.database == sql.InformationSchemaDatabaseName {
				f.name = it.field.name
			}
		}
		result.fields[i] = f
	}
	return result
}
