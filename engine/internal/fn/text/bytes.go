package text

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"unicode/utf8"

	"github.com/sketchsql/sketchsql/internal/column"
)

// These loops take eight bytes at a time.
const (
	ones = 0x0101010101010101
	tops = 0x8080808080808080
)

func isASCII(s []byte) bool {
	var all uint64
	for ; len(s) >= 8; s = s[8:] {
		all |= binary.LittleEndian.Uint64(s)
	}
	for _, c := range s {
		all |= uint64(c)
	}
	return all&tops == 0
}

// length returns the characters of s.
func (c *call) length(s []byte) int {
	n := len(s)
	if c.binary {
		return n
	}
	for ; len(s) >= 8; s = s[8:] {
		w := binary.LittleEndian.Uint64(s)
		n -= bits.OnesCount64(w &^ (w << 1) & tops)
	}
	for _, b := range s {
		if !utf8.RuneStart(b) {
			n--
		}
	}
	return n
}

// offset returns where s goes on after its first n characters.
func (c *call) offset(s []byte, n int64) int {
	if c.binary || n <= 0 || n >= int64(len(s)) {
		return int(min(max(n, 0), int64(len(s))))
	}
	i := 0
	for ; n >= 8 && i+8 <= len(s) && binary.LittleEndian.Uint64(s[i:])&tops == 0; i += 8 {
		n -= 8
	}
	for ; i < len(s); i++ {
		if utf8.RuneStart(s[i]) {
			if n--; n < 0 {
				break
			}
		}
	}
	return i
}

// offsetFromEnd returns where the last n characters of s begin, or -1 if it has fewer.
func (c *call) offsetFromEnd(s []byte, n int64) int {
	i := len(s)
	for ; n > 0 && i > 0; i-- {
		if c.binary || utf8.RuneStart(s[i-1]) {
			n--
		}
	}
	if n > 0 {
		return -1
	}
	return i
}

// index is bytes.Index for a long haystack. It compares only where both ends of the
// needle match, so that a common first byte costs nothing.
func index(haystack, needle []byte) int {
	i, last := 0, len(needle)-1
	if last > 0 {
		head, tail := ones*uint64(needle[0]), ones*uint64(needle[last])
		// bytes.Index takes over, in linear time, from a haystack that misleads.
		for wasted := 0; i+last+8 <= len(haystack) && wasted <= 4*i+256; i += 8 {
			w := (binary.LittleEndian.Uint64(haystack[i:]) ^ head) | (binary.LittleEndian.Uint64(haystack[i+last:]) ^ tail)
			for found := (w - ones) &^ w & tops; found != 0; found &= found - 1 {
				at := i + bits.TrailingZeros64(found)>>3
				if bytes.HasPrefix(haystack[at:], needle) {
					return at
				}
				wasted += last
			}
		}
	}
	if at := bytes.Index(haystack[i:], needle); at >= 0 {
		return i + at
	}
	return -1
}

// flatBytes returns the bytes of all rows of a vector that has no dictionary.
func flatBytes(v *column.Vector) []byte { return v.Data[v.Offsets[0]:v.Offsets[v.Len]] }

// appendRepeated appends size bytes of unit, over and over.
func appendRepeated(dst, unit []byte, size int) []byte {
	start := len(dst)
	dst = append(dst, unit[:min(len(unit), size)]...)
	for done := len(dst) - start; done < size; done = len(dst) - start {
		dst = append(dst, dst[start:start+min(done, size-done)]...)
	}
	return dst
}
