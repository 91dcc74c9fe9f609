package bind

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/variable"
)

// dependencies records which columns fix the values of which others, for ONLY_FULL_GROUP_BY.
// A column belongs to one relation only, so one list serves the whole statement.
type dependencies []dependency

type dependency struct{ from, to plan.Set }

func (d *dependencies) add(from, to plan.Set) { *d = append(*d, dependency{from, to}) }

// define records that c has the value of e.
func (d *dependencies) define(c plan.Column, e *plan.Expr) {
	if e.Volatile() {
		return
	}
	d.add(e.Reads, plan.Set{c.ID})
	if e.Form == plan.ColumnForm {
		d.add(plan.Set{c.ID}, e.Reads)
	}
}

// equalities records what conditions say of the columns in fixed, in the rows that pass them. Of
// the columns that they read, only those in own vary, and those in also decide whether they apply.
func (d *dependencies) equalities(conditions []*plan.Expr, fixed, own, also plan.Set) {
	for _, c := range conditions {
		if c.Op() != fn.Equal || c.Volatile() {
			continue
		}
		for i, side := range c.Args {
			for side.Op() == fn.Cast {
				side = side.Args[0]
			}
			if side.Form == plan.ColumnForm && fixed.Has(side.Column.ID) {
				d.add(c.Args[1-i].Reads.Intersect(own).Union(also), side.Reads)
			}
		}
	}
}

// closure returns the columns that have one value wherever the given ones do.
func (d dependencies) closure(columns []plan.ID) map[plan.ID]bool {
	work := slices.Clone(columns)
	missing, waiting := make([]int, len(d)), map[plan.ID][]int{}
	for i, dep := range d {
		if missing[i] = len(dep.from); missing[i] == 0 {
			work = append(work, dep.to...)
		}
		for _, id := range dep.from {
			waiting[id] = append(waiting[id], i)
		}
	}
	fixed := map[plan.ID]bool{}
	for ; len(work) > 0; work = work[1:] {
		if id := work[0]; !fixed[id] {
			fixed[id] = true
			for _, i := range waiting[id] {
				if missing[i]--; missing[i] == 0 {
					work = append(work, d[i].to...)
				}
			}
		}
	}
	return fixed
}

// fullGrouping enforces ONLY_FULL_GROUP_BY.
type fullGrouping struct {
	*binder
	scope *scope
	keys  plan.Set
	// fixed is what the keys determine. It is nil until that is asked.
	fixed map[plan.ID]bool
}

// demand returns a function that fails for a column with several values in a group.
func (f *fullGrouping) demand(index int, clause string) func(plan.ID) {
	return func(id plan.ID) {
		if f.keys.Has(id) {
			return
		}
		k := f.scope.block
		if f.fixed == nil && k.level.ID == 0 {
			f.fixed = f.dependencies.closure(f.keys)
		}
		if name, ok := k.unselected[id]; ok && clause == "HAVING clause" {
			unknownColumn(name, havingClause)
		}
		if f.fixed[id] || !sql.NewSqlModeFromString(setting(f.binder, variable.Text, "sql_mode")).OnlyFullGroupBy() {
			return
		}
		name := f.scope.nameOf(id)
		if len(f.keys) == 0 {
			failf(errNotAggregated, "In aggregated query without GROUP BY, expression #%d of %s contains nonaggregated column '%s'; "+
				"this is incompatible with sql_mode=only_full_group_by", index+1, clause, name)
		}
		failf(errNotGrouped, "Expression #%d of %s is not in GROUP BY clause and contains nonaggregated column '%s' which is not "+
			"functionally dependent on columns in GROUP BY clause; this is incompatible with sql_mode=only_full_group_by", index+1, clause, name)
	}
}

func (s *scope) nameOf(id plan.ID) string {
	for _, t := range s.tables {
		for _, f := range t.fields {
			if f.column.ID == id {
				return dotted(f.origin.database, t.alias, f.name)
			}
		}
	}
	columns := s.node.Columns()
	return columns[slices.IndexFunc(columns, func(c plan.Column) bool { return c.ID == id })].Name
}
