package engine

import (
	"context"
	"io"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Rows are read in batches of about this size.
const (
	batchRows  = 4096
	batchBytes = 4 << 20
)

// Column describes a column of a result or a table.
type Column struct {
	Name     string
	SQLType  string // such as BIGINT UNSIGNED or DECIMAL(10,2)
	Type     column.Type
	Nullable bool
}

func newColumn(name string, t types.Type, nullable bool) Column {
	declared := t.SQL()
	spelled := declared.String()
	if collated, ok := declared.(sql.TypeWithCollation); ok {
		spelled = collated.StringWithTableCollation(collated.Collation())
	}
	if kind, labels, ok := strings.Cut(spelled, "('"); ok {
		spelled = strings.ToUpper(kind) + "('" + labels
	} else {
		spelled = strings.ToUpper(spelled)
	}
	return Column{Name: name, SQLType: spelled, Type: t.Type, Nullable: nullable}
}

// Rows is the result of a statement.
type Rows struct {
	statement *statement
	columns   []Column

	// A goroutine pours the rows into builders. When those are full it signals on full, and leaves
	// them to the reader until it is signalled on wanted.
	builders     []*column.Builder
	bytes        int
	full, wanted chan struct{}

	unread bool // the builders hold rows that Next has not returned
	more   bool // the statement may have others
}

// newRows waits for the first batch, so that a short result frees the session at once.
func newRows(st *statement) (*Rows, error) {
	r := &Rows{statement: st}
	if st.output == nil {
		return r, nil
	}
	for _, f := range st.output.fields {
		r.columns = append(r.columns, newColumn(f.Name, f.Type, !f.NotNull))
		r.builders = append(r.builders, column.NewBuilder(f.Type.Type))
	}
	r.full, r.wanted = make(chan struct{}, 1), make(chan struct{}, 1)
	st.session.mu.Lock()
	st.pouring = make(chan struct{})
	st.session.mu.Unlock()
	go func() {
		defer close(st.pouring)
		_ = st.pour(r.add) // the statement keeps its error
	}()
	if err := r.await(); err != nil {
		return nil, err
	}
	return r, nil
}

// await returns when the builders are full, or the statement has finished.
func (r *Rows) await() error {
	select {
	case <-r.full:
		r.unread, r.more = true, true
		return nil
	case <-r.statement.pouring:
		r.unread, r.more = r.statement.err == nil && r.builders[0].Len() > 0, false
		return r.statement.err
	}
}

// add copies rows to the builders.
func (r *Rows) add(rows column.Batch) error {
	for from, n := 0, rows.Len(); from < n; {
		if r.builders[0].Len() >= batchRows || r.bytes >= batchBytes {
			if err := r.handOver(); err != nil {
				return err
			}
		}
		to := r.fit(rows, from, min(n, from+batchRows-r.builders[0].Len()))
		for i, v := range rows {
			r.builders[i].AppendRows(v, from, to)
		}
		from = to
	}
	return nil
}

// fit counts the bytes of rows until the batch has enough, and returns the first row left out.
func (r *Rows) fit(rows column.Batch, from, to int) int {
	var texts []*column.Vector
	for _, v := range rows {
		if v.Type.Form() == column.BytesForm {
			texts = append(texts, v)
		}
	}
	for i := from; i < to && texts != nil; i++ {
		for _, v := range texts {
			if !v.IsNull(i) {
				r.bytes += len(v.BytesAt(i))
			}
		}
		if r.bytes >= batchBytes {
			return i + 1
		}
	}
	return to
}

// handOver waits until the reader has done with the builders. The session may be asked about meanwhile.
func (r *Rows) handOver() error {
	st := r.statement
	st.session.mu.Unlock()
	defer st.session.mu.Lock()
	r.full <- struct{}{}
	select {
	case <-r.wanted:
		return nil
	case <-st.ctx.Done():
		return context.Cause(st.ctx)
	}
}

// Columns describes the rows. It is empty for a statement that returns none.
func (r *Rows) Columns() []Column { return r.columns }

// Result is the outcome of a statement that returns no rows.
func (r *Rows) Result() Result { return r.statement.outcome() }

// Next returns the next rows, which are valid until the next call, or io.EOF.
// A TIMESTAMP reads as the clock of the session's time zone.
func (r *Rows) Next() (column.Batch, error) {
	if !r.unread && r.more {
		for _, b := range r.builders {
			b.Reset()
		}
		r.bytes = 0
		r.wanted <- struct{}{}
		if err := r.await(); err != nil {
			return nil, err
		}
	}
	if !r.unread {
		return nil, io.EOF
	}
	r.unread = false
	batch := make(column.Batch, len(r.builders))
	for i, b := range r.builders {
		if batch[i] = b.Vector(); r.statement.output.fields[i].Type.Wire == sqltypes.Float32 {
			batch[i] = singlePrecision(batch[i])
		}
	}
	return batch, nil
}

// singlePrecision narrows a vector of FLOAT, so that 0.1 is not spelled 0.10000000149.
func singlePrecision(v *column.Vector) *column.Vector {
	values := make([]float32, v.Len)
	for i := range values {
		values[i] = float32(v.FloatAt(i))
	}
	return &column.Vector{Type: v.Type, Len: v.Len, Valid: v.Valid, Width: 4, Data: column.AsBytes(values)}
}

// Close ends the statement.
func (r *Rows) Close() error {
	r.unread, r.more = false, false
	if st := r.statement; st.pouring != nil {
		st.cancel(errUnwanted)
		<-st.pouring
	}
	return nil
}
