package engine

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/exec"
	_ "github.com/sketchsql/sketchsql/engine/internal/fn/all" // fills the registry
	"github.com/sketchsql/sketchsql/engine/internal/mysql"
	"github.com/sketchsql/sketchsql/engine/internal/opt"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/engine/internal/variable"
	"github.com/sketchsql/sketchsql/internal/column"
)

// producer passes rows to emit as they come. A batch is valid during the call only.
type producer = func(emit func(column.Batch) error) error

// output is the rows that a statement returns. A TIMESTAMP is the clock of the session's time zone.
type output struct {
	fields  []mysql.Field
	produce producer
	// readsTables says that the statement's snapshot must last until the rows are poured.
	readsTables bool
}

// binder returns the binder of the present attempt.
func (st *statement) binder() *bind.Binder {
	if st.bound == nil {
		st.bound = &bind.Binder{
			Env: st.env, Catalog: catalog.Of(st.ctx), IDs: new(plan.IDs), Arguments: st.args,
			Approximate: variable.On(st.ctx, variable.Approximate),
		}
	}
	return st.bound
}

func (st *statement) optimizer() *opt.Optimizer {
	e, ids := st.session.engine, st.binder().IDs
	return &opt.Optimizer{
		Env: st.env, IDs: ids, AsBound: !variable.On(st.ctx, variable.Vectorize), Statistics: e.statistics,
		Views: e.views.Answers(st.ctx, ids, variable.On(st.ctx, variable.UseViews)),
	}
}

func (st *statement) optimize(n plan.Node, columns []plan.Column) (plan.Node, error) {
	n, _, err := st.optimizer().Optimize(n, columns)
	return n, err
}

func (st *statement) executor() exec.Executor {
	return exec.Executor{Env: st.env, Plain: !variable.On(st.ctx, variable.Vectorize)}
}

// run optimises a bound plan, and passes the given columns of its rows to emit.
func (st *statement) run(n plan.Node, columns []plan.Column, emit func(column.Batch) error) error {
	n, err := st.optimize(n, columns)
	if err != nil {
		return err
	}
	return st.executor().Run(n, columns, emit)
}

func columnsOf(fields []bind.Field) []plan.Column {
	columns := make([]plan.Column, len(fields))
	for i, f := range fields {
		columns[i] = f.Column
	}
	return columns
}

func describeFields(fields []bind.Field) []mysql.Field {
	described := make([]mysql.Field, len(fields))
	for i, f := range fields {
		described[i] = mysql.Field{
			Name: f.Name, Type: f.Column.Type, NotNull: f.NotNull, PrimaryKey: f.PrimaryKey, AutoIncrement: f.AutoIncrement,
			Database: f.Database, Table: f.Table, TableAlias: f.TableAlias, Source: f.Source,
		}
	}
	return described
}

// outputOf returns the rows of a query, which are computed when they are poured.
func (st *statement) outputOf(q *bind.Query) (*output, error) {
	n, err := st.optimize(q.Node, columnsOf(q.Fields))
	if err != nil {
		return nil, err
	}
	out, err := st.present(n, q.Fields)
	if err != nil {
		return nil, err
	}
	out.readsTables = true
	return out, nil
}

// present returns the given fields of a plan as a client sees them.
func (st *statement) present(n plan.Node, fields []bind.Field) (*output, error) {
	columns := columnsOf(fields)
	if slices.ContainsFunc(columns, func(c plan.Column) bool { return c.Type.Kind == column.Timestamp }) {
		clocks := &plan.Project{Input: n}
		for i, c := range columns {
			e := plan.Ref(c)
			if c.Type.Kind == column.Timestamp {
				var err error
				if e, err = plan.Cast(st.env, e, types.DateTime(int(c.Type.Fraction))); err != nil {
					return nil, err
				}
			}
			columns[i] = st.binder().IDs.New(c.Name, e.Type)
			clocks.Items = append(clocks.Items, plan.Item{Column: columns[i], Expr: e})
		}
		n = clocks
	}
	x := st.executor()
	return &output{fields: describeFields(fields), produce: func(emit func(column.Batch) error) error { return x.Run(n, columns, emit) }}, nil
}

func ignoreRows(column.Batch) error { return nil }
