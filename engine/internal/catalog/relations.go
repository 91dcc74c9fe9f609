package catalog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
)

// Of returns the relations that the running statement sees.
func Of(ctx *sql.Context) bind.Catalog { return relations{ctx: ctx} }

type relations struct {
	ctx       *sql.Context
	allowsAll bool
}

func (r relations) Database() string { return r.ctx.GetCurrentDatabase() }

func (r relations) User() (name, host string) { return r.ctx.Client().User, r.ctx.Client().Address }

// Allowed asks for a privilege on the whole table, as GRANT takes no list of columns.
func (r relations) Allowed(privilege sql.PrivilegeType, database, name, _ string) bool {
	if r.allowsAll || hasPrivileges(r.ctx, database, name, privilege) {
		return true
	}
	if strings.EqualFold(database, sql.InformationSchemaDatabaseName) {
		return privilege == sql.PrivilegeType_Select
	}
	_, isTemporary := SessionOf(r.ctx).findTemporary(database, name)
	return isTemporary
}

func (r relations) Relation(database, name string) (*bind.Relation, error) {
	if isSystem(database) {
		return systemRelation(r.ctx, strings.ToLower(database), name)
	}
	db, err := OpenDatabase(r.ctx, database)
	if err != nil {
		return nil, err
	}
	switch found, err := db.find(r.ctx, name); {
	case err != nil:
		return nil, err
	case found.file != nil:
		return found.file.relation, nil
	case found.exposed != nil:
		return found.exposed.Relation, nil
	case found.table != nil:
		return found.table.Relation(), nil
	}
	view, ok, err := db.View(r.ctx, name)
	if err != nil {
		return nil, err
	} else if !ok {
		return nil, noSuchTable(db.name, name)
	}
	relation := &bind.Relation{Database: db.name, Name: view.Name, View: view.TextDefinition, Mode: parse.ModeOf(view.SqlMode)}
	// Only the statement that made the view has its list of columns.
	if parsed, err := parse.First(view.CreateViewStatement, relation.Mode); err == nil {
		if created, ok := parsed.Statement.(*parse.CreateView); ok {
			for _, name := range created.Columns {
				relation.Columns = append(relation.Columns, bind.Column{Name: name})
			}
		}
	}
	return relation, nil
}

func noSuchTable(database, name string) error {
	return mysql.NewSQLError(mysql.ERNoSuchTable, "42S02", "Table '%s.%s' doesn't exist", database, name)
}

func hasPrivileges(ctx *sql.Context, database, name string, privileges ...sql.PrivilegeType) bool {
	accounts := SessionOf(ctx).provider.Accounts
	subject := sql.PrivilegeCheckSubject{Database: database, Table: name}
	return accounts == nil || accounts.UserHasPrivileges(ctx, sql.NewPrivilegedOperation(subject, privileges...))
}

// Allowed returns an error unless the session's user has all the privileges on
// a table. An empty name means the database, and an empty database the server.
func Allowed(ctx *sql.Context, database, name string, privileges ...sql.PrivilegeType) error {
	if hasPrivileges(ctx, database, name, privileges...) {
		return nil
	}
	return sql.ErrPrivilegeCheckFailed.New(fmt.Sprintf("'%s'@'%s'", ctx.Client().User, ctx.Client().Address))
}

// Visible reports whether the session's user has any grant that applies to a table.
func Visible(ctx *sql.Context, database, name string) bool {
	accounts := SessionOf(ctx).provider.Accounts
	if accounts == nil || !accounts.Enabled() {
		return true
	}
	grants := accounts.UserActivePrivilegeSet(ctx)
	onDatabase := grants.Database(database)
	return slices.ContainsFunc(tablePrivileges, func(p sql.PrivilegeType) bool { return grants.Has(p) || onDatabase.Has(p) }) ||
		onDatabase.Table(name).HasPrivileges()
}

// tablePrivileges are the privileges on the server or a database that let a user know of its every table.
var tablePrivileges = []sql.PrivilegeType{
	sql.PrivilegeType_Super, sql.PrivilegeType_Select, sql.PrivilegeType_Insert, sql.PrivilegeType_Update, sql.PrivilegeType_Delete,
	sql.PrivilegeType_Create, sql.PrivilegeType_Drop, sql.PrivilegeType_Alter, sql.PrivilegeType_Index, sql.PrivilegeType_References,
	sql.PrivilegeType_CreateView, sql.PrivilegeType_ShowView, sql.PrivilegeType_Trigger,
}
