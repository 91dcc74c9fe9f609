package text

import (
	"bytes"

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
	define(function{names: "left", takes: "si", result: counted, row: func(r *row) error {
		s := r.text(0)
		return r.give(s[:r.offset(s, r.int(1))])
	}})
	define(function{names: "right", takes: "si", result: counted, row: func(r *row) error {
		s := r.text(0)
		return r.give(s[max(r.offsetFromEnd(s, r.int(1)), 0):])
	}})
	define(function{names: "substring,substr,mid", takes: "si?i", result: counted, row: substring})
	define(function{names: "substring_index", takes: "sti", result: likeFirst, row: substringIndex})
	define(function{names: "trim", takes: "s?t", result: likeFirst, row: trim(true, true)})
	define(function{names: "trim leading", takes: "s?t", result: likeFirst, row: trim(true, false)})
	define(function{names: "trim trailing", takes: "s?t", result: likeFirst, row: trim(false, true)})
	define(function{names: "ltrim", takes: "s", result: likeFirst, row: trim(true, false)})
	define(function{names: "rtrim", takes: "s", result: likeFirst, row: trim(false, true)})
}

func substring(r *row) error {
	s, start := r.text(0), -1
	if from := r.int(1); from > 0 {
		start = r.offset(s, from-1)
	} else if from < 0 && from >= -int64(len(s)) {
		start = r.offsetFromEnd(s, -from)
	}
	if start < 0 {
		return r.give(nil)
	}
	s = s[start:]
	return r.give(s[:r.offset(s, r.intOr(2, types.MaxLength))])
}

func substringIndex(r *row) error {
	s, separator, n := r.text(0), r.text(1), r.int(2)
	if len(separator) == 0 || n == 0 {
		return r.give(nil)
	}
	if n < 0 && (len(separator) == 1 || r.binary) {
		for end := len(s); ; {
			if end = bytes.LastIndex(s[:end], separator); end < 0 {
				return r.give(s)
			}
			if n++; n == 0 {
				return r.give(s[end+len(separator):])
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
			return r.give(s[at+len(separator):])
		} else if n == 0 {
			return r.give(s[:at])
		}
	}
	return r.give(s)
}

func trim(leading, trailing bool) func(r *row) error {
	space := []byte(" ")
	return func(r *row) error {
		s, unwanted := r.text(0), space
		if len(r.vectors) > 1 {
			unwanted = r.text(1)
		}
		n := len(unwanted)
		for leading && n > 0 && len(s) >= n && s[0] == unwanted[0] && bytes.HasPrefix(s, unwanted) {
			s = s[n:]
		}
		for trailing && n > 0 && len(s) >= n && s[len(s)-n] == unwanted[0] && bytes.HasSuffix(s, unwanted) {
			s = s[:len(s)-n]
		}
		return r.give(s)
	}
}
