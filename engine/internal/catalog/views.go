package catalog

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
)

var (
	_ sql.ViewDatabase            = (*Database)(nil)
	_ sql.TriggerDatabase         = (*Database)(nil)
	_ sql.StoredProcedureDatabase = (*Database)(nil)
	_ sql.EventDatabase           = (*Database)(nil)
)

// storedView is an ordinary view, as JSON in the store's key-value area.
type storedView struct {
	Name    string `json:"name"`
	Select  string `json:"select"`
	Create  string `json:"create"`
	SQLMode string `json:"sql_mode"`
}

// viewKey relies on checkName: no name holds a zero byte.
func viewKey(database, name string) string {
	return "view\x00" + strings.ToLower(database) + "\x00" + strings.ToLower(name)
}

// CreateView implements sql.ViewDatabase.
func (d *Database) CreateView(ctx *sql.Context, name, selectStatement, createStatement string) error {
	if err := checkName("view", name); err != nil {
		return err
	}
	tx, key := SessionOf(ctx).Txn(), viewKey(d.name, name)
	if _, ok := tx.Get(key); ok {
		return sql.ErrExistingView.New(d.name, name)
	}
	if _, ok := tx.Table(d.name, name); ok {
		return sql.ErrTableAlreadyExists.New(name)
	}
	data, err := json.Marshal(storedView{name, selectStatement, createStatement, sql.LoadSqlMode(ctx).String()})
	if err != nil {
		return err
	}
	tx.Put(key, data)
	return nil
}

// DropView implements sql.ViewDatabase.
func (d *Database) DropView(ctx *sql.Context, name string) error {
	tx, key := SessionOf(ctx).Txn(), viewKey(d.name, name)
	if _, ok := tx.Get(key); !ok {
		return sql.ErrViewDoesNotExist.New(d.name, name)
	}
	tx.Remove(key)
	return nil
}

// View finds an ordinary view.
func (d *Database) View(ctx *sql.Context, name string) (sql.ViewDefinition, bool, error) {
	return readView(ctx, viewKey(d.name, name))
}

// go-mysql-server cannot plan our queries. Where it wants the columns of a view, it is shown a table.
func (s *Session) describesViews() bool     { return s.stmt.Shows || s.listsViewsAsTables() }
func (s *Session) listsViewsAsTables() bool { return s.stmt.listing == "columns" }

// GetViewDefinition implements sql.ViewDatabase.
func (d *Database) GetViewDefinition(ctx *sql.Context, name string) (sql.ViewDefinition, bool, error) {
	if SessionOf(ctx).describesViews() {
		return sql.ViewDefinition{}, false, nil
	}
	return d.View(ctx, name)
}

func readView(ctx *sql.Context, key string) (sql.ViewDefinition, bool, error) {
	data, ok := SessionOf(ctx).Txn().Get(key)
	if !ok {
		return sql.ViewDefinition{}, false, nil
	}
	var v storedView
	if err := json.Unmarshal(data, &v); err != nil {
		return sql.ViewDefinition{}, false, fmt.Errorf("the definition of %q is damaged: %w", key, err)
	}
	return sql.ViewDefinition{Name: v.Name, TextDefinition: v.Select, CreateViewStatement: v.Create, SqlMode: v.SQLMode}, true, nil
}

// AllViews implements sql.ViewDatabase.
func (d *Database) AllViews(ctx *sql.Context) ([]sql.ViewDefinition, error) {
	if SessionOf(ctx).listsViewsAsTables() {
		return nil, nil
	}
	all, err := d.views(ctx)
	return slices.DeleteFunc(all, func(v sql.ViewDefinition) bool { return !Visible(ctx, d.name, v.Name) }), err
}

func (d *Database) views(ctx *sql.Context) ([]sql.ViewDefinition, error) {
	var all []sql.ViewDefinition
	for _, key := range SessionOf(ctx).Txn().Keys(viewKey(d.name, "")) {
		view, _, err := readView(ctx, key)
		if err != nil {
			return nil, err
		}
		all = append(all, view)
	}
	return all, nil
}

// There are no stored programs, but tools list them, and that must succeed.

func (d *Database) GetTriggers(*sql.Context) ([]sql.TriggerDefinition, error) { return nil, nil }
func (d *Database) CreateTrigger(*sql.Context, sql.TriggerDefinition) error {
	return unsupported("triggers")
}
func (d *Database) DropTrigger(_ *sql.Context, name string) error {
	return sql.ErrTriggerDoesNotExist.New(name)
}

func (d *Database) GetStoredProcedure(*sql.Context, string) (sql.StoredProcedureDetails, bool, error) {
	return sql.StoredProcedureDetails{}, false, nil
}
func (d *Database) GetStoredProcedures(*sql.Context) ([]sql.StoredProcedureDetails, error) {
	return nil, nil
}
func (d *Database) SaveStoredProcedure(*sql.Context, sql.StoredProcedureDetails) error {
	return unsupported("stored procedures")
}
func (d *Database) DropStoredProcedure(_ *sql.Context, name string) error {
	return sql.ErrStoredProcedureDoesNotExist.New(name)
}

func (d *Database) GetEvent(*sql.Context, string) (sql.EventDefinition, bool, error) {
	return sql.EventDefinition{}, false, nil
}
func (d *Database) GetEvents(*sql.Context) ([]sql.EventDefinition, any, error) { return nil, nil, nil }
func (d *Database) SaveEvent(*sql.Context, sql.EventDefinition) (bool, error) {
	return false, unsupported("events")
}
func (d *Database) DropEvent(_ *sql.Context, name string) error {
	return sql.ErrEventDoesNotExist.New(name)
}
func (d *Database) UpdateEvent(_ *sql.Context, name string, _ sql.EventDefinition) (bool, error) {
	return false, sql.ErrEventDoesNotExist.New(name)
}
func (d *Database) UpdateLastExecuted(_ *sql.Context, name string, _ time.Time) error {
	return sql.ErrEventDoesNotExist.New(name)
}
func (d *Database) NeedsToReloadEvents(*sql.Context, any) (bool, error) { return false, nil }
