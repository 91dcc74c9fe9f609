package catalog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
)

var (
	_ sql.CheckTable          = (*Table)(nil)
	_ sql.CheckAlterableTable = (*Table)(nil)
	_ sql.ForeignKeyTable     = (*Table)(nil)
)

// GetChecks implements sql.CheckTable.
func (t *Table) GetChecks(*sql.Context) ([]sql.CheckDefinition, error) {
	if t.session.stmt.Shows {
		return nil, nil // showCreateTable adds them
	}
	var all []sql.CheckDefinition
	for _, c := range t.def.Checks {
		if t.session.stmt.listing == "" {
			c.Expression = carried(c.Expression)
		}
		all = append(all, sql.CheckDefinition{Name: c.Name, CheckExpression: c.Expression, Enforced: c.Enforced})
	}
	return all, nil
}

func (d *definition) checkNamed(name string) int {
	return slices.IndexFunc(d.Checks, func(c checkDef) bool { return strings.EqualFold(c.Name, name) })
}

func (d *definition) foreignKeyNamed(name string) int {
	return slices.IndexFunc(d.ForeignKeys, func(k foreignKey) bool { return strings.EqualFold(k.Name, name) })
}

// freeName returns the first of prefix1, prefix2 and so on that find does not find.
func freeName(prefix string, find func(string) int) string {
	for n := 1; ; n++ {
		if name := fmt.Sprint(prefix, n); find(name) < 0 {
			return name
		}
	}
}

// CreateCheck implements sql.CheckAlterableTable.
func (t *Table) CreateCheck(ctx *sql.Context, check *sql.CheckDefinition) error {
	return t.alter(ctx, func(def *definition) error {
		name := check.Name
		if name == "" {
			name = freeName(t.name+"_chk_", def.checkNamed)
		} else if def.checkNamed(name) >= 0 {
			return mysql.NewSQLError(erCheckName, mysql.SSUnknownSQLState, "Duplicate check constraint name '%s'.", name)
		}
		c := checkDef{Name: name, Expression: check.CheckExpression, Enforced: check.Enforced}
		if def.Checks = append(def.Checks, c); !c.Enforced {
			return nil
		}
		return t.verify(ctx, c)
	})
}

// DropCheck implements sql.CheckAlterableTable.
func (t *Table) DropCheck(ctx *sql.Context, name string) error {
	return t.alter(ctx, func(def *definition) error {
		def.Checks = slices.DeleteFunc(def.Checks, func(c checkDef) bool { return strings.EqualFold(c.Name, name) })
		return nil
	})
}

// GetDeclaredForeignKeys implements sql.ForeignKeyTable. Foreign keys are only
// described, for the tools that draw joins from them.
func (t *Table) GetDeclaredForeignKeys(*sql.Context) ([]sql.ForeignKeyConstraint, error) {
	var all []sql.ForeignKeyConstraint
	for _, k := range t.def.ForeignKeys {
		all = append(all, sql.ForeignKeyConstraint{
			Name: k.Name, Database: t.database, Table: t.name, Columns: slices.Clone(k.Columns),
			ParentDatabase: k.ParentDatabase, ParentTable: k.ParentTable, ParentColumns: slices.Clone(k.ParentColumns),
			OnUpdate: sql.ForeignKeyReferentialAction(k.OnUpdate), OnDelete: sql.ForeignKeyReferentialAction(k.OnDelete),
			IsResolved: true,
		})
	}
	return all, nil
}

// GetReferencedForeignKeys implements sql.ForeignKeyTable. A parent owes its children nothing.
func (t *Table) GetReferencedForeignKeys(*sql.Context) ([]sql.ForeignKeyConstraint, error) {
	return nil, nil
}

func newForeignKey(k sql.ForeignKeyConstraint) foreignKey {
	return foreignKey{
		Name: k.Name, Columns: k.Columns, ParentDatabase: k.ParentDatabase, ParentTable: k.ParentTable,
		ParentColumns: k.ParentColumns, OnUpdate: string(k.OnUpdate), OnDelete: string(k.OnDelete),
	}
}

// AddForeignKey implements sql.ForeignKeyTable.
func (t *Table) AddForeignKey(ctx *sql.Context, key sql.ForeignKeyConstraint) error {
	return t.alter(ctx, func(def *definition) error {
		if key.Name == "" {
			key.Name = freeName(t.name+"_ibfk_", def.foreignKeyNamed)
		} else if def.foreignKeyNamed(key.Name) >= 0 {
			return sql.ErrForeignKeyDuplicateName.New(key.Name)
		}
		for _, name := range key.Columns {
			if def.columnIndex(name) < 0 {
				return sql.ErrTableColumnNotFound.New(t.name, name)
			}
		}
		ctx.Warn(mysql.ERNotSupportedYet, "foreign key %s is kept in the table's definition, but is not enforced: "+
			"rows need no parent in %s, and ON DELETE and ON UPDATE do nothing", key.Name, key.ParentTable)
		def.ForeignKeys = append(def.ForeignKeys, newForeignKey(key))
		return nil
	})
}

// DropForeignKey implements sql.ForeignKeyTable.
func (t *Table) DropForeignKey(ctx *sql.Context, name, _, _ string) error {
	return t.alter(ctx, func(def *definition) error {
		at := def.foreignKeyNamed(name)
		if at < 0 {
			return sql.ErrForeignKeyNotFound.New(name, t.name)
		}
		def.ForeignKeys = slices.Delete(def.ForeignKeys, at, at+1)
		return nil
	})
}

// UpdateForeignKey implements sql.ForeignKeyTable.
func (t *Table) UpdateForeignKey(ctx *sql.Context, name string, key sql.ForeignKeyConstraint) error {
	return t.alter(ctx, func(def *definition) error {
		at := def.foreignKeyNamed(name)
		if at < 0 {
			return sql.ErrForeignKeyNotFound.New(name, t.name)
		}
		def.ForeignKeys[at] = newForeignKey(key)
		return nil
	})
}

// CreateIndexForForeignKey implements sql.ForeignKeyTable.
func (t *Table) CreateIndexForForeignKey(ctx *sql.Context, index sql.IndexDef) error {
	return t.alter(ctx, func(def *definition) error {
		def.Indexes = append(def.Indexes, indexDef{Name: index.Name, Parts: keyParts(index.Columns)})
		return nil
	})
}

// GetForeignKeyEditor implements sql.ForeignKeyTable.
func (t *Table) GetForeignKeyEditor(*sql.Context) sql.ForeignKeyEditor { return noEditor{t} }
