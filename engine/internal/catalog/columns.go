package catalog

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/table"
)

// place returns where order puts a column, or fallback if it says nothing.
func (d *definition) place(order *sql.ColumnOrder, fallback int) (int, error) {
	switch {
	case order == nil:
		return fallback, nil
	case order.First:
		return 0, nil
	}
	after := d.columnIndex(order.AfterColumn)
	if after < 0 {
		return 0, sql.ErrColumnNotFound.New(order.AfterColumn)
	}
	return after + 1, nil
}

// AddColumn implements sql.AlterableTable.
func (t *Table) AddColumn(ctx *sql.Context, col *sql.Column, order *sql.ColumnOrder) error {
	return t.rewrite(ctx, nil, func(def *definition) error {
		at, err := def.place(order, len(def.Columns))
		if err != nil {
			return err
		}
		if col.HiddenSystem {
			// It holds an indexed expression, whose type go-mysql-server does not know.
			e, err := table.NewScope(t.rules, defining(ctx).Binder).Bind(table.NewExpression(col.Generated.String()), -1)
			if err != nil {
				return err
			}
			col.Type = e.Type.SQL()
		}
		def.Columns = slices.Insert(def.Columns, at, def.newColumn(col))
		return def.addPrimary(col)
	})
}

// addPrimary makes a column the primary key if it says so, and is not part of that already.
func (d *definition) addPrimary(col *sql.Column) error {
	switch {
	case slices.ContainsFunc(d.PrimaryKey, func(p keyPart) bool { return strings.EqualFold(p.Column, col.Name) }):
	case !col.PrimaryKey:
		return nil
	case len(d.PrimaryKey) > 0:
		return sql.ErrMultiplePrimaryKeysDefined.New()
	default:
		d.PrimaryKey = []keyPart{{Column: col.Name}}
	}
	d.Columns[d.columnIndex(col.Name)].NotNull = true
	return nil
}

// DropColumn implements sql.AlterableTable.
func (t *Table) DropColumn(ctx *sql.Context, name string) error {
	return t.rewrite(ctx, nil, func(def *definition) error {
		at := def.columnIndex(name)
		if at < 0 {
			return sql.ErrTableColumnNotFound.New(t.name, name)
		}
		def.Columns = slices.Delete(def.Columns, at, at+1)
		def.dropFromKeys(name)
		return def.dropFromExpressions(name)
	})
}

// dropFromExpressions drops the checks of only a column that has gone, and refuses any other use of it.
func (d *definition) dropFromExpressions(name string) error {
	needed := func(number int, format string, args ...any) error {
		return mysql.NewSQLError(number, mysql.SSUnknownSQLState, format, args...)
	}
	for _, c := range d.Columns {
		switch {
		case c.System && mentions(c.Generated, name):
			return needed(erIndexNeeds, "Column '%s' has a functional index dependency and cannot be dropped or renamed.", name)
		case mentions(c.Generated, name):
			return needed(erGeneratedNeeds, "Column '%s' has a generated column dependency.", name)
		case mentions(c.Default, name):
			return needed(erDefaultNeeds, "Column '%s' has a default value expression dependency and cannot be dropped or renamed.", name)
		}
	}
	var kept []checkDef
	for _, check := range d.Checks {
		if !mentions(check.Expression, name) {
			kept = append(kept, check)
		} else if slices.ContainsFunc(d.Columns, func(c columnDef) bool { return mentions(check.Expression, c.Name) }) {
			return needed(erCheckNeeds, "Check constraint '%s' uses column '%s', hence column cannot be dropped or renamed.", check.Name, name)
		}
	}
	d.Checks = kept
	return nil
}

// ModifyColumn implements sql.AlterableTable. It copies the rows only if they may change, or fail.
func (t *Table) ModifyColumn(ctx *sql.Context, name string, col *sql.Column, order *sql.ColumnOrder) error {
	if err := t.refresh(); err != nil {
		return err
	}
	at := t.def.columnIndex(name)
	if at < 0 {
		return sql.ErrTableColumnNotFound.New(t.name, name)
	}
	if other := t.def.columnIndex(col.Name); other >= 0 && other != at {
		return sql.ErrColumnExists.New(col.Name)
	}
	was, now := t.def.Columns[at], t.def.newColumn(col)
	modify := func(def *definition) error {
		def.Columns = slices.Delete(def.Columns, at, at+1)
		to, err := def.place(order, at)
		if err != nil {
			return err
		}
		if def.Columns = slices.Insert(def.Columns, to, now); was.Name != now.Name {
			def.renameInKeys(name, col.Name)
			for _, text := range def.expressions() {
				*text, _ = renamed(*text, name, col.Name)
			}
		}
		return def.addPrimary(col)
	}
	if order != nil || !sameValues(was, now) || now.NotNull && !was.NotNull || now.AutoIncrement && !was.AutoIncrement ||
		was.Virtual != now.Virtual || col.PrimaryKey && !t.schema[at].PrimaryKey {
		return t.rewrite(ctx, map[string]string{col.Name: name}, modify)
	}
	if !strings.EqualFold(name, col.Name) {
		if err := t.allow(ctx, Alter); err != nil {
			return err
		}
	}
	return t.alter(ctx, modify)
}

func (d *definition) renameInKeys(from, to string) {
	rename := func(name *string) {
		if strings.EqualFold(*name, from) {
			*name = to
		}
	}
	for i := range d.PrimaryKey {
		rename(&d.PrimaryKey[i].Column)
	}
	for _, index := range d.Indexes {
		for i := range index.Parts {
			rename(&index.Parts[i].Column)
		}
	}
	for _, key := range d.ForeignKeys {
		for i := range key.Columns {
			rename(&key.Columns[i])
		}
	}
}

func (d *definition) dropFromKeys(name string) {
	named := func(column string) bool { return strings.EqualFold(column, name) }
	holds := func(p keyPart) bool { return named(p.Column) }
	d.PrimaryKey = slices.DeleteFunc(d.PrimaryKey, holds)
	for i := range d.Indexes {
		d.Indexes[i].Parts = slices.DeleteFunc(d.Indexes[i].Parts, holds)
	}
	d.Indexes = slices.DeleteFunc(d.Indexes, func(index indexDef) bool { return len(index.Parts) == 0 })
	d.ForeignKeys = slices.DeleteFunc(d.ForeignKeys, func(key foreignKey) bool { return slices.ContainsFunc(key.Columns, named) })
}
