package catalog

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
)

var (
	_ sql.AlterableTable           = (*Table)(nil)
	_ sql.PrimaryKeyAlterableTable = (*Table)(nil)
	_ sql.CollationAlterableTable  = (*Table)(nil)
	_ sql.CommentAlterableTable    = (*Table)(nil)
)

// allow asks the extension about a change.
func (t *Table) allow(ctx *sql.Context, change Change) error {
	if err := t.beginChange(ctx); err != nil {
		return err
	}
	return t.extension().Allow(ctx, t, change)
}

// edited returns a copy of the table's definition after edit.
func (t *Table) edited(ctx *sql.Context, edit func(*definition) error) (*definition, error) {
	if err := t.beginChange(ctx); err != nil {
		return nil, err
	}
	def, err := decodeDefinition(t.stored)
	if err != nil {
		return nil, err
	}
	t.session.stmt.defined = append(t.session.stmt.defined, defined{t, t.def})
	return def, edit(def)
}

// alter changes the definition in a way that leaves the rows as they are.
func (t *Table) alter(ctx *sql.Context, edit func(*definition) error) error {
	def, err := t.edited(ctx, edit)
	if err != nil {
		return err
	}
	schema, err := def.encode()
	if err != nil {
		return err
	}
	if err := t.stored.Alter(schema); err != nil {
		return err
	}
	return t.refresh()
}

// check refuses a definition that could not be used, or restored from a dump. The
// clauses of an ALTER may pass through such a one.
func (t defined) check(ctx *sql.Context) error {
	if _, exists := t.scope().txn().TableByID(t.stored.ID()); !exists {
		return nil
	}
	if err := t.refresh(); err != nil {
		return err
	}
	counter := t.rules.AutoIncrement
	begins := func(x indexDef) bool { return len(x.Parts) > 0 && t.def.columnIndex(x.Parts[0].Column) == counter }
	if counter >= 0 && !slices.Contains(t.primaryKey, counter) && !slices.ContainsFunc(t.def.Indexes, begins) {
		return sql.ErrWrongAutoKey.New()
	}
	return t.checkExpressions(ctx, t.before)
}

// CreatePrimaryKey implements sql.PrimaryKeyAlterableTable.
func (t *Table) CreatePrimaryKey(ctx *sql.Context, columns []sql.IndexColumn) error {
	return t.rewrite(ctx, nil, func(def *definition) error {
		def.PrimaryKey = keyParts(columns)
		for _, c := range columns {
			if at := def.columnIndex(c.Name); at >= 0 {
				def.Columns[at].NotNull = true
			}
		}
		return nil
	})
}

// DropPrimaryKey implements sql.PrimaryKeyAlterableTable.
func (t *Table) DropPrimaryKey(ctx *sql.Context) error {
	return t.alter(ctx, func(def *definition) error {
		def.PrimaryKey = nil
		return nil
	})
}

// ModifyComment implements sql.CommentAlterableTable.
func (t *Table) ModifyComment(ctx *sql.Context, comment string) error {
	return t.alter(ctx, func(def *definition) error {
		def.Comment = comment
		return nil
	})
}

// ModifyDefaultCollation implements sql.CollationAlterableTable.
func (t *Table) ModifyDefaultCollation(ctx *sql.Context, collation sql.CollationID) error {
	return t.alter(ctx, func(def *definition) error {
		def.Collation = collation.Name()
		return nil
	})
}

// ModifyStoredCollation implements sql.CollationAlterableTable.
func (t *Table) ModifyStoredCollation(ctx *sql.Context, collation sql.CollationID) error {
	return t.rewrite(ctx, nil, func(def *definition) error {
		def.Collation = collation.Name()
		for i := range def.Columns {
			if def.Columns[i].Collation != "" {
				def.Columns[i].Collation = def.Collation
			}
		}
		return nil
	})
}
