package bind

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
)

// Insert is a bound INSERT or REPLACE. It has one of Rows and Query.
type Insert struct {
	Relation *Relation
	// Columns are those of the table that are given values.
	Columns []int
	// Rows are left as they were parsed. Value binds a cell that is not a literal.
	Rows *parse.Rows
	// Query has a field for each of Columns, and then those that OnDuplicate carries.
	Query       *Query
	OnDuplicate *Upsert
	Returning   *Returning

	binder *binder
	with   *parse.With
	// row is the table as the cells of Rows see it. It is nil until one is bound.
	row *source
}

// Upsert is ON DUPLICATE KEY UPDATE. The input of its Program is the row that has the key,
// the row that was to be inserted, and the columns carried from the query's tables.
type Upsert struct {
	Program     *Program
	Assignments []Assignment
}

// Insert binds INSERT or REPLACE.
func (b *Binder) Insert(s *parse.Insert) (_ *Insert, err error) {
	defer catch(&err)
	run := b.start()
	r := run.destination(s.Table, s.Replace)
	in := &Insert{Relation: r, Rows: s.Rows, binder: run, with: s.With}
	names := s.Columns
	if len(names) == 0 {
		names = nil
	}
	if in.Columns = must(r.Places(names)); names == nil && s.Rows != nil && s.Rows.Width == 0 {
		in.Columns = nil
	}
	if s.Rows == nil {
		run.insertQuery(in, s)
	} else if in.expect(s.Rows.Width); s.OnDuplicate != nil {
		in.OnDuplicate, _ = run.upsert(in, s, nil)
	}
	in.Returning = run.returning(r, r.Name, s.Returning)
	return in, nil
}

func (in *Insert) expect(values int) {
	if values != len(in.Columns) {
		failf(errValueCount, "Column count doesn't match value count at row 1")
	}
}

func (b *binder) insertQuery(in *Insert, s *parse.Insert) {
	top := b.with(b.top(), s.With)
	var result *scope
	var carried []parse.Item
	if sel, ok := s.Query.Body.(*parse.Select); ok && s.OnDuplicate != nil && len(sel.GroupBy) == 0 {
		outer := b.with(top, s.Query.With)
		k := newBlock(outer)
		k.selects = true
		from := b.from(outer, k, sel.From)
		in.OnDuplicate, carried = b.upsert(in, s, from)
		wider := *sel
		wider.Items = slices.Concat(sel.Items, carried)
		result = b.selectFrom(from, &wider, ending{orderBy: s.Query.OrderBy, limit: s.Query.Limit, ordered: true})
		result.node = outer.shared(result.node)
	} else if result = b.query(top, s.Query); s.OnDuplicate != nil {
		in.OnDuplicate, _ = b.upsert(in, s, nil)
	}
	result.node = top.shared(result.node)
	in.expect(len(result.fields) - len(carried))
	for _, at := range in.Columns {
		if c := &in.Relation.Columns[at]; c.Generated != "" {
			fail(GeneratedError(in.Relation.Name, c.Name))
		}
	}
	in.Query = result.result()
}

// upsert binds ON DUPLICATE KEY UPDATE, and lists the columns that it reads of from, which may be nil.
func (b *binder) upsert(in *Insert, insert *parse.Insert, from *scope) (_ *Upsert, carried []parse.Item) {
	r := in.Relation
	b.mayWrite(sql.PrivilegeType_Update, r.Database, r.Name)
	outer := b.with(b.top(), insert.With)
	s, input := b.rowScope(outer, r, r.Name)
	own := &scope{block: s.block, fields: s.fields, tables: s.tables}
	offered := b.columnsOf(r)
	input.Fields = slices.Concat(input.Fields, offered)
	aliasRow(s, in, insert, offered)
	s.special = func(e parse.Expr) *plan.Expr {
		switch e := e.(type) {
		case *parse.Inserted:
			return plan.Ref(offered[own.assigned(e.Column).index])
		case *parse.Column:
			if from == nil || len(s.candidates(e)) > 0 {
				return nil
			}
			if f := from.find(e); f != nil {
				c := b.IDs.New(f.name, f.column.Type)
				input.Fields, carried = append(input.Fields, c), append(carried, parse.Item{Expr: e})
				return plan.Ref(c)
			}
		}
		return nil
	}
	u := new(Upsert)
	for _, a := range insert.OnDuplicate {
		u.Assignments = append(u.Assignments, b.assignment(s, own.assigned(a.Column), a.Value))
	}
	results := b.compute(s, u.Assignments)
	u.Program = &Program{Input: input, Node: outer.shared(s.node), Results: results}
	return u, carried
}

// aliasRow makes the row that was offered known by the names of VALUES (...) AS new (a, b).
func aliasRow(s *scope, in *Insert, insert *parse.Insert, offered []plan.Column) {
	switch {
	case insert.RowAlias == "":
	case strings.EqualFold(insert.RowAlias, in.Relation.Name):
		failf(errDuplicateAlias, "Not unique table/alias: '%s'", insert.RowAlias)
	case len(insert.ColumnAliases) == 0:
		s.tables = append(s.tables, new(scope).add(insert.RowAlias, in.Relation.names(), offered))
	case len(insert.ColumnAliases) != len(in.Columns):
		failf(errColumnList, "The row alias %s names %d columns, and the row has %d", insert.RowAlias, len(insert.ColumnAliases), len(in.Columns))
	default:
		requireDistinct(insert.ColumnAliases)
		s.add(insert.RowAlias, insert.ColumnAliases, slice.Map(in.Columns, func(at int) plan.Column { return offered[at] }))
	}
}

// Value binds a cell of Rows that goes to column at. If it reads subqueries or columns of its
// row, it is computed from the one row of a node. soFar gives the value that a column has yet.
func (in *Insert) Value(e parse.Expr, at int, soFar func(at int) (*plan.Expr, error)) (_ plan.Node, _ *plan.Expr, err error) {
	defer catch(&err)
	b, r := in.binder, in.Relation
	if in.row == nil {
		in.row = new(scope).add(r.Name, r.names(), b.columnsOf(r))
		in.row.relation = r
		for _, f := range in.row.fields {
			f.granted = true // they are the statement's own values
		}
	}
	outer := b.with(b.top(), in.with)
	s := &scope{outer: outer, block: newBlock(outer), fields: in.row.fields, tables: []*source{in.row}}
	value := b.expr(s, Storing(e, r.Columns[at].Type))
	if len(value.Reads) == 0 {
		return nil, value, nil
	}
	parts, read := b.needs(s.block, value.Reads)
	row := plan.OneRow()
	for i, f := range in.row.fields {
		if slices.Contains(read, f.column.ID) {
			row.Fields, row.Rows[0] = append(row.Fields, f.column), append(row.Rows[0], must(soFar(i)))
		}
	}
	return outer.shared(b.attachTo(row, parts)), value, nil
}
