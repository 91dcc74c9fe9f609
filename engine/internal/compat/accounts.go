package compat

import (
	"fmt"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/vitess/go/mysql"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/storage"
)

const (
	// Root is the account that always exists.
	Root = "root"
	// accountsKey holds every account but root, with its grants and the hash of its password.
	accountsKey = "accounts"
)

// LoadAccounts reads the stored accounts, and adds root, which is never stored.
func (s *Server) LoadAccounts(provider *catalog.Provider, rootPassword string) error {
	accounts := s.Accounts()
	tx := provider.Store().Begin()
	defer tx.Rollback()
	data, _ := tx.Get(accountsKey)
	if err := accounts.LoadData(sql.NewEmptyContext(), data); err != nil {
		return fmt.Errorf("reading the accounts: %w", err)
	}
	host := "localhost"
	if rootPassword != "" {
		host = "%"
	}
	editor := accounts.Editor()
	defer editor.Close()
	accounts.AddEphemeralSuperUser(editor, Root, host, rootPassword)
	accounts.SetPersister(accountWriter{provider.Store()})
	provider.Accounts = accounts
	return nil
}

// accountWriter commits the accounts. go-mysql-server holds their lock meanwhile,
// so two writes never conflict, and the last is the latest.
type accountWriter struct{ store *storage.Store }

func (w accountWriter) Persist(_ *sql.Context, data []byte) error {
	tx := w.store.Begin()
	tx.Put(accountsKey, data)
	return tx.Commit()
}

// ownGrants runs SHOW GRANTS for the session's user, who needs no privilege for it.
func (s *Server) ownGrants(ctx *sql.Context) (Result, error) {
	user := &plan.UserName{Name: ctx.Client().User, Host: ctx.Client().Address}
	return s.drain(ctx, &plan.ShowGrants{CurrentUser: true, MySQLDb: s.Accounts(), For: user})
}

// mayCopy asks for SELECT on the tables of CREATE TABLE ... LIKE, which may be nil.
func mayCopy(ctx *sql.Context, like *ast.OptLike) error {
	if like == nil {
		return nil
	}
	tables := catalog.Of(ctx)
	for _, t := range like.LikeTables {
		if name := t.Name.String(); !tables.Allowed(sql.PrivilegeType_Select, databaseOf(ctx, t), name, "") {
			return denied(ctx, "SELECT", name)
		}
	}
	return nil
}

// mayDescribe asks for some grant on the table that a SHOW describes. go-mysql-server is
// content with any on its database.
func mayDescribe(ctx *sql.Context, n *ast.Show) error {
	databases, name := []string{n.Database, n.Table.DbQualifier.String()}, n.Table.Name.String()
	if n.ShowTablesOpt != nil {
		databases = append(databases, n.ShowTablesOpt.DbName)
	}
	if databases = slices.DeleteFunc(databases, func(db string) bool { return db == "" }); len(databases) == 0 {
		databases = append(databases, ctx.GetCurrentDatabase())
	}
	for _, db := range databases {
		if !catalog.Visible(ctx, db, name) && !catalog.Of(ctx).Allowed(sql.PrivilegeType_Select, db, name, "") {
			return denied(ctx, "SHOW", name)
		}
	}
	return nil
}

func denied(ctx *sql.Context, command, table string) error {
	const errTableDenied = 1142
	return mysql.NewSQLError(errTableDenied, mysql.SSClientError,
		"%s command denied to user '%s'@'%s' for table '%s'", command, ctx.Client().User, ctx.Client().Address, table)
}

// errCannotUser is MySQL's ER_CANNOT_USER.
const errCannotUser = 1396

// checkAccounts refuses to change root: the change would be lost at the next start.
func (st *Statement) checkAccounts() error {
	var changed []ast.AccountName
	switch n := st.Tree.(type) {
	case *ast.CreateUser:
		for _, user := range n.Users {
			changed = append(changed, user.AccountName)
		}
		if n.AccountLimits != nil || n.PasswordOptions != nil {
			st.ignored = append(st.ignored, "an account's limits and password options have no effect")
		}
		if len(n.DefaultRoles) > 0 {
			st.ignored = append(st.ignored, "DEFAULT ROLE has no effect: GRANT the role")
		}
	case *ast.CreateRole:
		changed = n.Roles
	case *ast.DropUser:
		changed = n.AccountNames
	case *ast.DropRole:
		changed = n.Roles
	case *ast.RenameUser:
		for _, rename := range n.Accounts {
			changed = append(changed, rename.From, rename.To)
		}
	case *ast.RevokePrivilege:
		changed = n.From
	case *ast.DDL:
		changed = append(changed, n.User)
	}
	if slices.ContainsFunc(changed, func(account ast.AccountName) bool { return account.Name == Root }) {
		return mysql.NewSQLError(errCannotUser, mysql.SSUnknownSQLState,
			"the account root cannot be changed by SQL: its password is given when the server starts, in SKETCHSQL_ROOT_PASSWORD")
	}
	return nil
}
