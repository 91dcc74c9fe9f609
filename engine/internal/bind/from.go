package bind

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

const (
	// maxViewDepth is the most views inside one another.
	maxViewDepth = 63
	// maxExpansions is how often a statement may put a definition in the place of a name.
	// Views that each read the one before twice would take exponential time.
	maxExpansions = 65_536
)

// from binds a FROM clause, which may be nil, as the first clause of a new block.
func (b *binder) from(outer *scope, k *block, t parse.Table) *scope {
	if t == nil {
		return &scope{outer: outer, block: k, node: plan.OneRow()}
	}
	defer k.enter(place{clause: fromClause})()
	return b.table(fromContext{outer: outer, lateral: outer, block: k}, t)
}

// targets binds the tables of a statement that writes some of them.
func (b *binder) targets(outer *scope, t parse.Table) *scope {
	k := newBlock(outer)
	k.writes = true
	return b.from(outer, k, t)
}

// fromContext is what a table of a FROM clause can see.
type fromContext struct {
	block *block
	// outer is around the block. lateral adds the tables to the left.
	outer, lateral *scope
}

func (c fromContext) scope(node plan.Node) *scope {
	return &scope{outer: c.outer, block: c.block, node: node}
}

func (b *binder) table(c fromContext, t parse.Table) *scope {
	b.proceed()
	switch t := t.(type) {
	case *parse.TableRef:
		return b.namedTable(c, t)
	case *parse.Derived:
		outer := c.outer
		if t.Lateral {
			outer = c.lateral
		}
		return c.derived(b.query(outer, t.Query).renamed(t.Columns), t.Alias)
	case *parse.Join:
		return b.join(c, t)
	case *parse.JSONTable:
		return b.jsonTable(c, t)
	case *parse.TableCall:
		failf(errNoFunction, "table function %s does not exist", t.Name)
	}
	panic("bind: unknown kind of table")
}

// derived makes a table of the result of a query.
func (c fromContext) derived(result *scope, alias string) *scope {
	s := c.scope(result.node)
	t := s.add(alias, slice.Map(result.fields, func(f *field) string { return f.name }), result.columns())
	for i, f := range t.fields {
		was := result.fields[i]
		f.notNull, f.origin.database, f.origin.table, f.origin.fallback = was.notNull, was.origin.database, was.origin.table, was.origin.fallback
	}
	return s
}

// renamed applies a list of names, which may be empty, to the fields of a result.
func (s *scope) renamed(names []string) *scope {
	if len(names) > 0 && len(names) != len(s.fields) {
		failf(errColumnList, "In definition of view, derived table or common table expression, SELECT list and column names list have different column counts")
	}
	requireDistinct(names)
	for i, name := range names {
		s.fields[i].name = name
	}
	return s
}

func requireDistinct(names []string) {
	seen := map[string]bool{}
	for _, name := range names {
		key := strings.ToLower(name)
		if seen[key] {
			failf(errDuplicateColumn, "Duplicate column name '%s'", name)
		}
		seen[key] = true
	}
}

func (b *binder) namedTable(c fromContext, ref *parse.TableRef) *scope {
	alias := cmp.Or(ref.Alias, ref.Name.Name)
	if named := c.outer.cte(ref.Name); named != nil {
		return c.derived(b.readCTE(named, c.outer), alias)
	}
	r := b.relation(cmp.Or(ref.Database, c.outer.currentDatabase()), ref.Name.Name, !c.block.writes)
	if !c.block.writes {
		b.mayRead(&source{relation: r})
	}
	if len(ref.Indexes) > 0 {
		b.Env.Warn(errUnsupported, "the index hint on %s has no effect: no query reads an index", r.Name)
	}
	var s *scope
	switch {
	case r.Table != nil:
		s = b.scan(c, r, alias)
	case r.Plan != nil:
		node := must(r.Plan(b.IDs))
		s = b.described(c, r, alias, node, node.Columns())
	default:
		s = c.derived(b.view(r), alias)
	}
	t := s.tables[0]
	t.relation = r
	for _, f := range t.fields {
		f.origin.database, f.origin.table = r.Database, r.Name
	}
	return s
}

func (r *Relation) names() []string {
	return slice.Map(r.Columns, func(c Column) string { return c.Name })
}

// described returns the scope of a node that has the columns of r.
func (b *binder) described(c fromContext, r *Relation, alias string, node plan.Node, columns []plan.Column) *scope {
	s := c.scope(node)
	for i, f := range s.add(alias, r.names(), columns).fields {
		f.origin.primaryKey, f.origin.autoIncrement = r.Columns[i].PrimaryKey, r.Columns[i].AutoIncrement
		f.notNull, f.hidden, f.origin.fallback = r.Columns[i].NotNull, r.Columns[i].Hidden, r.Columns[i].Default
	}
	for _, key := range r.Keys {
		// A unique key allows any number of NULLs.
		if !slices.ContainsFunc(key, func(i int) bool { return !r.Columns[i].NotNull }) {
			b.dependencies.add(plan.SetOf(slice.Map(key, func(i int) plan.Column { return columns[i] })...), plan.SetOf(columns...))
		}
	}
	return s
}

func (b *binder) scan(c fromContext, r *Relation, alias string) *scope {
	scan := &plan.Scan{Table: r.Table}
	scan.Fields = slice.Map(r.Columns, func(c Column) plan.Column { return b.IDs.New(c.Name, c.Type) })
	if c.block.writes {
		scan.Position = b.IDs.New("position", types.BigInt)
	}
	node, columns := b.generate(r, scan)
	s := b.described(c, r, alias, node, columns)
	s.tables[0].position = scan.Position
	return s
}

// generate computes the virtual columns of a table, and returns a column for each of r's.
func (b *binder) generate(r *Relation, scan *plan.Scan) (plan.Node, []plan.Column) {
	if !slices.ContainsFunc(r.Columns, func(c Column) bool { return c.Virtual }) {
		return scan, scan.Fields
	}
	s := &scope{block: &block{bare: true}}
	s.add(r.Name, r.names(), scan.Fields)
	items, columns := slice.Map(scan.Columns(), plan.Pass), slices.Clone(scan.Fields)
	earlier := map[plan.ID]*plan.Expr{}
	for i, c := range r.Columns {
		if !c.Virtual {
			continue
		}
		e := plan.Substitute(earlier).Rewrite(b.expr(s, must(parse.ExprOf(c.Generated, parse.Mode{}))))
		e = must(plan.Convert(b.Env, e, c.Type))
		earlier[columns[i].ID], columns[i] = e, b.IDs.New(c.Name, c.Type)
		items[i] = plan.Item{Column: columns[i], Expr: e}
		b.dependencies.define(columns[i], e)
	}
	return &plan.Project{Input: scan, Items: items}, columns
}

// expand counts one use of the definition of a view or a CTE.
func (b *binder) expand() {
	if b.expansions++; b.expansions > maxExpansions {
		failf(errTooManyTables, "the statement reads views and common table expressions too often: the limit is %d times", maxExpansions)
	}
}

// view binds the definition of a view, with the privileges of the user who reads it.
func (b *binder) view(r *Relation) *scope {
	if slices.ContainsFunc(b.views, func(v *Relation) bool { return v.Database == r.Database && v.Name == r.Name }) {
		failf(errViewRecursion, "`%s`.`%s` contains view recursion", r.Database, r.Name)
	}
	if len(b.views) >= maxViewDepth {
		failf(errTooDeep, "the statement is nested too deeply: the limit is %d views inside one another", maxViewDepth)
	}
	b.expand()
	b.views = append(b.views, r)
	s, err := b.definition(r)
	b.views = b.views[:len(b.views)-1]
	var cause *mysql.SQLError
	if errors.As(err, &cause) && (cause.Num == errUnknownColumn || cause.Num == mysql.ERNoSuchTable || cause.Num == errNoFunction) {
		failf(errInvalidView, "View '%s.%s' references invalid table(s) or column(s) or function(s): %s", r.Database, r.Name, cause.Message)
	}
	return must(s, err)
}

func (b *binder) definition(r *Relation) (_ *scope, err error) {
	defer catch(&err)
	return b.query(&scope{database: r.Database}, must(parse.QueryOf(r.View, r.Mode))).renamed(r.names()), nil
}
