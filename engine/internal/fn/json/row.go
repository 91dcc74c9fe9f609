package json

import (
	"bytes"
	"slices"
	"strings"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/fn/text/like"
	"github.com/sketchsql/sketchsql/engine/internal/jsondoc"
	"github.com/sketchsql/sketchsql/internal/column"
)

// row is one row of a call's arguments, and what a kernel keeps between rows.
type row struct {
	env     *fn.Env
	name    string
	args    []argument
	vectors []*column.Vector
	i       int
	out     *column.Builder
	// buf is where a result is put together, and spare where a step towards it is.
	buf, spare []byte
	steps      int
	// alphabet is that of JSON_SEARCH's pattern.
	alphabet *like.Alphabet
}

type argument struct {
	fn.Arg
	// buf has the normal form of a document, or the text of path.
	buf  []byte
	path *jsondoc.Path
}

func newRow(env *fn.Env, name string, args []fn.Arg) *row {
	r := &row{env: env, name: name, args: make([]argument, len(args))}
	for i, a := range args {
		r.args[i].Arg = a
	}
	return r
}

func (r *row) each(s *fn.Scalar, f func(r *row) error) fn.Kernel {
	each := fn.Each
	if s.TakesNull {
		each = fn.EachOrNull
	}
	return each(r.env, s.Type, func(args []*column.Vector, i int, out *column.Builder) error {
		r.vectors, r.i, r.out = args, i, out
		return f(r)
	})
}

func (r *row) isNull(k int) bool { return r.vectors[k].IsNull(r.i) }
func (r *row) text(k int) []byte { return r.vectors[k].BytesAt(r.i) }

// tick counts a step of work that the size of the input does not bound.
func (r *row) tick() error {
	if r.steps++; r.steps%256 != 0 {
		return nil
	}
	return r.env.Stopped()
}

// checkDocument returns an error unless values of a kind can be documents.
func checkDocument(kind column.Kind, argument int, function string) error {
	switch kind {
	case column.JSON, column.Text:
		return nil
	case column.Binary:
		return errBinary
	}
	return mysql.NewSQLError(3146, "22032",
		"Invalid data type for JSON data in argument %d to function %s; a JSON string or JSON type is required.", argument, function)
}

// appendNormal appends the normal form of a part of a valid document of a kind.
func appendNormal(dst, value []byte, kind column.Kind) []byte {
	if kind == column.JSON {
		return jsondoc.AppendTidy(dst, value)
	}
	return jsondoc.AppendNormal(dst, value)
}

// valid returns document k as it is, once it is known to be JSON.
func (r *row) valid(k int) ([]byte, error) {
	kind := r.args[k].Type.Kind
	if kind != column.Text {
		if err := checkDocument(kind, k+1, r.name); err != nil {
			return nil, err
		}
	} else if err := jsondoc.Validate(r.text(k)); err != nil {
		return nil, jsondoc.InArgument(err, k+1, r.name)
	}
	return r.text(k), nil
}

// doc returns document k in normal form.
func (r *row) doc(k int) ([]byte, error) {
	a := &r.args[k]
	if a.Const != nil && a.buf != nil {
		return a.buf, nil
	}
	text, err := r.valid(k)
	if err != nil {
		return nil, err
	}
	a.buf = appendNormal(a.buf[:0], text, a.Type.Kind)
	return a.buf, nil
}

// value returns a parameter v in normal form. NULL is null.
func (r *row) value(k int) []byte {
	a := &r.args[k]
	switch {
	case r.isNull(k):
		return []byte("null")
	case a.Type.Kind != column.JSON:
		return r.text(k)
	}
	a.buf = jsondoc.AppendTidy(a.buf[:0], r.text(k))
	return a.buf
}

func (r *row) path(k int) (_ *jsondoc.Path, err error) {
	a := &r.args[k]
	if a.path == nil || a.Const == nil && !bytes.Equal(a.buf, r.text(k)) {
		a.buf = append(a.buf[:0], r.text(k)...)
		a.path, err = jsondoc.ParsePath(a.buf)
	}
	return a.path, err
}

// onePath is path where it must not match many values.
func (r *row) onePath(k int) (*jsondoc.Path, error) {
	p, err := r.path(k)
	if err == nil && p.Many {
		err = mysql.NewSQLError(3149, "42000", "In this situation, path expressions may not contain the * and ** tokens or an array range.")
	}
	return p, err
}

// all reads the argument that is 'one' or 'all'.
func (r *row) all(k int) (bool, error) {
	if i := slices.IndexFunc([]string{"one", "all"}, func(word string) bool { return strings.EqualFold(word, string(r.text(k))) }); i >= 0 {
		return i == 1, nil
	}
	return false, mysql.NewSQLError(3154, "42000", "The oneOrAll argument to %s may take these values: 'one' or 'all'.", r.name)
}

// giveBuilt gives a result that was appended to r.buf[:0].
func (r *row) giveBuilt(s []byte) error {
	r.buf = s
	r.out.AppendBytes(s)
	return nil
}

// giveNested is giveBuilt for a document that may have grown too deep.
func (r *row) giveNested(doc []byte) error {
	if err := checkDepth(doc); err != nil {
		return err
	}
	return r.giveBuilt(doc)
}

func checkDepth(doc []byte) error {
	if len(doc) <= 2*jsondoc.MaxDepth || jsondoc.Depth(doc) <= jsondoc.MaxDepth {
		return nil
	}
	return jsondoc.ErrTooDeep
}

func (r *row) giveInt(n int) error {
	r.out.AppendInt(int64(n))
	return nil
}

func (r *row) giveBool(b bool) error {
	if b {
		return r.giveInt(1)
	}
	return r.giveInt(0)
}

// giveNull gives NULL, and returns err.
func (r *row) giveNull(err error) error {
	r.out.AppendNull()
	return err
}

// comma appends what comes before a part of the array or the object that dst has begun.
func comma(dst []byte) []byte {
	if last := dst[len(dst)-1]; last == '[' || last == '{' {
		return dst
	}
	return append(dst, ", "...)
}
