package lookup

import (
	"github.com/sketchsql/sketchsql/engine/internal/intern"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Prober searches a Table for one goroutine.
type Prober struct {
	table  *Table
	digits []digitFinder
	index  *finder

	whole, spare []int64
	at, ids      []uint32
}

type digitFinder struct {
	values        *intern.Table
	dense, before *finder
	words, ids    []int64
	vector        column.Vector
}

// Prober returns a new one.
func (t *Table) Prober() *Prober {
	p := &Prober{table: t, digits: make([]digitFinder, len(t.digits))}
	if t.index != nil {
		p.index = t.index.finder()
	}
	for i, d := range t.digits {
		if d.values != nil {
			p.digits[i].values = d.values.Finder()
		}
		if d.dense != nil {
			p.digits[i].dense = d.dense.finder()
		}
		if d.before != nil {
			p.digits[i].before = d.before.finder()
		}
	}
	return p
}

// Find returns those of n rows whose keys are in the table, in order, and if wanted the number
// of the keys of each. The caller may change both lists, which are valid until the next call.
func (p *Prober) Find(n int, keys []*column.Vector, wantIDs bool) (at, ids []uint32, err error) {
	if p.table.Len() == 0 {
		return nil, nil, nil
	}
	if len(keys) == 0 {
		at, ids = column.Resize(&p.at, n), column.Resize(&p.ids, n)
		for i := range at {
			at[i], ids[i] = uint32(i), 0
		}
		return at, ids, nil
	}
	whole, err := p.combine(n, keys)
	if err != nil {
		return nil, nil, err
	}
	at, ids = p.index.find(whole, wantIDs)
	for i, v := range keys {
		// What lies under a NULL, or in the low word of a wide number, may have matched.
		if p.digits[i].values == nil && (v.Valid != nil || v.IsWide()) {
			at, ids = onlyWords(v, at, ids)
		}
	}
	return at, ids, nil
}

func onlyWords(v *column.Vector, at, ids []uint32) (_, _ []uint32) {
	n, wide := 0, v.IsWide()
	for j, i := range at {
		if !v.IsNull(int(i)) && (!wide || v.WideAt(int(i)).IsInt64()) {
			if at[n] = i; ids != nil {
				ids[n] = ids[j]
			}
			n++
		}
	}
	return at[:n], ids[:min(n, len(ids))]
}

// combine returns the one integer of each row.
func (p *Prober) combine(n int, keys []*column.Vector) (*column.Vector, error) {
	if len(keys) == 1 {
		return p.digits[0].integers(keys[0])
	}
	whole := column.Resize(&p.whole, n)
	clear(whole)
	for i, key := range keys {
		d := &p.digits[i]
		v, err := d.integers(key)
		if err != nil {
			return nil, err
		}
		words := v.Ints(&d.words)
		if d.dense != nil {
			words = d.dense.number(words, &d.ids)
		}
		if d.before != nil {
			copy(whole, d.before.number(whole, &p.spare))
		}
		p.table.digits[i].add(whole, words)
	}
	return column.OfInts(word, whole), nil
}

func (d *digitFinder) integers(v *column.Vector) (*column.Vector, error) {
	if d.values == nil {
		return v, nil
	}
	ids, err := d.values.Number(v)
	d.vector = column.Vector{Type: word, Len: v.Len, Width: 4, Data: column.AsBytes(ids)}
	return &d.vector, err
}
