package json

import (
	"errors"
	"fmt"
	"math"
	"math/bits"

	"github.com/sketchsql/sketchsql/engine/internal/jsondoc"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// The functions of one whole document or text.
func init() {
	whole := func(name string, result types.Type, f func(r *row, doc []byte) error) {
		define(function{names: name, takes: "d", result: result, row: func(r *row) error {
			doc, err := r.doc(0)
			if err != nil {
				return err
			}
			return f(r, doc)
		}})
	}
	whole("json_type", textType(16), func(r *row, doc []byte) error { return r.giveBuilt(append(r.buf[:0], typeName(doc)...)) })
	// JSON_TYPE(CAST(x AS JSON)) tells the SQL type of x, which a document that is held as text has lost.
	define(function{names: "json_type of", takes: "v", result: textType(16), row: func(r *row) error {
		name, ok := scalarNames[r.args[0].Type.Kind]
		if !ok {
			name = typeName(r.text(0))
		}
		return r.giveBuilt(append(r.buf[:0], name...))
	}})
	whole("json_depth", types.BigInt, func(r *row, doc []byte) error { return r.giveInt(jsondoc.Depth(doc)) })
	whole("json_storage_size", types.BigInt, func(r *row, doc []byte) error { return r.giveInt(1 + storageSize(doc)) })
	whole("json_storage_free", types.BigInt, func(r *row, _ []byte) error { return r.giveInt(0) })
	whole("json_pretty", textType(types.MaxLength), func(r *row, doc []byte) error {
		if err := r.env.Allows(len(doc) * jsondoc.Depth(doc)); err != nil {
			return err
		}
		return r.giveBuilt(appendPretty(r.buf[:0], doc, []byte("\n")))
	})
	define(function{names: "json_valid", takes: "d", result: types.Bool, row: func(r *row) error {
		if kind := r.args[0].Type.Kind; kind != column.Text {
			return r.giveBool(kind == column.JSON)
		}
		err := jsondoc.Validate(r.text(0))
		if errors.Is(err, jsondoc.ErrTooDeep) {
			return err
		}
		return r.giveBool(err == nil)
	}})
	define(function{names: "json_quote", takes: "s", result: textType(types.MaxLength), row: func(r *row) error {
		switch r.args[0].Type.Kind {
		case column.JSON:
			return wrongType(1, r.name)
		case column.Binary:
			return errBinary
		}
		return r.giveBuilt(jsondoc.AppendQuoted(r.buf[:0], r.text(0)))
	}})
	define(function{names: "json_unquote", takes: "s", result: textType(types.MaxLength), row: unquote})
}

func unquote(r *row) error {
	kind, s := r.args[0].Type.Kind, r.text(0)
	switch {
	case kind == column.JSON && jsondoc.KindOf(s) != jsondoc.String:
		return r.giveBuilt(jsondoc.AppendTidy(r.buf[:0], s))
	case kind == column.Text && (len(s) < 2 || s[0] != '"' || s[len(s)-1] != '"'):
		return r.giveBuilt(append(r.buf[:0], s...))
	}
	if _, err := r.valid(0); err != nil {
		if s = controlsEscaped(s); kind != column.Text || jsondoc.Validate(s) != nil {
			return err
		}
	}
	return r.giveBuilt(jsondoc.AppendUnquoted(r.buf[:0], s))
}

// controlsEscaped mends a string whose only fault is a tab, a line break or the like that stands for itself.
func controlsEscaped(quoted []byte) (out []byte) {
	for _, c := range quoted {
		if c < ' ' {
			out = fmt.Appendf(out, `\u%04x`, c)
		} else {
			out = append(out, c)
		}
	}
	return out
}

var scalarNames = map[column.Kind]string{
	column.Uint: "UNSIGNED INTEGER", column.Decimal: "DECIMAL",
	column.Date: "DATE", column.Time: "TIME", column.DateTime: "DATETIME", column.Timestamp: "TIMESTAMP",
}

func typeName(value []byte) string {
	if kind := jsondoc.KindOf(value); kind != jsondoc.Number {
		return [...]string{jsondoc.Null: "NULL", jsondoc.String: "STRING", jsondoc.Object: "OBJECT", jsondoc.Array: "ARRAY", jsondoc.Boolean: "BOOLEAN"}[kind]
	}
	if !jsondoc.IsInteger(value) {
		return "DOUBLE"
	}
	if size, negative, _ := types.ParseInt(value); size > math.MaxUint32 && !negative {
		return "UNSIGNED INTEGER"
	}
	return "INTEGER"
}

// appendPretty takes a line break and the indentation of value.
func appendPretty(dst, value, indent []byte) []byte {
	c := jsondoc.Open(value)
	if !c.Next() {
		return append(dst, value...)
	}
	inner := append(indent, "  "...)
	dst = append(dst, value[0])
	for {
		if dst = append(dst, inner...); c.Key != nil {
			dst = append(append(dst, c.Key...), ": "...)
		}
		if dst = appendPretty(dst, c.Value, inner); !c.Next() {
			return append(append(dst, indent...), value[len(value)-1])
		}
		dst = append(dst, ',')
	}
}

// storageSize returns the bytes of a value in MySQL's binary format, without its type.
func storageSize(value []byte) int {
	switch kind := jsondoc.KindOf(value); kind {
	case jsondoc.Null, jsondoc.Boolean:
		return 1
	case jsondoc.String:
		n := len(jsondoc.Unquote(value))
		return n + (bits.Len(uint(n|1))+6)/7
	case jsondoc.Number:
		size, negative, _ := types.ParseInt(value)
		if negative && size > 0 {
			size--
		}
		switch {
		case !jsondoc.IsInteger(value) || size > math.MaxInt32:
			return 8
		case size > math.MaxInt16:
			return 4
		}
		return 2
	}
	// Counts and offsets have two bytes while those suffice, and else four. A scalar
	// other than a string takes the place of its offset if it fits there.
	small, large := 2*2, 2*4
	for c := jsondoc.Open(value); c.Next(); {
		if small, large = small+1+2, large+1+4; c.Key != nil {
			n := len(jsondoc.Unquote(c.Key))
			small, large = small+2+2+n, large+4+2+n
		}
		size, kind := storageSize(c.Value), jsondoc.KindOf(c.Value)
		apart := kind == jsondoc.String || kind.Nests()
		if apart || size > 2 {
			small += size
		}
		if apart || size > 4 {
			large += size
		}
	}
	if small <= math.MaxUint16 {
		return small
	}
	return large
}
