package compat

import (
	"github.com/dolthub/go-mysql-server/sql"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/sketchsql/sketchsql/engine/internal/catalog"
)

// analyze answers ANALYZE TABLE, which has nothing to do: the optimiser gathers statistics as it needs them.
func analyze(ctx *sql.Context, n *ast.Analyze) (Result, error) {
	operation := "analyze"
	if n.Action != "" {
		operation = "histogram"
	}
	var rows []sql.Row
	for _, t := range n.Tables {
		database, name := databaseOf(ctx, t), t.Name.String()
		if database == "" {
			return Result{}, sql.ErrNoDatabaseSelected.New()
		}
		if err := catalog.Allowed(ctx, database, name, sql.PrivilegeType_Select); err != nil {
			return Result{}, err
		}
		r, err := catalog.Of(ctx).Relation(database, name)
		if err != nil {
			return Result{}, err
		}
		rows = append(rows, sql.Row{r.Name, operation, "status", "OK"})
	}
	return Texts(rows, "Table", "Op", "Msg_type", "Msg_text"), nil
}
