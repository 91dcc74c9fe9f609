package text

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// index is bytes.Index for a long haystack. It compares only where both ends of the
// needle match, so that a common first byte costs nothing.
func index(haystack, needle []byte) int {
	i, last := 0, len(needle)-1
	// bytes.Index takes over, in linear time, from a haystack that misleads.
	for wasted := 0; last > 0 && wasted <= 4*i+256; {
		at, size, mask := candidates(haystack[i:], last, needle[0], needle[last])
		if size == 0 {
			break
		}
		for i += at; mask != 0; mask &= mask - 1 {
			if start := i + bits.TrailingZeros32(mask); bytes.HasPrefix(haystack[start:], needle) {
				return start
			}
			wasted += last
		}
		i += size
	}
	if at := bytes.Index(haystack[i:], needle); at >= 0 {
		return i + at
	}
	return -1
}

// candidatesInWords finds the first block of positions in which s may have head, and last
// bytes further tail. The mask has a bit for each such position. The size is zero if s is too short.
func candidatesInWords(s []byte, last int, head, tail byte) (at, size int, mask uint32) {
	const gather = 0x0102040810204080 // moves the low bit of each byte into the top byte
	heads, tails := ones*uint64(head), ones*uint64(tail)
	for ; at+last+8 <= len(s); at += 8 {
		w := (binary.LittleEndian.Uint64(s[at:]) ^ heads) | (binary.LittleEndian.Uint64(s[at+last:]) ^ tails)
		if found := (w - ones) &^ w & tops; found != 0 {
			return at, 8, uint32(found >> 7 * gather >> 56)
		}
	}
	return 0, at, 0
}
