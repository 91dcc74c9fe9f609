package catalog

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
)

// Heritage is what the columns of CREATE TABLE ... AS take from the columns that they
// come straight from, beside their values. It is by the name of the new column.
type Heritage map[string]columnDef

// HeritageOf finds the sources of the fields of a query.
func HeritageOf(ctx *sql.Context, fields []bind.Field) Heritage {
	h := Heritage{}
	for _, f := range fields {
		if f.Table == "" {
			continue
		}
		t, err := FindTable(ctx, f.Database, f.Table)
		if err != nil {
			continue // it is a view or a file
		}
		at := t.def.columnIndex(f.Source)
		if at < 0 || t.columns[at].Type != f.Column.Type {
			continue
		}
		c := t.def.Columns[at]
		// The new table may lack a column that the default reads.
		if strings.HasPrefix(c.Default, "(") && slices.ContainsFunc(t.def.Columns, func(other columnDef) bool { return mentions(c.Default, other.Name) }) {
			c.Default = ""
		}
		h[f.Name] = c
	}
	return h
}

// Inherit gives columns the declared types, the defaults and the comments of their sources.
func (t *Table) Inherit(ctx *sql.Context, h Heritage) error {
	return t.alter(ctx, func(def *definition) error {
		for i := range def.Columns {
			c := &def.Columns[i]
			if source, ok := h[c.Name]; ok {
				c.Type, c.Default, c.OnUpdate, c.Comment = source.Type, source.Default, source.OnUpdate, source.Comment
			}
		}
		return nil
	})
}
