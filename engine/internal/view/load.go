package view

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/storage"
)

// loadPrefix + view id + "/" + an id is in the catalog once that id is loaded.
const loadPrefix = "materialized-load/"

func loadsOf(rows *storage.Table) string { return fmt.Sprintf("%s%d/", loadPrefix, rows.ID()) }

func forgetLoads(tx *storage.Txn, rows *storage.Table) {
	for _, key := range tx.Keys(loadsOf(rows)) {
		tx.Remove(key)
	}
}

// Load is partial rows that were built elsewhere.
type Load struct {
	// ID names the input that they stand for.
	ID      string
	Source  Source
	Columns []storage.Column
	Next    Next
}

// Load merges partial rows into the view of a stream that has their SELECT. name
// is the stream or the view. It returns the number of events that they stand
// for, and false if the view already had this ID.
func (m *Manager) Load(ctx *sql.Context, name string, load Load) (events int64, fresh bool, err error) {
	v, err := m.loadTarget(ctx, name, load.Source)
	if err != nil {
		return 0, false, err
	}
	env := v.within(catalog.Env(ctx))
	next, err := v.asStored(env, nameFor(ctx, v.rows), load)
	if err != nil {
		return 0, false, err
	}
	session := catalog.SessionOf(ctx)
	key := loadsOf(v.rows) + load.ID
	if _, done := session.Txn().Get(key); done {
		return 0, false, nil
	}
	hidden, err := session.Open(v.rows)
	if err == nil {
		err = claim(ctx, hidden)
	}
	if err != nil {
		return 0, false, err
	}
	session.Txn().Put(key, []byte{1})
	out := newAppender(env, v.rows)
	defer out.release()
	var counts []int64
	err = v.merge.pump(env, v.name(), next.part, func(rows column.Batch) error {
		for _, n := range rows[v.rowsColumn()].Ints(&counts) {
			events += n
		}
		return out.add(rows)
	})
	return events, true, err
}

// asStored returns the rows of a load in the types of the view's stored columns.
func (v *view) asStored(env *fn.Env, name string, load Load) (Next, error) {
	want := v.Exchanged()
	mismatch := fmt.Errorf("the states were built from columns of other types than those of %s: %s needs %v, and the file has %v", v.table, name, want, load.Columns)
	if !slices.EqualFunc(want, load.Columns, func(a, b storage.Column) bool { return a.Name == b.Name }) {
		return nil, mismatch
	}
	var ids plan.IDs
	var layout eval.Layout
	var exprs []*plan.Expr
	for i, c := range load.Columns {
		if !heldAlike(want[i].Type, c.Type) && !v.converts(i, c.Type) {
			return nil, mismatch
		}
		field := ids.New(c.Name, types.Of(c.Type))
		e, err := plan.Cast(env, plan.Ref(field), types.Of(want[i].Type))
		if err != nil {
			return nil, err
		}
		layout, exprs = append(layout, field.ID), append(exprs, e)
	}
	convert := eval.Compiler{Env: env}.Values(layout, exprs)()
	return func() (column.Batch, error) {
		for {
			rows, err := load.Next()
			if err != nil {
				return nil, err
			}
			if rows.Len() > 0 {
				return convert(&eval.Frame{Len: rows.Len(), Columns: rows}, nil)
			}
		}
	}, nil
}

// heldAlike lets a file's times, which are in UTC, stand for instants.
func heldAlike(stored, file column.Type) bool {
	return stored.Scale == file.Scale && stored.Form() == file.Form() &&
		(stored.Kind == file.Kind || stored.Kind == column.Timestamp && file.Kind == column.DateTime)
}

// converts reports whether a stored column takes a file's numbers of another type. It
// does if they were computed, as another release may have typed the expression otherwise.
func (l *layout) converts(col int, file column.Type) bool {
	if col < len(l.witnesses) {
		return false
	}
	p := l.partials[col-len(l.witnesses)]
	computed := p.kind != countKind && p.shapes[0].Form != plan.ColumnForm
	return computed && isNumber(file) && isNumber(p.typ.Type) && (p.typ.Kind == column.Float || file.Kind != column.Float)
}

func (m *Manager) loadTarget(ctx *sql.Context, name string, source Source) (*view, error) {
	session := catalog.SessionOf(ctx)
	named, ok := session.Txn().Table(ctx.GetCurrentDatabase(), name)
	if !ok {
		return nil, sql.ErrTableNotFound.New(name)
	}
	prefix := tablePrefix(named)
	if key, isView := keyOf(session.Txn(), named); isView {
		prefix = key
	}
	views, err := m.viewsUnder(ctx, prefix)
	if err != nil {
		return nil, err
	} else if len(views) == 0 {
		return nil, fmt.Errorf("%s has no materialized view; create one AS %s", name, source.Select)
	}
	stream, err := session.Open(views[0].base)
	if err == nil {
		err = catalog.Allowed(ctx, stream.DatabaseName(), stream.Name(), sql.PrivilegeType_Insert)
	}
	if err != nil {
		return nil, err
	} else if stream.Engine() != streamName {
		return nil, errors.New("states can be imported only into a stream: the views of " + stream.Name() + " must agree with its rows")
	}
	source.Database = stream.DatabaseName()
	def, err := Define(source, func(string) ([]bind.Column, error) { return stream.Relation().Columns, nil })
	if err != nil {
		return nil, err
	}
	for _, col := range def.Reads() {
		if c := def.input[col]; c.Type.Kind == column.Text && c.Type.EqualKey() != nil {
			return nil, fmt.Errorf("%s.%s has a collation, and the states were built on bytes", stream.Name(), c.Name)
		}
	}
	if i := slices.IndexFunc(views, func(v *view) bool { return v.same(def) }); i >= 0 {
		return views[i], nil
	}
	return nil, fmt.Errorf("no view of %s (%s) has the SELECT that built the states: %s", stream.Name(), listNames(ctx, views), source.Select)
}
