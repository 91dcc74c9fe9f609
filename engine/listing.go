package engine

import (
	"context"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/compat"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// listing is rows in memory as a table. It has no name, so that it hides no other.
type listing []scan.Part

func listingOf(batches ...column.Batch) (l listing) {
	for _, rows := range batches {
		if rows.Len() > 0 {
			l = append(l, scan.OfBatch(rows))
		}
	}
	return l
}

func (listing) Name() string                        { return "" }
func (l listing) Parts() ([]scan.Part, bool, error) { return l, true, nil }

func (l listing) Read(_ context.Context, _ []int, visit func([]scan.Part) error) error {
	return visit(l)
}

// returning makes rows that are in memory the statement's output.
func (st *statement) returning(fields []bind.Field, rows []column.Batch) (err error) {
	// One column may be listed twice.
	own := make([]bind.Field, len(fields))
	for i, f := range fields {
		own[i] = f
		own[i].Column = st.binder().IDs.New(f.Name, f.Column.Type)
	}
	st.output, err = st.present(&plan.Scan{Table: listingOf(rows...), Fields: columnsOf(own)}, own)
	return err
}

// list makes the rows of a SHOW the statement's output. filter, if set, chooses among them.
func (st *statement) list(result compat.Result, filter *parse.Show) error {
	columns, rows, err := st.vectorsOf(result)
	if err != nil {
		return err
	}
	if filter == nil {
		st.found = int64(rows.Len())
		fields := make([]bind.Field, len(columns))
		for i, c := range columns {
			fields[i] = bind.Field{Name: c.Name, Column: plan.Column{Type: c.Type}}
		}
		return st.returning(fields, []column.Batch{rows})
	}
	where := filter.Where
	if filter.Like != nil {
		where = &parse.Call{Name: "like", Args: []parse.Expr{&parse.Column{Name: columns[0].Name}, filter.Like}}
	}
	binder := *st.binder()
	binder.Catalog = listingCatalog{binder.Catalog, &bind.Relation{Columns: columns, Table: listingOf(rows)}}
	q, err := binder.Query(&parse.Query{Body: &parse.Select{Items: []parse.Item{{}}, From: &parse.TableRef{}, Where: where}})
	if err != nil {
		return err
	}
	if st.output, err = st.outputOf(q); err == nil {
		st.output.produce = st.counted(st.output.produce, nil)
	}
	return err
}

// vectorsOf converts go-mysql-server's rows. Their texts are names, which are compared without their case.
func (st *statement) vectorsOf(result compat.Result) ([]bind.Column, column.Batch, error) {
	columns, rows := make([]bind.Column, len(result.Schema)), make(column.Batch, len(result.Schema))
	for i, c := range result.Schema {
		t, err := types.FromSQL(c.Type)
		if err != nil {
			return nil, nil, err
		}
		if t.Kind == column.Text {
			t = types.Text(t.Width(), sql.Collation_utf8mb4_0900_as_ci)
		}
		codec, b := t.Codec(), column.NewBuilder(t.Type)
		for _, row := range result.Rows {
			value, err := codec.ToValue(st.ctx, row[i])
			if err != nil {
				return nil, nil, err
			}
			b.Append(value)
		}
		columns[i], rows[i] = bind.Column{Name: c.Name, Type: t}, b.Vector()
	}
	return columns, rows, nil
}

// listingCatalog adds a listing, which anyone may read, to a catalog.
type listingCatalog struct {
	bind.Catalog
	listed *bind.Relation
}

func (c listingCatalog) Relation(database, name string) (*bind.Relation, error) {
	if name == "" {
		return c.listed, nil
	}
	return c.Catalog.Relation(database, name)
}

func (c listingCatalog) Allowed(privilege sql.PrivilegeType, database, table, column string) bool {
	return table == "" || c.Catalog.Allowed(privilege, database, table, column)
}
