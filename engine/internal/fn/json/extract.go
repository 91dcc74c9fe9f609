package json

import (
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/jsondoc"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// The functions that read the values at paths.
func init() {
	define(function{names: "json_extract", takes: "dt", repeats: "t", result: types.JSON, row: giveExtracted(false), kernel: atOnePath(false)})
	define(function{names: "json unquoted", takes: "dt", result: textType(types.MaxLength), row: giveExtracted(true), kernel: atOnePath(true)})
	define(function{names: "json_contains_path", takes: "dtt", repeats: "t", result: types.Bool, row: containsPath})
	define(function{names: "json_length", takes: "d", optional: "t", result: types.BigInt, row: length})
	define(function{names: "json_keys", takes: "d", optional: "t", result: types.JSON, row: keys})
}

// find returns the value of document 0 at a path that is not Many, as it is spelled there, or nil.
func (r *row) find(p *jsondoc.Path) ([]byte, error) {
	kind := r.args[0].Type.Kind
	if err := checkDocument(kind, 1, r.name); err != nil {
		return nil, err
	}
	return find(r.text(0), kind, p, r.name)
}

func find(doc []byte, kind column.Kind, p *jsondoc.Path, function string) ([]byte, error) {
	if kind == column.JSON {
		return p.Find(doc), nil
	}
	found, err := p.Search(doc)
	if err != nil {
		return nil, jsondoc.InArgument(err, 1, function)
	}
	return found, nil
}

// appendMatches appends to an array that dst has begun what p matches in a document in normal form.
func (r *row) appendMatches(dst, doc []byte, p *jsondoc.Path) (_ []byte, err error) {
	allowed := 1 << 20
	p.Walk(doc, func(value []byte) bool {
		// Matches that lie inside each other come to far more than the document.
		if dst = append(comma(dst), value...); len(dst) > allowed {
			allowed, err = 2*len(dst), r.env.Allows(2*len(dst))
		}
		return err == nil
	})
	return dst, err
}

func appendExtracted(dst, value []byte, kind column.Kind, unquote bool) []byte {
	if unquote && value[0] == '"' {
		return jsondoc.AppendUnquoted(dst, value)
	}
	return appendNormal(dst, value, kind)
}

func giveExtracted(unquote bool) func(r *row) error {
	return func(r *row) error {
		p, err := r.path(1)
		if err != nil {
			return err
		}
		if p.Many || len(r.vectors) > 2 {
			return r.giveMatches()
		}
		value, err := r.find(p)
		if value == nil {
			return r.giveNull(err)
		}
		return r.giveBuilt(appendExtracted(r.buf[:0], value, r.args[0].Type.Kind, unquote))
	}
}

// atOnePath is giveExtracted for the common call: one constant path to one value.
func atOnePath(unquote bool) shortcut {
	return func(env *fn.Env, name string, args []fn.Arg, result types.Type) fn.Kernel {
		kind := args[0].Type.Kind
		text, fixed := args[1].As(env, types.LongText)
		if !fixed || len(args) > 2 || kind != column.JSON && kind != column.Text {
			return nil
		}
		p, err := jsondoc.ParsePath(text.Bytes)
		if err != nil || p.Many {
			return nil
		}
		return fn.OfBytes(env, result, func(dst, doc []byte) ([]byte, error) {
			value, err := find(doc, kind, p, name)
			if value == nil {
				return nil, err
			}
			return appendExtracted(dst, value, kind, unquote), nil
		})
	}
}

func (r *row) giveMatches() error {
	doc, err := r.doc(0)
	if err != nil {
		return err
	}
	out := append(r.buf[:0], '[')
	for k := 1; k < len(r.vectors); k++ {
		p, err := r.path(k)
		if err == nil {
			out, err = r.appendMatches(out, doc, p)
		}
		if err == nil {
			err = r.tick()
		}
		if err != nil {
			return err
		}
	}
	if len(out) == 1 {
		return r.giveNull(nil)
	}
	return r.giveNested(append(out, ']'))
}

// first returns the first match of p in a document, or nil, and how many there are, up to most.
func first(doc []byte, p *jsondoc.Path, most int) (value []byte, n int) {
	p.Walk(doc, func(match []byte) bool {
		if n++; n == 1 {
			value = match
		}
		return n < most
	})
	return value, n
}

func containsPath(r *row) error {
	doc, err := r.valid(0)
	if err != nil {
		return err
	}
	all, err := r.all(1)
	for k := 2; k < len(r.vectors) && err == nil; k++ {
		p, err := r.path(k)
		if err != nil {
			return err
		}
		if _, n := first(doc, p, 1); n > 0 != all {
			return r.giveBool(!all)
		}
	}
	if err != nil {
		return err
	}
	return r.giveBool(all)
}

// at returns document 0 in normal form, or if there is an argument k, its value at that path or nil.
func (r *row) at(k int) ([]byte, error) {
	if k >= len(r.vectors) {
		return r.doc(0)
	}
	p, err := r.onePath(k)
	if err != nil {
		return nil, err
	}
	value, err := r.find(p)
	if value == nil {
		return nil, err
	}
	// No other use of this buffer goes with a path.
	a := &r.args[0]
	a.buf = appendNormal(a.buf[:0], value, a.Type.Kind)
	return a.buf, nil
}

func length(r *row) error {
	if len(r.vectors) == 2 {
		if p, err := r.path(1); err == nil && p.Many {
			doc, err := r.doc(0)
			if _, n := first(doc, p, len(doc)); err == nil && n > 0 {
				return r.giveInt(n)
			}
			return r.giveNull(err)
		}
	}
	value, err := r.at(1)
	switch {
	case value == nil:
		return r.giveNull(err)
	case jsondoc.KindOf(value).Nests():
		return r.giveInt(jsondoc.Len(value))
	}
	return r.giveInt(1)
}

func keys(r *row) error {
	if len(r.vectors) == 2 {
		if p, err := r.path(1); err == nil {
			p.Strict()
		}
	}
	value, err := r.at(1)
	if jsondoc.KindOf(value) != jsondoc.Object {
		return r.giveNull(err)
	}
	out := append(r.buf[:0], '[')
	for c := jsondoc.Open(value); c.Next(); {
		out = append(comma(out), c.Key...)
	}
	return r.giveBuilt(append(out, ']'))
}
