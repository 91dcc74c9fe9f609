package engine

import (
	"context"
	"io"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/engine/internal/view"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/storage"
	"github.com/sketchsql/sketchsql/storage/files"
)

// Partials computes a materialized view's partial rows from files, with no
// database. It is safe for concurrent use. A batch given to emit is emit's to keep.
type Partials struct{ def *view.Definition }

func partialSource(selectSQL string) view.Source {
	return view.Source{Select: selectSQL, SQLMode: sql.DefaultSqlMode, Database: defaultDatabase}
}

// NewPartials plans a view's SELECT, on a table of the given columns.
func NewPartials(selectSQL string, columns []files.Column) (*Partials, error) {
	schema, err := schemaOf(context.Background(), columns, sql.Collation_Default)
	if err != nil {
		return nil, err
	}
	input := make([]bind.Column, len(schema))
	for i, c := range schema {
		input[i].Name = c.Name
		if input[i].Type, err = types.FromSQL(c.Type); err != nil {
			return nil, err
		}
	}
	def, err := view.Define(partialSource(selectSQL), func(string) ([]bind.Column, error) { return input, nil })
	if err != nil {
		return nil, err
	}
	return &Partials{def}, nil
}

// Columns describes the partial rows.
func (p *Partials) Columns() []files.Column {
	var columns []files.Column
	for _, c := range p.def.Exchanged() {
		columns = append(columns, files.Column{Name: c.Name, Type: c.Type})
	}
	return columns
}

// Reads lists the columns of the table that Build needs.
func (p *Partials) Reads() []int { return p.def.Reads() }

// Build aggregates the rows of src.
func (p *Partials) Build(ctx context.Context, src Source, emit func(column.Batch) error) error {
	return p.def.Build(ctx, src.Next, emit)
}

// Keys returns, for each partial row, bytes that are equal just within a group.
func (p *Partials) Keys(rows column.Batch) ([][]byte, error) { return p.def.Keys(rows) }

// Merge combines the partial rows of each group.
func (p *Partials) Merge(ctx context.Context, batches []column.Batch, emit func(column.Batch) error) error {
	return p.def.Merge(ctx, func() (rows column.Batch, _ error) {
		if len(batches) == 0 {
			return nil, io.EOF
		}
		rows, batches = batches[0], batches[1:]
		return rows, nil
	}, emit)
}

// ImportPartials merges the partial rows of src into the view that has selectSQL.
// table is a stream of the current database, or that view. It returns the number
// of events behind the rows, or false if the view has taken this id before.
func (s *Session) ImportPartials(ctx context.Context, table, id, selectSQL string, src Source) (events int64, fresh bool, err error) {
	load := view.Load{ID: id, Source: partialSource(selectSQL), Next: src.Next}
	for _, c := range src.Columns() {
		load.Columns = append(load.Columns, storage.Column{Name: c.Name, Type: c.Type})
	}
	err = s.do(ctx, "import states into "+table, func(ctx *sql.Context) (err error) {
		events, fresh, err = s.engine.views.Load(ctx, table, load)
		return err
	})
	return events, fresh && err == nil, err
}
