package view

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// erUnknown is the number of the warnings that MySQL has none for.
const erUnknown = 1105

// Create makes a view of the rows that its table has now. An empty database is the current one.
func (m *Manager) Create(ctx *sql.Context, database, name, text string, ifMissing bool) error {
	db, err := openDatabase(ctx, database)
	if err != nil {
		return err
	}
	if err := catalog.Allowed(ctx, db.Name(), name, sql.PrivilegeType_Create); err != nil {
		return err
	}
	tx := catalog.SessionOf(ctx).Txn()
	if _, exists := tx.Table(db.Name(), name); exists && ifMissing {
		ctx.Warn(1050, "Table '%s' already exists", name)
		return nil
	}
	var base *catalog.Table
	source := Source{Select: text, SQLMode: sql.LoadSqlMode(ctx).String(), Database: db.Name()}
	def, err := Define(source, func(table string) (_ []bind.Column, err error) {
		if base, err = findBase(ctx, db.Name(), table); err != nil {
			return nil, err
		}
		return base.Relation().Columns, nil
	})
	if err != nil {
		return fmt.Errorf("materialized view %s cannot be maintained: %w", name, err)
	}
	var schema sql.Schema
	for _, c := range def.stored() {
		schema = append(schema, &sql.Column{Name: c.Name, Type: types.Of(c.Type).SQL(), Nullable: true, Source: name})
	}
	rows, err := db.Create(ctx, name, schema, engineName)
	if err != nil {
		return err
	}
	r := record{source, map[string]string{}}
	for _, col := range def.Reads() {
		c := base.Schema(ctx)[col]
		r.Uses[strings.ToLower(c.Name)] = c.Type.String()
	}
	raw, err := json.Marshal(r)
	if err != nil {
		return err
	}
	tx.Put(recordKey(base.Stored(), rows.Stored()), raw)
	if def.zoned && catalog.Env(ctx).Zone != time.UTC {
		ctx.Warn(erUnknown, "%s is computed in UTC, whatever the connection's time zone", name)
	}
	return fill(ctx, def, base, rows)
}

func findBase(ctx *sql.Context, database, name string) (*catalog.Table, error) {
	if err := catalog.Allowed(ctx, database, name, sql.PrivilegeType_Select); err != nil {
		return nil, err
	}
	t, err := catalog.FindTable(ctx, database, name)
	switch {
	case sql.ErrTableNotFound.Is(err):
		return nil, err
	case err != nil || t.IsTemporary():
		return nil, fmt.Errorf("%s is not a stored table or a stream", name)
	}
	return t, nil
}

func fill(ctx *sql.Context, def *Definition, base, rows *catalog.Table) error {
	// Becoming a writer of the table, and changing its schema to the same, makes
	// this transaction conflict with each one whose rows the view would miss.
	if err := claim(ctx, base); err != nil {
		return err
	}
	if err := base.Stored().Alter(*base.Stored().Schema()); err != nil {
		return err
	}
	if base.Engine() == streamName {
		if len(catalog.SessionOf(ctx).Txn().Keys(tablePrefix(base.Stored()))) > 1 {
			ctx.Warn(erUnknown, "%s starts empty: the stream %s keeps no earlier rows", rows.Name(), base.Name())
		}
		return nil
	}
	table, err := tableOf(base.Stored())
	if err != nil {
		return err
	}
	env := def.within(catalog.Env(ctx))
	out := newAppender(env, rows.Stored())
	defer out.release()
	return def.build.run(env, def.build.input(table), out.add)
}

// Drop removes a view. An empty database is the current one.
func (m *Manager) Drop(ctx *sql.Context, database, name string, ifExists bool) error {
	db, err := openDatabase(ctx, database)
	if err != nil {
		return err
	}
	if err := catalog.Allowed(ctx, db.Name(), name, sql.PrivilegeType_Drop); err != nil {
		return err
	}
	tx := catalog.SessionOf(ctx).Txn()
	rows, exists := tx.Table(db.Name(), name)
	if !exists && ifExists {
		ctx.Warn(1051, "Unknown table '%s'", name)
		return nil
	} else if !exists {
		return sql.ErrTableNotFound.New(name)
	}
	key, isView := keyOf(tx, rows)
	if !isView {
		return fmt.Errorf("%s is not a materialized view", name)
	}
	tx.Remove(key)
	m.forget(tx, rows)
	return rows.Drop()
}

func openDatabase(ctx *sql.Context, name string) (*catalog.Database, error) {
	if name = cmp.Or(name, ctx.GetCurrentDatabase()); name == "" {
		return nil, sql.ErrNoDatabaseSelected.New()
	}
	return catalog.OpenDatabase(ctx, name)
}

// Listed is a view and its SELECT.
type Listed struct{ Name, Select string }

// Create returns the statement that makes the view.
func (l Listed) Create() string {
	return "CREATE MATERIALIZED VIEW `" + strings.ReplaceAll(l.Name, "`", "``") + "` AS " + l.Select
}

// List returns by name the views of a database on which the user has a grant.
func (m *Manager) List(ctx *sql.Context, database string) (views []Listed, _ error) {
	tx := catalog.SessionOf(ctx).Txn()
	for _, rows := range tx.Tables(cmp.Or(database, ctx.GetCurrentDatabase())) {
		key, isView := keyOf(tx, rows)
		if !isView || !catalog.Visible(ctx, rows.Database(), rows.Name()) {
			continue
		}
		var r record
		raw, _ := tx.Get(key)
		if err := json.Unmarshal(raw, &r); err != nil {
			return nil, fmt.Errorf("materialized view %s: %w", rows.Name(), err)
		}
		views = append(views, Listed{rows.Name(), r.Select})
	}
	return views, nil
}
