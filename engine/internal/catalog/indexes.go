package catalog

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
)

var (
	_ sql.IndexAddressableTable = (*Table)(nil)
	_ sql.IndexAlterableTable   = (*Table)(nil)
)

// GetIndexes implements sql.IndexAddressable. Indexes are only described:
// every read is a scan.
func (t *Table) GetIndexes(*sql.Context) ([]sql.Index, error) {
	var all []sql.Index
	if len(t.def.PrimaryKey) > 0 {
		all = append(all, &index{t.layout, indexDef{Name: primaryName, Parts: t.def.PrimaryKey, Unique: true}})
	}
	for _, def := range t.def.Indexes {
		all = append(all, &index{t.layout, def})
	}
	return all, nil
}

// IndexedAccess implements sql.IndexAddressable, with a lookup that finds every row.
func (t *Table) IndexedAccess(*sql.Context, sql.IndexLookup) sql.IndexedTable { return t }

// LookupPartitions implements sql.IndexedTable.
func (t *Table) LookupPartitions(ctx *sql.Context, _ sql.IndexLookup) (sql.PartitionIter, error) {
	return t.Partitions(ctx)
}

// PreciseMatch implements sql.IndexAddressable.
func (t *Table) PreciseMatch() bool { return false }

func (d *definition) indexNamed(name string) int {
	return slices.IndexFunc(d.Indexes, func(index indexDef) bool { return strings.EqualFold(index.Name, name) })
}

// CreateIndex implements sql.IndexAlterableTable. A unique index rewrites the table, which checks the rows.
func (t *Table) CreateIndex(ctx *sql.Context, index sql.IndexDef) error {
	if index.IsVector() || index.Predicate != nil {
		return unsupported("vector and partial indexes")
	}
	add := func(def *definition) error {
		if def.indexNamed(index.Name) >= 0 {
			return sql.ErrDuplicateKey.New(index.Name)
		}
		def.Indexes = append(def.Indexes, indexDef{
			Name: index.Name, Parts: keyParts(index.Columns), Unique: index.IsUnique(), Spatial: index.IsSpatial(), Comment: index.Comment,
		})
		return nil
	}
	if index.IsUnique() {
		return t.rewrite(ctx, nil, add)
	}
	ctx.Warn(mysql.ERNotSupportedYet, "index %s is kept in the table's definition, but is not built: queries scan the table", index.Name)
	return t.alter(ctx, add)
}

// DropIndex implements sql.IndexAlterableTable.
func (t *Table) DropIndex(ctx *sql.Context, name string) error {
	if strings.EqualFold(name, primaryName) && len(t.primaryKey) > 0 {
		return t.DropPrimaryKey(ctx)
	}
	return t.alter(ctx, func(def *definition) error {
		at := def.indexNamed(name)
		if at < 0 {
			return sql.ErrIndexNotFound.New(name)
		}
		def.Indexes = slices.Delete(def.Indexes, at, at+1)
		return nil
	})
}

// RenameIndex implements sql.IndexAlterableTable.
func (t *Table) RenameIndex(ctx *sql.Context, from, to string) error {
	return t.alter(ctx, func(def *definition) error {
		at := def.indexNamed(from)
		if at < 0 {
			return sql.ErrIndexNotFound.New(from)
		}
		if other := def.indexNamed(to); other >= 0 && other != at || strings.EqualFold(to, primaryName) {
			return sql.ErrDuplicateKey.New(to)
		}
		def.Indexes[at].Name = to
		return nil
	})
}

// index describes an index to SHOW and information_schema.
type index struct {
	table *layout
	def   indexDef
}

func (x *index) ID() string                                 { return x.def.Name }
func (x *index) Database() string                           { return x.table.database }
func (x *index) Table() string                              { return x.table.name }
func (x *index) IsUnique() bool                             { return x.def.Unique }
func (x *index) IsSpatial() bool                            { return x.def.Spatial }
func (x *index) IsFullText() bool                           { return false }
func (x *index) IsVector() bool                             { return false }
func (x *index) Comment() string                            { return x.def.Comment }
func (x *index) IndexType() string                          { return "BTREE" }
func (x *index) IsGenerated() bool                          { return false }
func (x *index) CanSupport(*sql.Context, ...sql.Range) bool { return false }
func (x *index) CanSupportOrderBy(sql.Expression) bool      { return false }
func (x *index) CoversColumns([]string) bool                { return false }

func (x *index) Expressions() []string {
	var names []string
	for _, c := range x.ColumnExpressionTypes(nil) {
		names = append(names, c.Expression)
	}
	return names
}

func (x *index) ColumnExpressionTypes(*sql.Context) []sql.ColumnExpressionType {
	var all []sql.ColumnExpressionType
	for _, part := range x.def.Parts {
		if at := x.table.def.columnIndex(part.Column); at >= 0 {
			c := x.table.schema[at]
			all = append(all, sql.ColumnExpressionType{Expression: x.table.name + "." + c.Name, Type: c.Type})
		}
	}
	return all
}

func (x *index) PrefixLengths() []uint16 {
	if !slices.ContainsFunc(x.def.Parts, func(p keyPart) bool { return p.Prefix > 0 }) {
		return nil
	}
	lengths := make([]uint16, len(x.def.Parts))
	for i, part := range x.def.Parts {
		lengths[i] = uint16(part.Prefix)
	}
	return lengths
}
