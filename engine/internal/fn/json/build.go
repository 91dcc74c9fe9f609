package json

import (
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/jsondoc"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// The functions that make documents, and change them at paths.
func init() {
	define(function{names: "json_array", repeats: "v", takesNull: true, result: types.JSON, row: array})
	define(function{names: "json_object", repeats: "tv", takesNull: true, result: types.JSON, row: object})
	for name, change := range map[string]func(p *jsondoc.Path, dst, doc, value []byte) []byte{
		"json_set":          (*jsondoc.Path).Set,
		"json_insert":       (*jsondoc.Path).Insert,
		"json_replace":      (*jsondoc.Path).Replace,
		"json_array_append": (*jsondoc.Path).Extend,
	} {
		define(function{names: name, takes: "dtv", repeats: "tv", takesNull: true, result: types.JSON,
			row: edit(2, func(r *row, k int, p *jsondoc.Path, dst, doc []byte) ([]byte, error) {
				return change(p, dst, doc, r.value(k+1)), nil
			})})
	}
	define(function{names: "json_array_insert", takes: "dtv", repeats: "tv", takesNull: true, result: types.JSON,
		row: edit(2, func(r *row, k int, p *jsondoc.Path, dst, doc []byte) ([]byte, error) {
			if !p.EndsInCell() {
				return nil, mysql.NewSQLError(3165, "42000", "A path expression is not a path to a cell in an array.")
			}
			return p.InsertCell(dst, doc, r.value(k+1)), nil
		})})
	define(function{names: "json_remove", takes: "dt", repeats: "t", result: types.JSON,
		row: edit(1, func(_ *row, _ int, p *jsondoc.Path, dst, doc []byte) ([]byte, error) {
			if p.IsRoot() {
				return nil, mysql.NewSQLError(3153, "42000", "The path expression '$' is not allowed in this context.")
			}
			return p.Remove(dst, doc), nil
		})})
}

func array(r *row) error {
	out := append(r.buf[:0], '[')
	for k := range r.vectors {
		out = append(comma(out), r.value(k)...)
	}
	return r.giveNested(append(out, ']'))
}

func object(r *row) error {
	out := append(r.spare[:0], '{')
	for k := 0; k < len(r.vectors); k += 2 {
		if r.isNull(k) {
			return mysql.NewSQLError(3158, "22032", "JSON documents may not contain NULL member names.")
		}
		if r.args[k].Type.Kind == column.Binary {
			return errBinary
		}
		out = append(append(jsondoc.AppendQuoted(comma(out), r.text(k)), ':'), r.value(k+1)...)
	}
	r.spare = append(out, '}')
	return r.giveNested(jsondoc.AppendTidy(r.buf[:0], r.spare))
}

// edit applies a change for each path, which is every stride arguments from 1 on.
func edit(stride int, change func(r *row, k int, p *jsondoc.Path, dst, doc []byte) ([]byte, error)) func(r *row) error {
	return func(r *row) error {
		if r.isNull(0) {
			return r.giveNull(nil)
		}
		doc, err := r.doc(0)
		if err != nil {
			return err
		}
		for k := 1; k < len(r.vectors); k += stride {
			if r.isNull(k) {
				return r.giveNull(nil)
			}
			p, err := r.onePath(k)
			if err != nil {
				return err
			}
			if doc, err = change(r, k, p, r.spare[:0], doc); err != nil {
				return err
			}
			if err := r.keep(doc); err != nil {
				return err
			}
		}
		return r.giveBuilt(doc)
	}
}

// keep makes r.buf of a document that was appended to r.spare[:0], so that the next can be made from it.
func (r *row) keep(doc []byte) error {
	if r.buf, r.spare = doc, r.buf; len(doc) > 1<<16 {
		if err := r.env.Allows(len(doc)); err != nil {
			return err
		}
	}
	return checkDepth(doc)
}
