package network

import (
	"bytes"
	"encoding/binary"
	"strconv"
)

// MySQL's spellings are not those of net/netip: a number may have leading zeros, there are
// no zones, and a single zero group is left out too.

// parseShort reads one to four numbers between dots. The last is the lowest byte, and the
// others are the highest ones.
func parseShort(s []byte) (n uint32, ok bool) {
	var part uint32
	dots := 0
	for _, c := range s {
		if c == '.' && dots < 3 {
			n, part, dots = n|part<<(24-8*dots), 0, dots+1
		} else if part = 10*part + uint32(c-'0'); c-'0' > 9 || part > 255 {
			return 0, false
		}
	}
	return n | part, len(s) > 0 && s[len(s)-1] != '.'
}

func parse4(s []byte) (address [4]byte, ok bool) {
	part, digits, dots := 0, 0, 0
	for _, c := range s {
		if c == '.' && digits > 0 && dots < 3 {
			part, digits, dots = 0, 0, dots+1
			continue
		}
		if part, digits = 10*part+int(c-'0'), digits+1; c-'0' > 9 || part > 255 || digits > 3 {
			return address, false
		}
		address[dots] = byte(part)
	}
	return address, dots == 3 && digits > 0
}

func parse6(s []byte) (address [16]byte, ok bool) {
	before, after, hasGap := bytes.Cut(s, []byte("::"))
	head, ok := parseGroups(&address, before, !hasGap)
	if !ok || !hasGap {
		return address, ok && head == len(address)
	}
	var rest [16]byte
	tail, ok := parseGroups(&rest, after, true)
	copy(address[len(address)-tail:], rest[:tail])
	return address, ok && head+tail < len(address)
}

// parseGroups reads groups between colons, and returns their bytes. The last of an address may be an IPv4 one.
func parseGroups(dst *[16]byte, s []byte, endsAddress bool) (n int, ok bool) {
	for more := len(s) > 0; more; n += 2 {
		var group []byte
		group, s, more = bytes.Cut(s, []byte(":"))
		if four, ok := parse4(group); ok && endsAddress && !more && n+len(four) <= len(dst) {
			return n + copy(dst[n:], four[:]), true
		}
		if len(group) == 0 || len(group) > 4 || n == len(dst) {
			return 0, false
		}
		var value uint16
		for _, c := range group {
			digit := c - '0'
			if letter := c | 0x20 - 'a'; letter < 6 {
				digit = letter + 10
			} else if digit > 9 {
				return 0, false
			}
			value = value<<4 | uint16(digit)
		}
		binary.BigEndian.PutUint16(dst[n:], value)
	}
	return n, true
}

func append4(dst, address []byte) []byte {
	for i, b := range address {
		if i > 0 {
			dst = append(dst, '.')
		}
		dst = strconv.AppendUint(dst, uint64(b), 10)
	}
	return dst
}

// hasPrefix reports whether s is an IPv6 address whose first 96 bits are the given number.
func hasPrefix(s []byte, prefix uint32) bool {
	return len(s) == 16 && binary.BigEndian.Uint64(s) == 0 && binary.BigEndian.Uint32(s[8:]) == prefix
}

func append6(dst, address []byte) []byte {
	const groups = 8
	group := func(i int) uint16 { return binary.BigEndian.Uint16(address[2*i:]) }
	switch {
	case hasPrefix(address, 0xffff):
		return append4(append(dst, "::ffff:"...), address[12:])
	case hasPrefix(address, 0) && group(6) != 0:
		return append4(append(dst, "::"...), address[12:])
	}
	// The gap is the first of the longest runs of zeros.
	gap, past := -1, -1
	for i, start := 0, 0; i < groups; i++ {
		if group(i) != 0 {
			start = i + 1
		} else if i+1-start > past-gap {
			gap, past = start, i+1
		}
	}
	for i := 0; i < groups; i++ {
		if i == gap {
			dst, i = append(dst, "::"...), past-1
			continue
		}
		if i > 0 && i != past {
			dst = append(dst, ':')
		}
		dst = strconv.AppendUint(dst, uint64(group(i)), 16)
	}
	return dst
}
