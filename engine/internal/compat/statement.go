package compat

import (
	"context"
	"strings"

	"github.com/dolthub/vitess/go/mysql"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
)

// Statement is a statement that package parse leaves alone.
type Statement struct {
	Tree ast.Statement

	text string // as the grammar read it
	// ignored has a warning for each clause that has no effect.
	ignored []string
	// chains is AND CHAIN, and snapshots is WITH CONSISTENT SNAPSHOT.
	chains, snapshots bool
}

// Parse reads one statement.
func Parse(text string, mode parse.Mode) (*Statement, error) {
	r, err := read(text, mode)
	if err != nil {
		return nil, err
	}
	return r.statement()
}

// ParseHead reads the Head of a CREATE TABLE ... AS. Its Tree is a *ast.DDL with a TableSpec.
func ParseHead(text string, mode parse.Mode) (*Statement, error) {
	r, err := read(text, mode)
	if err != nil {
		return nil, err
	}
	r.defineNoColumns()
	st, err := r.statement()
	if err != nil {
		return nil, err
	}
	if ddl, ok := st.Tree.(*ast.DDL); !ok || ddl.TableSpec == nil {
		return nil, syntaxError("CREATE TABLE takes a query or LIKE, and not both")
	} else if r.standIn {
		ddl.TableSpec.Columns = nil
	}
	return st, nil
}

func (r *reading) statement() (st *Statement, err error) {
	st = &Statement{text: r.String(), ignored: r.ignored}
	if st.Tree, err = parseGrammar(st.text); err != nil {
		return nil, err
	}
	switch st.Tree.(type) {
	case *ast.Begin:
		st.snapshots = r.has("snapshot")
	case *ast.Commit, *ast.Rollback:
		if st.chains = r.has("and", "chain"); r.has("release") && !r.has("no", "release") {
			return nil, unsupported("RELEASE after COMMIT or ROLLBACK")
		}
	}
	if err := st.checkAccounts(); err != nil {
		return nil, err
	}
	return st, (&adjustment{Statement: st, expressions: r.expressions}).statement()
}

func parseGrammar(text string) (tree ast.Statement, err error) {
	defer func() {
		// The grammar's actions panic on some texts that its rules accept.
		if recover() != nil {
			tree, err = nil, syntaxError("the statement cannot be read")
		}
	}()
	if tree, err = ast.ParseWithOptions(context.Background(), text, ast.ParserOptions{}); err != nil {
		return nil, mysql.NewSQLError(mysql.ERParseError, mysql.SSClientError, "%s", err.Error())
	}
	return tree, nil
}

func syntaxError(why string) error {
	return mysql.NewSQLError(mysql.ERParseError, mysql.SSClientError, "syntax error: %s", why)
}

func unsupported(what string) error {
	return mysql.NewSQLError(mysql.ERNotSupportedYet, mysql.SSClientError, "%s is not supported", what)
}

// Describe tells the catalog what it must know of the statement.
func (st *Statement) Describe() catalog.Statement {
	var info catalog.Statement
	switch n := st.Tree.(type) {
	case *ast.Show:
		info.Shows = true
	case *ast.Begin:
		info.ReadWrite = n.TransactionCharacteristic == ast.TxReadWrite
	case *ast.DDL:
		info.Commits = !n.Temporary
		if n.TableSpec != nil {
			for _, option := range n.TableSpec.TableOpts {
				if strings.EqualFold(option.Name, "engine") {
					info.Engine = option.Value
				}
			}
		}
	case *ast.DBDDL, *ast.AlterTable, *ast.CreateUser, *ast.DropUser, *ast.RenameUser, *ast.CreateRole, *ast.DropRole,
		*ast.GrantPrivilege, *ast.GrantRole, *ast.RevokePrivilege, *ast.RevokeRole:
		info.Commits = true
	}
	return info
}

// Shows reports whether the statement only gives rows, so that running it to see its columns does no harm.
func (st *Statement) Shows() bool {
	_, shows := st.Tree.(*ast.Show)
	return shows
}

// ReadsWarnings reports whether the statement is about the warnings of the one before.
func (st *Statement) ReadsWarnings() bool {
	n, ok := st.Tree.(*ast.Show)
	return ok && (strings.EqualFold(n.Type, "warnings") || strings.EqualFold(n.Type, "errors"))
}
