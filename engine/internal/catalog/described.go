package catalog

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// noRows is the rows of every table as go-mysql-server sees them. It runs no query, and
// the catalog itself checks the rows against a new definition.
type noRows struct{}

func (noRows) Partitions(*sql.Context) (sql.PartitionIter, error) {
	return sql.PartitionsToPartitionIter(), nil
}

func (noRows) PartitionRows(*sql.Context, sql.Partition) (sql.RowIter, error) {
	return sql.RowsToRowIter(), nil
}

// described shows SHOW and information_schema a relation that is not a table.
type described struct {
	noRows
	name, comment string
	schema        sql.Schema
	// stored is the table behind it, or nil.
	stored *Table
}

func describe(r *bind.Relation) *described {
	d := &described{name: r.Name}
	for _, c := range r.Columns {
		t := ColumnType(c.Type)
		d.schema = append(d.schema, &sql.Column{
			Name: c.Name, Type: t, Nullable: !c.NotNull, Default: carriedDefault(c.Default, t, !c.NotNull), Source: r.Name, DatabaseSource: r.Database,
		})
	}
	return d
}

func (d *described) Name() string                   { return d.name }
func (d *described) String() string                 { return d.name }
func (d *described) Comment() string                { return d.comment }
func (d *described) Schema(*sql.Context) sql.Schema { return d.schema }

func (d *described) Collation() sql.CollationID {
	if d.stored == nil {
		return sql.Collation_Default
	}
	return d.stored.collation
}

func (d *described) PrimaryKeySchema(*sql.Context) sql.PrimaryKeySchema {
	return sql.NewPrimaryKeySchema(d.schema)
}

func (d *described) RowCount(ctx *sql.Context) (uint64, bool, error) {
	if d.stored == nil {
		return 0, false, nil
	}
	return d.stored.RowCount(ctx)
}

func (d *described) DataLength(ctx *sql.Context) (uint64, error) {
	if d.stored == nil {
		return 0, nil
	}
	return d.stored.DataLength(ctx)
}

// describeView binds an ordinary view to learn its columns. As in MySQL, that
// takes no grant on the tables that it reads.
func (d *Database) describeView(ctx *sql.Context, name string) (*described, error) {
	binder := &bind.Binder{Env: Env(ctx), Catalog: relations{ctx: ctx, allowsAll: true}, IDs: new(plan.IDs)}
	q, err := binder.Query(&parse.Query{Body: &parse.Select{Items: []parse.Item{{}}, From: &parse.TableRef{Name: parse.Name{Database: d.name, Name: name}}}})
	if err != nil {
		return nil, err
	}
	r := &bind.Relation{Database: d.name, Name: name}
	for _, f := range q.Fields {
		r.Columns = append(r.Columns, bind.Column{Name: f.Name, Type: f.Column.Type, NotNull: f.NotNull, Default: f.Default})
	}
	return describe(r), nil
}
