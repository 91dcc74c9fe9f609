package text

import (
	"unicode/utf8"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// The functions that give a number for one string.
func init() {
	define(function{names: "length,octet_length", takes: "b", result: integer(10), kernel: measure(1, false)})
	define(function{names: "bit_length", takes: "b", result: integer(11), kernel: measure(8, false)})
	define(function{names: "char_length,character_length", takes: "s", result: integer(10), kernel: measure(1, true)})
	define(function{names: "ascii", takes: "b", result: integer(3), row: func(r *row) error {
		if s := r.bytes(0); len(s) > 0 {
			return r.giveInt(int(s[0]))
		}
		return r.giveInt(0)
	}})
	define(function{names: "ord", takes: "s", result: func(*call) types.Type { return types.BigInt }, row: ord})
}

// measure gives a multiple of the bytes or of the characters. Where it can, it reads only the offsets.
func measure(unit int, characters bool) func(c *call) (func(*fn.Env) fn.Kernel, error) {
	return func(c *call) (func(*fn.Env) fn.Kernel, error) {
		return func(env *fn.Env) fn.Kernel {
			each := c.each(env, func(r *row) error {
				if characters {
					return r.giveInt(r.length(r.text(0)))
				}
				return r.giveInt(unit * len(r.bytes(0)))
			})
			var sizes []int64
			var out column.Vector
			return func(n int, args []*column.Vector) (*column.Vector, error) {
				v := args[0]
				if v.Dict != nil || !isUTF8(c.params[0]) || characters && !c.binary && !isASCII(flatBytes(v)) {
					return each(n, args)
				}
				for i := range column.Resize(&sizes, n) {
					sizes[i] = int64(unit) * int64(v.Offsets[i+1]-v.Offsets[i])
				}
				out = column.Vector{Type: c.scalar.Type.Type, Len: n, Valid: v.Valid, Width: 8, Data: column.AsBytes(sizes)}
				return &out, nil
			}
		}, nil
	}
}

// ord gives the bytes of the first character as one number.
func ord(r *row) error {
	s, n := r.text(0), 0
	if _, size := utf8.DecodeRune(s); r.binary {
		s = s[:min(size, 1)]
	} else if s = s[:size]; r.encoders[0] != nil {
		encoded, _ := r.encoders[0].Apply(column.BinaryValue(s)) // every text has bytes
		s = encoded.Bytes
	}
	for _, b := range s {
		n = n<<8 | int(b)
	}
	return r.giveInt(n)
}
