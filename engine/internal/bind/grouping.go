package bind

import (
	"reflect"
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// key is an entry of GROUP BY. field is set if it is just a column.
type key struct {
	expr       *plan.Expr
	field      *field
	descending bool
}

func (b *binder) groupBy(s *scope, sel *parse.Select) {
	k := s.block
	defer k.enter(place{clause: groupClause})()
	if sel.Rollup {
		k.level = b.IDs.New("level", types.BigInt)
		k.addResult(k.level, ofAggregate)
	}
	k.keys = slice.Map(sel.GroupBy, func(o parse.Order) key {
		out := b.groupKey(s, o)
		out.descending = o.Descending
		return out
	})
}

func (b *binder) groupKey(s *scope, o parse.Order) key {
	k := s.block
	it := b.itemOf(s, o)
	if it == nil {
		if c, ok := o.Expr.(*parse.Column); ok {
			e, f := b.resolve(s, c)
			return key{expr: e, field: f}
		}
		e := b.expr(s, o.Expr)
		// Each binding of a subquery has columns of its own, so two of them never compare equal.
		if parts, _ := b.needs(k, e.Reads); len(parts) == 0 {
			return key{expr: e}
		}
		i := slices.IndexFunc(k.items, func(it *item) bool { return reflect.DeepEqual(it.Expr, o.Expr) })
		if i < 0 {
			return key{expr: e}
		}
		it = k.items[i]
	}
	if e := b.itemValue(s, it); k.level.ID != 0 && e.Form == plan.ConstantForm {
		it.expr = b.computed(k, it.Name, e) // it is NULL in a total, unlike other constants of its value
	}
	return key{expr: it.expr, field: it.field}
}

// grouping builds an Aggregate, and rewrites the expressions above it in terms of its columns.
type grouping struct {
	*binder
	block *block
	node  *plan.Aggregate
	input plan.Set
	// byHash finds a key by its expression, and passed has the input's columns that the node has too.
	byHash   map[uint64][]plan.Item
	passed   map[plan.ID]bool
	rewriter *plan.Rewriter
	seen     map[*deferred]bool
	columns  map[plan.ID]plan.Column
}

func (b *binder) newGrouping(k *block, input plan.Node) *grouping {
	columns := input.Columns()
	g := &grouping{
		binder: b, block: k, node: &plan.Aggregate{Input: input}, input: plan.SetOf(columns...), byHash: map[uint64][]plan.Item{},
		passed: map[plan.ID]bool{}, seen: map[*deferred]bool{}, columns: make(map[plan.ID]plan.Column, len(columns)),
	}
	for _, c := range columns {
		g.columns[c.ID] = c
	}
	g.rewriter = plan.NewRewriter(func(e *plan.Expr) *plan.Expr {
		if e.Form == plan.ConstantForm {
			return e
		}
		return g.keyFor(e)
	})
	return g
}

// keyFor returns the column of the key that equals e, or nil.
func (g *grouping) keyFor(e *plan.Expr) *plan.Expr {
	for _, key := range g.byHash[e.Hash()] {
		if plan.Equal(key.Expr, e) {
			return plan.Ref(key.Column)
		}
	}
	return nil
}

func (g *grouping) addKey(e *plan.Expr) *plan.Expr {
	item := plan.Item{Column: e.Column, Expr: e}
	if e.IsColumn() && g.input.Has(e.Column.ID) && !g.passed[e.Column.ID] {
		g.passed[e.Column.ID] = true
	} else {
		item.Column = g.IDs.New(e.String(), e.Type)
		g.dependencies.define(item.Column, e)
	}
	g.node.Keys, g.byHash[e.Hash()] = append(g.node.Keys, item), append(g.byHash[e.Hash()], item)
	return plan.Ref(item.Column)
}

// above rewrites e. Any other column of the input that it reads is shown to loose, and then
// taken from the group's first row.
func (g *grouping) above(e *plan.Expr, loose func(plan.ID)) *plan.Expr {
	e = g.rewriter.Rewrite(e)
	g.carry(e.Reads, loose)
	return e
}

func anyColumn(plan.ID) {}

func (g *grouping) carry(columns plan.Set, loose func(plan.ID)) {
	for _, id := range columns {
		if d := g.pending(g.block, id); d != nil && !g.seen[d] {
			g.seen[d] = true
			if d.anyValue {
				d.expr = g.above(d.expr, anyColumn)
			} else if d.expr != nil {
				d.expr = g.above(d.expr, loose)
			}
			g.carry(d.outer, loose)
		}
		if !g.input.Has(id) {
			continue
		}
		if loose(id); !g.passed[id] {
			g.passed[id], g.node.Carried = true, append(g.node.Carried, plan.Pass(g.columns[id]))
		}
	}
}

// group adds the grouping of a SELECT to the node of s.
func (b *binder) group(s *scope, out *outputs) {
	k := s.block
	inputs := slice.Map(k.keys, func(key key) *plan.Expr { return key.expr })
	for _, a := range k.aggregations {
		inputs = append(inputs, a.Args...)
	}
	b.attach(s, inputs...)
	g := b.newGrouping(k, s.node)
	g.node.Aggregations, g.node.Level = k.aggregations, k.level
	for _, key := range k.keys {
		if k.level.ID != 0 || g.keyFor(key.expr) == nil {
			g.addKey(key.expr)
		}
	}
	keys := plan.SetOf(g.node.Columns()[:len(g.node.Keys)]...)

	fixed := &fullGrouping{binder: b, scope: s, keys: keys}
	for i, e := range out.items {
		out.items[i] = g.above(e, fixed.demand(i, "SELECT list"))
	}
	out.having = slice.Map(out.having, func(e *plan.Expr) *plan.Expr { return g.above(e, fixed.demand(0, "HAVING clause")) })
	for i, key := range out.order {
		out.order[i].Expr = g.above(key.Expr, fixed.demand(i, "ORDER BY clause"))
	}
	for i, w := range k.windows {
		k.windows[i] = plan.MapExprs(w, func(e *plan.Expr) *plan.Expr { return g.above(e, fixed.demand(i, "window")) }).(*plan.Window)
	}

	s.node = g.node
	if k.level.ID == 0 {
		b.dependencies.add(keys, plan.SetOf(g.node.Columns()...))
		return
	}
	// Each total follows its groups.
	var order []plan.SortKey
	for i, item := range g.node.Keys {
		order = append(order, plan.SortKey{Expr: b.isTotal(k, i)}, plan.SortKey{Expr: plan.Ref(item.Column), Descending: k.keys[i].descending})
	}
	b.sort(s, order)
}

// isTotal is true in the rows that total over key i.
func (b *binder) isTotal(k *block, i int) *plan.Expr {
	return b.call("<=", plan.Ref(k.level), plan.Int(int64(i)))
}

// rolledUp binds GROUPING: a bit for each argument, set in the rows that total over it.
func (b *binder) rolledUp(s *scope, c *parse.Call) *plan.Expr {
	k := s.block
	if k.level.ID == 0 || len(k.keys) == 0 || !k.takesAggregates() {
		failf(errGroupFunction, "Invalid use of group function: GROUPING needs GROUP BY ... WITH ROLLUP")
	}
	if len(c.Args) == 0 || len(c.Args) > 63 {
		failf(errArgumentCount, "Incorrect parameter count in the call to native function 'grouping'")
	}
	defer k.enter(place{clause: orderClause})()
	var bits *plan.Expr
	for n, arg := range c.Args {
		e := b.expr(s, arg)
		i := slices.IndexFunc(k.keys, func(key key) bool { return plan.Equal(key.expr, e) })
		if i < 0 {
			failf(errGroupingArgument, "Argument #%d of GROUPING function is not in GROUP BY", n+1)
		}
		bit := must(plan.Case(b.Env, b.isTotal(k, i), plan.Int(1<<(len(c.Args)-1-n)), plan.Int(0)))
		if n > 0 {
			bit = b.call("+", bits, bit)
		}
		bits = bit
	}
	return bits
}

// distinct groups the rows of s by the select list. What else ORDER BY reads comes from each group's first row.
func (b *binder) distinct(s *scope, out *outputs) {
	g := b.newGrouping(s.block, s.node)
	for i, e := range out.items {
		if out.items[i] = g.keyFor(e); out.items[i] == nil || e.Volatile() {
			out.items[i] = g.addKey(e)
		}
	}
	for i, key := range out.order {
		out.order[i].Expr = g.above(key.Expr, anyColumn)
	}
	s.node = g.node
}
