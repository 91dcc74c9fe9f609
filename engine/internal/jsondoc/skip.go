package jsondoc

import (
	"encoding/binary"
	"math/bits"
)

func isSpace(c byte) bool { return c <= ' ' && (c == ' ' || c == '\n' || c == '\t' || c == '\r') }

func isDigit(c byte) bool { return c-'0' <= 9 }

func skipSpace(text []byte, i int) int {
	for i < len(text) && isSpace(text[i]) {
		i++
	}
	return i
}

func skipSeparators(text []byte, i int) int {
	for i < len(text) && (text[i] <= ' ' || text[i] == ',' || text[i] == ':') {
		i++
	}
	return i
}

func skipDigits(text []byte, i int) int {
	for i < len(text) && isDigit(text[i]) {
		i++
	}
	return i
}

// skipPlain finds the next quote, backslash or control character, eight bytes at a time.
func skipPlain(text []byte, i int) int {
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	for ; i+8 <= len(text); i += 8 {
		w := binary.LittleEndian.Uint64(text[i:])
		// Flipping bit 1 moves the quote to 0x20, just above the control characters.
		// A borrow marks a wrong byte only after a right one.
		if found := ((w ^ ones*2 - ones*0x21) | (w ^ ones*'\\' - ones)) &^ w & tops; found != 0 {
			return i + bits.TrailingZeros64(found)>>3
		}
	}
	for i < len(text) && text[i] != '"' && text[i] != '\\' && text[i] >= ' ' {
		i++
	}
	return i
}

// skipString returns the end of the string whose opening quote is at i.
func skipString(text []byte, i int) int {
	for {
		if i = skipPlain(text, i+1); i >= len(text) {
			return len(text)
		}
		switch text[i] {
		case '"':
			return i + 1
		case '\\':
			i++
		}
	}
}

// skipValue returns the end of the value that begins at i.
func skipValue(text []byte, i int) int {
	if i >= len(text) {
		return len(text)
	}
	switch text[i] {
	case '"':
		return skipString(text, i)
	case '[', '{':
		return skipNested(text, i)
	}
	for i++; i < len(text) && text[i] > ' ' && text[i] != ',' && text[i]|0x20 != '}'; {
		i++
	}
	return i
}

func skipNested(text []byte, i int) int {
	for depth := 0; i < len(text); i++ {
		// The brackets differ from the braces in one bit.
		switch c := text[i]; {
		case c == '"':
			i = skipString(text, i) - 1
		case c|0x20 == '{':
			depth++
		case c|0x20 == '}':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return len(text)
}
