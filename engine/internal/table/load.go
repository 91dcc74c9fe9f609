package table

import (
	"errors"
	"io"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/table/infile"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// loader reads the lines of LOAD DATA into vectors.
type loader struct {
	*Inserter
	load    *bind.Load
	lines   *infile.Reader
	decoder interface{ Decode([]byte) ([]byte, bool) } // nil if the file is UTF-8 or bytes
	set     *program

	builders []*column.Builder // by field
}

// Load runs LOAD DATA on the bytes of its file.
func (st *Statement) Load(w *Writer, load *bind.Load, file io.Reader) (Inserted, error) {
	in := st.Inserter(w, nil)
	in.Replace = load.Replace
	in.onNull = func(name string, row int64) *mysql.SQLError {
		return mysql.NewSQLError(erNullToNotNull, "22004", "Column set to default value; NULL supplied to NOT NULL column '%s' at row %d", name, row+1)
	}
	l := &loader{Inserter: in, load: load, lines: infile.NewReader(file, load.Format)}
	l.lines.Fits = st.env().Allows
	if set := load.Charset; set != sql.CharacterSet_utf8mb4 && set != sql.CharacterSet_utf8mb3 && set != sql.CharacterSet_binary {
		l.decoder = set.Encoder()
	}
	for _, field := range load.Fields {
		held := types.LongText.Type
		if field.Column >= 0 {
			held = w.def.Columns[field.Column].Type.Type
		}
		l.builders = append(l.builders, column.NewBuilder(held))
	}
	if load.Set != nil {
		l.set = st.compile(load.Set)
	}
	for skip := load.SkipLines; skip > 0 && !l.lines.Done(); skip-- {
		l.lines.Skip()
	}
	for {
		if more, err := l.batch(); !more || err != nil {
			return in.Result, err
		}
	}
}

// batch reads and writes some lines, and reports whether others may follow.
func (l *loader) batch() (more bool, err error) {
	defer l.tell()
	if err := l.env().Stopped(); err != nil {
		return false, err
	}
	for _, b := range l.builders {
		b.Reset()
	}
	r, size := l.newRows(0), 0
	for more = true; more && r.n < batchRows && size < batchBytes; {
		fields, surplus, err := l.lines.Line(len(l.builders))
		if more = !errors.Is(err, io.EOF); !more {
			break
		} else if err == nil {
			err = l.line(r, fields, surplus)
		}
		if err != nil {
			return false, err
		}
		for _, field := range fields {
			size += len(field.Text)
		}
		r.n++
	}
	if r.n == 0 {
		return false, nil
	}
	return more, l.write(r)
}

// line appends the fields of the next row of r.
func (l *loader) line(r *rows, fields []infile.Field, surplus bool) error {
	row := r.number(r.n)
	for i, field := range l.load.Fields {
		at, b := field.Column, l.builders[i]
		if i >= len(fields) {
			if err := l.missing(b, at, row); err != nil {
				return err
			}
			continue
		}
		v := column.Value{Null: fields[i].Null, Bytes: fields[i].Text}
		if l.decoder != nil && (at < 0 || l.def.Columns[at].Type.Kind != column.Binary) {
			if decoded, ok := l.decoder.Decode(v.Bytes); ok {
				v.Bytes = decoded
			}
		}
		switch {
		case at < 0:
			b.Append(v)
		case l.def.Columns[at].Generated != "":
			b.AppendNull()
		case !v.Null && (l.converters[at].AppendString(b, v.Bytes) || l.converters[at].AppendNumber(b, v.Bytes, false)):
		default:
			if err := l.put(b, at, row, &v, &types.LongText); err != nil {
				return err
			}
		}
	}
	if !surplus {
		return nil
	}
	return l.object(l.env().Strict, row, mysql.NewSQLError(erTooManyFields, "01000", "Row %d was truncated; it contained more data than there were input columns", row+1))
}

// missing appends to b for a field that a line lacks. As in MySQL, that is zero, or NULL if that is the default.
func (l *loader) missing(b *column.Builder, at int, row int64) error {
	if at < 0 {
		b.AppendNull()
		return nil
	}
	if c := &l.def.Columns[at]; c.Default != "" && c.Default != "NULL" {
		b.Append(l.converters[at].Zero())
	} else {
		b.Append(l.implicit(at))
	}
	return l.object(l.env().Strict, row, mysql.NewSQLError(erTooFewFields, "01000", "Row %d doesn't contain data for all columns", row+1))
}

// write applies SET to the rows that were read, and inserts them.
func (l *loader) write(r *rows) error {
	var variables column.Batch
	for i, field := range l.load.Fields {
		v := l.builders[i].Vector()
		if field.Column >= 0 {
			r.vectors[field.Column] = v
			continue
		}
		variables = append(variables, v)
		if err := l.setVariable(field.Variable, v.Value(r.n-1)); err != nil {
			return err
		}
	}
	if l.set != nil {
		if err := l.applySet(r, variables); err != nil {
			return err
		}
	}
	return l.finish(r, nil)
}

func (l *loader) applySet(r *rows, variables column.Batch) error {
	// SET sees the plain default of a column that the line did not give.
	input := &rows{vectors: make(column.Batch, len(r.vectors)), n: r.n, first: r.first}
	for at, v := range r.vectors {
		c := &l.def.Columns[at]
		if input.vectors[at] = v; v == nil {
			input.vectors[at] = repeat(single(l.implicit(at)), r.n)
		}
		if v == nil && c.Computed != nil && c.Generated == "" && isPlain(c.Computed.tree) {
			if err := l.compute(input, nil, at, c.Computed); err != nil {
				return err
			}
		}
	}
	values, err := l.set.run(append(input.vectors, variables...), r.n)
	if err != nil {
		return err
	}
	var first error
	for i, a := range l.load.Assignments {
		if a.NoDefault {
			r.vectors[a.Column] = nil
			continue
		}
		first = earlier(first, l.give(r, a.Column, values[i], a.Value.Type))
	}
	return first
}

func (l *loader) setVariable(name string, v column.Value) error {
	e, err := plan.Call(l.env(), ":=", plan.Constant(types.LongText, column.TextValue(name)), plan.Constant(types.LongText, v.Clone()))
	if err == nil {
		_, err = eval.Compiler{Env: l.env()}.Constant(e)
	}
	return err
}
