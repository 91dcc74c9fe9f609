package bind

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// relation finds a table or a view. Only a user with a grant on it learns that it does not exist.
func (b *binder) relation(database, name string, forReading bool) *Relation {
	r, err := b.Catalog.Relation(database, name)
	if err != nil && database == "" {
		failf(errNoDatabase, "No database selected")
	}
	if err != nil && forReading && !b.Catalog.Allowed(sql.PrivilegeType_Select, database, name, "") {
		b.denyTable("SELECT", name)
	}
	return must(r, err)
}

// mayRead fails unless the user may read at least one column of t.
func (b *binder) mayRead(t *source) {
	if r := t.relation; r != nil && !b.Catalog.Allowed(sql.PrivilegeType_Select, r.Database, r.Name, "") {
		b.denyTable("SELECT", r.Name)
	}
}

func (b *binder) denyTable(command, table string) {
	user, host := b.Catalog.User()
	failf(errTableDenied, "%s command denied to user '%s'@'%s' for table '%s'", command, user, host, table)
}

func (b *binder) isGranted(f *field) bool {
	if f.granted || f.table == nil || f.table.relation == nil {
		return true
	}
	r := f.table.relation
	f.granted = b.Catalog.Allowed(sql.PrivilegeType_Select, r.Database, r.Name, f.name)
	return f.granted
}

// read returns the value of a field, if the user may read it.
func (b *binder) read(f *field) *plan.Expr {
	if !b.isGranted(f) {
		user, host := b.Catalog.User()
		failf(errColumnDenied, "SELECT command denied to user '%s'@'%s' for column '%s' in table '%s'", user, host, f.name, f.table.relation.Name)
	}
	return plan.Ref(f.column)
}
