package assign

import (
	"bytes"
	"math"

	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// labels finds the labels of an ENUM or a SET under its collation.
type labels struct {
	all    [][]byte
	places map[string]int
	key    func(dst, text []byte) []byte
	buf    []byte
}

func newLabels(t *types.Type) *labels {
	l := &labels{places: map[string]int{}, key: types.CollationKey(t.Collation)}
	for i, label := range t.Labels() {
		l.all = append(l.all, []byte(label))
		if _, taken := l.find(l.all[i]); !taken {
			l.places[string(l.buf)] = i
		}
	}
	return l
}

func (l *labels) find(text []byte) (int, bool) {
	if text = bytes.TrimRight(text, " "); l.key == nil {
		l.buf = append(l.buf[:0], text...)
	} else {
		l.buf = l.key(l.buf[:0], text)
	}
	place, ok := l.places[string(l.buf)]
	return place, ok
}

// toLabels takes a number, and a text that is no label but a number, as the place of a label or as a bit for each.
func (c *Converter) toLabels(v *column.Value, from *types.Type) *Problem {
	if c.labels == nil {
		c.labels = newLabels(&c.to)
	}
	isSet := c.to.Wire == sqltypes.Set
	if from.IsNumber() {
		n := uint64(v.Int)
		if !from.IsInteger() {
			c.as(v, from, types.Double)
			n = uint64(types.RoundToInt(math.Trunc(v.Float)))
		}
		if isSet {
			return c.setOf(v, n)
		}
		return c.enumOf(v, n)
	}
	text := c.spell(*v, from)
	var number column.Value
	isNumber := SmallNumber(bytes.TrimSpace(text), &number) && number.Type.Kind == column.Int
	var n uint64
	if isNumber {
		n = uint64(number.Int)
	}
	if !isSet {
		if place, ok := c.labels.find(text); ok {
			n = uint64(place + 1)
		} else if isNumber && n == 0 || len(text) == 0 && from.Wire == sqltypes.Enum {
			v.Bytes = nil
			return nil
		}
		return c.enumOf(v, n)
	}
	var bits uint64
	var p *Problem
	for label := range bytes.SplitSeq(text, []byte(",")) {
		if place, ok := c.labels.find(label); ok {
			bits |= 1 << place
		} else if len(text) > 0 {
			p = truncated
		}
	}
	if bits == 0 && isNumber && n>>len(c.labels.all) == 0 {
		bits, p = n, nil
	}
	return either(p, c.setOf(v, bits))
}

func (c *Converter) enumOf(v *column.Value, place uint64) *Problem {
	if place == 0 || place > uint64(len(c.labels.all)) {
		v.Bytes = nil
		return truncated
	}
	v.Bytes = c.labels.all[place-1]
	return nil
}

func (c *Converter) setOf(v *column.Value, bits uint64) *Problem {
	c.buf = c.buf[:0]
	for i, label := range c.labels.all {
		if bits>>i&1 == 0 {
			continue
		}
		if len(c.buf) > 0 {
			c.buf = append(c.buf, ',')
		}
		c.buf = append(c.buf, label...)
	}
	if v.Bytes = c.buf; bits>>len(c.labels.all) != 0 {
		return truncated
	}
	return nil
}
