package catalog

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// showCreateTable adds what only the definition has: the engine, and the checks
// and some defaults as they were stored.
func (b Builder) showCreateTable(ctx *sql.Context, n *plan.ShowCreateTable, row sql.Row) (sql.RowIter, error) {
	table, isTable := n.Child.(sql.Table)
	if !isTable {
		return nil, nil
	}
	t, ok := unwrap(table)
	if !ok {
		return nil, nil
	}
	var checks sql.CheckConstraints
	for _, c := range t.def.Checks {
		checks = append(checks, &sql.CheckConstraint{Name: c.Name, Expr: &sql.UnresolvedColumnDefault{ExprString: c.Expression}, Enforced: c.Enforced})
	}
	schema := n.TargetSchema().Copy()
	for i, c := range t.def.Columns[:min(len(schema), len(t.def.Columns))] {
		schema[i].OnUpdate = asStored(schema[i].OnUpdate, c.OnUpdate, false)
		schema[i].Default = asStored(schema[i].Default, c.Default, c.Labels != nil)
	}
	shown, err := n.WithChecks(checks).(*plan.ShowCreateTable).WithTargetSchema(schema)
	if err != nil {
		return nil, err
	}
	iter, err := b.Default.Build(ctx, shown, row)
	if err != nil || t.Engine() == "" {
		return iter, err
	}
	rows, err := sql.RowIterToRows(ctx, iter)
	for _, r := range rows {
		if text, ok := r[1].(string); ok {
			r[1] = strings.Replace(text, "\n) ENGINE=InnoDB", "\n) ENGINE="+t.Engine(), 1)
		}
	}
	return sql.RowsToRowIter(rows...), err
}

// asStored returns a default that prints as its stored text, if it is the present
// time or a label. Those would print as a call, which ON UPDATE refuses, and as a number.
func asStored(value *sql.ColumnDefaultValue, text string, isLabel bool) *sql.ColumnDefaultValue {
	if value == nil || !isLabel && !strings.HasPrefix(text, "CURRENT_TIMESTAMP") {
		return value
	}
	return &sql.ColumnDefaultValue{Expr: &sql.UnresolvedColumnDefault{ExprString: text}, OutType: types.LongText, Literal: true}
}
