package catalog

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/jsondoc"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// Batches is one pass over a file. If it is an io.Closer it is closed, and if it
// has a method Keep(columns []int) it is told which columns will be read.
type Batches interface {
	// Next returns the next rows, valid until the next call, or io.EOF.
	Next() (column.Batch, error)
}

// file is a read-only table of one session, read anew by each scan.
type file struct {
	relation *bind.Relation
	open     func(context.Context) (Batches, error)
}

func fileKey(database, name string) string { return strings.ToLower(database + "\x00" + name) }

// Attach makes a file a table, until another Attach of the name. Its vectors must
// have the types that those of schema are held as.
func (s *Session) Attach(database, name string, schema sql.Schema, open func(context.Context) (Batches, error)) error {
	if err := checkName("table", name); err != nil {
		return err
	}
	f := &file{open: open}
	f.relation = &bind.Relation{Database: database, Name: name, Table: f}
	for _, c := range schema {
		t, err := types.FromSQL(c.Type)
		if err != nil {
			return err
		}
		f.relation.Columns = append(f.relation.Columns, bind.Column{Name: c.Name, Type: t})
	}
	if s.files == nil {
		s.files = make(map[string]*file)
	}
	s.files[fileKey(database, name)] = f
	return nil
}

func (f *file) Name() string                      { return f.relation.Name }
func (f *file) Parts() ([]scan.Part, bool, error) { return nil, false, nil }

func (f *file) Read(ctx context.Context, columns []int, visit func([]scan.Part) error) (err error) {
	batches, err := f.open(ctx)
	if err != nil {
		return err
	}
	if closer, ok := batches.(io.Closer); ok {
		defer func() {
			if closeErr := closer.Close(); err == nil {
				err = closeErr
			}
		}()
	}
	if keeper, ok := batches.(interface{ Keep([]int) }); ok {
		keeper.Keep(append([]int{}, columns...))
	}
	for ctx.Err() == nil {
		batch, err := batches.Next()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a file that ends too soon
			return nil
		} else if err != nil {
			return err
		}
		if batch, err = f.normal(batch, columns); err != nil {
			return err
		}
		if err := visit([]scan.Part{scan.OfBatch(batch)}); err != nil {
			return err
		}
	}
	return context.Cause(ctx)
}

// normal returns a batch with the JSON among some columns spelled as a table would hold it.
func (f *file) normal(batch column.Batch, columns []int) (_ column.Batch, err error) {
	var doc []byte
	for _, at := range columns {
		v := batch[at]
		if v.Type.Kind != column.JSON {
			continue
		}
		out := column.NewBuilder(v.Type)
		for i := range v.Len {
			if v.IsNull(i) {
				out.AppendNull()
				continue
			}
			if doc, err = jsondoc.Normalize(doc[:0], v.BytesAt(i)); err != nil {
				return nil, fmt.Errorf("column %s of %s: %w", f.relation.Columns[at].Name, f.Name(), err)
			}
			out.AppendBytes(doc)
		}
		batch = slices.Clone(batch)
		batch[at] = out.Vector()
	}
	return batch, nil
}
