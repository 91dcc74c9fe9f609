package engine

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	gms "github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/compat"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/table"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// createTableAs runs CREATE TABLE ... AS: go-mysql-server makes the table, and the query fills it.
func (st *statement) createTableAs(s *parse.CreateTableAs) error {
	head, err := compat.ParseHead(s.Head, st.mode)
	if err != nil {
		return err
	}
	spec := head.Tree.(*ast.DDL).TableSpec
	declared := spec.Columns
	return st.retry(head.Describe(), func() error {
		writes := st.writing(s.Ignore)
		q, err := writes.Binder.Query(s.Query)
		if err != nil {
			return err
		}
		database := cmp.Or(s.Table.Database, st.ctx.GetCurrentDatabase())
		if s.IfNotExists && catalog.Exists(st.ctx, database, s.Table.Name, s.Temporary) {
			st.ctx.Session.Warn(&sql.Warning{Level: "Note", Code: mysql.ERTableExists, Message: fmt.Sprintf("Table '%s' already exists", s.Table.Name)})
			return nil
		}
		heritage := catalog.HeritageOf(st.ctx, slices.DeleteFunc(slices.Clone(q.Fields), func(f bind.Field) bool {
			return declaration(declared, f.Name) >= 0
		}))
		spec.Columns = withFields(declared, q.Fields)
		if _, err := st.session.engine.compat.Run(st.ctx, head); err != nil {
			return err
		}
		t, err := catalog.FindTable(st.ctx, database, s.Table.Name)
		if err == nil {
			err = t.Inherit(st.ctx, heritage)
		}
		if err != nil {
			return err
		}
		return st.fill(writes, t, q, s.Replace)
	})
}

// fill inserts the rows of a query into the columns that have the names of its fields.
func (st *statement) fill(writes *table.Statement, t *catalog.Table, q *bind.Query, replace bool) error {
	if !t.IsTemporary() {
		if err := catalog.Allowed(st.ctx, t.DatabaseName(), t.Name(), sql.PrivilegeType_Insert); err != nil {
			return err
		}
	}
	names := make([]string, len(q.Fields))
	for i, f := range q.Fields {
		names[i] = f.Name
	}
	columns, err := t.Relation().Places(names)
	if err != nil {
		return err
	}
	w, err := t.Writer(st.ctx)
	if err != nil {
		return err
	}
	in := writes.Inserter(w, columns)
	in.Replace = replace
	if err := st.insertQuery(in, q); err != nil {
		return err
	}
	st.inserted(in.Result)
	return nil
}

func declaration(declared []*ast.ColumnDefinition, name string) int {
	return slices.IndexFunc(declared, func(c *ast.ColumnDefinition) bool { return c.Name.EqualString(name) })
}

// withFields returns the columns that are only declared, and then one for each field, as it is declared if it is.
func withFields(declared []*ast.ColumnDefinition, fields []bind.Field) []*ast.ColumnDefinition {
	columns := slices.DeleteFunc(slices.Clone(declared), func(c *ast.ColumnDefinition) bool {
		return slices.ContainsFunc(fields, func(f bind.Field) bool { return c.Name.EqualString(f.Name) })
	})
	for _, f := range fields {
		if at := declaration(declared, f.Name); at >= 0 {
			columns = append(columns, declared[at])
			continue
		}
		t := columnFor(f.Column.Type)
		columns = append(columns, &ast.ColumnDefinition{
			Name: ast.NewColIdent(f.Name), Type: ast.ColumnType{Type: t.String(), ResolvedType: t, NotNull: ast.BoolVal(f.NotNull)},
		})
	}
	return columns
}

// columnFor returns the type of a column for the values of an expression. One for a
// literal text is not held to the length of that, so that it takes other texts later.
func columnFor(t types.Type) sql.Type {
	switch {
	case t.Boolean:
		return gms.Boolean
	case t.IsString() && t.Coercibility == types.Coercible:
		t = types.Text(types.MaxLength, t.Collation)
	}
	return catalog.ColumnType(t)
}
