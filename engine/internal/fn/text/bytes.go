package text

import (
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

// places has the top bit of each of the first eight bytes of s that is c.
func places(s []byte, c byte) uint64 {
	w := binary.LittleEndian.Uint64(s) ^ ones*uint64(c)
	return tops &^ (w&^tops + (tops - ones) | w)
}

// beforeNth returns s up to its nth c, or all of it. n is positive.
func beforeNth(s []byte, c byte, n int64) []byte {
	i := 0
	for ; i+8 <= len(s); i += 8 {
		for found := places(s[i:], c); found != 0; found &= found - 1 {
			if n--; n == 0 {
				return s[:i+bits.TrailingZeros64(found)>>3]
			}
		}
	}
	for ; i < len(s); i++ {
		if s[i] == c {
			if n--; n == 0 {
				break
			}
		}
	}
	return s[:i]
}

// afterNthLast is beforeNth from the other end. n is negative.
func afterNthLast(s []byte, c byte, n int64) []byte {
	i := len(s)
	for ; i >= 8; i -= 8 {
		for found := bits.ReverseBytes64(places(s[i-8:], c)); found != 0; found &= found - 1 {
			if n++; n == 0 {
				return s[i-bits.TrailingZeros64(found)>>3:]
			}
		}
	}
	for ; i > 0; i-- {
		if s[i-1] == c {
			if n++; n == 0 {
				break
			}
		}
	}
	return s[i:]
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
