package catalog

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/planbuilder"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

func isSystem(database string) bool {
	return strings.EqualFold(database, "mysql") || strings.EqualFold(database, sql.InformationSchemaDatabaseName)
}

// systemTable is a table of information_schema or mysql, whose rows go-mysql-server makes.
type systemTable struct {
	ctx      *sql.Context
	source   sql.Table
	relation *bind.Relation
	// parts is made once, on the statement's own goroutine, when the plan is optimised or compiled.
	parts func() ([]scan.Part, error)
	// loaded is the rows of the one part.
	loaded []sql.Row
}

func systemRelation(ctx *sql.Context, database, name string) (*bind.Relation, error) {
	p := SessionOf(ctx).provider
	db, err := p.System.Database(ctx, database)
	if err != nil {
		return nil, err
	}
	source, ok, err := db.GetTableInsensitive(ctx, name)
	if err != nil {
		return nil, err
	} else if !ok {
		return nil, noSuchTable(database, name)
	}
	t := &systemTable{ctx: ctx, source: source}
	t.relation, t.parts = &bind.Relation{Database: database, Name: source.Name(), Table: t}, sync.OnceValues(t.load)
	for _, c := range source.Schema(ctx) {
		held, err := types.FromSQL(c.Type)
		if err != nil {
			return nil, err
		}
		// The library's rows do not keep to their schema: they hold NULLs, and labels that an ENUM lacks.
		if held.HasLabels() {
			held = types.Text(max(held.Width(), 64), held.Collation)
		}
		t.relation.Columns = append(t.relation.Columns, bind.Column{Name: c.Name, Type: held})
	}
	return t.relation, nil
}

func (t *systemTable) Name() string { return t.relation.Name }

func (t *systemTable) Parts() ([]scan.Part, bool, error) {
	parts, err := t.parts()
	return parts, true, err
}

func (t *systemTable) Read(_ context.Context, _ []int, visit func([]scan.Part) error) error {
	parts, err := t.parts()
	if err != nil {
		return err
	}
	return visit(parts)
}

func (t *systemTable) load() ([]scan.Part, error) {
	rows, err := t.rows()
	if err != nil || len(rows) == 0 {
		return nil, err
	}
	t.loaded = rows
	schema := t.source.Schema(t.ctx)
	batch := make(column.Batch, len(schema))
	for i, c := range schema {
		declared, err := types.NewCodec(c.Type)
		if err != nil {
			return nil, err
		}
		b := column.NewBuilder(declared.Type)
		for _, row := range rows {
			if i >= len(row) {
				b.AppendNull()
			} else if v, err := declared.ToValue(t.ctx, row[i]); err == nil {
				b.Append(v)
			} else {
				b.AppendNull() // such as the empty text that it gives for a time or a number
			}
		}
		batch[i] = b.Vector()
	}
	return []scan.Part{scan.OfBatch(batch)}, nil
}

func (t *systemTable) rows() ([]sql.Row, error) {
	ctx, s, source := t.ctx, SessionOf(t.ctx), t.source
	if accounts := s.provider.Accounts; accounts != nil {
		accounts.UserActivePrivilegeSet(ctx) // the readers take it from the session
	}
	s.stmt.listing = strings.ToLower(source.Name())
	defer func() { s.stmt.listing = "" }()
	if s.stmt.listing == "views" {
		return viewRows(ctx)
	}
	if needy, ok := source.(sql.CatalogTable); ok {
		// Sessions share the table, and AssignCatalog modifies it.
		s.provider.systemMu.Lock()
		defer s.provider.systemMu.Unlock()
		source = needy.AssignCatalog(s.provider.System)
	}
	if columns, ok := source.(sql.DynamicColumnsTable); ok {
		all, err := columns.AllColumns(ctx)
		if err == nil {
			source, err = columns.WithDefaultsSchema(withDefaults(ctx, all))
		}
		if err != nil {
			return nil, err
		}
	}
	partitions, err := source.Partitions(ctx)
	if err != nil {
		return nil, err
	}
	return sql.RowIterToRows(ctx, sql.NewTableRowIter(ctx, source, partitions))
}

// withDefaults has go-mysql-server read the plain defaults of columns, which it prints by their values.
func withDefaults(ctx *sql.Context, all sql.Schema) sql.Schema {
	planner := planbuilder.NewBuilderForColumnDefaultResolution(ctx, sql.EngineOverrides{})
	out := slices.Clone(all)
	for i, c := range all {
		if !c.Default.Resolved() || !c.OnUpdate.Resolved() {
			out[i] = planner.ResolveSchemaDefaults(c.DatabaseSource, c.Source, sql.Schema{c})[0]
		}
	}
	return out
}

// viewRows returns the rows of information_schema.VIEWS. go-mysql-server leaves out a view that it cannot plan.
func viewRows(ctx *sql.Context) (rows []sql.Row, _ error) {
	for _, stored := range SessionOf(ctx).Txn().Databases() {
		db := &Database{stored.Name}
		views, err := db.views(ctx)
		if err != nil {
			return nil, err
		}
		collation := db.GetCollation(ctx)
		for _, v := range views {
			if !hasPrivileges(ctx, db.name, v.Name, sql.PrivilegeType_ShowView, sql.PrivilegeType_Select) {
				v.TextDefinition = ""
			}
			if Visible(ctx, db.name, v.Name) {
				rows = append(rows, sql.Row{"def", db.name, v.Name, v.TextDefinition, "NONE", "NO", "root@localhost", "INVOKER", collation.CharacterSet().Name(), collation.Name()})
			}
		}
	}
	return rows, nil
}
