package bind

import (
	"slices"
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
)

// scope is a relation, and the names that its columns go by. A name that it lacks is
// looked for in outer. A scope with no block has no columns: it only holds CTEs, or a database.
type scope struct {
	outer *scope
	block *block
	// database is the one that a table's name refers to. Only the outermost scope has it.
	database string
	ctes     map[string]*cte
	// defines is the one of ctes whose definition this scope is around, or nil.
	defines *cte
	// repeats is set around a query that runs once for each round of a recursion.
	repeats bool

	node plan.Node
	// fields are those that need no table's name, in the order of *.
	fields []*field
	tables []*source
	// read is set once a name has been found here.
	read bool
	// special is offered each expression first, and returns nil to have it bound as usual.
	special func(parse.Expr) *plan.Expr

	// byName indexes the first indexed fields.
	byName  map[string][]*field
	indexed int
}

// source is a table of a FROM clause.
type source struct {
	alias string
	// relation is nil for a derived table or a CTE.
	relation *Relation
	// position is the Position of the scan of a stored table that may be written.
	position plan.Column
	fields   []*field
}

// field is a column that has a name.
type field struct {
	name    string
	column  plan.Column
	notNull bool
	hidden  bool
	origin  origin
	// table is nil for a column of a result, and index is the field's place in it.
	table *source
	index int
	// granted is set once the user is known to be allowed to read it.
	granted bool
}

// origin is the column of a table that a field comes straight from.
type origin struct {
	database, table, alias, column string
	primaryKey, autoIncrement      bool
	// fallback is the default of the stored column behind it.
	fallback string
}

// emptyScope returns the scope of a new block that reads no table.
func (b *binder) emptyScope(outer *scope) *scope {
	return &scope{outer: outer, block: newBlock(outer), node: plan.OneRow()}
}

// add makes columns known as those of a table.
func (s *scope) add(alias string, names []string, columns []plan.Column) *source {
	t := &source{alias: alias, fields: make([]*field, len(names))}
	for i, name := range names {
		t.fields[i] = &field{name: name, column: columns[i], origin: origin{alias: alias, column: name}, table: t, index: i}
	}
	s.tables, s.fields = append(s.tables, t), append(s.fields, t.fields...)
	return t
}

func (s *scope) currentDatabase() string {
	for s.outer != nil {
		s = s.outer
	}
	return s.database
}

func (s *scope) columns() []plan.Column {
	return slice.Map(s.fields, func(f *field) plan.Column { return f.column })
}

// find returns the field of s itself that c names, or nil.
func (s *scope) find(c *parse.Column) *field {
	var found *field
	for _, f := range s.candidates(c) {
		if found != nil {
			ambiguousColumn(spell(c), s.block.clause)
		}
		found = f
	}
	return found
}

func (s *scope) candidates(c *parse.Column) (found []*field) {
	if c.Table == "" {
		return s.named(c.Name)
	}
	for _, t := range s.tables {
		if !t.is(c.Database, c.Table) {
			continue
		}
		for _, f := range t.fields {
			if strings.EqualFold(f.name, c.Name) {
				found = append(found, f)
			}
		}
	}
	return found
}

// named lists the fields that have a name.
func (s *scope) named(name string) []*field {
	if s.byName == nil {
		s.byName = make(map[string][]*field, len(s.fields))
	}
	for ; s.indexed < len(s.fields); s.indexed++ {
		f := s.fields[s.indexed]
		key := strings.ToLower(f.name)
		s.byName[key] = append(s.byName[key], f)
	}
	return s.byName[strings.ToLower(name)]
}

// is reports whether t goes by a name. An empty database matches any.
func (t *source) is(database, name string) bool {
	return strings.EqualFold(t.alias, name) && (database == "" || t.relation == nil || strings.EqualFold(t.relation.Database, database))
}

// is reports whether c could name f.
func (f *field) is(c *parse.Column) bool {
	return f != nil && strings.EqualFold(f.name, c.Name) && (c.Table == "" || f.table != nil && f.table.is(c.Database, c.Table))
}

// star lists the fields that * or table.* stands for.
func (s *scope) star(table parse.Name) []*field {
	fields := s.fields
	if table.Name != "" {
		i := slices.IndexFunc(s.tables, func(t *source) bool { return t.is(table.Database, table.Name) })
		if i < 0 {
			failf(errUnknownTable, "Unknown table '%s'", dotted(table.Database, table.Name))
		}
		fields = s.tables[i].fields
	} else if len(fields) == 0 {
		failf(errNoTables, "No tables used")
	}
	return slices.DeleteFunc(slices.Clone(fields), func(f *field) bool { return f.hidden })
}

// requireTables fails unless s has each table that a locking clause names.
func (s *scope) requireTables(names []parse.Name) {
	for _, name := range names {
		if !slices.ContainsFunc(s.tables, func(t *source) bool { return t.is(name.Database, name.Name) }) {
			failf(errLockedTable, "Unresolved table name `%s` in locking clause.", name.Name)
		}
	}
}

// mayBeNull marks the fields of a side that an outer join fills with NULLs.
func (s *scope) mayBeNull() {
	for _, f := range s.fields {
		f.notNull = false
	}
	for _, t := range s.tables {
		for _, f := range t.fields {
			f.notNull = false
		}
	}
}
