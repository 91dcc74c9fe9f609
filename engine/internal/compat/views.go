package compat

import (
	"cmp"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/variable"
)

// errViewColumns is MySQL's ER_VIEW_WRONG_LIST.
const errViewColumns = 1353

// CreateView stores an ordinary view, once binder has found its query sound and allowed.
func CreateView(ctx *sql.Context, binder *bind.Binder, v *parse.CreateView) error {
	database, name := cmp.Or(v.View.Database, ctx.GetCurrentDatabase()), v.View.Name
	if database == "" {
		return sql.ErrNoDatabaseSelected.New()
	}
	needed := []sql.PrivilegeType{sql.PrivilegeType_CreateView}
	if v.OrReplace || v.Alter {
		needed = append(needed, sql.PrivilegeType_Drop)
	}
	if err := catalog.Allowed(ctx, database, name, needed...); err != nil {
		return err
	}
	db, err := catalog.OpenDatabase(ctx, database)
	if err != nil {
		return err
	}
	_, exists, err := db.View(ctx, name)
	if err == nil && !exists && v.IfNotExists {
		_, exists, err = db.GetTableInsensitive(ctx, name)
	}
	switch {
	case err != nil:
		return err
	case v.Alter && !exists:
		return sql.ErrTableNotFound.New(name)
	case exists && v.IfNotExists:
		ctx.Warn(mysql.ERTableExists, "Table '%s' already exists", name)
		return nil
	case exists && (v.OrReplace || v.Alter):
		// It goes first, so that the new query cannot read the view itself.
		if err := db.DropView(ctx, name); err != nil {
			return err
		}
	}
	if err := checkView(ctx, binder, v, db.Name()); err != nil {
		return err
	}
	return db.CreateView(ctx, name, v.Text, createText(v))
}

// checkView binds a view's query in the view's database, where it will be read.
func checkView(ctx *sql.Context, binder *bind.Binder, v *parse.CreateView, database string) error {
	defer ctx.SetCurrentDatabase(ctx.GetCurrentDatabase())
	ctx.SetCurrentDatabase(database)
	q, err := binder.Query(v.Query)
	if err != nil {
		return err
	}
	names := v.Columns
	if names == nil {
		for _, f := range q.Fields {
			names = append(names, f.Name)
		}
	} else if len(names) != len(q.Fields) {
		return mysql.NewSQLError(errViewColumns, mysql.SSUnknownSQLState, "the view lists %d columns, and its query has %d", len(names), len(q.Fields))
	}
	seen := map[string]bool{}
	for _, name := range names {
		if seen[strings.ToLower(name)] {
			return mysql.NewSQLError(mysql.ERDupFieldName, "42S21", "Duplicate column name '%s'", name)
		}
		seen[strings.ToLower(name)] = true
	}
	if v.CheckOption != "" {
		ctx.Warn(mysql.ERNotSupportedYet, "CHECK OPTION has no effect")
	}
	if v.Security == "definer" || v.Security == "" && v.Definer != "" {
		ctx.Warn(mysql.ERNotSupportedYet, "DEFINER has no effect: a view is read with its reader's privileges")
	}
	return nil
}

func createText(v *parse.CreateView) string {
	quoted := make([]string, len(v.Columns))
	for i, name := range v.Columns {
		quoted[i] = QuoteName(name)
	}
	list := ""
	if len(quoted) > 0 {
		list = " (" + strings.Join(quoted, ",") + ")"
	}
	return "CREATE VIEW " + QuoteName(v.View.Name) + list + " AS " + v.Text
}

// showCreateView reports false if there is no such view, and the user may know that.
func showCreateView(ctx *sql.Context, database, name string) (_ Result, ok bool, err error) {
	db, err := catalog.OpenDatabase(ctx, database)
	if err != nil {
		return Result{}, false, nil //nolint:nilerr // it may be one of the system's, and otherwise the planner says what is wrong
	}
	view, ok, err := db.View(ctx, name)
	if !ok || err != nil {
		return Result{}, false, err
	}
	if err := catalog.Allowed(ctx, database, name, sql.PrivilegeType_ShowView, sql.PrivilegeType_Select); err != nil {
		return Result{}, true, err
	}
	shown := &parse.CreateView{View: parse.Name{Name: view.Name}, Text: view.TextDefinition}
	if parsed, err := parse.First(view.CreateViewStatement, parse.ModeOf(view.SqlMode)); err == nil {
		if created, ok := parsed.Statement.(*parse.CreateView); ok {
			shown.Columns = created.Columns
		}
	}
	row := sql.Row{view.Name, createText(shown), variable.Text(ctx, "character_set_client"), variable.Text(ctx, "collation_connection")}
	return Texts([]sql.Row{row}, "View", "Create View", "character_set_client", "collation_connection"), true, nil
}
