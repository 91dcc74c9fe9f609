// Package lookup is the hash table of a join: built once, and then only read.
//
// Each key becomes an integer, and several become one, as the digits of a number do. An
// index numbers the different ones, and the rows of each number lie side by side.
package lookup

import (
	"math"
	"math/bits"

	"github.com/sketchsql/sketchsql/engine/internal/intern"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/large"
)

var word = column.Type{Kind: column.Int}

// Key says which values of a key match.
type Key struct {
	intern.Equality
	// NullsEqual lets NULL match NULL.
	NullsEqual bool
}

// Table finds rows by their keys. It is safe for concurrent use.
type Table struct {
	digits []digit
	index  *index // nil without keys, when all rows have the number 0
	// The rows of number i are rows[starts[i]:starts[i+1]]. starts is nil if each has one, and
	// rows if that list would be 0, 1, 2 ...
	starts, rows []uint32
}

// digit is how one key becomes part of the integer.
type digit struct {
	values *intern.Table // numbers the values, unless they are integers already
	dense  *index        // numbers the integers, if they lie far apart
	before *index        // numbers what the digits before make, if that has grown too large
	lo     int64
	base   uint64
}

// Build indexes the listed rows of keys, or all n if only is nil.
func Build(keys []Key, vectors []*column.Vector, n int, only []uint32) (*Table, error) {
	only = withKeys(keys, vectors, n, only)
	if only != nil {
		n = len(only)
	}
	t := &Table{digits: make([]digit, len(keys))}
	if len(keys) == 0 {
		t.starts, t.rows = []uint32{0, uint32(n)}, only
		return t, nil
	}
	ids := large.Make[uint32](n, n)
	var whole []int64
	span := uint64(1)
	for i, v := range vectors {
		if only != nil {
			v = new(column.Taker).Take(v, only)
		}
		d := &t.digits[i]
		words, err := d.learn(keys[i], v)
		if err != nil {
			return nil, err
		}
		if len(keys) == 1 {
			whole = words
			break
		}
		if whole == nil {
			whole = large.Make[int64](n, n)
		}
		span = d.fit(whole, words, span, ids)
	}
	t.index = newIndex(whole, ids)
	t.group(ids, only)
	return t, nil
}

// withKeys leaves out of only the rows that can match nothing.
func withKeys(keys []Key, vectors []*column.Vector, n int, only []uint32) []uint32 {
	for i, v := range vectors {
		if v.Valid == nil || keys[i].NullsEqual {
			continue
		}
		kept := make([]uint32, 0, n)
		for j := 0; only == nil && j < n; j++ {
			if !v.IsNull(j) {
				kept = append(kept, uint32(j))
			}
		}
		for _, row := range only {
			if !v.IsNull(int(row)) {
				kept = append(kept, row)
			}
		}
		only = kept
	}
	return only
}

// learn returns the values of v as integers.
func (d *digit) learn(key Key, v *column.Vector) ([]int64, error) {
	form := key.Type.Form()
	if (form == column.IntForm || form == column.WideForm && !v.IsWide()) && (v.Valid == nil || !key.NullsEqual) {
		scratch := large.Make[int64](0, v.Len*int(column.Bit(v.Dict != nil || v.Width != 8)))
		return v.Ints(&scratch), nil
	}
	d.values = intern.NewTable(key.Equality)
	ids, err := d.values.Number(v)
	d.values.Seal()
	return widen(new([]int64), ids), err
}

func widen(buf *[]int64, ids []uint32) []int64 {
	words := column.Resize(buf, len(ids))
	for i, id := range ids {
		words[i] = int64(id)
	}
	return words
}

// fit adds words as the next digit of whole, whose values are below span, and returns the new span.
func (d *digit) fit(whole, words []int64, span uint64, ids []uint32) uint64 {
	lo, hi := extremes(words)
	if d.lo, d.base = lo, uint64(hi-lo)+1; uint64(hi-lo) >= math.MaxInt32 {
		d.dense = newIndex(words, ids)
		words, d.lo, d.base = widen(new([]int64), ids), 0, uint64(d.dense.count)
	}
	if over, product := bits.Mul64(span, d.base); over != 0 || product > math.MaxInt64 {
		d.before = newIndex(whole, ids)
		widen(&whole, ids)
		span = uint64(d.before.count)
	}
	d.add(whole, words)
	return span * d.base
}

// add leaves -1 where a value is out of the digit's range.
func (d *digit) add(whole, words []int64) {
	for i, x := range words {
		if at := uint64(x - d.lo); at < d.base && whole[i] >= 0 {
			whole[i] = whole[i]*int64(d.base) + int64(at)
		} else {
			whole[i] = -1
		}
	}
}

// group sorts the rows by their numbers.
func (t *Table) group(ids, only []uint32) {
	ordered := true
	for i := 1; i < len(ids) && ordered; i++ {
		ordered = ids[i-1] <= ids[i]
	}
	if t.rows = only; !ordered {
		t.rows = large.Make[uint32](len(ids), len(ids))
	}
	position := func(i int) uint32 {
		if only == nil {
			return uint32(i)
		}
		return only[i]
	}
	if t.index.count == len(ids) {
		for i := 0; !ordered && i < len(ids); i++ {
			t.rows[ids[i]] = position(i)
		}
		return
	}
	ends := large.Make[uint32](t.index.count+1, t.index.count+1)
	for _, id := range ids {
		ends[id+1]++
	}
	for i, sum := 1, uint32(0); i < len(ends); i++ {
		count := ends[i]
		ends[i] = sum + count*uint32(column.Bit(ordered))
		sum += count
	}
	for i := 0; !ordered && i < len(ids); i++ {
		end := &ends[ids[i]+1]
		t.rows[*end] = position(i)
		*end++
	}
	t.starts = ends
}

// Bytes returns the memory held.
func (t *Table) Bytes() int64 {
	bytes := int64(4 * (len(t.starts) + len(t.rows)))
	indexes := []*index{t.index}
	for _, d := range t.digits {
		if indexes = append(indexes, d.dense, d.before); d.values != nil {
			bytes += d.values.Bytes()
		}
	}
	for _, x := range indexes {
		if x != nil {
			bytes += x.bytes()
		}
	}
	return bytes
}

// Len returns the number of different keys.
func (t *Table) Len() int {
	if t.index == nil {
		return int(min(t.starts[1], 1))
	}
	return t.index.count
}

// Unique reports whether no two rows have the same keys.
func (t *Table) Unique() bool { return t.starts == nil || t.index == nil && t.starts[1] == 1 }

// Span returns the places of the rows of a number.
func (t *Table) Span(id uint32) (lo, hi uint32) {
	if t.starts == nil {
		return id, id + 1
	}
	return t.starts[id], t.starts[id+1]
}

// Resolve turns places into rows. In a Unique table, a number is its own place.
func (t *Table) Resolve(places []uint32) {
	if rows := t.rows; rows != nil {
		for i, at := range places {
			places[i] = rows[at]
		}
	}
}

// Range returns the least and the greatest value of a key, if it is known to be an integer between them.
func (t *Table) Range(key int) (lo, hi int64, ok bool) {
	switch d := &t.digits[key]; {
	case d.values != nil:
		return 0, 0, false
	case len(t.digits) == 1:
		return t.index.lo, t.index.hi, true
	case d.dense != nil:
		return d.dense.lo, d.dense.hi, true
	default:
		return d.lo, d.lo + int64(d.base-1), true
	}
}
