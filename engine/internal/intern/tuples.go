package intern

import (
	"math/bits"

	"github.com/sketchsql/sketchsql/internal/column"
)

// Tuples numbers rows of one or more values. The numbers of the first two
// values make a pair, whose number makes a pair with the third's, and so on.
type Tuples struct {
	tables []*Table
	pairs  []pairs
	keys   []int64
	ids    []uint32
}

// pairs numbers pairs of numbers. A key has the second in its low bits, of which there are
// so few that the keys of small numbers lie close together.
type pairs struct {
	Ints
	bits uint
}

// widen makes room for second numbers below n.
func (p *pairs) widen(n int) {
	if n <= 1<<p.bits {
		return
	}
	old, wider := *p, uint(bits.Len(uint(n-1)))
	if wider > 8 {
		wider = min((wider+4)/5*5, 32) // all keys are made anew, so large tables widen seldom
	}
	*p = pairs{bits: wider}
	for i, key := range old.keys {
		old.keys[i] = p.key(old.split(key))
	}
	p.Number(old.keys, make([]uint32, len(old.keys)))
}

func (p *pairs) key(a, b uint32) int64 { return int64(a)<<(p.bits&63) | int64(b) }

func (p *pairs) split(key int64) (a, b uint32) {
	return uint32(key >> (p.bits & 63)), uint32(key & (1<<(p.bits&63) - 1))
}

// NewTuples returns an empty table of rows with one value for each equality.
func NewTuples(eqs []Equality) *Tuples {
	t := &Tuples{pairs: make([]pairs, len(eqs)-1)}
	for _, eq := range eqs {
		t.tables = append(t.tables, NewTable(eq))
	}
	return t
}

// Len returns the number of different rows so far.
func (t *Tuples) Len() int {
	if len(t.pairs) == 0 {
		return t.tables[0].Len()
	}
	return t.pairs[len(t.pairs)-1].Len()
}

// Table returns the table of one of the values.
func (t *Tuples) Table(value int) *Table { return t.tables[value] }

// Split sets parts[v][i] to the number that value v of row ids[i] has in its own table.
func (t *Tuples) Split(ids []uint32, parts [][]uint32) {
	first := column.Resize(&parts[0], len(ids))
	copy(first, ids)
	for i := len(t.pairs) - 1; i >= 0; i-- {
		p, second := &t.pairs[i], column.Resize(&parts[i+1], len(ids))
		for r, id := range first {
			first[r], second[r] = p.split(p.keys[id])
		}
	}
}

// Bytes returns the memory held.
func (t *Tuples) Bytes() (n int64) {
	for _, table := range t.tables {
		n += table.Bytes()
	}
	for i := range t.pairs {
		n += t.pairs[i].Bytes()
	}
	return n
}

// Forget drops the dictionaries of the last vectors.
func (t *Tuples) Forget() {
	for _, table := range t.tables {
		table.Forget()
	}
}

// Number returns the number of each row, valid until the next call.
func (t *Tuples) Number(vectors []*column.Vector) ([]uint32, error) {
	ids, err := t.tables[0].Number(vectors[0])
	for i := 0; i < len(t.pairs) && err == nil; i++ {
		var next []uint32
		if next, err = t.tables[i+1].Number(vectors[i+1]); err == nil {
			keys, p := column.Resize(&t.keys, len(ids)), &t.pairs[i]
			p.widen(t.tables[i+1].Len())
			for r, id := range ids {
				keys[r] = p.key(id, next[r])
			}
			ids = column.Resize(&t.ids, len(keys))
			t.pairs[i].Number(keys, ids)
		}
	}
	return ids, err
}

// Absorb adds the rows of other, and returns the number that each has here.
func (t *Tuples) Absorb(other *Tuples) ([]uint32, error) {
	ids, err := t.tables[0].Absorb(other.tables[0])
	for i := 0; i < len(t.pairs) && err == nil; i++ {
		var next []uint32
		if next, err = t.tables[i+1].Absorb(other.tables[i+1]); err == nil {
			keys := make([]int64, other.pairs[i].Len())
			t.pairs[i].widen(t.tables[i+1].Len())
			for r, pair := range other.pairs[i].keys {
				first, second := other.pairs[i].split(pair)
				keys[r] = t.pairs[i].key(ids[first], next[second])
			}
			ids = make([]uint32, len(keys))
			t.pairs[i].Number(keys, ids)
		}
	}
	return ids, err
}

// Pair makes one key of two numbers.
func Pair(a, b uint32) int64 { return int64(a)<<32 | int64(b) }

// Unpair is the inverse of Pair.
func Unpair(key int64) (a, b uint32) { return uint32(key >> 32), uint32(key) }

// Firsts appends to rows the row at which each number from known on first
// appears in ids.
func Firsts(rows, ids []uint32, known int) []uint32 {
	next := uint32(known)
	for row, id := range ids {
		if id == next {
			rows = append(rows, uint32(row))
			next++
		}
	}
	return rows
}
