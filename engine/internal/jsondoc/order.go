package jsondoc

import (
	"bytes"
	"encoding/binary"
	"strconv"
)

// Compare orders two values as MySQL does.
func Compare(a, b []byte) int {
	if bytes.Equal(a, b) {
		return 0
	}
	var x, y [64]byte
	return bytes.Compare(AppendKey(x[:0], a), AppendKey(y[:0], b))
}

// AppendKey appends bytes that are equal for equal values, and that compare as the
// values do. No key is the beginning of another.
func AppendKey(dst, value []byte) []byte {
	switch value = Trim(value); KindOf(value) {
	case Array, Object:
		return appendNestedKey(dst, AppendTidy(nil, value))
	default:
		return appendScalarKey(dst, value)
	}
}

// appendNestedKey takes a value in normal form. A key begins with its Kind plus one,
// so that the zero that ends an array sorts before any further element.
func appendNestedKey(dst, value []byte) []byte {
	kind := KindOf(value)
	if !kind.Nests() {
		return appendScalarKey(dst, value)
	}
	if dst = append(dst, byte(kind)+1); kind == Object {
		dst = binary.BigEndian.AppendUint32(dst, uint32(Len(value)))
	}
	for c := Open(value); c.Next(); {
		if kind == Object {
			dst = appendScalarKey(dst, c.Key)
		}
		dst = appendNestedKey(dst, c.Value)
	}
	return append(dst, 0)
}

func appendScalarKey(dst, value []byte) []byte {
	kind := KindOf(value)
	switch dst = append(dst, byte(kind)+1); kind {
	case Boolean:
		return append(dst, value[0]) // f is before t
	case Number:
		return appendNumberKey(dst, value)
	case String:
		text := Unquote(value)
		for i := bytes.IndexByte(text, 0); i >= 0; i = bytes.IndexByte(text, 0) {
			dst, text = append(append(dst, text[:i+1]...), 1), text[i+1:]
		}
		return append(append(dst, text...), 0, 0)
	}
	return dst
}

// appendNumberKey writes the sign, the power of ten and the significant digits, so
// that integers, decimals and doubles compare exactly.
func appendNumberKey(dst, number []byte) []byte {
	const negative, zero, positive = 1, 2, 3
	number, minus := bytes.CutPrefix(number, []byte("-"))
	start, power, whole := len(dst), 0, true
	dst = append(dst, positive, 0, 0)
	digits := len(dst)
	for i, c := range number {
		if c|0x20 == 'e' {
			exponent, _ := strconv.ParseInt(string(number[i+1:]), 10, 15) // clamped if out of range
			power += int(exponent)
			break
		}
		switch {
		case c == '.':
			whole = false
		case c != '0' || len(dst) > digits:
			if dst = append(dst, c); whole {
				power++
			}
		case !whole:
			power--
		}
	}
	for len(dst) > digits && dst[len(dst)-1] == '0' {
		dst = dst[:len(dst)-1]
	}
	if len(dst) == digits {
		return append(dst[:start], zero)
	}
	binary.BigEndian.PutUint16(dst[start+1:], uint16(power+1<<15))
	if dst = append(dst, 0); minus {
		dst[start] = negative
		for i := start + 1; i < len(dst); i++ {
			dst[i] = ^dst[i]
		}
	}
	return dst
}
