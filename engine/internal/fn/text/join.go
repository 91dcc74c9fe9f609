package text

import (
	"bytes"

	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// The functions that put strings together.
func init() {
	define(function{names: "concat", takes: "s+", row: concat, result: func(c *call) types.Type { return c.sized(c.widthFrom(0)) }})
	define(function{names: "concat_ws", takes: "ss+", takesNull: true, row: concatWith, result: func(c *call) types.Type {
		return c.sized(c.widthFrom(1) + product(c.width(0), int64(len(c.args)-2)))
	}})
	define(function{names: "make_set", takes: "us+", takesNull: true, row: makeSet, result: func(c *call) types.Type {
		return c.sized(c.widthFrom(1) + int64(len(c.args)-2))
	}})
	define(function{names: "export_set", takes: "uss?si", row: exportSet, result: func(c *call) types.Type {
		separator := int64(1)
		if len(c.args) > 3 {
			separator = c.width(3)
		}
		return c.sized(64*max(c.width(1), c.width(2)) + 63*separator)
	}})
	define(function{names: "elt", takes: "is+", takesNull: true, row: elt, result: func(c *call) types.Type {
		var widest int64
		for i := 1; i < len(c.args); i++ {
			widest = max(widest, c.width(i))
		}
		return c.sized(widest)
	}})
	define(function{names: "repeat", takes: "si", result: func(c *call) types.Type { return c.sized(product(c.width(0), c.count(1))) },
		row: func(r *row) error { return r.giveRepeated(r.text(0), r.int(1)) }})
	space := []byte(" ")
	define(function{names: "space", takes: "i", result: func(c *call) types.Type { return c.literal(c.count(0)) },
		row: func(r *row) error { return r.giveRepeated(space, r.int(0)) }})
	padded := func(c *call) types.Type { return c.sized(c.count(1)) }
	define(function{names: "lpad", takes: "sit", result: padded, row: pad(true)})
	define(function{names: "rpad", takes: "sit", result: padded, row: pad(false)})
	define(function{names: "insert", takes: "siit", row: insert, result: func(c *call) types.Type { return c.sized(c.width(0) + c.width(3)) }})
	define(function{names: "replace", takes: "stt", row: replace, result: func(c *call) types.Type {
		return c.sized(product(c.width(0), max(c.width(2), 1)))
	}})
}

func (c *call) widthFrom(first int) (sum int64) {
	for i := first; i < len(c.args); i++ {
		sum += c.width(i)
	}
	return sum
}

func concat(r *row) error {
	out := r.buf[:0]
	for k := range r.vectors {
		s := r.text(k)
		if ok, err := r.fits(int64(len(out) + len(s))); !ok {
			return err
		}
		out = append(out, s...)
	}
	return r.giveBuilt(out)
}

// giveJoined joins the arguments after the first that are not NULL. Bit k-1 of leftOut is for argument k.
func (r *row) giveJoined(separator []byte, last int, leftOut uint64) error {
	var between []byte
	out := r.buf[:0]
	for k := 1; k <= last; k++ {
		if r.isNull(k) || leftOut>>(k-1)&1 != 0 {
			continue
		}
		s := r.text(k)
		if ok, err := r.fits(int64(len(out) + len(between) + len(s))); !ok {
			return err
		}
		out, between = append(append(out, between...), s...), separator
	}
	return r.giveBuilt(out)
}

func concatWith(r *row) error {
	if r.isNull(0) {
		return r.giveNull()
	}
	return r.giveJoined(r.text(0), len(r.vectors)-1, 0)
}

func makeSet(r *row) error {
	if r.isNull(0) {
		return r.giveNull()
	}
	return r.giveJoined([]byte(","), min(len(r.vectors)-1, 64), ^uint64(r.int(0)))
}

func exportSet(r *row) error {
	bits, texts, separator, n := uint64(r.int(0)), [2][]byte{r.text(2), r.text(1)}, []byte(","), min(uint64(r.intOr(4, 64)), 64)
	if len(r.vectors) > 3 {
		separator = r.text(3)
	}
	if ok, err := r.fits(int64(n) * int64(max(len(texts[0]), len(texts[1]))+len(separator))); !ok {
		return err
	}
	out := r.buf[:0]
	for k := range n {
		if k > 0 {
			out = append(out, separator...)
		}
		out = append(out, texts[bits>>k&1]...)
	}
	return r.giveBuilt(out)
}

func elt(r *row) error {
	if r.isNull(0) {
		return r.giveNull()
	}
	if k := r.int(0); k >= 1 && k < int64(len(r.vectors)) && !r.isNull(int(k)) {
		return r.give(r.text(int(k)))
	}
	return r.giveNull()
}

func (r *row) giveRepeated(s []byte, times int64) error {
	size := product(int64(len(s)), max(times, 0))
	if ok, err := r.fits(size); !ok {
		return err
	}
	return r.giveBuilt(appendRepeated(r.buf[:0], s, int(size)))
}

func pad(left bool) func(r *row) error {
	return func(r *row) error {
		s, want, unit := r.text(0), r.int(1), r.text(2)
		missing, each := want-int64(r.length(s)), int64(r.length(unit))
		switch {
		case want < 0:
			return r.giveNull()
		case missing <= 0:
			return r.give(s[:r.offset(s, want)])
		case each == 0 && want <= r.maxPacket():
			return r.give(nil)
		}
		each = max(each, 1)
		size := product(missing/each, max(int64(len(unit)), 1)) + int64(r.offset(unit, missing%each))
		if ok, err := r.fits(size + int64(len(s))); !ok {
			return err
		}
		if left {
			return r.giveBuilt(append(appendRepeated(r.buf[:0], unit, int(size)), s...))
		}
		return r.giveBuilt(appendRepeated(append(r.buf[:0], s...), unit, int(size)))
	}
}

func insert(r *row) error {
	s, at, n, added := r.text(0), r.int(1), r.int(2), r.text(3)
	if at < 1 || at > int64(r.length(s)) {
		return r.give(s)
	}
	start, end := r.offset(s, at-1), len(s)
	if n >= 0 {
		end = start + r.offset(s[start:], n)
	}
	if ok, err := r.fits(int64(len(s) - (end - start) + len(added))); !ok {
		return err
	}
	return r.giveBuilt(append(append(append(r.buf[:0], s[:start]...), added...), s[end:]...))
}

func replace(r *row) error {
	s, from, to := r.text(0), r.text(1), r.text(2)
	i := bytes.Index(s, from)
	if i < 0 || len(from) == 0 {
		return r.give(s)
	}
	if growth := len(to) - len(from); growth > 0 && len(s)*len(to) > leastPacket {
		if ok, err := r.fits(int64(len(s) + growth*bytes.Count(s, from))); !ok {
			return err
		}
	}
	out := r.buf[:0]
	for ; i >= 0; i = bytes.Index(s, from) {
		out, s = append(append(out, s[:i]...), to...), s[i+len(from):]
	}
	return r.giveBuilt(append(out, s...))
}
