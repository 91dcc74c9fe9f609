package bind

import (
	"slices"
	"strconv"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// values binds VALUES ROW(...), ROW(...).
func (b *binder) values(outer *scope, v *parse.Values) *scope {
	if len(v.Rows[0]) == 0 {
		failf(errEmptyRow, "Each row of a VALUES clause must have at least one column, unless when used as source in an INSERT statement.")
	}
	s := b.emptyScope(outer)
	rows := slice.Map(v.Rows, func(row []parse.Expr) []*plan.Expr { return b.exprs(s, row) })
	result := b.valuesOf(rows)
	for i, f := range result.fields {
		f.notNull = !slices.ContainsFunc(v.Rows, func(row []parse.Expr) bool { return !s.notNull(row[i]) })
	}
	if parts, _ := b.needs(s.block, plan.Reads(slices.Concat(rows...)...)); len(parts) > 0 {
		joined := &plan.Join{Left: b.attachTo(s.node, parts), Right: result.node, Lateral: true}
		result.node = &plan.Project{Input: joined, Items: slice.Map(result.columns(), plan.Pass)}
	}
	return result
}

// valuesOf makes a table of rows, and casts them in place to the types of its columns.
func (b *binder) valuesOf(rows [][]*plan.Expr) *scope {
	result := &scope{}
	for i := range rows[0] {
		t := must(types.Common(slice.Map(rows, func(row []*plan.Expr) types.Type { return row[i].Type })...))
		for _, row := range rows {
			b.proceed()
			row[i] = must(plan.Cast(b.Env, row[i], t))
		}
		c := b.IDs.New("column_"+strconv.Itoa(i), t)
		result.fields = append(result.fields, &field{name: c.Name, column: c})
	}
	result.node = &plan.Values{Fields: result.columns(), Rows: rows}
	return result
}
