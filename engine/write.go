package engine

import (
	"cmp"
	"io"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/table"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/engine/internal/variable"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// write runs a statement that changes rows.
func (st *statement) write(tree parse.Statement) error {
	run, work := st.retry, func() error { return st.change(tree) }
	switch s := tree.(type) {
	case *parse.CreateTableAs:
		return st.createTableAs(s)
	case *parse.Insert:
		work = func() error { return st.insert(s) }
	case *parse.Load:
		if work = func() error { return st.load(s) }; s.Local {
			run = st.attempt // the client sends its file once
		}
	}
	return run(catalog.Statement{}, work)
}

// bindWrite returns the part of an INSERT, UPDATE or DELETE that reads.
func (st *statement) bindWrite(tree parse.Statement) (plan.Node, []plan.Column, error) {
	s, isInsert := tree.(*parse.Insert)
	if !isInsert {
		c, err := st.bindChange(tree)
		if err != nil {
			return nil, nil, err
		}
		return c.Node, c.Wanted(), nil
	}
	switch in, err := st.binder().Insert(s); {
	case err != nil:
		return nil, nil, err
	case in.Query == nil:
		return plan.OneRow(), nil, nil
	default:
		return in.Query.Node, columnsOf(in.Query.Fields), nil
	}
}

func (st *statement) bindChange(tree parse.Statement) (*bind.Change, error) {
	if s, ok := tree.(*parse.Update); ok {
		return st.binder().Update(s)
	}
	return st.binder().Delete(tree.(*parse.Delete))
}

// writing comes before a write is bound, as it decides whether a bad value is an error.
func (st *statement) writing(ignore bool) *table.Statement {
	writes := table.NewStatement(st.ctx, st.binder(), ignore)
	writes.Run = st.run
	return writes
}

// writerOf returns the writer of a relation, or the reason why it has none.
func (st *statement) writerOf(r *bind.Relation) (*table.Writer, error) {
	if t, ok := r.Table.(*catalog.Table); ok {
		return t.Writer(st.ctx)
	}
	if exposed, err := catalog.FindExposed(st.ctx, r.Database, r.Name); err != nil {
		return nil, err
	} else if exposed != nil {
		return nil, exposed.Refusal
	}
	return nil, codeNotWritable.errorf("%s.%s is not a table that can be written", r.Database, r.Name)
}

func (st *statement) insert(s *parse.Insert) error {
	writes := st.writing(s.Ignore)
	bound, err := writes.Binder.Insert(s)
	if err != nil {
		return err
	}
	if t := catalog.Grants(bound.Relation); t != nil {
		return st.insertGrants(t, s, bound)
	}
	w, err := st.writerOf(bound.Relation)
	if err != nil {
		return err
	}
	st.keepWritten(writes, bound.Returning)
	in := writes.Inserter(w, bound.Columns)
	if in.Replace = s.Replace; bound.OnDuplicate != nil {
		if err := in.OnDuplicate(bound.OnDuplicate); err != nil {
			return err
		}
	}
	if bound.Query == nil {
		err = in.Values(bound)
	} else {
		err = st.insertQuery(in, bound.Query)
	}
	if err != nil {
		return err
	}
	st.inserted(in.Result)
	return st.returnWritten(bound.Returning)
}

func (st *statement) insertQuery(in *table.Inserter, q *bind.Query) error {
	columns := columnsOf(q.Fields)
	from := make([]types.Type, len(columns))
	for i, c := range columns {
		from[i] = c.Type
	}
	return st.run(q.Node, columns, func(b column.Batch) error { return in.Insert(b, from) })
}

// inserted makes what an inserter has done the statement's result.
func (st *statement) inserted(done table.Inserted) {
	st.result.RowsAffected, st.result.InsertID = uint64(done.Affected), cmp.Or(done.FirstID, st.env.ChosenID, done.LastID)
	if done.FirstID != 0 {
		st.ctx.GetLastQueryInfo().LastInsertId.Store(int64(done.FirstID))
	}
	if done.FirstUUID != "" {
		st.ctx.GetLastQueryInfo().LastInsertUUID.Store(done.FirstUUID)
	}
}

// change runs UPDATE or DELETE.
func (st *statement) change(tree parse.Statement) error {
	update, isUpdate := tree.(*parse.Update)
	writes := st.writing(isUpdate && update.Ignore || !isUpdate && tree.(*parse.Delete).Ignore)
	c, err := st.bindChange(tree)
	if err != nil {
		return err
	}
	if r := c.Targets[0].Relation; r.Plan != nil && !isUpdate && !c.Joined && c.Returning == nil {
		return st.expire(c)
	}
	if t := catalog.Grants(c.Targets[0].Relation); t != nil {
		return st.changeGrants(t, c, writes.Ignore)
	}
	writers := make([]*table.Writer, len(c.Targets))
	for i, target := range c.Targets {
		if writers[i], err = st.writerOf(target.Relation); err != nil {
			return err
		}
	}
	st.keepWritten(writes, c.Returning)
	var affected int64
	if isUpdate {
		affected, err = writes.Update(c, writers)
		st.found = writes.Matched
	} else {
		affected, err = writes.Delete(c, writers)
	}
	if err != nil {
		return err
	}
	st.result.RowsAffected, st.result.InsertID = uint64(affected), st.env.ChosenID
	return st.returnWritten(c.Returning)
}

// expire runs a DELETE from a materialized view.
func (st *statement) expire(c *bind.Change) error {
	target := c.Targets[0]
	exposed, err := catalog.FindExposed(st.ctx, target.Relation.Database, target.Relation.Name)
	if err != nil {
		return err
	} else if exposed.Delete == nil {
		return exposed.Refusal
	}
	n, err := st.optimize(c.Node, target.Old)
	if err != nil {
		return err
	}
	deleted, err := exposed.Delete(n, target.Old)
	st.result.RowsAffected = uint64(deleted)
	return err
}

func (st *statement) load(s *parse.Load) error {
	if isUpload(s) {
		return st.upload(s)
	}
	writes := st.writing(s.Ignore || s.Local && !s.Replace)
	bound, err := writes.Binder.Load(s)
	if err != nil {
		return err
	}
	w, err := st.writerOf(bound.Relation)
	if err != nil {
		return err
	}
	file, err := st.openInfile(s)
	if err != nil {
		return err
	}
	defer file.Close()
	done, err := writes.Load(w, bound, file)
	if err == nil {
		st.inserted(done)
		st.result.InsertID = 0 // as in MySQL, only LAST_INSERT_ID() tells
	}
	return err
}

func (st *statement) openInfile(s *parse.Load) (io.ReadCloser, error) {
	switch infile := st.session.client.infile; {
	case !s.Local:
		return st.session.engine.files.Read(st.ctx, s.File)
	case infile == nil:
		return nil, codeUnsupported.errorf("only a client of the server can send a file: LOAD DATA LOCAL has none here")
	case !isUpload(s) && !variable.On(st.ctx, "local_infile"):
		return nil, codeNoLocalFiles.errorf("Loading local data is disabled: local_infile must be ON")
	default:
		return infile(s.File)
	}
}

// keepWritten has the rows that a statement writes kept for RETURNING, which may be nil.
func (st *statement) keepWritten(writes *table.Statement, r *bind.Returning) {
	if r == nil {
		return
	}
	lease := st.env.Memory.Lease()
	writes.Written = func(b column.Batch) error {
		kept, size := copyOf(b)
		r.Rows = append(r.Rows, scan.OfBatch(kept))
		return lease.Reserve(size)
	}
}

// returnWritten computes RETURNING, which may be nil, while an error can still undo the statement.
func (st *statement) returnWritten(r *bind.Returning) error {
	if r == nil {
		return nil
	}
	var rows []column.Batch
	lease := st.env.Memory.Lease()
	err := st.run(r.Node, columnsOf(r.Fields), func(b column.Batch) error {
		kept, size := copyOf(b)
		rows = append(rows, kept)
		return lease.Reserve(size)
	})
	if err != nil {
		return err
	}
	return st.returning(r.Fields, rows)
}

func copyOf(b column.Batch) (kept column.Batch, size int64) {
	for _, v := range b {
		out := column.NewBuilder(v.Type)
		out.AppendRows(v, 0, v.Len)
		kept, size = append(kept, out.Vector()), size+int64(out.Size())
	}
	return kept, size
}
