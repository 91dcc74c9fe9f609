package bind

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
)

// cte is a common table expression. It is bound when it is first read.
type cte struct {
	parse.CTE
	// index is its place in the WITH clause whose scope is home.
	index int
	home  *scope
	// recursive says that the clause is WITH RECURSIVE.
	recursive bool

	result   *scope
	relation *plan.Relation
	// readers stand where it is read. Each is over a Read, until shared knows that there is only one.
	readers []*plan.Project
	// repeated is set if a reader may run many times.
	repeated bool

	// binding is set while the definition is being bound, and recursion while its operands are.
	binding   bool
	recursion *recursion
}

// with returns a scope in which the tables of a WITH clause, which may be nil, are known.
// The node that is bound in it must be passed to its shared.
func (b *binder) with(outer *scope, w *parse.With) *scope {
	s := &scope{outer: outer}
	if w == nil {
		return s
	}
	s.ctes = make(map[string]*cte, len(w.Tables))
	for i, table := range w.Tables {
		name := strings.ToLower(table.Name)
		if s.ctes[name] != nil {
			failf(errDuplicateAlias, "Not unique table/alias: '%s'", table.Name)
		}
		s.ctes[name] = &cte{CTE: table, index: i, home: s, recursive: w.Recursive}
	}
	return s
}

// inside returns the scope of c's definition, which sees only the tables before it.
func (c *cte) inside() *scope { return &scope{outer: c.home.outer, ctes: c.home.ctes, defines: c} }

// cte returns the common table expression that a name means, or nil.
func (s *scope) cte(name parse.Name) *cte {
	if name.Database != "" {
		return nil
	}
	key := strings.ToLower(name.Name)
	for ; s != nil; s = s.outer {
		if c := s.ctes[key]; c != nil && (s.defines == nil || c.index < s.defines.index || c == s.defines && c.recursive) {
			return c
		}
	}
	return nil
}

// readCTE returns the rows of c for a FROM clause that has the given scope around it.
func (b *binder) readCTE(c *cte, outer *scope) *scope {
	if c.binding {
		return b.readRound(c)
	}
	if c.result == nil {
		b.expand()
		c.binding = true
		result := b.cteDefinition(c)
		c.binding = false
		if isTransparent(result.node) {
			return result
		}
		c.result, c.relation = result, &plan.Relation{Name: c.Name}
	}
	for s := outer; s != nil && s != c.home && (s.defines == nil || s.defines.home != c.home); s = s.outer {
		c.repeated = c.repeated || s.block != nil || s.repeats
	}
	s := b.readOf(c.relation, c.result.fields)
	reader := &plan.Project{Input: s.node, Items: slice.Map(s.columns(), plan.Pass)}
	c.readers, s.node = append(c.readers, reader), reader
	for i, f := range s.fields {
		b.dependencies.define(f.column, plan.Ref(c.result.fields[i].column))
	}
	return s
}

// readOf returns a Read with new columns, that are like fields.
func (b *binder) readOf(relation *plan.Relation, fields []*field) *scope {
	s := &scope{fields: slice.Map(fields, func(f *field) *field {
		return &field{name: f.name, column: b.IDs.New(f.name, f.column.Type), notNull: f.notNull, origin: f.origin}
	})}
	s.node = &plan.Read{Relation: relation, Fields: s.columns()}
	return s
}

// isTransparent reports whether a node only selects from one table and filters it. Such a CTE is
// bound anew for each reader: scanning again is cheaper than keeping the rows, and lets a
// materialized view answer for the reader.
func isTransparent(n plan.Node) bool {
	for {
		switch n.(type) {
		case *plan.Scan:
			return true
		case *plan.Project, *plan.Filter:
			if slices.ContainsFunc(plan.Exprs(n), (*plan.Expr).Volatile) {
				return false
			}
			n = plan.Inputs(n)[0]
		default:
			return false
		}
	}
}

// shared returns node under the common table expressions of s that it reads. One that is
// read once takes the place of its reader.
func (s *scope) shared(node plan.Node) plan.Node {
	lastFirst := func(a, b *cte) int { return cmp.Compare(b.index, a.index) }
	for _, c := range slices.SortedFunc(maps.Values(s.ctes), lastFirst) {
		switch {
		case len(c.readers) == 1 && !c.repeated:
			reader := c.readers[0]
			reader.Input = c.result.node
			for i, f := range c.result.fields {
				reader.Items[i].Expr = plan.Ref(f.column)
			}
		case len(c.readers) > 0:
			node = &plan.With{Relation: c.relation, Shared: c.result.node, Input: node}
		}
	}
	return node
}
