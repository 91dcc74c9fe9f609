package engine

import (
	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

var errGrantClause = codeUnsupported.errorf("a write to a table of mysql takes no join, IGNORE, ON DUPLICATE KEY UPDATE or RETURNING")

// insertGrants runs INSERT or REPLACE on a table of the database mysql.
func (st *statement) insertGrants(t *catalog.GrantTable, s *parse.Insert, in *bind.Insert) (err error) {
	if s.Ignore || in.OnDuplicate != nil || in.Returning != nil {
		return errGrantClause
	}
	var rows [][]column.Value
	if in.Query != nil {
		rows, err = st.texts(in.Query.Node, refs(columnsOf(in.Query.Fields)))
	} else {
		rows, err = st.valueTexts(in)
	}
	for i := 0; i < len(rows) && err == nil; i++ {
		err = t.Insert(in.Columns, rows[i], s.Replace)
	}
	st.result.RowsAffected = uint64(len(rows))
	return err
}

func (st *statement) valueTexts(in *bind.Insert) ([][]column.Value, error) {
	rows := make([][]column.Value, in.Rows.Len)
	unset := func(at int) (*plan.Expr, error) { return plan.Null(in.Relation.Columns[at].Type), nil }
	for row := range rows {
		for i, at := range in.Columns {
			n, e, err := in.Value(in.Rows.Expr(row, i), at, unset)
			if err != nil {
				return nil, err
			} else if n == nil {
				n = plan.OneRow()
			}
			cell, err := st.texts(n, []*plan.Expr{e})
			if err != nil {
				return nil, err
			}
			rows[row] = append(rows[row], cell[0][0])
		}
	}
	return rows, nil
}

// changeGrants runs UPDATE or DELETE on a table of the database mysql.
func (st *statement) changeGrants(t *catalog.GrantTable, c *bind.Change, ignore bool) error {
	if ignore || c.Joined || c.Returning != nil {
		return errGrantClause
	}
	target := c.Targets[0]
	var columns []int
	var values []plan.Column
	for _, a := range target.Assignments {
		columns, values = append(columns, a.Column), append(values, a.Value)
	}
	rows, err := st.texts(c.Node, refs(values), target.Position)
	for i := 0; i < len(rows) && err == nil; i++ {
		if position := rows[i][len(values)].Int; columns == nil {
			err = t.Delete(position)
		} else {
			err = t.Update(position, columns, rows[i])
		}
	}
	st.result.RowsAffected = uint64(len(rows))
	return err
}

func refs(columns []plan.Column) (exprs []*plan.Expr) {
	for _, c := range columns {
		exprs = append(exprs, plan.Ref(c))
	}
	return exprs
}

// texts returns, for each row of n, some expressions as text and then some columns as they are.
func (st *statement) texts(n plan.Node, exprs []*plan.Expr, plain ...plan.Column) (rows [][]column.Value, _ error) {
	top := &plan.Project{Input: n}
	for _, e := range exprs {
		text, err := plan.Cast(st.env, e, types.LongText)
		if err != nil {
			return nil, err
		}
		top.Items = append(top.Items, plan.Item{Column: st.binder().IDs.New("", text.Type), Expr: text})
	}
	for _, c := range plain {
		top.Items = append(top.Items, plan.Pass(c))
	}
	lease := st.env.Memory.Lease()
	err := st.run(top, top.Columns(), func(b column.Batch) error {
		kept, size := copyOf(b)
		for i := range kept.Len() {
			row := make([]column.Value, len(kept))
			for at, v := range kept {
				row[at] = v.Value(i)
			}
			rows = append(rows, row)
		}
		const valueBytes = 64
		return lease.Reserve(size + int64(valueBytes*len(kept)*kept.Len()))
	})
	return rows, err
}
