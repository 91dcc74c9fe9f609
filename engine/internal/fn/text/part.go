package text

import (
	"bytes"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// The functions that give a part of their first argument.
func init() {
	counted := func(c *call) types.Type {
		if c.name == "substring" && len(c.args) == 2 {
			return likeFirst(c)
		}
		return c.sized(min(c.width(0), c.count(len(c.args)-1)))
	}
	define(function{names: "left", takes: "si", result: counted, kernel: cutting((*cut).left)})
	define(function{names: "right", takes: "si", result: counted, kernel: cutting((*cut).right)})
	define(function{names: "substring,substr,mid", takes: "si?i", result: counted, kernel: cutting((*cut).substring)})
	define(function{names: "substring_index", takes: "sti", result: likeFirst, kernel: cutting((*cut).substringIndex)})
	define(function{names: "trim", takes: "s?t", result: likeFirst, kernel: cutting((*cut).trim)})
	define(function{names: "trim leading", takes: "s?t", result: likeFirst, kernel: cutting((*cut).trimLeading)})
	define(function{names: "trim trailing", takes: "s?t", result: likeFirst, kernel: cutting((*cut).trimTrailing)})
	define(function{names: "ltrim", takes: "s", result: likeFirst, kernel: cutting((*cut).trimLeading)})
	define(function{names: "rtrim", takes: "s", result: likeFirst, kernel: cutting((*cut).trimTrailing)})
}

// cut is the arguments after the first: a text, and an integer in the second or the third place.
type cut struct {
	*call
	text          []byte
	second, third int64
}

func (k *cut) set(place int, text []byte, n int64) {
	switch {
	case k.params[place].IsString():
		k.text = text
	case place == 1:
		k.second = n
	default:
		k.third = n
	}
}

// cutting reads the further arguments only once, if they are constant.
func cutting(part func(k *cut, s []byte) []byte) func(c *call) (func(*fn.Env) fn.Kernel, error) {
	return func(c *call) (func(*fn.Env) fn.Kernel, error) {
		first, fixed := cut{call: c, text: []byte(" "), third: types.MaxLength}, true
		for i := 1; i < len(c.args); i++ {
			v, ok := c.args[i].As(c.env, c.params[i])
			first.set(i, v.Bytes, v.Int)
			fixed = fixed && ok && (!c.binary || isUTF8(c.params[0]) && isUTF8(c.params[i]))
		}
		return func(env *fn.Env) fn.Kernel {
			k := first
			if fixed {
				return fn.OfBytes(env, c.scalar.Type, func(dst, s []byte) ([]byte, error) { return append(dst, part(&k, s)...), nil })
			}
			return c.each(env, func(r *row) error {
				for i := 1; i < len(r.vectors); i++ {
					if c.params[i].IsString() {
						k.set(i, r.text(i), 0)
					} else {
						k.set(i, nil, r.int(i))
					}
				}
				return r.give(part(&k, r.text(0)))
			})
		}, nil
	}
}

func (k *cut) left(s []byte) []byte  { return s[:k.offset(s, k.second)] }
func (k *cut) right(s []byte) []byte { return s[max(k.offsetFromEnd(s, k.second), 0):] }

func (k *cut) substring(s []byte) []byte {
	start := -1
	if from := k.second; from > 0 {
		start = k.offset(s, from-1)
	} else if from < 0 && from >= -int64(len(s)) {
		start = k.offsetFromEnd(s, -from)
	}
	if start < 0 {
		return nil
	}
	s = s[start:]
	return s[:k.offset(s, k.third)]
}

func (k *cut) substringIndex(s []byte) []byte {
	separator, n := k.text, k.third
	switch {
	case len(separator) == 0 || n == 0:
		return nil
	case len(separator) == 1 && n > 0:
		return beforeNth(s, separator[0], n)
	case len(separator) == 1:
		return afterNthLast(s, separator[0], n)
	case n < 0 && k.binary:
		for end := len(s); ; {
			if end = bytes.LastIndex(s[:end], separator); end < 0 {
				return s
			}
			if n++; n == 0 {
				return s[end+len(separator):]
			}
		}
	}
	// In a text, separators that overlap are counted from the left, whatever the sign.
	fromEnd := n < 0
	if fromEnd {
		n += int64(bytes.Count(s, separator)) + 1
	}
	for at := 0; n > 0; at += len(separator) {
		i := bytes.Index(s[at:], separator)
		if i < 0 {
			break
		}
		if at, n = at+i, n-1; n == 0 && fromEnd {
			return s[at+len(separator):]
		} else if n == 0 {
			return s[:at]
		}
	}
	return s
}

func (k *cut) trim(s []byte) []byte { return k.trimTrailing(k.trimLeading(s)) }

func (k *cut) trimLeading(s []byte) []byte {
	for n := len(k.text); n > 0 && len(s) >= n && s[0] == k.text[0] && bytes.HasPrefix(s, k.text); {
		s = s[n:]
	}
	return s
}

func (k *cut) trimTrailing(s []byte) []byte {
	for n := len(k.text); n > 0 && len(s) >= n && s[len(s)-n] == k.text[0] && bytes.HasSuffix(s, k.text); {
		s = s[:len(s)-n]
	}
	return s
}
