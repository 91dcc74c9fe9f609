package compat

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/dolthub/vitess/go/mysql"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/sketchsql/sketchsql/engine/internal/catalog"
)

// MySQL's ER_SP_DOES_NOT_EXIST and ER_PARTITION_MGMT_ON_NONPARTITIONED.
const errNoProcedure, errNotPartitioned = 1305, 1505

// adjustment makes a tree one that go-mysql-server runs rightly, and notes what it leaves out.
type adjustment struct {
	*Statement
	expressions []string
}

func (a *adjustment) ignore(format string, args ...any) {
	a.ignored = append(a.ignored, fmt.Sprintf(format, args...))
}

func (a *adjustment) statement() error {
	switch n := a.Tree.(type) {
	case *ast.DBDDL:
		for _, option := range n.CharsetCollate {
			adjustCollation(&option.Value)
		}
	case *ast.DDL:
		return a.clause(n)
	case *ast.AlterTable:
		if len(n.PartitionSpecs) > 0 {
			return mysql.NewSQLError(errNotPartitioned, mysql.SSUnknownSQLState, "Partition management on a not partitioned table is not possible")
		}
		n.Statements = slices.DeleteFunc(n.Statements, a.idle)
		for _, clause := range n.Statements {
			if err := a.clause(clause); err != nil {
				return err
			}
		}
	case *ast.LockTables:
		a.ignore("LOCK TABLES locks nothing: use a transaction")
	case *ast.Flush:
		if n.Option != nil && n.Option.ReadLock {
			a.ignore("WITH READ LOCK locks nothing: use a transaction")
		}
	case *ast.Analyze:
		if n.Action != "" {
			a.ignore("a histogram has no effect: the optimiser gathers its own statistics")
		}
	case *ast.Call:
		return mysql.NewSQLError(errNoProcedure, mysql.SSClientError, "PROCEDURE %s does not exist", n.ProcName.Name.String())
	case *ast.Show, *ast.ShowGrants, *ast.ShowPrivileges, *ast.Use, *ast.Kill, *ast.UnlockTables, *ast.CreateSpatialRefSys,
		*ast.Begin, *ast.Commit, *ast.Rollback, *ast.Savepoint, *ast.RollbackSavepoint, *ast.ReleaseSavepoint,
		*ast.Prepare, *ast.Execute, *ast.Deallocate,
		*ast.CreateUser, *ast.RenameUser, *ast.DropUser, *ast.CreateRole, *ast.DropRole,
		*ast.GrantPrivilege, *ast.GrantRole, *ast.GrantProxy, *ast.RevokePrivilege, *ast.RevokeRole, *ast.RevokeProxy:
	default:
		// Stored programs and replication, or a query that only the grammar can read.
		return unsupported("this kind of statement")
	}
	return nil
}

// idle reports whether a clause of ALTER TABLE is left out.
func (a *adjustment) idle(clause *ast.DDL) bool {
	if index := clause.IndexSpec; index != nil && strings.EqualFold(index.Type, ast.FulltextStr) {
		a.ignoreFullText(index.ToName)
		return true
	}
	bare := *clause
	if bare.Auth, bare.Table = (ast.AuthInformation{}), (ast.TableName{}); reflect.DeepEqual(bare, ast.DDL{Action: ast.AlterStr}) {
		a.ignore("an option of ALTER TABLE such as ENGINE, ROW_FORMAT, ALGORITHM or LOCK has no effect")
	}
	return false
}

func (a *adjustment) ignoreFullText(name ast.ColIdent) {
	a.ignore("full-text index %s is left out: MATCH ... AGAINST is not supported", name.String())
}

func (a *adjustment) clause(n *ast.DDL) error {
	switch {
	case n.OptSelect != nil, n.ViewSpec != nil:
		return syntaxError("the query of this definition cannot be read")
	case n.DefaultSpec != nil:
		a.restore(&n.DefaultSpec.Value)
	case n.IndexSpec != nil:
		a.keyParts(n.IndexSpec.Fields)
	case n.AlterCollationSpec != nil:
		adjustCollation(&n.AlterCollationSpec.Collation)
	}
	if n.TableSpec == nil {
		return nil
	}
	return a.table(n.TableSpec)
}

var honouredOptions = []string{"character set", "comment", "auto_increment"}

// primaryKey is the grammar's ColumnKeyOption for PRIMARY KEY, which it does not export.
const primaryKey ast.ColumnKeyOption = 1

func (a *adjustment) table(spec *ast.TableSpec) error {
	for _, option := range spec.TableOpts {
		switch name := strings.ToLower(option.Name); {
		case name == "collate":
			adjustCollation(&option.Value)
		case name == "engine":
			a.engine(spec, option.Value)
		case !slices.Contains(honouredOptions, name):
			a.ignore("the table option %s has no effect", strings.ToUpper(name))
		}
	}
	primaryKeys := 0
	for _, c := range spec.Columns {
		if a.column(c); c.Type.KeyOpt == primaryKey {
			primaryKeys++
		}
	}
	for _, c := range spec.Constraints {
		a.check(c)
	}
	spec.Indexes = slices.DeleteFunc(spec.Indexes, func(index *ast.IndexDefinition) bool {
		if a.keyParts(index.Fields); index.Info.Primary {
			primaryKeys++
		} else if index.Info.Fulltext {
			a.ignoreFullText(index.Info.Name)
		}
		return index.Info.Fulltext
	})
	if primaryKeys > 1 {
		return mysql.NewSQLError(mysql.ERMultiplePriKey, mysql.SSClientError, "Multiple primary key defined")
	}
	return nil
}

func (a *adjustment) engine(spec *ast.TableSpec, name string) {
	switch strings.ToLower(name) {
	case "innodb":
	case "stream":
		if slices.ContainsFunc(spec.Columns, func(c *ast.ColumnDefinition) bool { return c.Type.KeyOpt != 0 }) ||
			slices.ContainsFunc(spec.Indexes, func(index *ast.IndexDefinition) bool { return index.Info.Primary || index.Info.Unique }) {
			a.ignore("a stream keeps no rows, so its keys are not enforced")
		}
	default:
		a.ignore("ENGINE=%s is kept in the table's definition, but has no effect", name)
	}
}

func (a *adjustment) column(c *ast.ColumnDefinition) {
	if c.Type.Scale != nil && slices.Contains([]string{"float", "double", "real", "double precision"}, strings.ToLower(c.Type.Type)) {
		a.ignore("the digits of column %s have no effect: its values are not rounded. DECIMAL rounds", c.Name.String())
	}
	adjustCollation(&c.Type.Collate)
	a.restore(&c.Type.Default)
	a.restore(&c.Type.GeneratedExpr)
	if a.check(c.Type.Constraint); c.Type.Zerofill {
		c.Type.Unsigned = true
		a.ignore("ZEROFILL only makes column %s UNSIGNED: its values are not padded", c.Name.String())
	}
}

func (a *adjustment) check(c *ast.ConstraintDefinition) {
	if c == nil {
		return
	}
	if check, ok := c.Details.(*ast.CheckConstraintDefinition); ok {
		a.restore(&check.Expr)
	}
}

func (a *adjustment) keyParts(fields []*ast.IndexField) {
	for _, f := range fields {
		a.restore(&f.Expression)
	}
}

// restore puts an expression in the place of its placeholder.
func (a *adjustment) restore(e *ast.Expr) {
	inner := *e
	if p, ok := inner.(*ast.ParenExpr); ok {
		inner = p.Expr
	}
	if v, ok := inner.(*ast.SQLVal); ok && v.Type == ast.ValArg {
		if n, err := strconv.Atoi(strings.TrimPrefix(string(v.Val), ":v")); err == nil && n > 0 && n <= len(a.expressions) {
			*e = ast.InjectedExpr{Auth: ast.AuthInformation{AuthType: ast.AuthType_IGNORE}, Expression: catalog.Expression{Text: a.expressions[n-1]}}
		}
	}
}

// mariadbCollations gives the nearest collation for those that only MariaDB has.
var mariadbCollations = map[string]string{
	"utf8mb4_nopad_bin":        "utf8mb4_0900_bin",
	"utf8mb4_general_nopad_ci": "utf8mb4_0900_ai_ci",
	"utf8mb4_unicode_nopad_ci": "utf8mb4_0900_ai_ci",
	"utf8mb4_uca1400_ai_ci":    "utf8mb4_0900_ai_ci",
	"utf8mb4_uca1400_as_ci":    "utf8mb4_0900_as_ci",
	"utf8mb4_uca1400_as_cs":    "utf8mb4_0900_as_cs",
	"utf8mb3_uca1400_ai_ci":    "utf8mb3_unicode_ci",
}

func adjustCollation(name *string) {
	if known, ok := mariadbCollations[strings.ToLower(*name)]; ok {
		*name = known
	}
}
