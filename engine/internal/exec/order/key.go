package order

import (
	"math"
	"math/bits"
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Key is a key of an order. NULL is the least value.
type Key struct {
	Type       types.Type
	Values     *column.Vector
	Descending bool
}

// code is a key, or part of one, as small unsigned numbers in the same order.
type code struct {
	values *column.Vector // integers; without data, only whether each is NULL
	flip   uint64         // turns a value into an unsigned number that rises
	least  uint64
	null   uint64 // the code of NULL
	bits   uint
	rising bool // already, in the order of the rows
}

var word = column.Type{Kind: column.Int}

// encode returns the codes of a key, from the most significant.
func encode(env *fn.Env, key Key) ([]*code, error) {
	v := key.Values
	switch {
	case v.Type.Form() == column.BytesForm || v.Width > 8:
		ranks, err := rankValues(env, key.Type, v)
		if err != nil {
			return nil, err
		}
		v = ranks
	case v.Type.Kind == column.Float:
		ranks := make([]int64, v.Len)
		for i := range ranks {
			ranks[i] = FloatRank(v.FloatAt(i))
		}
		v = &column.Vector{Type: word, Len: v.Len, Valid: v.Valid, Width: 8, Data: column.AsBytes(ranks)}
	}
	c := &code{values: v, flip: Flip(v.Type, key.Descending)}
	codes := []*code{c}
	if c.measure(); v.Valid != nil {
		nulls := &code{values: &column.Vector{Len: v.Len, Valid: v.Valid}, flip: 1, bits: 1}
		if key.Descending {
			nulls.flip, nulls.null = 0, 1
		}
		codes = []*code{nulls, c}
	}
	return slices.DeleteFunc(codes, func(c *code) bool { return c.bits == 0 }), nil
}

// Flip returns the bits that turn integers of a type into unsigned numbers that rise in the wanted order.
func Flip(t column.Type, descending bool) (flip uint64) {
	if t.Kind != column.Uint {
		flip = 1 << 63
	}
	if descending {
		return ^flip
	}
	return flip
}

// FloatRank maps floats to integers in the same order. The two zeros are one.
func FloatRank(f float64) int64 {
	n := int64(math.Float64bits(f + 0))
	return n ^ int64(uint64(n>>63)>>1)
}

const block = 1024

func (c *code) measure() {
	least, most, last, falls := uint64(math.MaxUint64), uint64(0), uint64(0), uint64(0)
	var scratch []int64
	for lo := 0; lo < c.values.Len; lo += block {
		v := c.values.Slice(lo, min(lo+block, c.values.Len))
		for i, n := range v.Ints(&scratch) {
			if x := uint64(n) ^ c.flip; !v.IsNull(i) {
				_, below := bits.Sub64(x, last, 0)
				least, most, last, falls = min(least, x), max(most, x), x, falls|below
			}
		}
	}
	c.least, c.bits, c.rising = least, uint(bits.Len64(most-min(least, most))), falls == 0 && c.values.Valid == nil
}

// read sets out to the codes of rows.
func (c *code) read(rows []uint32, out []uint64) {
	switch v := c.values; {
	case v.Width == 0:
		for i := range rows {
			out[i] = c.flip
		}
	case v.Dict != nil:
		for i, r := range rows {
			out[i] = uint64(v.IntAt(int(r))) ^ c.flip - c.least
		}
	case v.Width == 1:
		readCodes(c, column.View[int8](v.Data), rows, out)
	case v.Width == 2:
		readCodes(c, column.View[int16](v.Data), rows, out)
	case v.Width == 4:
		readCodes(c, column.View[int32](v.Data), rows, out)
	default:
		readCodes(c, column.View[int64](v.Data), rows, out)
	}
	if v := c.values; v.Valid != nil {
		for i, r := range rows {
			if v.IsNull(int(r)) {
				out[i] = c.null
			}
		}
	}
}

func readCodes[T int8 | int16 | int32 | int64](c *code, values []T, rows []uint32, out []uint64) {
	flip, least := c.flip, c.least
	for i, r := range rows {
		out[i] = uint64(values[r]) ^ flip - least
	}
}
