package engine

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/planbuilder"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/table"
	"github.com/sketchsql/sketchsql/engine/internal/table/assign"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/storage/files"
)

// Source is rows from outside the database. A *files.Reader is one.
type Source interface {
	// Columns describes every batch. A column's SQLType may be empty.
	Columns() []files.Column
	// Next returns the next rows, which are valid until the next call, or io.EOF.
	Next() (column.Batch, error)
	// Locate names the place of a row of the last batch, for an error message.
	Locate(row int) string
}

// Import adds all the rows of src to a table of the current database, or none,
// and counts them. It creates the table from src's columns if there is none, and
// otherwise matches columns by name. It is part of the open transaction, if
// there is one, even when it creates the table.
func (s *Session) Import(ctx context.Context, table string, src Source) (rows int64, err error) {
	err = s.do(ctx, "import into "+table, func(ctx *sql.Context) (err error) {
		ctx.ClearWarnings()
		rows, err = importRows(ctx, ctx.GetCurrentDatabase(), table, src)
		return err
	})
	if err != nil {
		return 0, err
	}
	return rows, nil
}

// importRows is Import inside a statement. Whatever sql_mode says, a bad value is an error.
func importRows(ctx *sql.Context, database, name string, src Source) (int64, error) {
	t, err := importTarget(ctx, database, name, src.Columns())
	if err != nil {
		return 0, err
	}
	names := make([]string, len(src.Columns()))
	for i, c := range src.Columns() {
		names[i] = c.Name
	}
	columns, err := t.Relation().Places(names)
	if err != nil {
		return 0, err
	}
	w, err := t.Writer(ctx)
	if err != nil {
		return 0, err
	}
	env := catalog.Env(ctx)
	writes := table.NewStatement(ctx, &bind.Binder{Env: env, Catalog: catalog.Of(ctx), IDs: new(plan.IDs)}, false)
	env.Strict = true
	in := writes.Inserter(w, columns)
	for ctx.Err() == nil {
		batch, err := src.Next()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a file that ends too soon
			return in.Result.Records, nil
		} else if err != nil {
			return 0, err
		}
		if len(batch) != len(columns) || slices.ContainsFunc(batch, func(v *column.Vector) bool { return v.Len != batch.Len() }) {
			return 0, fmt.Errorf("a batch for table %s does not have %d columns of one length", t.Name(), len(columns))
		}
		before := in.Result.Records
		err = in.Insert(foreign(batch))
		if bad := (*table.RowError)(nil); errors.As(err, &bad) {
			located := *bad.Err
			located.Message = src.Locate(int(bad.Row-before)) + ": " + strings.TrimSuffix(located.Message, fmt.Sprintf(" at row %d", bad.Row+1))
			return 0, &located
		} else if err != nil {
			return 0, err
		}
	}
	return 0, context.Cause(ctx)
}

// foreign returns a batch from outside with its types. Its JSON is still a text to be read.
func foreign(batch column.Batch) (column.Batch, []types.Type) {
	out, from := slices.Clone(batch), make([]types.Type, len(batch))
	for i, v := range batch {
		if from[i] = types.Of(v.Type); v.Type.Kind == column.JSON {
			out[i], from[i] = assign.Relabel(v, types.LongText.Type), types.LongText
		}
	}
	return out, from
}

// importTarget finds or creates the table of an import.
func importTarget(ctx *sql.Context, database, name string, columns []files.Column) (*catalog.Table, error) {
	if err := catalog.Allowed(ctx, database, name, sql.PrivilegeType_Insert); err != nil {
		return nil, err
	}
	t, err := catalog.FindTable(ctx, database, name)
	if !sql.ErrTableNotFound.Is(err) {
		return t, err
	}
	if err := catalog.Allowed(ctx, database, name, sql.PrivilegeType_Create); err != nil {
		return nil, err
	}
	db, err := catalog.OpenDatabase(ctx, database)
	if err != nil {
		return nil, err
	}
	schema, err := schemaOf(ctx, columns, db.GetCollation(ctx))
	if err != nil {
		return nil, err
	}
	return db.Create(ctx, name, schema, "")
}

// schemaOf returns columns that hold a source's vectors as they are.
func schemaOf(ctx context.Context, columns []files.Column, collation sql.CollationID) (sql.Schema, error) {
	schema := make(sql.Schema, len(columns))
	for i, c := range columns {
		t := types.Of(c.Type).SQL()
		if named, err := planbuilder.ParseColumnTypeString(ctx, c.SQLType); err == nil {
			if held, err := types.FromSQL(named); err == nil && held.Type == c.Type {
				t = named
			}
		}
		if collated, ok := t.(sql.TypeWithCollation); ok && c.Type.Kind == column.Text {
			var err error
			if t, err = collated.WithNewCollation(collation); err != nil {
				return nil, err
			}
		}
		schema[i] = &sql.Column{Name: c.Name, Type: t, Nullable: true}
	}
	return schema, nil
}

// Attach makes a file a read-only table of the current database, for this session
// only. Each scan of the table calls open, reads the Source once, and closes it
// if it is an io.Closer. Its columns must be the given ones.
func (s *Session) Attach(name string, columns []files.Column, open func(context.Context) (Source, error)) error {
	return s.do(context.Background(), "attach "+name, func(ctx *sql.Context) error {
		schema, err := schemaOf(ctx, columns, sql.Collation_Default)
		if err != nil {
			return err
		}
		return s.state.Attach(ctx.GetCurrentDatabase(), name, schema, func(ctx context.Context) (catalog.Batches, error) { return open(ctx) })
	})
}

// TableColumns describes a table of the current database.
func (s *Session) TableColumns(ctx context.Context, table string) (columns []Column, err error) {
	err = s.do(ctx, "describe "+table, func(ctx *sql.Context) error {
		if ctx.GetCurrentDatabase() == "" {
			return sql.ErrNoDatabaseSelected.New()
		}
		r, err := catalog.Of(ctx).Relation(ctx.GetCurrentDatabase(), table)
		if err != nil {
			return err
		} else if r.View != "" {
			return sql.ErrTableNotFound.New(table)
		}
		for _, c := range r.Columns {
			if !strings.HasPrefix(c.Name, sql.HiddenSystemColumnPrefix) {
				columns = append(columns, newColumn(c.Name, c.Type, !c.NotNull))
			}
		}
		return nil
	})
	return columns, err
}
