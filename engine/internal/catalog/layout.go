package catalog

import (
	"cmp"
	"fmt"
	"sync"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/table"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/storage"
)

const primaryName = "PRIMARY"

// layout is a definition made ready for use. Sessions share it, so it never changes.
type layout struct {
	source         *storage.Schema
	database, name string

	def        *definition
	collation  sql.CollationID
	primaryKey []int
	// The columns and keys, as go-mysql-server, the binder and the writer take them.
	schema     sql.Schema
	columns    []bind.Column
	keyColumns [][]int
	rules      *table.Definition
}

// layoutCache holds the latest layout of each table of a store.
type layoutCache struct{ byID sync.Map }

func (c *layoutCache) forget(id storage.TableID) { c.byID.Delete(id) }

func (l *layout) describes(t *storage.Table) bool {
	return l.source == t.Schema() && l.name == t.Name() && l.database == t.Database()
}

func (c *layoutCache) get(t *storage.Table) (*layout, error) {
	if cached, ok := c.byID.Load(t.ID()); ok && cached.(*layout).describes(t) {
		return cached.(*layout), nil
	}
	l, err := newLayout(t)
	if err != nil {
		return nil, err
	}
	c.byID.Store(t.ID(), l)
	return l, nil
}

func newLayout(t *storage.Table) (*layout, error) {
	def, err := decodeDefinition(t)
	if err != nil {
		return nil, err
	}
	l := &layout{source: t.Schema(), database: t.Database(), name: t.Name(), def: def}
	l.rules = &table.Definition{Name: l.name, AutoIncrement: -1}
	if l.collation, err = sql.ParseCollation("", def.Collation, false); err != nil {
		return nil, err
	}
	for i := range def.Columns {
		if err := l.addColumn(&def.Columns[i]); err != nil {
			return nil, fmt.Errorf("column %s of table %s: %w", def.Columns[i].Name, l.name, err)
		}
	}
	if len(def.PrimaryKey) > 0 {
		if err := l.addKey(primaryName, def.PrimaryKey); err != nil {
			return nil, err
		}
		l.primaryKey = l.keyColumns[0]
		for _, i := range l.primaryKey {
			l.schema[i].PrimaryKey, l.columns[i].PrimaryKey = true, true
		}
	}
	for _, c := range def.Checks {
		if c.Enforced {
			l.rules.Checks = append(l.rules.Checks, table.Check{Name: c.Name, Condition: table.NewExpression(c.Expression)})
		}
	}
	for _, index := range def.Indexes {
		if !index.Unique {
			continue
		}
		if err := l.addKey(index.Name, index.Parts); err != nil {
			return nil, err
		}
	}
	return l, nil
}

func (l *layout) addColumn(c *columnDef) error {
	t, err := c.sqlType()
	if err != nil {
		return err
	}
	held, err := types.FromSQL(t)
	if err != nil {
		return err
	}
	if c.AutoIncrement {
		l.rules.AutoIncrement = len(l.schema)
	}
	bound := bind.Column{
		Name: c.Name, Type: held, NotNull: c.NotNull, Hidden: c.Invisible || c.System,
		Default: c.Default, Generated: c.Generated, Virtual: c.Virtual, AutoIncrement: c.AutoIncrement,
	}
	l.columns = append(l.columns, bound)
	l.rules.Columns = append(l.rules.Columns, table.Column{
		Column: bound, Computed: table.NewExpression(cmp.Or(c.Generated, c.Default)), OnUpdate: table.NewExpression(c.OnUpdate),
	})
	l.schema = append(l.schema, &sql.Column{
		Name: c.Name, Type: t, Source: l.name, DatabaseSource: l.database,
		Nullable: !c.NotNull, AutoIncrement: c.AutoIncrement, Comment: c.Comment, Extra: c.Extra,
		Default: carriedDefault(c.Default, t, !c.NotNull), OnUpdate: carriedDefault(c.OnUpdate, t, !c.NotNull),
		Generated: carriedDefault(c.Generated, t, !c.NotNull), Virtual: c.Virtual, Hidden: c.Invisible, HiddenSystem: c.System,
	})
	return nil
}

func (l *layout) addKey(name string, parts []keyPart) error {
	columns, prefixes := make([]int, len(parts)), make([]int, len(parts))
	for i, part := range parts {
		if columns[i], prefixes[i] = l.def.columnIndex(part.Column), part.Prefix; columns[i] < 0 {
			return sql.ErrKeyColumnDoesNotExist.New(part.Column)
		}
	}
	l.keyColumns = append(l.keyColumns, columns)
	l.rules.AddKey(name, columns, prefixes)
	return nil
}
