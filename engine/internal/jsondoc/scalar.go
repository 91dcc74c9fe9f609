package jsondoc

import (
	"bytes"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// The characters that have short escapes, and the letters of those.
const (
	shortEscapes = "\"\\\b\f\n\r\t/"
	shortLetters = "\"\\bfnrt/"
)

// unescaped returns what a backslash and c stand for, or zero.
func unescaped(c byte) byte {
	if i := strings.IndexByte(shortLetters, c); i >= 0 {
		return shortEscapes[i]
	}
	return 0
}

// unicodeEscape reads a \u escape, or a pair of them. The size is zero if there is none.
func unicodeEscape(text []byte) (r rune, size int) {
	r, ok := codeUnit(text)
	if !ok {
		return 0, 0
	}
	if low, ok := codeUnit(text[6:]); ok {
		if pair := utf16.DecodeRune(r, low); pair != unicode.ReplacementChar {
			return pair, 12
		}
	}
	return r, 6
}

func codeUnit(text []byte) (rune, bool) {
	if len(text) < 6 || text[0] != '\\' || text[1] != 'u' {
		return 0, false
	}
	n, err := strconv.ParseUint(string(text[2:6]), 16, 16)
	return rune(n), err == nil
}

// AppendQuoted appends text as a JSON string.
func AppendQuoted(dst, text []byte) []byte {
	const hex = "0123456789abcdef"
	dst = append(dst, '"')
	for {
		i := skipPlain(text, 0)
		if dst = append(dst, text[:i]...); i == len(text) {
			return append(dst, '"')
		}
		c := text[i]
		if k := strings.IndexByte(shortEscapes, c); k >= 0 {
			dst = append(dst, '\\', shortLetters[k])
		} else {
			dst = append(dst, '\\', 'u', '0', '0', hex[c>>4], hex[c&15])
		}
		text = text[i+1:]
	}
}

// AppendUnquoted appends the text of a JSON string.
func AppendUnquoted(dst, quoted []byte) []byte {
	text := inside(Trim(quoted))
	for {
		i := skipPlain(text, 0)
		if i+1 >= len(text) {
			return append(dst, text...)
		}
		dst, text = append(dst, text[:i]...), text[i:]
		if r, size := unicodeEscape(text); size > 0 {
			dst, text = utf8.AppendRune(dst, r), text[size:]
		} else {
			dst, text = append(dst, unescaped(text[1])), text[2:]
		}
	}
}

func inside(quoted []byte) []byte {
	if len(quoted) < 2 {
		return nil
	}
	return quoted[1 : len(quoted)-1]
}

// Unquote returns the text of a JSON string, which is part of it unless it has escapes.
func Unquote(quoted []byte) []byte {
	if text := inside(quoted); skipPlain(text, 0) == len(text) {
		return text
	}
	return AppendUnquoted(nil, quoted)
}

// spells reports whether a JSON string has the given text.
func spells(quoted []byte, text string) bool {
	// Escapes only make a string longer.
	return len(quoted)-2 >= len(text) && string(Unquote(quoted)) == text
}

// AppendFloat appends a finite DOUBLE as MySQL spells it in JSON.
func AppendFloat(dst []byte, f float64) []byte {
	const fixedDigits = 15
	var buf [32]byte
	mantissa, power, _ := bytes.Cut(strconv.AppendFloat(buf[:0], f, 'e', -1, 64), []byte("e"))
	exponent, _ := strconv.Atoi(string(power)) // strconv has just written it
	_, fraction, _ := bytes.Cut(mantissa, []byte("."))
	whole := len(fraction) <= exponent
	if exponent < -fixedDigits || exponent >= fixedDigits && whole {
		return strconv.AppendInt(append(append(dst, mantissa...), 'e'), int64(exponent), 10)
	}
	if dst = strconv.AppendFloat(dst, f, 'f', -1, 64); whole {
		dst = append(dst, ".0"...)
	}
	return dst
}

// IsInteger reports whether a number is written as an integer, and fits 64 bits.
func IsInteger(number []byte) bool {
	limit := "18446744073709551615"
	if len(number) > 0 && number[0] == '-' {
		number, limit = number[1:], "9223372036854775808"
	}
	return skipDigits(number, 0) == len(number) &&
		(len(number) < len(limit) || len(number) == len(limit) && string(number) <= limit)
}

func appendNumber(dst, number []byte) []byte {
	if string(number) == "-0" {
		return append(dst, '0')
	}
	if IsInteger(number) {
		return append(dst, number...)
	}
	f, _ := strconv.ParseFloat(string(number), 64) // it is valid
	return AppendFloat(dst, f)
}
