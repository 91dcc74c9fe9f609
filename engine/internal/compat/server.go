// Package compat is go-mysql-server's part: DDL, SHOW, accounts and transactions' statements.
// It never plans or runs a query, and never evaluates an expression of the user's.
//
// A statement is parsed once, by vitess's grammar, from the tokens of our lexer. A clause
// that sketchsql does not carry out is refused or warned of.
package compat

import (
	"strings"

	sqle "github.com/dolthub/go-mysql-server"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/mysql_db"
	"github.com/dolthub/go-mysql-server/sql/rowexec"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/sketchsql/sketchsql/engine/internal/catalog"
)

// Server is go-mysql-server on one store. It is safe for concurrent use.
type Server struct{ sql *sqle.Engine }

// NewServer joins go-mysql-server to a provider, and gives that its system tables.
func NewServer(provider *catalog.Provider) *Server {
	a := analyzer.NewBuilder(provider).Build()
	a.ExecBuilder.PriorityBuilder = catalog.Builder{Default: rowexec.NewBuilder(nil, a.Overrides)}
	provider.System = a.Catalog
	return &Server{sql: sqle.New(a, nil)}
}

// Accounts returns the users and their grants.
func (s *Server) Accounts() *mysql_db.MySQLDb { return s.sql.Analyzer.Catalog.MySQLDb }

// Locks returns the locks of GET_LOCK.
func (s *Server) Locks() *sql.LockSubsystem { return s.sql.LS }

// Memory returns what every sql.Context needs to have.
func (s *Server) Memory() *sql.MemoryManager { return s.sql.MemoryManager }

// Close stops go-mysql-server's goroutines.
func (s *Server) Close() error { return s.sql.Close() }

// Use makes a database the current one.
func (s *Server) Use(ctx *sql.Context, database string) error {
	db, err := s.sql.Analyzer.Catalog.Database(ctx, database)
	if err == nil {
		ctx.SetCurrentDatabase(db.Name())
	}
	return err
}

// Result is what a statement gave. Schema is nil unless it is one that gives rows.
type Result struct {
	types.OkResult
	Schema sql.Schema
	Rows   []sql.Row
}

// Run runs a statement to its end, between the catalog's Begin and End.
func (s *Server) Run(ctx *sql.Context, st *Statement) (result Result, err error) {
	ctx = ctx.WithQuery(st.text)
	for _, step := range steps(st.Tree) {
		if result, err = s.step(ctx, step); err != nil {
			return Result{}, err
		}
	}
	if err := s.afterTransaction(ctx, st); err != nil {
		return Result{}, err
	}
	for _, message := range st.ignored {
		ctx.Warn(mysql.ERNotSupportedYet, "%s", message)
	}
	return result, nil
}

// afterTransaction carries out the clauses of a transaction's statement that the grammar drops.
func (s *Server) afterTransaction(ctx *sql.Context, st *Statement) (err error) {
	if st.chains {
		_, err = s.step(ctx, &ast.Begin{})
	}
	if st.snapshots {
		catalog.SessionOf(ctx).Txn()
	}
	return err
}

func (s *Server) step(ctx *sql.Context, tree ast.Statement) (Result, error) {
	switch n := tree.(type) {
	case *ast.Show:
		if result, ok, err := show(ctx, n); ok || err != nil {
			return result, err
		}
	case *ast.Analyze:
		return analyze(ctx, n)
	case *ast.ShowGrants:
		if n.For == nil {
			return s.ownGrants(ctx)
		}
	case *ast.DDL:
		if movesTables(ctx, n) {
			return Result{}, moveTables(ctx, n)
		}
		if err := mayCopy(ctx, n.OptLike); err != nil {
			return Result{}, err
		}
	case *ast.AlterTable:
		if len(n.Statements) == 1 && movesTables(ctx, n.Statements[0]) {
			return Result{}, moveTables(ctx, n.Statements[0])
		}
	}
	node, err := s.sql.BoundQueryPlan(ctx, ctx.Query(), tree, nil)
	if err != nil {
		return Result{}, err
	}
	result, err := s.drain(ctx, node)
	if n, ok := tree.(*ast.Show); ok && (strings.EqualFold(n.Type, "databases") || strings.EqualFold(n.Type, "schemas")) {
		result = withoutAccounts(ctx, result)
	}
	return result, err
}

func (s *Server) drain(ctx *sql.Context, node sql.Node) (Result, error) {
	iter, err := s.sql.Analyzer.ExecBuilder.Build(ctx, node, nil)
	if err != nil {
		return Result{}, err
	}
	rows, err := sql.RowIterToRows(ctx, iter)
	switch schema := node.Schema(ctx); {
	case err != nil:
		return Result{}, err
	case len(rows) > 0 && types.IsOkResult(rows[0]):
		return Result{OkResult: rows[0][0].(types.OkResult)}, nil
	case len(schema) == 0 || types.IsOkResultSchema(schema):
		return Result{}, nil
	default:
		return Result{Schema: schema, Rows: rows}, nil
	}
}
