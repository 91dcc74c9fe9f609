package table

import (
	"bytes"
	"context"

	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// rows is a batch on its way into a table, some of whose rows may have been dropped.
type rows struct {
	vectors column.Batch
	n       int
	// first is the statement's number for the first row that the batch had, and
	// from the place that each row had, or nil while none is dropped.
	first int64
	from  []uint32
}

func (r *rows) origin(i int) int {
	if r.from == nil {
		return i
	}
	return int(r.from[i])
}

func (r *rows) number(i int) int64 { return r.first + int64(r.origin(i)) }

// keep drops the rows that are not listed.
func (r *rows) keep(kept []uint32) {
	if len(kept) == r.n {
		return
	}
	from := make([]uint32, len(kept))
	for i, row := range kept {
		from[i] = uint32(r.origin(int(row)))
	}
	r.vectors, r.n, r.from = take(r.vectors, kept), len(kept), from
}

func take(b column.Batch, kept []uint32) column.Batch {
	out, takers := make(column.Batch, len(b)), make([]column.Taker, len(b))
	for i, v := range b {
		out[i] = takers[i].Take(v, kept)
	}
	return out
}

func readRow(dst []column.Value, b column.Batch, i int) {
	for c := range dst {
		dst[c] = b[c].Value(i)
	}
}

func single(v column.Value) *column.Vector {
	b := column.NewBuilder(v.Type)
	b.Append(v)
	return b.Vector()
}

// repeat returns n copies of the one row of v.
func repeat(v *column.Vector, n int) *column.Vector {
	switch {
	case n == 1:
		return v
	case v.Width == 0 && v.Valid == nil:
		return &column.Vector{Type: v.Type, Len: n, Width: 1, Data: make([]byte, n), Dict: v}
	}
	return new(column.Taker).Take(v, make([]uint32, n))
}

func nulls(t column.Type, n int) *column.Vector { return repeat(single(column.NullValue(t)), n) }

// overlay returns v with the rows of values in the places listed, which rise.
func overlay(v *column.Vector, places []uint32, values *column.Vector) *column.Vector {
	b, next := column.NewBuilder(v.Type), 0
	for i := range v.Len {
		if next < len(places) && int(places[next]) == i {
			b.Append(values.Value(next))
			next++
		} else {
			b.Append(v.Value(i))
		}
	}
	return b.Vector()
}

// identical reports whether row i of a and row j of b would be stored alike.
func identical(a *column.Vector, i int, b *column.Vector, j int) bool {
	if a.IsNull(i) || b.IsNull(j) {
		return a.IsNull(i) == b.IsNull(j)
	}
	switch a.Type.Form() {
	case column.IntForm:
		return a.IntAt(i) == b.IntAt(j)
	case column.BytesForm:
		return bytes.Equal(a.BytesAt(i), b.BytesAt(j))
	}
	return column.Compare(a.Value(i), b.Value(j)) == 0
}

// The size of a batch that is made from stored rows or from text.
const (
	batchRows  = 8192
	batchBytes = 8 << 20
)

// EachBatch passes some columns of the live rows of parts to use. A batch is valid during the call only.
func EachBatch(ctx context.Context, parts []scan.Part, columns []int, use func(b column.Batch, rows int) error) error {
	batch, takers := make(column.Batch, len(columns)), make([]column.Taker, len(columns))
	var live []uint32
	for _, part := range parts {
		deleted := part.Deleted()
		for lo := 0; lo < part.Rows(); lo += batchRows {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			hi := min(lo+batchRows, part.Rows())
			live = live[:0]
			for row := uint32(lo); row < uint32(hi); row++ {
				if deleted == nil || !deleted.Contains(row) {
					live = append(live, row)
				}
			}
			if len(live) == 0 {
				continue
			}
			for i, at := range columns {
				v, err := part.Column(at)
				if err != nil {
					return err
				}
				if len(live) == hi-lo {
					run := v.Slice(lo, hi)
					batch[i] = &run
				} else {
					batch[i] = takers[i].Take(v, live)
				}
			}
			if err := use(batch, len(live)); err != nil {
				return err
			}
		}
	}
	return nil
}
