package text

import (
	"encoding/binary"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// The functions that respell a string a character at a time.
func init() {
	define(function{names: "upper,ucase", takes: "s", result: likeFirst, kernel: recase('a', unicode.ToUpper)})
	define(function{names: "lower,lcase", takes: "s", result: likeFirst, kernel: recase('A', unicode.ToLower)})
	define(function{names: "reverse", takes: "s", result: likeFirst, row: reverse})
	define(function{names: "quote", takes: "s", takesNull: true, row: quote, result: func(c *call) types.Type {
		if c.args[0].Type.Kind == column.Null {
			return c.literal(2*c.width(0) + 4)
		}
		return c.sized(2*c.width(0) + 4)
	}})
	define(function{names: "soundex", takes: "s", row: soundex, result: func(c *call) types.Type { return c.sized(max(c.width(0), 4)) }})
}

// appendRecased changes the case of the 26 letters from first on, in ASCII text.
func appendRecased(dst, s []byte, first byte) []byte {
	from, past := ones*uint64(0x80-first), ones*uint64(0x80-first-26)
	for dst = slices.Grow(dst, len(s)); len(s) >= 8; s = s[8:] {
		w := binary.LittleEndian.Uint64(s)
		dst = binary.LittleEndian.AppendUint64(dst, w^((w+from)&^(w+past)&tops)>>2)
	}
	for _, c := range s {
		if c-first < 26 {
			c ^= 0x20
		}
		dst = append(dst, c)
	}
	return dst
}

func recase(first byte, to func(rune) rune) func(c *call) (func(*fn.Env) fn.Kernel, error) {
	one := func(r *row) error {
		s, out := r.text(0), r.buf[:0]
		if isASCII(s) {
			return r.giveBuilt(appendRecased(out, s, first))
		}
		for len(s) > 0 {
			c, size := utf8.DecodeRune(s)
			out, s = utf8.AppendRune(out, to(c)), s[size:]
		}
		return r.giveBuilt(out)
	}
	return func(c *call) (func(*fn.Env) fn.Kernel, error) {
		return func(env *fn.Env) fn.Kernel {
			each := c.each(env, one)
			var out column.Vector
			return func(n int, args []*column.Vector) (*column.Vector, error) {
				v := args[0]
				if c.binary {
					return v, nil
				}
				if v.Dict != nil || !isASCII(flatBytes(v)) {
					return each(n, args)
				}
				out = column.Vector{Type: c.scalar.Type.Type, Len: n, Valid: v.Valid, Offsets: out.Offsets, Data: appendRecased(out.Data[:0], flatBytes(v), first)}
				for i := range column.Resize(&out.Offsets, n+1) {
					out.Offsets[i] = v.Offsets[i] - v.Offsets[0]
				}
				return &out, nil
			}
		}, nil
	}
}

func reverse(r *row) error {
	s, out := r.text(0), r.buf[:0]
	if r.binary || isASCII(s) {
		out = append(out, s...)
		slices.Reverse(out)
		return r.giveBuilt(out)
	}
	for len(s) > 0 {
		_, size := utf8.DecodeLastRune(s)
		out, s = append(out, s[len(s)-size:]...), s[:len(s)-size]
	}
	return r.giveBuilt(out)
}

func quote(r *row) error {
	if r.isNull(0) {
		return r.give([]byte("NULL"))
	}
	out := append(r.buf[:0], '\'')
	for _, c := range r.text(0) {
		switch c {
		case 0:
			out = append(out, `\0`...)
		case 0x1a:
			out = append(out, `\Z`...)
		case '\'', '\\':
			out = append(out, '\\', c)
		default:
			out = append(out, c)
		}
	}
	if ok, err := r.fits(int64(len(out) + 1)); !ok {
		return err
	}
	return r.giveBuilt(append(out, '\''))
}

// soundex is MySQL's variant: it has no limit on length, and vowels do not part equal codes.
func soundex(r *row) error {
	const codes = "01230120022455012623010202"
	out, length, last := r.buf[:0], 0, byte('0')
	for _, c := range string(r.text(0)) {
		code := byte('0')
		if place := uint32(c | 0x20 - 'a'); place < 26 {
			c, code = c&^0x20, codes[place]
		} else if c < 0xc0 || r.binary {
			continue
		}
		if length == 0 {
			out, length, last = utf8.AppendRune(out, c), 1, code
		} else if code != '0' && code != last {
			out, length, last = append(out, code), length+1, code
		}
	}
	if length > 0 {
		out = append(out, "000"[min(length-1, 3):]...)
	}
	return r.giveBuilt(out)
}
