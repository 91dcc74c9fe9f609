package json

import (
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/jsondoc"
	"github.com/sketchsql/sketchsql/internal/column"
)

// expander gives the rows of a JSON_TABLE, for one goroutine.
type expander struct {
	*table
	row
	root       *level
	values     []column.Value
	converters []*converter
	// bufs has the normal form of each field's value, and levelBufs that of what a level walks.
	bufs, levelBufs [][]byte
	// kind is the type of the document at hand.
	kind column.Kind
	emit func([]column.Value) error
}

func (t *table) newExpander(env *fn.Env, root *level) *expander {
	e := &expander{table: t, row: row{env: env}, root: root, bufs: make([][]byte, len(t.fields)), levelBufs: make([][]byte, t.levels)}
	for _, f := range t.fields {
		e.values, e.converters = append(e.values, column.NullValue(f.Type.Type)), append(e.converters, newConverter(env, f.Type))
	}
	return e
}

func (e *expander) expand(args []column.Value, emit func([]column.Value) error) error {
	doc := args[0]
	if doc.Null {
		return nil
	}
	e.kind, e.emit = doc.Type.Kind, emit
	err := checkDocument(e.kind, 1, tableName)
	if e.kind == column.Text {
		err = jsondoc.InArgument(jsondoc.Validate(doc.Bytes), 1, tableName)
	}
	if err == nil {
		_, err = e.walk(e.root, doc.Bytes)
	}
	return err
}

// ordered returns doc, in normal form if p needs that.
func (e *expander) ordered(buf *[]byte, doc []byte, p *jsondoc.Path) ([]byte, error) {
	if !p.Ordered {
		return doc, nil
	}
	if err := e.env.Allows(len(doc)); err != nil {
		return nil, err
	}
	*buf = appendNormal((*buf)[:0], doc, e.kind)
	return *buf, nil
}

// walk emits the rows of a level and returns its matches. It leaves its fields NULL.
func (e *expander) walk(l *level, doc []byte) (n int64, err error) {
	if doc, err = e.ordered(&e.levelBufs[l.number], doc, l.path); err != nil {
		return 0, err
	}
	l.path.Walk(doc, func(value []byte) bool {
		n++
		err = e.emitMatch(l, value, n)
		return err == nil
	})
	for _, k := range l.fields {
		e.values[k] = column.NullValue(e.fields[k].Type.Type)
	}
	return n, err
}

// emitMatch emits the rows of each nested level in turn, or one row if they have none.
func (e *expander) emitMatch(l *level, value []byte, ordinal int64) (err error) {
	if err := e.tick(); err != nil {
		return err
	}
	for _, k := range l.fields {
		if f := &e.fields[k]; f.Ordinality {
			e.values[k] = column.Value{Type: f.Type.Type, Int: ordinal}
		} else if e.values[k], err = e.read(k, value); err != nil {
			return err
		}
	}
	emitted := false
	for _, nested := range l.nested {
		n, err := e.walk(nested, value)
		if err != nil {
			return err
		}
		emitted = emitted || n > 0
	}
	if emitted {
		return nil
	}
	return e.emit(e.values)
}

func (e *expander) read(k int, doc []byte) (v column.Value, err error) {
	f := &e.fields[k]
	value, err := e.lookup(k, doc)
	switch {
	case err != nil:
		return v, err
	case value == nil && f.OnEmpty.Error:
		return v, mysql.NewSQLError(3665, "22035", "Missing value for JSON_TABLE column '%s'", f.Name)
	case value == nil:
		return f.onEmpty, nil
	}
	if v, err = f.convert(e.converters[k], value); err == nil {
		return v, nil
	}
	if f.OnError.Error {
		return v, f.refusal(err)
	}
	return f.onError, nil
}

// lookup returns, in normal form, what field k finds: nil, a value, or an array of several.
func (e *expander) lookup(k int, doc []byte) (_ []byte, err error) {
	f := &e.fields[k]
	if doc, err = e.ordered(&e.spare, doc, f.path); err != nil {
		return nil, err
	}
	value, n := first(doc, f.path, 2)
	switch {
	case f.Exists:
		e.bufs[k] = append(e.bufs[k][:0], '0'+byte(min(n, 1)))
		return e.bufs[k], nil
	case n == 0:
		return nil, nil
	case n > 1:
		if e.buf, err = e.appendMatches(append(e.buf[:0], '['), doc, f.path); err != nil {
			return nil, err
		}
		value = append(e.buf, ']')
	}
	e.bufs[k] = appendNormal(e.bufs[k][:0], value, e.kind)
	return e.bufs[k], nil
}
