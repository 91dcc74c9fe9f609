package mysql

import (
	"encoding/binary"
	"io"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/internal/column"
)

// flushBytes is how much of a result is encoded before it is sent.
const flushBytes = 128 << 10

// Protocol is how a row is laid out.
type Protocol uint8

// A query's rows are in Text, and those of a prepared statement in Binary.
const (
	Text Protocol = iota
	Binary
)

// Result sends the rows of one statement.
type Result struct {
	conn     *Conn
	protocol Protocol
	cells    []cell
	// begin sends the columns' descriptions. It is nil once it has.
	begin func() error
	// packets holds whole packets, numbered from 0.
	packets []byte
}

// NewResult returns a Result that calls begin before it first sends. Until then the
// statement may still fail as if it had given no row.
func (c *Conn) NewResult(ctx *sql.Context, fields []Field, protocol Protocol, begin func() error) *Result {
	r := &Result{conn: c, protocol: protocol, cells: make([]cell, len(fields)), begin: begin, packets: c.rows[:0]}
	for i, f := range fields {
		if protocol == Binary {
			r.cells[i] = binaryCell(f.Type)
		}
		if r.cells[i] == nil {
			r.cells[i] = textCell(f.Type, resultsCharset(ctx))
		}
	}
	return r
}

// Begun reports whether anything has been sent.
func (r *Result) Begun() bool { return r.begin == nil }

// Add encodes rows, and sends them when there are enough.
func (r *Result) Add(rows column.Batch) error {
	for i := range rows.Len() {
		start := len(r.packets)
		out := append(r.packets, 0, 0, 0, 0)
		if r.protocol == Binary {
			out = r.binaryRow(out, rows, i)
		} else {
			out = r.textRow(out, rows, i)
		}
		if size := len(out) - start - headerBytes; size < mysql.MaxPacketSize {
			binary.LittleEndian.PutUint32(out[start:], uint32(size))
		} else {
			out = split(out, start)
		}
		if r.packets = out; len(out) >= flushBytes {
			if err := r.Flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *Result) textRow(out []byte, rows column.Batch, i int) []byte {
	for c, v := range rows {
		if v.IsNull(i) {
			out = append(out, mysql.NullValue)
		} else {
			out = r.cells[c](out, v, i)
		}
	}
	return out
}

func (r *Result) binaryRow(out []byte, rows column.Batch, i int) []byte {
	const reservedBits = 2
	nulls := len(out) + 1
	out = append(out, make([]byte, 1+(len(rows)+reservedBits+7)/8)...)
	for c, v := range rows {
		if bit := c + reservedBits; v.IsNull(i) {
			out[nulls+bit/8] |= 1 << (bit % 8)
		} else {
			out = r.cells[c](out, v, i)
		}
	}
	return out
}

// split makes several packets of the one at start, which is too long. The last is not full.
func split(out []byte, start int) []byte {
	size := len(out) - start - headerBytes
	full := size / mysql.MaxPacketSize
	out = slices.Grow(out, full*headerBytes)[:len(out)+full*headerBytes]
	for i := full; i >= 0; i-- {
		from, n := start+headerBytes+i*mysql.MaxPacketSize, min(size-i*mysql.MaxPacketSize, mysql.MaxPacketSize)
		to := from + i*headerBytes
		copy(out[to:], out[from:from+n])
		binary.LittleEndian.PutUint32(out[to-headerBytes:], uint32(n))
	}
	return out
}

// Flush sends what has been added. It must follow the last Add.
func (r *Result) Flush() error {
	if begin := r.begin; begin != nil {
		r.begin = nil
		if err := begin(); err != nil {
			return err
		}
	}
	c, packets := r.conn, r.packets
	for at := 0; at < len(packets); at += headerBytes + payloadSize(packets[at:]) {
		packets[at+3] = *c.sequence
		*c.sequence++
	}
	var w io.Writer = c
	if *c.out != nil {
		w = *c.out
	}
	_, err := w.Write(packets)
	if r.packets = packets[:0]; cap(packets) <= flushBytes/8 {
		c.rows = r.packets
	}
	return err
}
