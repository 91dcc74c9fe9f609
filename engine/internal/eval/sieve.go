package eval

import (
	"bytes"
	"encoding/binary"

	"github.com/sketchsql/sketchsql/engine/internal/intern"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Sieve turns a verdict on each of some rows into a list of rows.
type Sieve struct {
	verdicts []byte
	out      []uint32
	ints     []int64
}

// Verdicts returns room for n verdicts, each to be set to 0 or 1.
func (s *Sieve) Verdicts(n int) []byte { return column.Resize(&s.verdicts, n) }

// judgeRange passes the integers of v from lo to hi, or those outside. The verdict on a NULL is any.
func (s *Sieve) judgeRange(v *column.Vector, lo, hi int64, inside bool) {
	verdicts := s.Verdicts(v.Len)
	if lo > hi || hi+1 == lo {
		intern.Fill(verdicts, column.Bit(inside == (lo <= hi)))
		return
	}
	if !inside {
		lo, hi = hi+1, lo-1
	}
	if v.Dict == nil && v.Width <= 8 {
		within(verdicts, v.Data, v.Width, lo, uint64(hi-lo))
	} else {
		within(verdicts, column.AsBytes(v.Ints(&s.ints)), 8, lo, uint64(hi-lo))
	}
}

// judgeNulls passes the rows in which v, which has a bitmap, is NULL, or the others.
func (s *Sieve) judgeNulls(v *column.Vector, null bool) {
	intern.Fill(s.Verdicts(v.Len), 1)
	s.mask(v.Valid, -column.Bit(null))
}

// dropNulls clears the verdicts of the rows in which v is NULL.
func (s *Sieve) dropNulls(v *column.Vector) {
	if v.Valid != nil {
		s.mask(v.Valid, 0)
	}
}

// mask clears the verdicts whose bit in a bitmap is that of flip.
func (s *Sieve) mask(bitmap []byte, flip byte) {
	const ones, diagonal = 0x0101010101010101, 0x8040201008040201
	whole := len(s.verdicts) &^ 7
	for i := 0; i < whole; i += 8 {
		spread := (uint64(bitmap[i>>3]^flip)*ones&diagonal + 0x7f*ones) >> 7
		binary.LittleEndian.PutUint64(s.verdicts[i:], binary.LittleEndian.Uint64(s.verdicts[i:])&spread)
	}
	for i := whole; i < len(s.verdicts); i++ {
		s.verdicts[i] &= (bitmap[i>>3] ^ flip) >> (i & 7)
	}
}

// and clears the verdicts that are clear in other.
func (s *Sieve) and(other *Sieve) {
	a, b := s.verdicts, other.verdicts
	for ; len(a) >= 8 && len(b) >= 8; a, b = a[8:], b[8:] {
		binary.LittleEndian.PutUint64(a, binary.LittleEndian.Uint64(a)&binary.LittleEndian.Uint64(b))
	}
	for i := range a {
		a[i] &= b[i]
	}
}

func (s *Sieve) count() int { return bytes.Count(s.verdicts, []byte{1}) }

// Keep returns those of rows whose verdict is 1.
func (s *Sieve) Keep(rows Rows) Rows {
	n := len(s.verdicts)
	out := column.Resize(&s.out, n+compressSlack)
	kept := compress(out, s.verdicts, rows)
	if kept == n {
		return rows
	}
	return out[:kept]
}
