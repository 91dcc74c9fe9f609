package compat

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/variable"
)

// Texts returns a result whose columns are all texts.
func Texts(rows []sql.Row, names ...string) Result {
	schema := make(sql.Schema, len(names))
	for i, name := range names {
		schema[i] = &sql.Column{Name: name, Type: types.LongText}
	}
	return Result{Schema: schema, Rows: rows}
}

// show answers the forms of SHOW whose facts go-mysql-server does not have, and reports whether n is one.
func show(ctx *sql.Context, n *ast.Show) (_ Result, ok bool, err error) {
	global := strings.EqualFold(n.Scope, "global")
	switch kind := strings.ToLower(n.Type); kind {
	case "variables":
		return Texts(variable.All(ctx, global), "Variable_name", "Value"), true, nil
	case "status":
		return Texts(variable.Status(ctx, global), "Variable_name", "Value"), true, nil
	case "processlist":
		return showProcesses(ctx, n.Full), true, nil
	case "warnings", "errors":
		return showWarnings(ctx, n, kind), true, nil
	case "columns", "fields", ast.IndexStr:
		return Result{}, false, mayDescribe(ctx, n)
	case ast.CreateViewStr, ast.CreateTableStr:
		if err := mayDescribe(ctx, n); err != nil {
			return Result{}, false, err
		}
		return showCreateView(ctx, databaseOf(ctx, n.Table), n.Table.Name.String())
	default:
		return Result{}, false, nil
	}
}

// showProcesses needs no privilege: the context lists only the connections that its user may see.
func showProcesses(ctx *sql.Context, full bool) Result {
	const briefLength = 100
	var rows []sql.Row
	for _, p := range ctx.ProcessList.Processes() {
		row := sql.Row{int64(p.Connection), p.User, p.Host, nil, string(p.Command), int64(p.Seconds()), "", nil}
		if p.Database != "" {
			row[3] = p.Database
		}
		if p.Command == sql.ProcessCommandQuery {
			if row[6], row[7] = "running", p.Query; !full {
				row[7] = fmt.Sprintf("%.*s", briefLength, p.Query)
			}
		}
		rows = append(rows, row)
	}
	result := Texts(rows, "Id", "User", "Host", "db", "Command", "Time", "State", "Info")
	result.Schema[0].Type, result.Schema[5].Type = types.Int64, types.Int64
	return result
}

// withoutAccounts takes the database mysql out of SHOW DATABASES for a user who has no grant on it.
func withoutAccounts(ctx *sql.Context, databases Result) Result {
	if !catalog.Visible(ctx, "mysql", "user") {
		databases.Rows = slices.DeleteFunc(databases.Rows, func(row sql.Row) bool { return row[0] == "mysql" })
	}
	return databases
}

func showWarnings(ctx *sql.Context, n *ast.Show, kind string) Result {
	var rows []sql.Row
	for _, w := range slices.Backward(ctx.Warnings()) {
		if kind == "warnings" || w.Level == variable.ErrorLevel {
			rows = append(rows, sql.Row{w.Level, int32(w.Code), w.Message})
		}
	}
	if n.CountStar {
		name := "@@session." + strings.TrimSuffix(kind, "s") + "_count"
		return Result{Schema: sql.Schema{{Name: name, Type: types.Int64}}, Rows: []sql.Row{{int64(len(rows))}}}
	}
	if n.Limit != nil {
		rows = rows[count(n.Limit.Offset, len(rows)):]
		rows = rows[:count(n.Limit.Rowcount, len(rows))]
	}
	result := Texts(rows, "Level", "Code", "Message")
	result.Schema[1].Type = types.Int32
	return result
}

// count returns a number of LIMIT, but no more than most. One that is not given is zero.
func count(e ast.Expr, most int) int {
	v, ok := e.(*ast.SQLVal)
	if !ok {
		return 0
	}
	n, _ := strconv.Atoi(string(v.Val)) // too large a number gives the largest
	return min(n, most)
}
