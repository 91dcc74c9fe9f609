// Package plain holds rows in memory, unencoded, for writes too small to be
// worth a segment.
package plain

import (
	"bytes"
	"slices"

	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// Buffer is a growing run of rows.
type Buffer struct {
	cols []column.Builder
}

// New returns an empty buffer with at least one column.
func New(types []column.Type) *Buffer {
	b := &Buffer{cols: make([]column.Builder, len(types))}
	for i, t := range types {
		b.cols[i] = *column.NewBuilder(t)
	}
	return b
}

// Fork returns a buffer of the same rows, without copying their values. The two
// share spare capacity, so only one of them may grow; meanwhile any goroutine
// may read the other.
func (b *Buffer) Fork() *Buffer {
	fork := &Buffer{cols: slices.Clone(b.cols)}
	for i := range fork.cols {
		// Growth changes the last byte of a validity bitmap.
		v := fork.cols[i].Vector()
		v.Valid = bytes.Clone(v.Valid)
	}
	return fork
}

// Rows counts the rows.
func (b *Buffer) Rows() int { return b.cols[0].Len() }

// Bytes is the size of the rows.
func (b *Buffer) Bytes() int64 {
	size := 0
	for i := range b.cols {
		size += b.cols[i].Size()
	}
	return int64(size)
}

// Stats says only whether a column is free of NULLs.
func (b *Buffer) Stats(col int) scan.Stats {
	return scan.Stats{Counted: b.cols[col].Vector().Valid == nil}
}

// Column returns a column, which grows with the buffer. It never fails.
func (b *Buffer) Column(col int) (*column.Vector, error) { return b.cols[col].Vector(), nil }

// Batch returns every column.
func (b *Buffer) Batch() column.Batch {
	batch := make(column.Batch, len(b.cols))
	for i := range batch {
		batch[i] = b.cols[i].Vector()
	}
	return batch
}

// AppendRow copies a row.
func (b *Buffer) AppendRow(row []column.Value) {
	for i := range row {
		b.cols[i].Append(row[i])
	}
}

// Append copies rows lo to hi of a batch.
func (b *Buffer) Append(batch column.Batch, lo, hi int) {
	for c, v := range batch {
		b.cols[c].AppendRows(v, lo, hi)
	}
}

// Size is about the bytes that a batch would add to a buffer.
func Size(batch column.Batch) int64 {
	var size int64
	for _, v := range batch {
		size += 8 * int64(v.Len)
		if v.Type.Form() != column.BytesForm {
			continue
		}
		if v.Dict == nil {
			size += int64(v.Offsets[v.Len] - v.Offsets[0])
			continue
		}
		for i := range v.Len {
			if !v.IsNull(i) {
				size += int64(len(v.BytesAt(i)))
			}
		}
	}
	return size
}
