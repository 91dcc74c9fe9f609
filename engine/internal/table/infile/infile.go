// Package infile splits the text of LOAD DATA into lines and fields, as MySQL does.
package infile

import (
	"bytes"
	"errors"
	"io"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
)

// Reader reads a line at a time.
type Reader struct {
	// Fits, if set, is asked before a line grows to that many bytes.
	Fits func(bytes int) error

	source io.Reader
	buf    []byte // unread input
	room   []byte
	err    error // of source, once it has no more

	fieldEnd, lineStart, lineEnd []byte
	enclosure, escape            int // a byte, or none
	// special marks the bytes at which a field may do more than grow.
	special [256]bool

	line   []byte
	fields []Field
	ends   []int
}

// Field is a field of a line.
type Field struct {
	Text []byte
	Null bool
}

const (
	none      = -1
	chunkSize = 64 << 10
)

// NewReader returns a reader of a format whose enclosure and escape are at most a byte, and
// that has an end of fields or an enclosure.
func NewReader(source io.Reader, format parse.FileFormat) *Reader {
	r := &Reader{source: source, enclosure: none, escape: none, room: make([]byte, chunkSize),
		fieldEnd: []byte(format.FieldEnd), lineStart: []byte(format.LineStart), lineEnd: []byte(format.LineEnd)}
	if bytes.Equal(r.lineEnd, r.fieldEnd) {
		r.lineEnd = nil
	}
	if format.Enclosure != "" {
		r.enclosure = int(format.Enclosure[0])
	}
	if format.Escape != "" {
		r.escape = int(format.Escape[0])
	}
	for _, mark := range []string{format.FieldEnd, format.LineEnd, format.Enclosure, format.Escape} {
		if mark != "" {
			r.special[mark[0]] = true
		}
	}
	return r
}

// has reports whether n bytes are left, and reads them into buf.
func (r *Reader) has(n int) bool {
	for len(r.buf) < n && r.err == nil {
		if n > len(r.room) {
			r.room = make([]byte, 2*n)
		}
		kept := copy(r.room, r.buf)
		var read int
		read, r.err = r.source.Read(r.room[kept:])
		r.buf = r.room[:kept+read]
	}
	return len(r.buf) >= n
}

// takes skips mark, if it comes next and is not empty.
func (r *Reader) takes(mark []byte) bool {
	if len(mark) == 0 || !r.has(len(mark)) || !bytes.HasPrefix(r.buf, mark) {
		return false
	}
	r.buf = r.buf[len(mark):]
	return true
}

func (r *Reader) peek() int {
	if !r.has(1) {
		return none
	}
	return int(r.buf[0])
}

func (r *Reader) next() int {
	c := r.peek()
	if c != none {
		r.buf = r.buf[1:]
	}
	return c
}

// Done reports whether no byte is left.
func (r *Reader) Done() bool { return !r.has(1) }

// Skip passes the rest of a line, heeding escapes but not enclosures, and reports
// whether that held anything.
func (r *Reader) Skip() (skipped bool) {
	for len(r.lineEnd) > 0 && !r.takes(r.lineEnd) {
		c := r.next()
		if c == none {
			break
		}
		if skipped = true; c == r.escape {
			r.next()
		}
	}
	return skipped
}

// Line returns up to most fields of the next line, valid until the next call, and whether
// the line had more. After the last line it returns io.EOF.
func (r *Reader) Line(most int) (fields []Field, more bool, err error) {
	for len(r.lineStart) > 0 && !r.takes(r.lineStart) && !r.Done() {
		r.next()
	}
	r.line, r.fields, r.ends = r.line[:0], r.fields[:0], r.ends[:0]
	ended := false
	for !ended && len(r.fields) < most && r.has(1) {
		if ended, err = r.field(); err != nil {
			return nil, false, err
		}
	}
	more = !ended && r.Skip()
	if len(r.fields) == 0 || len(r.buf) == 0 && r.err != nil && !errors.Is(r.err, io.EOF) {
		return nil, false, r.err
	}
	start := 0
	for i, end := range r.ends {
		r.fields[i].Text, start = r.line[start:end], end
	}
	return r.fields, more, nil
}

// field reads one field, and reports whether it ended its line.
func (r *Reader) field() (ended bool, err error) {
	start, enclosed := len(r.line), r.peek() == r.enclosure
	if enclosed {
		r.line = append(r.line, byte(r.next()))
	}
	escapedN := false
	for closed := false; !closed; {
		if err := r.plain(); err != nil {
			return false, err
		}
		if !enclosed {
			if ended = r.takes(r.lineEnd); ended || r.takes(r.fieldEnd) {
				break
			}
		}
		switch c := r.next(); {
		case c == none:
			// An enclosure that is never closed is part of the text.
			ended, closed, enclosed = true, true, false
		case c == r.escape && r.peek() != none && (c != r.enclosure || r.peek() == c):
			escapedN = escapedN || r.peek() == 'N'
			r.line = append(r.line, unescape(byte(r.next())))
		case enclosed && c == r.enclosure && r.peek() == c:
			r.line = append(r.line, byte(r.next()))
		case enclosed && c == r.enclosure:
			ended = r.peek() == none || r.takes(r.lineEnd)
			if closed = ended || r.takes(r.fieldEnd) || len(r.fieldEnd) == 0; !closed {
				r.line = append(r.line, byte(c))
			}
		default:
			r.line = append(r.line, byte(c))
		}
	}
	if enclosed {
		r.line = append(r.line[:start], r.line[start+1:]...)
	}
	text := r.line[start:]
	null := escapedN && len(text) == 1 || !enclosed && r.enclosure != none && string(text) == "NULL"
	r.fields, r.ends = append(r.fields, Field{Null: null}), append(r.ends, len(r.line))
	return ended, nil
}

// plain copies the bytes up to the next special one.
func (r *Reader) plain() error {
	for r.has(1) {
		n := 0
		for n < len(r.buf) && !r.special[r.buf[n]] {
			n++
		}
		if size := len(r.line) + n + 1; size >= cap(r.line) && r.Fits != nil {
			if err := r.Fits(size); err != nil {
				return err
			}
		}
		if r.line, r.buf = append(r.line, r.buf[:n]...), r.buf[n:]; len(r.buf) > 0 {
			break
		}
	}
	return nil
}

func unescape(c byte) byte {
	switch c {
	case '0':
		return 0
	case 'b':
		return '\b'
	case 'n':
		return '\n'
	case 'r':
		return '\r'
	case 't':
		return '\t'
	case 'Z':
		return 26
	}
	return c
}
