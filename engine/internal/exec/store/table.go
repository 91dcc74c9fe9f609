package store

import (
	"errors"
	"math"
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/engine/internal/intern"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Table is rows that no longer change. It is safe for concurrent use.
type Table struct {
	Len     int
	Columns []*Column
	lease   *budget.Lease
}

// Column is one column of a Table.
type Column struct {
	Type  column.Type
	parts []*column.Vector // one, unless its texts are more than a vector holds
	// entries is a column of texts as a dictionary, whose codes are positions.
	entries *column.Vector
	bytes   int64
}

// ErrTooLong is the error for texts that must lie in one vector, and do not fit.
var ErrTooLong = errors.New("the values of one key or batch come to more than 2 GiB")

// Of returns a column of the rows of v, which must not change.
func Of(v *column.Vector) *Column {
	c := &Column{Type: v.Type, parts: []*column.Vector{v}}
	if v.Width == 0 {
		c.entries = new(*v)
		c.entries.Valid = nil
	}
	return c
}

// Whole returns all rows.
func (c *Column) Whole() (*column.Vector, error) {
	if len(c.parts) > 1 {
		return nil, ErrTooLong
	}
	return c.parts[0], nil
}

// Wholes is Whole for several columns.
func (t *Table) Wholes(columns []int) ([]*column.Vector, error) {
	vectors := make([]*column.Vector, len(columns))
	for i, c := range columns {
		var err error
		if vectors[i], err = t.Columns[c].Whole(); err != nil {
			return nil, err
		}
	}
	return vectors, nil
}

// Release gives back the table's memory, which is then counted no longer.
func (t *Table) Release() {
	for _, c := range t.Columns {
		_ = t.lease.Reserve(-c.bytes) // giving back cannot fail
		c.bytes = 0
	}
}

// BatchBytes is about the most that a batch of long rows should take.
const BatchBytes = 4 << 20

// BatchRows returns how many rows, up to most, make a batch. It is a multiple of 8.
func (t *Table) BatchRows(most int) int {
	var bytes int64
	for _, c := range t.Columns {
		bytes += c.bytes
	}
	return int(max(min(int64(most), BatchBytes*int64(t.Len)/(bytes+1)), 8)) &^ 7
}

// AppendTo adds the given rows to b.
func (t *Table) AppendTo(b *Builder, rows []uint32) error {
	pickers, vectors := make([]Picker, len(t.Columns)), make([]*column.Vector, len(t.Columns))
	for some := range slices.Chunk(rows, t.BatchRows(1<<12)) {
		for i, c := range t.Columns {
			vectors[i] = pickers[i].Pick(c, some)
		}
		if err := b.Append(len(some), vectors, nil, false); err != nil {
			return err
		}
	}
	return nil
}

// None is the position of a row of NULLs.
const None = math.MaxUint32

// Picker reads rows of columns by position. A result is valid until its next call.
type Picker struct {
	// Share gives texts as a dictionary and does not copy them. That pays if rows repeat.
	Share bool

	taker column.Taker
	safe  []uint32
	valid []byte
	out   column.Vector
}

// sharedEntries is the most entries of a dictionary that Share makes, as its readers
// may keep something for each.
const sharedEntries = 1 << 22

// Slice returns rows lo to hi. lo is a multiple of 8.
func (p *Picker) Slice(c *Column, lo, hi int) *column.Vector {
	if len(c.parts) > 1 {
		return p.Pick(c, Count(&p.safe, lo, hi-lo))
	}
	p.out = c.parts[0].Slice(lo, hi)
	return &p.out
}

// Pick returns the given rows.
func (p *Picker) Pick(c *Column, rows []uint32) *column.Vector {
	v := c.parts[0]
	switch {
	case len(c.parts) > 1:
		return c.pickApart(rows)
	case !p.Share || c.entries == nil || v.Len > sharedEntries:
		return p.taker.Take(v, rows)
	}
	p.out = column.Vector{Type: c.Type, Len: len(rows), Width: 4, Data: column.AsBytes(rows), Dict: c.entries}
	if v.Valid != nil {
		p.out.Valid = column.TakeValid(&p.valid, v.Valid, rows)
	}
	return &p.out
}

func (c *Column) pickApart(rows []uint32) *column.Vector {
	out := column.NewBuilder(c.Type)
	for _, r := range rows {
		at, part := int(r), 0
		for ; at >= c.parts[part].Len; part++ {
			at -= c.parts[part].Len
		}
		out.Append(c.parts[part].Value(at))
	}
	return out.Vector()
}

// PickOrNull is Pick for rows among which may be None.
func (p *Picker) PickOrNull(c *Column, rows []uint32) *column.Vector {
	if c.parts[0].Len == 0 {
		return Nulls(c.Type, len(rows))
	}
	var all uint32
	for _, r := range rows {
		all |= r
	}
	if all>>31 == 0 {
		return p.Pick(c, rows)
	}
	safe := column.Resize(&p.safe, len(rows))
	for i, r := range rows {
		safe[i] = r &^ uint32(int32(r)>>31)
	}
	p.out = *p.Pick(c, safe)
	valid := column.Resize(&p.valid, (len(rows)+7)/8)
	if p.out.Valid == nil {
		intern.Fill(valid, 0xff)
	} else {
		copy(valid, p.out.Valid)
	}
	for i, r := range rows {
		valid[i>>3] &^= byte(r>>31) << (i & 7)
	}
	p.out.Valid = valid
	return &p.out
}
