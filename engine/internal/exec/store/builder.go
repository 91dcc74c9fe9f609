// Package store holds rows in memory, for the operators that need all of their input: they
// arrive in batches of any shape, and are then read by position from one vector a column.
package store

import (
	"errors"
	"math"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/engine/internal/exec/crew"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Builder collects batches. One goroutine uses it at a time.
type Builder struct {
	types []column.Type
	lease *budget.Lease
	// fleeting says that dictionaries do not outlast their batches, as those of a file do not.
	fleeting bool
	columns  []chunks
	rows     int
}

// chunks is the batches of one column.
type chunks struct {
	of    []*column.Vector
	bytes int64
	// counted has the bytes that each dictionary has been charged so far.
	counted map[*column.Vector]int64
}

// charge returns what to count for the dictionary of a new chunk. Most dictionaries belong to a stored
// table, and cost nothing to keep. So one counts as the texts that refer to it, up to its size.
func (c *chunks) charge(v *column.Vector) int64 {
	left := Size(v.Dict) - c.counted[v.Dict]
	if left <= 0 {
		return 0
	}
	if c.counted == nil {
		c.counted = map[*column.Vector]int64{}
	}
	bytes := min(left, TextBytes(v))
	c.counted[v.Dict] += bytes
	return bytes
}

// NewBuilder returns an empty builder, whose memory and that of its Table count against lease.
func NewBuilder(types []column.Type, lease *budget.Lease, fleeting bool) *Builder {
	return &Builder{types: types, lease: lease, fleeting: fleeting, columns: make([]chunks, len(types))}
}

// Len returns the number of rows so far.
func (b *Builder) Len() int { return b.rows }

var errTooMany = errors.New("an operator cannot hold more than 2,000,000,000 rows")

// Append adds the given rows of vectors, or all n if rows is nil. Stable vectors are not copied.
func (b *Builder) Append(n int, vectors []*column.Vector, rows []uint32, stable bool) error {
	if rows != nil {
		n = len(rows)
	}
	if b.rows += n; b.rows > math.MaxInt32-1<<27 {
		return errTooMany
	}
	var more int64
	for i, v := range vectors {
		c, size := &b.columns[i], int64(vectorBytes)
		switch {
		case stable && rows == nil:
			v = new(*v)
		case v.Dict != nil && (b.fleeting || v.Type.Form() != column.BytesForm && !stable):
			v = Flatten(v, rows)
			size = Size(v)
		default:
			v = Copy(v, rows)
			if size = Size(v); v.Dict != nil && !stable {
				size += c.charge(v)
			}
		}
		c.of, c.bytes, more = append(c.of, v), c.bytes+size, more+size
	}
	return b.lease.Reserve(more)
}

// Absorb adds the rows of other, which has the same lease and is then of no use.
func (b *Builder) Absorb(other *Builder) error {
	for i, o := range other.columns {
		c := &b.columns[i]
		c.of, c.bytes = append(c.of, o.of...), c.bytes+o.bytes
	}
	if b.rows += other.rows; b.rows > math.MaxInt32-1<<27 {
		return errTooMany
	}
	return nil
}

// Finish returns the rows, and leaves the builder empty.
func (b *Builder) Finish() (*Table, error) {
	t := &Table{Len: b.rows, Columns: make([]*Column, len(b.types)), lease: b.lease}
	err := crew.Each(len(b.types), b.rows, func(i int) (err error) {
		c := b.columns[i]
		b.columns[i] = chunks{}
		if t.Columns[i], err = join(b.types[i], c.of, b.rows, b.lease); err != nil {
			return err
		}
		return b.lease.Reserve(-c.bytes)
	})
	b.rows = 0
	return t, err
}
