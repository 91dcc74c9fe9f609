package compat

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/sketchsql/sketchsql/engine/internal/catalog"
)

// steps gives each clause of ALTER TABLE a statement, since go-mysql-server plans them
// all against the table as it was before the first. An AUTO_INCREMENT column stays
// with the clause after it, which may be its key. A rename goes last.
func steps(tree ast.Statement) (all []ast.Statement) {
	n, ok := tree.(*ast.AlterTable)
	if !ok {
		return []ast.Statement{tree}
	}
	alter := func(clauses ...*ast.DDL) ast.Statement {
		return &ast.AlterTable{Auth: n.Auth, Table: n.Table, Statements: clauses}
	}
	var renames []ast.Statement
	var clauses []*ast.DDL
	for _, clause := range n.Statements {
		if clause.Action == ast.RenameStr {
			renames = append(renames, alter(clause))
		} else if clauses = append(clauses, clause); !awaitsKey(clause) {
			all, clauses = append(all, alter(clauses...)), nil
		}
	}
	if clauses != nil {
		all = append(all, alter(clauses...))
	}
	return append(all, renames...)
}

// awaitsKey reports whether a clause may leave an AUTO_INCREMENT column without a key.
func awaitsKey(clause *ast.DDL) bool {
	if index := clause.IndexSpec; index != nil {
		return index.Action == ast.DropStr
	}
	return clause.TableSpec != nil && slices.ContainsFunc(clause.TableSpec.Columns, func(c *ast.ColumnDefinition) bool {
		return bool(c.Type.Autoincrement)
	})
}

func databaseOf(ctx *sql.Context, t ast.TableName) string {
	return cmp.Or(t.DbQualifier.String(), ctx.GetCurrentDatabase())
}

// movesTables reports whether n is a RENAME TABLE that names another database.
// go-mysql-server would drop those names, and rename a table of the current one.
func movesTables(ctx *sql.Context, n *ast.DDL) bool {
	return n.Action == ast.RenameStr && slices.ContainsFunc(slices.Concat(n.FromTables, n.ToTables), func(t ast.TableName) bool {
		return !strings.EqualFold(databaseOf(ctx, t), ctx.GetCurrentDatabase())
	})
}

func moveTables(ctx *sql.Context, n *ast.DDL) error {
	for i, from := range n.FromTables {
		to := n.ToTables[i]
		if err := moveTable(ctx, databaseOf(ctx, from), from.Name.String(), databaseOf(ctx, to), to.Name.String()); err != nil {
			return err
		}
	}
	return nil
}

func moveTable(ctx *sql.Context, fromDatabase, fromName, toDatabase, toName string) error {
	if err := catalog.Allowed(ctx, fromDatabase, fromName, sql.PrivilegeType_Alter, sql.PrivilegeType_Drop); err != nil {
		return err
	}
	if err := catalog.Allowed(ctx, toDatabase, toName, sql.PrivilegeType_Create, sql.PrivilegeType_Insert); err != nil {
		return err
	}
	from, err := catalog.OpenDatabase(ctx, fromDatabase)
	if err != nil {
		return err
	}
	to, err := catalog.OpenDatabase(ctx, toDatabase)
	if err != nil {
		return err
	}
	return from.MoveTable(ctx, fromName, to, toName)
}
