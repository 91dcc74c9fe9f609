package bind

import (
	"slices"
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
)

// maxTables is the most tables in one FROM clause.
const maxTables = 256

func (b *binder) join(c fromContext, j *parse.Join) *scope {
	left := b.table(c, j.Left)
	beside := &scope{outer: c.lateral, block: c.block, fields: left.fields, tables: left.tables}
	// Rows that the right side keeps without a match have no left row to be computed from.
	if j.Kind == parse.InnerJoin || j.Kind == parse.LeftJoin {
		c.lateral = beside
	}
	right := b.table(c, j.Right)
	s := c.scope(nil)
	s.tables, s.fields = joinedTables(left.tables, right.tables), slices.Concat(left.fields, right.fields)
	node := &plan.Join{Kind: joinKind(j.Kind), Lateral: beside.read}
	if j.Kind == parse.RightJoin {
		left, right = right, left
	}
	node.Left, node.Right, s.node = left.node, right.node, node

	if j.Natural || len(j.Using) > 0 {
		b.using(s, node, left, right, j)
	} else if j.On != nil {
		b.on(s, node, j.On)
	}

	switch node.Kind {
	case plan.Left:
		b.leftEqualities(node.On, left, right)
		right.mayBeNull()
	case plan.Full:
		s.mayBeNull()
	default:
		if len(node.On) > 0 {
			own := s.own()
			b.dependencies.equalities(node.On, own, own, nil)
		}
	}
	return s
}

func joinKind(kind parse.JoinKind) plan.JoinKind {
	switch kind {
	case parse.InnerJoin:
		return plan.Inner
	case parse.FullJoin:
		return plan.Full
	}
	return plan.Left
}

func joinedTables(left, right []*source) []*source {
	if len(left)+len(right) > maxTables {
		failf(errTooManyTables, "Too many tables; the limit is %d tables in a join", maxTables)
	}
	for _, r := range right {
		database := ""
		if r.relation != nil {
			database = r.relation.Database
		}
		if slices.ContainsFunc(left, func(l *source) bool { return l.is(database, r.alias) }) {
			failf(errDuplicateAlias, "Not unique table/alias: '%s'", r.alias)
		}
	}
	return slices.Concat(left, right)
}

// own returns the columns that the names of s can mean.
func (s *scope) own() plan.Set {
	var ids plan.Set
	for _, t := range s.tables {
		for _, f := range t.fields {
			ids = append(ids, f.column.ID)
		}
	}
	for _, f := range s.fields {
		if f.table == nil {
			ids = append(ids, f.column.ID)
		}
	}
	slices.Sort(ids)
	return ids
}

// leftEqualities records what the conditions of a left join say of its right side.
func (b *binder) leftEqualities(on []*plan.Expr, left, right *scope) {
	l, r := left.own(), right.own()
	b.dependencies.equalities(on, r, l.Union(r), plan.Reads(on...).Intersect(l))
}

// on binds the condition of a join, which is the node of s.
func (b *binder) on(s *scope, node *plan.Join, on parse.Expr) {
	defer s.block.enter(place{clause: onClause})()
	conditions := plan.Conjuncts(b.condition(s, on))
	if node.Kind == plan.Inner {
		plain, rest := b.splitPending(s.block, conditions)
		node.On = plain
		b.filter(s, rest)
		return
	}
	node.On = conditions
	parts, _ := b.needs(s.block, plan.Reads(conditions...))
	for _, d := range parts {
		reads := d.reads()
		readsLeft := reads.Meets(plan.SetOf(node.Left.Columns()...))
		readsRight := reads.Meets(plan.SetOf(node.Right.Columns()...))
		if readsLeft && !readsRight && d.join != nil {
			node.Left = b.attachTo(node.Left, []*deferred{d})
			continue
		}
		if readsLeft && node.Kind == plan.Full {
			failf(errUnsupported, "a subquery in the condition of a FULL JOIN can read only one of its sides")
		}
		node.Right, node.Lateral = b.attachTo(node.Right, []*deferred{d}), node.Lateral || readsLeft
	}
}

// splitPending sets apart the conditions that read a subquery.
func (b *binder) splitPending(k *block, conditions []*plan.Expr) (plain, rest []*plan.Expr) {
	for _, c := range conditions {
		if slices.ContainsFunc(c.Reads, func(id plan.ID) bool { return b.pending(k, id) != nil }) {
			rest = append(rest, c)
		} else {
			plain = append(plain, c)
		}
	}
	return plain, rest
}

// using binds USING or NATURAL. Each pair of columns becomes one field, and those come first.
func (b *binder) using(s *scope, node *plan.Join, first, second *scope, j *parse.Join) {
	named := map[string]bool{}
	for _, name := range j.Using {
		if c := (&parse.Column{Name: name}); first.find(c) == nil || second.find(c) == nil {
			unknownColumn(name, fromClause)
		}
		named[strings.ToLower(name)] = true
	}
	var common []*field
	var coalesced []plan.Item
	merged := map[*field]bool{}
	for _, f := range first.fields {
		if !named[strings.ToLower(f.name)] && (!j.Natural || f.hidden) {
			continue
		}
		c := &parse.Column{Name: f.name}
		other := second.find(c)
		if other == nil || j.Natural && other.hidden {
			continue
		}
		merged[first.find(c)], merged[other] = true, true
		l, r := b.read(f), b.read(other)
		node.On = append(node.On, b.call("=", l, r))
		if node.Kind == plan.Full {
			e := must(plan.Coalesce(b.Env, l, r))
			f = &field{name: f.name, column: b.IDs.New(f.name, e.Type)}
			coalesced = append(coalesced, plan.Item{Column: f.column, Expr: e})
		}
		common = append(common, f)
	}
	s.fields = slices.Concat(common, slices.DeleteFunc(slices.Concat(first.fields, second.fields), func(f *field) bool { return merged[f] }))
	if len(coalesced) > 0 {
		s.node = &plan.Project{Input: node, Items: append(slice.Map(node.Columns(), plan.Pass), coalesced...)}
	}
}
