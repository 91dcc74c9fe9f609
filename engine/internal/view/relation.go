package view

import (
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// Expose shows the stored table of a view as the view.
func (m *Manager) Expose(ctx *sql.Context, t *catalog.Table) (*catalog.Exposed, error) {
	if t.Engine() != engineName {
		return nil, nil
	}
	key, ok := keyOf(catalog.SessionOf(ctx).Txn(), t.Stored())
	if !ok {
		return nil, nil
	}
	v, err := m.open(ctx, key)
	if err != nil {
		return nil, err
	}
	exposed := &catalog.Exposed{
		Comment:  "MATERIALIZED VIEW AS " + v.text,
		Relation: &bind.Relation{Database: v.rows.Database(), Name: v.name(), Plan: v.read},
		Refusal:  fmt.Errorf("the materialized view %s follows %s: write to that instead", v.name(), v.base.Name()),
	}
	for _, out := range v.outputs {
		exposed.Relation.Columns = append(exposed.Relation.Columns, bind.Column{Name: out.Column.Name, Type: out.Column.Type})
	}
	if v.stream {
		exposed.Delete = func(n plan.Node, columns []plan.Column) (int64, error) { return v.expire(ctx, t, n, columns) }
	}
	return exposed, nil
}

// read returns the view's rows, one for each key. Its columns are computed from
// the keys of an ordinary grouping, so the optimiser applies a filter on those
// before states are merged, and drops the states that nothing reads.
func (v *view) read(ids *plan.IDs) (plan.Node, error) {
	table, err := tableOf(v.rows)
	if err != nil {
		return nil, err
	}
	stored, by := v.fields(ids), map[plan.ID]*plan.Expr{}
	export := v.exported(by)
	for i, w := range v.witnesses {
		by[w.ID] = plan.Ref(stored[i])
	}
	grouping := &plan.Aggregate{Input: &plan.Scan{Table: table, Fields: stored, Heavy: v.holdsStates()}}
	for _, key := range v.keys {
		item := plan.Item{Column: ids.New(key.Column.Name, key.Column.Type), Expr: export(key.Expr)}
		grouping.Keys, by[key.Column.ID] = append(grouping.Keys, item), plan.Ref(item.Column)
	}
	for i, a := range v.aggregations {
		merged, answer, err := v.finishes[i].over(v.env, ids, stored, a.Column)
		if err != nil {
			return nil, err
		}
		grouping.Aggregations, by[a.Column.ID] = append(grouping.Aggregations, merged), answer
	}
	out := &plan.Project{Input: v.existing(ids, grouping, stored)}
	for _, item := range v.outputs {
		out.Items = append(out.Items, plan.Item{Column: ids.New(item.Column.Name, item.Column.Type), Expr: export(item.Expr)})
	}
	return out, nil
}
