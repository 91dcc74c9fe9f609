package segment

import (
	"bufio"
	"errors"
	"io"

	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/zeebo/xxh3"

	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/storage/internal/encode"
)

// Write writes columns as an Arrow IPC file.
func Write(w io.Writer, names []string, cols []encode.Column) (*Layout, error) {
	layout := &Layout{Rows: cols[0].Vector.Len, Columns: make([]ColumnLayout, len(cols))}
	out := &locator{w: bufio.NewWriterSize(w, 64<<10), awaited: map[*byte]*Buffer{}}
	vectors := make(column.Batch, len(cols))
	for i, col := range cols {
		vectors[i] = col.Vector
		out.awaitColumn(&layout.Columns[i], col)
	}
	record := toRecord(names, vectors)
	file, err := ipc.NewFileWriter(out, ipc.WithSchema(record.Schema()))
	if err == nil {
		err = errors.Join(file.Write(record), file.Close())
	}
	// A bufio.Writer keeps its first error, which Arrow does not always wrap.
	if flushErr := out.w.Flush(); flushErr != nil {
		return nil, flushErr
	}
	if err != nil {
		return nil, err
	}
	if len(out.awaited) > 0 {
		return nil, errors.New("the Arrow writer copied a buffer, so its place is unknown")
	}
	layout.Size, layout.Frame = out.at, out.frame.Sum64()
	return layout, nil
}

// Room returns a little more than the bytes that Write gives.
func Room(names []string, cols []encode.Column) int {
	// For the schema, which is written twice, and the padding of each buffer.
	const perFile, perVector = 512, 384
	size := perFile
	for i, col := range cols {
		size += 2 * len(names[i])
		for v := col.Vector; v != nil; v = v.Dict {
			size += perVector + len(v.Valid) + 4*len(v.Offsets) + len(v.Data)
		}
	}
	return size
}

// locator learns where the Arrow writer puts each buffer, which it does not
// tell, by watching for the buffer's address among its writes.
type locator struct {
	w       *bufio.Writer
	at      int64
	awaited map[*byte]*Buffer
	frame   xxh3.Hasher
}

func (l *locator) awaitColumn(c *ColumnLayout, col encode.Column) {
	v, stats := col.Vector, col.Stats
	c.Nulls, c.Sorted = stats.Nulls, stats.Sorted
	if stats.Bounded {
		c.Min, c.Max = boundOf(stats.Min), boundOf(stats.Max)
	}
	if c.Nulls < v.Len {
		l.await(&c.Valid, v.Valid)
	}
	l.awaitVector(&c.VectorLayout, v)
	if v.Dict != nil {
		c.Dict = new(VectorLayout)
		l.awaitVector(c.Dict, v.Dict)
	}
}

func (l *locator) awaitVector(layout *VectorLayout, v *column.Vector) {
	layout.Len, layout.Width = v.Len, v.Width
	l.await(&layout.Offsets, column.AsBytes(v.Offsets))
	l.await(&layout.Data, v.Data)
}

func (l *locator) await(b *Buffer, data []byte) {
	if len(data) > 0 {
		b.Size = int64(len(data))
		l.awaited[&data[0]] = b
	}
}

func (l *locator) Write(p []byte) (int, error) {
	if len(p) == 0 {
		return 0, nil
	}
	if b := l.awaited[&p[0]]; b != nil && b.Size == int64(len(p)) {
		b.At, b.Sum = l.at, xxh3.Hash(p)
		delete(l.awaited, &p[0])
	} else {
		_, _ = l.frame.Write(p)
	}
	l.at += int64(len(p))
	return l.w.Write(p)
}

// Seek only reports the position, which is all that the Arrow writer asks.
func (l *locator) Seek(offset int64, whence int) (int64, error) {
	if offset != 0 || whence != io.SeekCurrent {
		return 0, errors.ErrUnsupported
	}
	return l.at, nil
}
