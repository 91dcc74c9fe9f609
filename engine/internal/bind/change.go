package bind

import (
	"cmp"
	"maps"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
)

// Change is a bound UPDATE or DELETE.
type Change struct {
	// Node gives the rows that match.
	Node    plan.Node
	Targets []*Target
	// Joined says that Node may give a row of a target several times, or none as NULLs.
	Joined    bool
	Returning *Returning
}

// Target is a table whose rows a statement changes.
type Target struct {
	Relation *Relation
	// Position is that of the Scan of the table. A relation that has only a Plan has none.
	Position plan.Column
	// Old has each column of the table as it was. A DELETE has it only for RETURNING, or for want of Position.
	Old         []plan.Column
	Assignments []Assignment
}

// Wanted lists, for each target in turn, Position, Old and the values of Assignments.
func (c *Change) Wanted() (columns []plan.Column) {
	for _, t := range c.Targets {
		if t.Position.ID != 0 {
			columns = append(columns, t.Position)
		}
		columns = append(append(columns, t.Old...), assignedValues(t.Assignments)...)
	}
	return columns
}

// Update binds UPDATE.
func (b *Binder) Update(u *parse.Update) (_ *Change, err error) {
	defer catch(&err)
	run := b.start()
	outer := run.with(run.top(), u.With)
	s := run.changing(outer, u.Table, sql.PrivilegeType_Update)
	c := &Change{Joined: len(s.tables) > 1}
	run.where(s, u.Where)
	run.orderAndLimit(s, u.OrderBy, u.Limit)
	targets := map[*source]*Target{}
	var all []Assignment
	for _, a := range u.Set {
		f := s.assigned(a.Column)
		if f.table == nil {
			ambiguousColumn(f.name, fieldList) // of a FULL JOIN's USING
		}
		t := targets[f.table]
		if t == nil {
			t = run.target(f.table, sql.PrivilegeType_Update)
			t.Old = f.table.columns()
			targets[f.table], c.Targets = t, append(c.Targets, t)
		}
		bound := run.assignment(s, f, a.Value)
		t.Assignments, all = append(t.Assignments, bound), append(all, bound)
	}
	run.compute(s, all)
	return run.finishChange(c, outer, s, slices.Collect(maps.Keys(targets)), u.Returning), nil
}

// Delete binds DELETE.
func (b *Binder) Delete(d *parse.Delete) (_ *Change, err error) {
	defer catch(&err)
	run := b.start()
	outer := run.with(run.top(), d.With)
	s := run.changing(outer, d.From, sql.PrivilegeType_Delete)
	c := &Change{Joined: len(s.tables) > 1}
	var sources []*source
	if len(d.Targets) == 0 {
		sources = s.tables
	}
	for _, name := range d.Targets {
		at := slices.IndexFunc(s.tables, func(t *source) bool { return t.is(name.Database, name.Name) })
		if at < 0 {
			failf(errUnknownTarget, "Unknown table '%s' in MULTI DELETE", name.Name)
		}
		if slices.Contains(sources, s.tables[at]) {
			failf(errDuplicateAlias, "Not unique table/alias: '%s'", name.Name)
		}
		sources = append(sources, s.tables[at])
	}
	for _, source := range sources {
		t := run.target(source, sql.PrivilegeType_Delete)
		if t.Position.ID == 0 || len(d.Returning) > 0 {
			t.Old = source.columns()
		}
		c.Targets = append(c.Targets, t)
	}
	run.where(s, d.Where)
	run.orderAndLimit(s, d.OrderBy, d.Limit)
	return run.finishChange(c, outer, s, sources, d.Returning), nil
}

func (t *source) columns() []plan.Column {
	return slice.Map(t.fields, func(f *field) plan.Column { return f.column })
}

// changing binds the tables of UPDATE or DELETE. Only a user with a grant on one learns that it does not exist.
func (b *binder) changing(outer *scope, from parse.Table, privilege sql.PrivilegeType) *scope {
	var visit func(parse.Table)
	visit = func(t parse.Table) {
		switch t := t.(type) {
		case *parse.Join:
			visit(t.Left)
			visit(t.Right)
		case *parse.TableRef:
			database := cmp.Or(t.Database, outer.currentDatabase())
			if database != "" && outer.cte(t.Name) == nil && !b.Catalog.Allowed(sql.PrivilegeType_Select, database, t.Name.Name, "") {
				b.mayWrite(privilege, database, t.Name.Name)
			}
		}
	}
	visit(from)
	return b.targets(outer, from)
}

func (b *binder) target(t *source, privilege sql.PrivilegeType) *Target {
	if t.relation == nil || t.relation.View != "" {
		failf(errNotUpdatable, "The target table %s of the %s is not updatable", t.alias, privilege)
	}
	b.mayWrite(privilege, t.relation.Database, t.relation.Name)
	return &Target{Relation: t.relation, Position: t.position}
}

func (b *binder) finishChange(c *Change, outer, s *scope, targets []*source, returning []parse.Item) *Change {
	for _, t := range s.tables {
		if !slices.Contains(targets, t) {
			b.mayRead(t)
		}
	}
	if len(returning) > 0 && c.Joined {
		failf(errUnsupported, "RETURNING is not supported in a statement on several tables")
	}
	c.Node, c.Returning = outer.shared(s.node), b.returning(targets[0].relation, targets[0].alias, returning)
	return c
}
