package catalog

import (
	"cmp"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/table"
)

// rewrite gives the table a new definition, and copies its rows to that. sources names, for
// some new columns, the old ones whose values they take. Any other takes those of its own
// name, or its default. No observer is told: the rows only change shape.
func (t *Table) rewrite(ctx *sql.Context, sources map[string]string, edit func(*definition) error) error {
	def, err := t.edited(ctx, edit)
	if err != nil {
		return err
	}
	if !sameColumns(def.Columns, t.def.Columns) {
		if err := t.allow(ctx, Alter); err != nil {
			return err
		}
	}
	schema, err := def.encode()
	if err != nil {
		return err
	}
	parts, err := t.stored.Parts()
	if err != nil {
		return err
	}
	old, counter := t.layout, t.stored.Counter()
	if err := t.stored.Reset(schema); err != nil {
		return err
	}
	t.stored.RaiseCounter(counter)
	if err := t.refresh(); err != nil {
		return err
	}
	from := make([]int, len(def.Columns))
	for i, c := range def.Columns {
		from[i] = old.def.columnIndex(cmp.Or(sources[c.Name], c.Name))
	}
	return defining(ctx).Rewrite(t.newWriter(ctx, nil), old.rules, parts, from)
}

func sameColumns(a, b []columnDef) bool {
	return slices.EqualFunc(a, b, func(a, b columnDef) bool { return a.Name == b.Name && sameValues(a, b) })
}

// sameValues reports whether two columns hold the same values in the same way.
func sameValues(a, b columnDef) bool {
	return a.Type == b.Type && a.Collation == b.Collation && slices.Equal(a.Labels, b.Labels) && a.Generated == b.Generated
}

// verify returns an error if a row of the table fails a check.
func (t *Table) verify(ctx *sql.Context, c checkDef) error {
	parts, err := t.stored.Parts()
	if err != nil {
		return err
	}
	return defining(ctx).Verify(t.rules, parts, table.Check{Name: c.Name, Condition: table.NewExpression(c.Expression)})
}
