package compat

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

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
	case "warnings", "errors":
		return showWarnings(ctx, n, kind), true, nil
	case ast.CreateViewStr, ast.CreateTableStr:
		return showCreateView(ctx, databaseOf(ctx, n.Table), n.Table.Name.String())
	default:
		return Result{}, false, nil
	}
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
