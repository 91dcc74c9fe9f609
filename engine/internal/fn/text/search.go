package text

import (
	"bytes"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/fn/text/like"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// The functions that compare strings by their collation.
func init() {
	define(function{names: "locate", takes: "ts?i", result: integer(10), kernel: locate(0, 1)})
	define(function{names: "instr", takes: "st", result: integer(10), kernel: locate(1, 0)})
	define(function{names: "strcmp", takes: "ss", result: integer(1), kernel: comparing(func(r *row, k *keys) error {
		return r.giveInt(bytes.Compare(k.first(r.text(0)), k.other(r.text(1))))
	})})
	define(function{names: "find_in_set", takes: "ss", result: integer(10), kernel: comparing(findInSet)})
	define(function{names: "field", takes: "ss+", takesNull: true, result: integer(10), kernel: field})
	define(function{names: "weight_string", takes: "s", kernel: comparing(func(r *row, k *keys) error { return r.give(k.first(r.text(0))) }),
		result: func(c *call) types.Type { return types.Binary(4 * c.width(0)) }})
}

func locate(needle, haystack int) func(c *call) (func(*fn.Env) fn.Kernel, error) {
	return func(c *call) (func(*fn.Env) fn.Kernel, error) {
		alphabet := like.NewAlphabet(c.merged.Collation)
		return func(env *fn.Env) fn.Kernel {
			return c.each(env, func(r *row) error {
				s, wanted, from := r.text(haystack), r.text(needle), r.intOr(2, 1)
				if alphabet.Folds() {
					r.buf = alphabet.AppendFolded(r.buf[:0], s)
					size := len(r.buf)
					r.buf = alphabet.AppendFolded(r.buf, wanted)
					s, wanted = r.buf[:size], r.buf[size:]
				}
				if from < 1 || from > 1 && from-1 > int64(r.length(s)) {
					return r.giveInt(0)
				}
				start := r.offset(s, from-1)
				if i := bytes.Index(s[start:], wanted); i >= 0 {
					return r.giveInt(r.length(s[:start+i]) + 1)
				}
				return r.giveInt(0)
			})
		}, nil
	}
}

// keys makes the sort keys of a string, and of those that it is compared with.
type keys struct {
	key  func(dst, text []byte) []byte
	bufs [2][]byte
}

func (k *keys) first(s []byte) []byte { return k.make(&k.bufs[0], s) }
func (k *keys) other(s []byte) []byte { return k.make(&k.bufs[1], s) }

func (k *keys) make(buf *[]byte, s []byte) []byte {
	if k.key == nil {
		return s
	}
	*buf = k.key((*buf)[:0], s)
	return *buf
}

func comparing(f func(r *row, k *keys) error) func(c *call) (func(*fn.Env) fn.Kernel, error) {
	return func(c *call) (func(*fn.Env) fn.Kernel, error) {
		return func(env *fn.Env) fn.Kernel {
			k := &keys{key: c.merged.EqualKey()}
			return c.each(env, func(r *row) error { return f(r, k) })
		}, nil
	}
}

func findInSet(r *row, k *keys) error {
	item := r.text(0)
	wanted, list := k.first(item), r.text(1)
	spaces := func(s []byte) int { return len(s) - len(bytes.TrimRight(s, " ")) }
	for n, more := 1, len(list) > 0; more; n++ {
		var member []byte
		// Trailing spaces count here, even if the collation pads.
		if member, list, more = bytes.Cut(list, []byte(",")); bytes.Equal(k.other(member), wanted) && spaces(member) == spaces(item) {
			return r.giveInt(n)
		}
	}
	return r.giveInt(0)
}

// field compares strings if all its arguments are, and else numbers.
func field(c *call) (func(*fn.Env) fn.Kernel, error) {
	strings, exact := true, true
	for _, a := range c.args {
		if t := a.Type; t.Kind != column.Null {
			strings, exact = strings && !t.IsNumber(), exact && t.IsExact()
		}
	}
	if !strings {
		number, err := types.Common(fn.Types(c.args)...)
		if err != nil {
			return nil, err
		}
		if !exact {
			number = types.Double
		}
		for i := range c.params {
			c.params[i] = number
		}
	}
	return comparing(func(r *row, k *keys) error {
		if r.isNull(0) {
			return r.giveInt(0)
		}
		wanted := r.vectors[0].Value(r.i)
		if strings {
			wanted.Bytes = k.first(r.text(0))
		}
		for n := 1; n < len(r.vectors); n++ {
			switch {
			case r.isNull(n):
			case strings && bytes.Equal(k.other(r.text(n)), wanted.Bytes), !strings && column.Compare(r.vectors[n].Value(r.i), wanted) == 0:
				return r.giveInt(n)
			}
		}
		return r.giveInt(0)
	})(c)
}
