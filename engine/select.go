package engine

import (
	"math"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/variable"
	"github.com/sketchsql/sketchsql/internal/column"
)

// read runs a SELECT, or leaves its rows to be poured.
func (st *statement) read(s *parse.Read) error {
	q, limit, err := st.bindRead(s)
	if err != nil {
		return err
	}
	if s.Into != nil && s.Into.Variables != nil {
		return st.intoVariables(q, limit, s.Into.Variables)
	}
	out, err := st.outputOf(q)
	if err != nil {
		return err
	}
	if out.produce = st.counted(out.produce, limit); s.Into == nil {
		st.output = out
		return nil
	}
	rows, err := st.session.engine.files.Write(st.ctx, s.Into, out.fields, out.produce)
	st.result.RowsAffected = uint64(rows)
	return err
}

// bindRead binds a SELECT. With SQL_CALC_FOUND_ROWS the plan gives every row, and its limit is returned apart.
func (st *statement) bindRead(s *parse.Read) (q *bind.Query, limit *plan.Limit, err error) {
	if q, err = st.binder().Query(s.Query); err != nil {
		return nil, nil, err
	}
	limited := s.Query.Limit != nil
	// go-mysql-server's default, which means no limit, is the largest int32.
	if most := variable.Int(st.ctx, "sql_select_limit"); !limited && most < math.MaxInt32 {
		q.Node, limited = &plan.Limit{Input: q.Node, Count: most}, true
	}
	if limited && s.CalcFoundRows {
		q.Node, limit = withoutLimit(q.Node)
	}
	return q, limit, nil
}

// withoutLimit takes a query's own limit out of its plan. Whatever is above that works row by row.
func withoutLimit(n plan.Node) (_ plan.Node, limit *plan.Limit) {
	switch n := n.(type) {
	case *plan.Limit:
		return n.Input, n
	case *plan.With:
		with := *n
		with.Input, limit = withoutLimit(n.Input)
		return &with, limit
	}
	inputs := append([]plan.Node(nil), plan.Inputs(n)...)
	inputs[0], limit = withoutLimit(inputs[0])
	return plan.WithInputs(n, inputs), limit
}

// counted counts all the rows for FOUND_ROWS(), and passes on those within limit, which may be nil.
func (st *statement) counted(produce producer, limit *plan.Limit) producer {
	return func(emit func(column.Batch) error) error {
		st.found = 0
		return produce(func(rows column.Batch) error {
			before, n := st.found, int64(rows.Len())
			if st.found += n; limit == nil {
				return emit(rows)
			}
			from, to := max(limit.Offset-before, 0), min(limit.Offset+limit.Count-before, n)
			if from >= to {
				return nil
			}
			return emit(between(rows, uint32(from), uint32(to)))
		})
	}
}

func between(rows column.Batch, from, to uint32) column.Batch {
	listed := make([]uint32, to-from)
	for i := range listed {
		listed[i] = from + uint32(i)
	}
	kept := make(column.Batch, len(rows))
	for i, v := range rows {
		kept[i] = new(column.Taker).Take(v, listed)
	}
	return kept
}

// intoVariables runs SELECT ... INTO @a, @b.
func (st *statement) intoVariables(q *bind.Query, limit *plan.Limit, names []string) error {
	if len(names) != len(q.Fields) {
		return codeColumnCounts.errorf("The used SELECT statements have a different number of columns")
	}
	columns := columnsOf(q.Fields)
	var values []*plan.Expr
	produce := st.counted(func(emit func(column.Batch) error) error { return st.run(q.Node, columns, emit) }, limit)
	err := produce(func(rows column.Batch) error {
		if values != nil || rows.Len() > 1 {
			return codeSeveralRows.errorf("Result consisted of more than one row")
		}
		values = firstRow(rows, columns)
		return nil
	})
	switch {
	case err != nil:
		return err
	case values == nil:
		st.env.Warn(int(codeNoData.number), "No data - zero rows fetched, selected, or processed")
		return nil
	}
	st.result.RowsAffected = 1
	return st.assign(names, values)
}

// firstRow returns the first row of a batch as constants.
func firstRow(rows column.Batch, columns []plan.Column) []*plan.Expr {
	values := make([]*plan.Expr, len(rows))
	for i, v := range rows {
		values[i] = plan.Constant(columns[i].Type, v.Value(0).Clone())
	}
	return values
}

// evaluate returns the value of an expression, which may hold subqueries, as a constant.
func (st *statement) evaluate(e parse.Expr) (value *plan.Expr, err error) {
	q, err := st.binder().Value(e)
	if err != nil {
		return nil, err
	}
	columns := columnsOf(q.Fields)
	err = st.run(q.Node, columns, func(rows column.Batch) error {
		value = firstRow(rows, columns)[0]
		return nil
	})
	return value, err
}

// discard runs a query for its effects.
func (st *statement) discard(query *parse.Query) error {
	q, err := st.binder().Query(query)
	if err != nil {
		return err
	}
	if err := st.run(q.Node, columnsOf(q.Fields), ignoreRows); err != nil {
		return err
	}
	return st.env.Stopped()
}
