package types

import (
	"bytes"
	"math"
	"math/big"
	"strconv"
	"unsafe"

	"github.com/sketchsql/sketchsql/internal/column"
)

// The parsers of numbers read the number that a text begins with, or zero. They report
// whether that is all of the text but white space.

const spaces = " \t\n\v\f\r"

func view(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

func skipSign(s []byte, i int) int {
	if i < len(s) && (s[i] == '+' || s[i] == '-') {
		i++
	}
	return i
}

func skipDigits(s []byte, i int) int {
	for i < len(s) && s[i]-'0' <= 9 {
		i++
	}
	return i
}

// spelling is a number in a text, and its parts.
type spelling struct {
	text, whole, fraction, exponent []byte
	negative, clean                 bool
}

func spell(text []byte) (n spelling) {
	s := bytes.Trim(text, spaces)
	start := skipSign(s, 0)
	end := skipDigits(s, start)
	if n.whole = s[start:end]; end < len(s) && s[end] == '.' {
		start, end = end+1, skipDigits(s, end+1)
		n.fraction = s[start:end]
	}
	if len(n.whole)+len(n.fraction) == 0 {
		return spelling{}
	}
	if end < len(s) && s[end]|0x20 == 'e' {
		if from := skipSign(s, end+1); skipDigits(s, from) > from {
			start, end = end+1, skipDigits(s, from)
			n.exponent = s[start:end]
		}
	}
	n.text, n.negative, n.clean = s[:end], s[0] == '-', end == len(s)
	return n
}

// ParseFloat reads a DOUBLE. A blank text is a clean zero.
func ParseFloat(text []byte) (f float64, clean bool) {
	n := spell(text)
	if n.text == nil {
		return 0, len(bytes.Trim(text, spaces)) == 0
	}
	f, err := strconv.ParseFloat(view(n.text), 64)
	return min(max(f, -math.MaxFloat64), math.MaxFloat64), n.clean && err == nil
}

// ParseInt reads the sign and size of an integer, which ends at a point or an exponent.
// A size that needs more than 64 bits is the largest.
func ParseInt(text []byte) (size uint64, negative, clean bool) {
	n := spell(text)
	// Only spaces and tabs may come before an integer.
	if len(n.whole) == 0 || bytes.TrimLeft(text, " \t")[0] <= ' ' {
		return 0, false, false
	}
	size, err := strconv.ParseUint(view(n.whole), 10, 64)
	return size, n.negative, n.clean && err == nil && skipSign(n.text, 0)+len(n.whole) == len(n.text)
}

// mostDigits is more than any decimal has on one side of its point.
const mostDigits = 81

// ParseDecimal reads a count of 10^-scale, with the scale that the text has.
func ParseDecimal(text []byte) (count *big.Int, scale int, clean bool) {
	n := spell(text)
	exponent, _ := strconv.ParseInt(view(n.exponent), 10, 32) // a missing one is 0, and a huge one is the largest
	digits := bytes.TrimLeft(append(append(make([]byte, 0, 40), n.whole...), n.fraction...), "0")
	scale = len(n.fraction) - int(exponent)
	if extra := scale - mostDigits; extra > 0 {
		digits, scale = digits[:max(len(digits)-extra, 0)], mostDigits
	}
	count = new(big.Int)
	switch {
	case len(digits) == 0:
		return count, max(scale, 0), n.clean
	case len(digits)-scale > mostDigits:
		count, scale, n.clean = count.Sub(BigPow10(mostDigits), BigPow10(0)), 0, false
	case len(digits) <= column.MaxNarrowPrecision:
		small, _ := strconv.ParseInt(view(digits), 10, 64)
		count.SetInt64(small)
	default:
		count.SetString(view(digits), 10)
	}
	if n.negative {
		count.Neg(count)
	}
	return ShiftBig(count, max(-scale, 0), HalfAway), max(scale, 0), n.clean
}

// ParseNumber reads all of a text as the literal that it spells: a BIGINT, a BIGINT UNSIGNED or
// a DECIMAL, whichever first holds it, or with an exponent a DOUBLE.
func ParseNumber(text []byte) (t Type, v column.Value, ok bool) {
	n := spell(text)
	whole := len(bytes.TrimLeft(n.whole, "0"))
	if n.exponent != nil || whole > MaxPrecision {
		f, clean := ParseFloat(text)
		return Double, column.FloatValue(f), clean
	}
	if n.fraction == nil {
		if i, err := strconv.ParseInt(view(n.text), 10, 64); err == nil {
			return Integer(whole), column.IntValue(i), n.clean
		}
		if u, err := strconv.ParseUint(view(n.whole), 10, 64); err == nil && !n.negative {
			return Unsigned, column.Value{Type: Unsigned.Type, Int: int64(u)}, n.clean
		}
	}
	count, scale, clean := ParseDecimal(text)
	t = Decimal(max(whole, 1), min(scale, MaxPrecision-whole))
	v, _ = FromBig(t.Type, ShiftBig(count, int(t.Scale)-scale, HalfAway))
	return t, v, clean
}
