package bind

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// Load is a bound LOAD DATA.
type Load struct {
	Relation  *Relation
	Replace   bool
	Format    parse.FileFormat
	Charset   sql.CharacterSetID
	SkipLines int64
	Fields    []LoadField
	// Set computes Assignments, or is nil. Its input is the table's columns, and then the variables of Fields.
	Set         *Program
	Assignments []Assignment
}

// LoadField says where a field of a line goes: to a column, or with -1 to a user's variable.
type LoadField struct {
	Column   int
	Variable string
}

// Load binds LOAD DATA.
func (b *Binder) Load(s *parse.Load) (_ *Load, err error) {
	defer catch(&err)
	run := b.start()
	r := run.destination(s.Table, s.Replace)
	l := &Load{Relation: r, Replace: s.Replace, Format: s.Format, Charset: sql.CharacterSet_utf8mb4, SkipLines: s.SkipLines}
	switch f := s.Format; {
	case len(f.Enclosure) > 1 || len(f.Escape) > 1:
		fail(mysql.NewSQLError(errFieldEnds, mysql.SSClientError, "Field separator argument is not what is expected: ENCLOSED BY and ESCAPED BY take one byte"))
	case f.FieldEnd == "" && f.Enclosure == "":
		failf(errUnsupported, "LOAD DATA of fields that have fixed widths is not supported")
	case f.Charset != "":
		if l.Charset, err = sql.ParseCharacterSet(f.Charset); err != nil || l.Charset.Encoder() == nil {
			failf(errCharset, "Unknown character set: '%s'", f.Charset)
		}
	}
	if len(s.Fields) == 0 {
		l.Fields = slice.Map(must(r.Places(nil)), func(at int) LoadField { return LoadField{Column: at} })
	}
	for _, e := range s.Fields {
		f := LoadField{Column: -1}
		if c, ok := e.(*parse.Column); !ok {
			f.Variable = e.(*parse.Variable).Name
		} else if f.Column = r.index(c.Name); slices.Contains(l.Fields, f) {
			failf(errColumnTwice, "Column '%s' specified twice", c.Name)
		}
		l.Fields = append(l.Fields, f)
	}
	if len(s.Set) > 0 {
		run.loadSet(l, s.Set)
	}
	return l, nil
}

func (b *binder) loadSet(l *Load, set []parse.Assignment) {
	s, input := b.rowScope(b.top(), l.Relation, l.Relation.Name)
	for _, f := range s.fields {
		f.granted = true // they are the file's values
	}
	variables := map[string]plan.Column{}
	for _, f := range l.Fields {
		if f.Column < 0 {
			c := b.IDs.New("@"+f.Variable, types.LongText)
			input.Fields, variables[strings.ToLower(f.Variable)] = append(input.Fields, c), c
		}
	}
	s.special = func(e parse.Expr) *plan.Expr {
		if v, ok := e.(*parse.Variable); ok && v.Scope == parse.UserScope {
			if c, ok := variables[strings.ToLower(v.Name)]; ok {
				return plan.Ref(c)
			}
		}
		return nil
	}
	for _, a := range set {
		l.Assignments = append(l.Assignments, b.assignment(s, s.assigned(a.Column), a.Value))
	}
	results := b.compute(s, l.Assignments)
	l.Set = &Program{Input: input, Node: s.node, Results: results}
}
