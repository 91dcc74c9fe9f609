package json

import (
	"errors"

	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/jsondoc"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Rows is JSON_TABLE's path and COLUMNS, or a NESTED PATH: a row for each match.
type Rows struct {
	Path    string
	Columns []Column
}

// Column is an item of COLUMNS. One that is Nested has nothing else.
type Column struct {
	Name               string
	Type               types.Type
	Path               string
	Ordinality, Exists bool
	OnEmpty, OnError   Fallback
	Nested             *Rows
}

// Fallback is an ON EMPTY or ON ERROR clause. The zero value is NULL.
type Fallback struct {
	Error bool
	// Default is JSON, or else is taken as a string.
	Default *string
}

const tableName = "json_table"

// Table binds a JSON_TABLE, and returns the columns of its rows. Its one argument is the
// document. It holds one row at a time, beside that.
func Table(env *fn.Env, rows Rows) (*fn.Table, []Column, error) {
	var t table
	root, err := t.bind(env, rows)
	if err != nil {
		return nil, nil, err
	}
	columns := make([]Column, len(t.fields))
	for i, f := range t.fields {
		columns[i] = f.Column
	}
	return &fn.Table{Name: tableName, New: func(env *fn.Env) func([]column.Value, func([]column.Value) error) error {
		return t.newExpander(env, root).expand
	}}, columns, nil
}

type table struct {
	fields []field
	levels int
}

// field is a bound Column.
type field struct {
	Column
	path             *jsondoc.Path
	onEmpty, onError column.Value
}

// level is a bound Rows.
type level struct {
	number int
	path   *jsondoc.Path
	// fields are its own, by their places in the table.
	fields []int
	nested []*level
}

func (t *table) bind(env *fn.Env, rows Rows) (_ *level, err error) {
	l := &level{number: t.levels}
	t.levels++
	if l.path, err = jsondoc.ParsePath([]byte(rows.Path)); err != nil {
		return nil, err
	}
	for _, c := range rows.Columns {
		if c.Nested != nil {
			nested, err := t.bind(env, *c.Nested)
			if err != nil {
				return nil, err
			}
			l.nested = append(l.nested, nested)
			continue
		}
		f, err := bindField(env, c)
		if err != nil {
			return nil, err
		}
		l.fields, t.fields = append(l.fields, len(t.fields)), append(t.fields, f)
	}
	return l, nil
}

func bindField(env *fn.Env, c Column) (f field, err error) {
	if f.Column = c; c.Ordinality {
		f.Type = types.BigInt
		f.Type.Wire = sqltypes.Uint32
		return f, nil
	}
	if f.path, err = jsondoc.ParsePath([]byte(c.Path)); err != nil {
		return f, err
	}
	if f.onEmpty, err = f.fallback(env, c.OnEmpty); err != nil {
		return f, err
	}
	f.onError, err = f.fallback(env, c.OnError)
	return f, err
}

func (f *field) fallback(env *fn.Env, clause Fallback) (column.Value, error) {
	if clause.Default == nil {
		return column.NullValue(f.Type.Type), nil
	}
	value, err := jsondoc.Normalize(nil, []byte(*clause.Default))
	if err != nil {
		value = jsondoc.AppendQuoted(nil, []byte(*clause.Default))
	}
	v, err := f.convert(newConverter(env, f.Type), value)
	if err != nil {
		return v, f.refusal(err)
	}
	return v, nil
}

var errNotScalar = errors.New("the value is an array or an object")

func (f *field) convert(c *converter, value []byte) (column.Value, error) {
	if f.Type.Kind != column.JSON && jsondoc.KindOf(value).Nests() {
		return column.Value{}, errNotScalar
	}
	return c.convert(value)
}

// refusal returns MySQL's error for one of convert.
func (f *field) refusal(err error) error {
	switch {
	case errors.Is(err, errNotScalar):
		return mysql.NewSQLError(3666, "2203F", "Can't store an array or an object in the scalar JSON_TABLE column '%s'", f.Name)
	case errors.Is(err, errTooLarge) && f.Type.IsString():
		return mysql.NewSQLError(1406, "22001", "Data too long for column '%s'", f.Name)
	case errors.Is(err, errTooLarge):
		return mysql.NewSQLError(3669, "22003", "Value is out of range for JSON_TABLE's column '%s'", f.Name)
	}
	return mysql.NewSQLError(3156, "22018", "Invalid JSON value for CAST to %s from column %s", f.Type, f.Name)
}
