package view

import (
	"cmp"
	"encoding/json"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/storage"
)

const (
	// engineName marks the stored table of a view.
	engineName = "MATERIALIZED"
	streamName = "STREAM"
	// A view's record is under recordPrefix + table id + "/" + view id.
	recordPrefix = "materialized/"
)

// record is what the catalog keeps of a view.
type record struct {
	Source
	// Uses holds the type of each column that the view reads, by lower-case name.
	Uses map[string]string `json:"uses"`
}

// Manager keeps the views of one store. It is a catalog.Extension.
type Manager struct {
	store  *storage.Store
	logger *slog.Logger

	mu   sync.Mutex
	live map[storage.TableID]*live
}

var _ catalog.Extension = (*Manager)(nil)

// live is what the process knows of a view.
type live struct {
	planned // guarded by Manager.mu
	tidiness
}

// planned is a view's record, as it was read for one schema of its table.
type planned struct {
	*Definition
	text   string
	stream bool
	schema *storage.Schema
	raw    []byte
}

// NewManager returns the manager of the views in store.
func NewManager(store *storage.Store, logger *slog.Logger) *Manager {
	return &Manager{store: store, logger: logger, live: map[storage.TableID]*live{}}
}

// view is a view as one transaction sees it.
type view struct {
	planned
	state      *live
	base, rows *storage.Table
}

func (v *view) name() string { return v.rows.Name() }

// hiddenName stands for a view on which the user has no grant.
const hiddenName = "(hidden)"

// nameFor returns what a message or a plan may call the view that is stored in rows.
func nameFor(ctx *sql.Context, rows *storage.Table) string {
	if catalog.Visible(ctx, rows.Database(), rows.Name()) {
		return rows.Name()
	}
	return hiddenName
}

func recordKey(base, rows *storage.Table) string {
	return fmt.Sprintf("%s%020d", tablePrefix(base), rows.ID())
}

func tablePrefix(base *storage.Table) string {
	return recordPrefix + strconv.FormatUint(uint64(base.ID()), 10) + "/"
}

// tablesOf returns the table and the view that a record's key names.
func tablesOf(tx *storage.Txn, key string) (base, rows *storage.Table, err error) {
	var tables [2]*storage.Table
	for i, text := range strings.SplitN(strings.TrimPrefix(key, recordPrefix), "/", 2) {
		if id, err := strconv.ParseUint(text, 10, 64); err == nil {
			tables[i], _ = tx.TableByID(storage.TableID(id))
		}
	}
	if tables[0] == nil || tables[1] == nil {
		return nil, nil, fmt.Errorf("the catalog entry %s names a table that does not exist", key)
	}
	return tables[0], tables[1], nil
}

// viewsUnder opens the views whose keys have a prefix. Those of one table come
// oldest first. If one cannot be opened, it returns the others with that error.
func (m *Manager) viewsUnder(ctx *sql.Context, prefix string) (views []*view, failure error) {
	for _, key := range catalog.SessionOf(ctx).Txn().Keys(prefix) {
		if v, err := m.open(ctx, key); err == nil {
			views = append(views, v)
		} else {
			failure = cmp.Or(failure, err)
		}
	}
	return views, failure
}

func (m *Manager) viewsOf(ctx *sql.Context, t *catalog.Table) ([]*view, error) {
	if t.IsTemporary() {
		return nil, nil
	}
	return m.viewsUnder(ctx, tablePrefix(t.Stored()))
}

// keyOf returns the key of the view that is stored in rows, if there is one.
func keyOf(tx *storage.Txn, rows *storage.Table) (string, bool) {
	suffix := fmt.Sprintf("/%020d", rows.ID())
	keys := tx.Keys(recordPrefix)
	if i := slices.IndexFunc(keys, func(key string) bool { return strings.HasSuffix(key, suffix) }); i >= 0 {
		return keys[i], true
	}
	return "", false
}

// open returns a view, planned anew if its table's schema has changed.
func (m *Manager) open(ctx *sql.Context, key string) (*view, error) {
	tx := catalog.SessionOf(ctx).Txn()
	base, rows, err := tablesOf(tx, key)
	if err != nil {
		return nil, err
	}
	raw, _ := tx.Get(key)
	m.mu.Lock()
	defer m.mu.Unlock()
	state := m.live[rows.ID()]
	if state == nil {
		state = new(live)
		m.live[rows.ID()] = state
	}
	if state.schema != base.Schema() || string(state.raw) != string(raw) {
		p, err := replan(ctx, raw, base, rows)
		if err != nil {
			return nil, fmt.Errorf("materialized view %s: %w", nameFor(ctx, rows), err)
		}
		state.planned = p
	}
	return &view{state.planned, state, base, rows}, nil
}

// known returns what the process last knew of a view, or nil.
func (m *Manager) known(rows storage.TableID) (*Definition, *live) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if state := m.live[rows]; state != nil {
		return state.Definition, state
	}
	return nil, nil
}

func replan(ctx *sql.Context, raw []byte, base, rows *storage.Table) (planned, error) {
	var r record
	if err := json.Unmarshal(raw, &r); err != nil {
		return planned{}, err
	}
	t, err := catalog.SessionOf(ctx).Open(base)
	if err != nil {
		return planned{}, err
	}
	schema := t.Schema(ctx)
	for _, name := range slices.Sorted(maps.Keys(r.Uses)) {
		if i := schema.IndexOfColName(name); i < 0 || schema[i].Type.String() != r.Uses[name] || t.Relation().Columns[i].Virtual {
			return planned{}, fmt.Errorf("it needs the stored column %s.%s, of type %s", base.Name(), name, r.Uses[name])
		}
	}
	parts, err := rows.Parts()
	if err != nil {
		return planned{}, err
	}
	r.Database = base.Database()
	columnsOf := func(string) ([]bind.Column, error) { return t.Relation().Columns, nil }
	def, err := define(r.Source, columnsOf, &kept{rows.Schema().Columns, parts})
	return planned{def, r.Select, t.Engine() == streamName, base.Schema(), raw}, err
}

// Readable refuses to read a stream.
func (m *Manager) Readable(ctx *sql.Context, t *catalog.Table) error {
	if t.Engine() != streamName {
		return nil
	}
	views, err := m.viewsOf(ctx, t)
	if err != nil {
		return err
	}
	return unanswered(t, "its materialized views are: "+listNames(ctx, views))
}

func unanswered(t *catalog.Table, detail string) error {
	return fmt.Errorf("the stream %s keeps no rows, and no view answers this; %s", t.Name(), detail)
}

func listNames(ctx *sql.Context, views []*view) string {
	if len(views) == 0 {
		return "none"
	}
	return strings.Join(slice.Map(views, func(v *view) string { return nameFor(ctx, v.rows) }), ", ")
}

// Allow refuses to drop or rename a view as a table, or a table that has views.
// EndStatement checks changes of columns, when their outcome is known.
func (m *Manager) Allow(ctx *sql.Context, t *catalog.Table, change catalog.Change) error {
	if _, isView := keyOf(catalog.SessionOf(ctx).Txn(), t.Stored()); isView {
		return fmt.Errorf("%s is a materialized view: use DROP MATERIALIZED VIEW", t.Name())
	}
	views, err := m.viewsOf(ctx, t)
	if err == nil && len(views) > 0 && change != catalog.Alter {
		err = fmt.Errorf("table %s has materialized views; drop them first: %s", t.Name(), listNames(ctx, views))
	}
	return err
}

// EndStatement fails a statement that has changed a column which a view reads.
func (m *Manager) EndStatement(ctx *sql.Context) error {
	tx, committed := catalog.SessionOf(ctx).Txn(), m.store.Begin()
	defer committed.Rollback()
	for _, key := range tx.Keys(recordPrefix) {
		base, _, err := tablesOf(tx, key)
		if err != nil {
			return err
		}
		if was, ok := committed.TableByID(base.ID()); ok && was.Schema() == base.Schema() {
			continue
		}
		if _, err := m.open(ctx, key); err != nil {
			return err
		}
	}
	return nil
}

// DropDatabase forgets the database's views.
func (m *Manager) DropDatabase(ctx *sql.Context, database string) error {
	tx := catalog.SessionOf(ctx).Txn()
	for _, t := range tx.Tables(database) {
		for _, key := range tx.Keys(tablePrefix(t)) {
			tx.Remove(key)
		}
		m.forget(tx, t)
	}
	return nil
}

func (m *Manager) forget(tx *storage.Txn, rows *storage.Table) {
	forgetLoads(tx, rows)
	m.mu.Lock()
	defer m.mu.Unlock()
	delete(m.live, rows.ID())
}
