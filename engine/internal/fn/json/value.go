package json

import (
	"errors"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/jsondoc"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// The arguments of "json_value returning" after the document and the path: a NULL of
// the result's type, and for each of ON EMPTY and ON ERROR, whether it is ERROR and then its DEFAULT.
const (
	returningAt = 2
	onEmptyAt   = 3
	onErrorAt   = 5
)

func init() {
	fn.Register(&fn.Func{Name: "json_value", MinArgs: 1, MaxArgs: 3, Scalar: func(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
		if len(args) < 3 {
			return bindValue(env, args, types.Null), nil
		}
		name, _ := args[2].As(env, types.LongText)
		t, ok := typeNamed(string(name.Bytes))
		if !ok {
			return nil, mysql.NewSQLError(1210, mysql.SSUnknownSQLState, "Incorrect arguments to json_value: '%s' names no type", name.Bytes)
		}
		return bindValue(env, args, t), nil
	}})
	fn.Register(&fn.Func{Name: "json_value returning", MinArgs: 7, MaxArgs: 7, Scalar: func(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
		s := bindValue(env, args, args[returningAt].Type)
		s.Params = append(s.Params, types.Type{}, types.Type{}, s.Type, types.Type{}, s.Type)
		return s, nil
	}})
}

// typeNamed reads the third argument that go-mysql-server has in place of RETURNING.
func typeNamed(name string) (types.Type, bool) {
	t, ok := map[string]types.Type{
		"float": types.Float, "double": types.Double, "decimal": types.Double, "signed": types.BigInt, "unsigned": types.Unsigned,
		"char": types.LongText, "json": types.JSON, "time": types.Time(0), "datetime": types.DateTime(0), "date": types.Date, "year": types.Year,
	}[strings.ToLower(name)]
	return t, ok
}

func bindValue(env *fn.Env, args []fn.Arg, result types.Type) *fn.Scalar {
	if result.Kind == column.Null {
		result = types.Text(512, sql.Collation_utf8mb4_0900_bin)
	} else if result.IsString() && result.Length == 0 { // a CHAR of no given length
		result = types.Text(types.MaxLength, result.Collation)
	}
	s := &fn.Scalar{Type: result, TakesNull: true, Params: []types.Type{{}}}
	if result.IsTemporal() {
		s.Depends = fn.OnZone // a text may have an offset
	}
	if len(args) > 1 {
		s.Params = append(s.Params, args[1].Type.AsText(env.Collation))
	}
	s.New = func(env *fn.Env) fn.Kernel {
		c := newConverter(env, result)
		return newRow(env, "json_value", args).each(s, func(r *row) error { return r.giveValue(c) })
	}
	return s
}

// root is the path $.
var root = new(jsondoc.Path)

func (r *row) giveValue(c *converter) error {
	hasPath := len(r.vectors) > 1
	if r.isNull(0) || hasPath && r.isNull(1) {
		return r.giveNull(nil)
	}
	if err := checkDocument(r.args[0].Type.Kind, 1, r.name); err != nil {
		return err
	}
	p, err := root, error(nil)
	if hasPath {
		if p, err = r.path(1); err != nil {
			return err
		}
	}
	value, err := r.only(p)
	if err != nil {
		return r.giveFallback(onErrorAt, func() error { return err })
	}
	if value == nil {
		return r.giveFallback(onEmptyAt, func() error {
			return mysql.NewSQLError(3966, "22035", "No value was found by 'json_value' on the specified path.")
		})
	}
	r.buf = appendNormal(r.buf[:0], value, r.args[0].Type.Kind)
	v, err := c.convert(r.buf)
	if err == nil {
		r.out.Append(v)
		return nil
	}
	return r.giveFallback(onErrorAt, func() error {
		if errors.Is(err, errTooLarge) && c.to.IsString() {
			return mysql.NewSQLError(1406, "22001", "Data too long for column 'json_value'")
		}
		return types.OutOfRange(strings.ToUpper(c.to.String()), r.name)
	})
}

// only returns the one value of document 0 that p matches, or nil if there is none.
func (r *row) only(p *jsondoc.Path) ([]byte, error) {
	if !p.Many {
		return r.find(p)
	}
	doc, err := r.doc(0)
	if err != nil {
		return nil, err
	}
	value, n := first(doc, p, 2)
	if n > 1 {
		return nil, mysql.NewSQLError(3967, "22034", "More than one value was found by 'json_value' on the specified path.")
	}
	return value, nil
}

// giveFallback does what the clause that begins at argument k asks.
func (r *row) giveFallback(k int, cause func() error) error {
	switch {
	case k >= len(r.vectors):
		return r.giveNull(nil)
	case r.vectors[k].IntAt(r.i) != 0:
		return cause()
	}
	r.out.Append(r.vectors[k+1].Value(r.i))
	return nil
}
