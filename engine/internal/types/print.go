package types

import (
	"bytes"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/internal/column"
)

// AppendText prints row i of v, which is not NULL, as MySQL sends it. A TIMESTAMP is
// printed in UTC: cast it to DATETIME first.
func (t Type) AppendText(dst []byte, v *column.Vector, i int) []byte {
	switch t.Form() {
	case column.BytesForm:
		return append(dst, v.BytesAt(i)...)
	case column.FloatForm:
		return t.appendFloat(dst, v.FloatAt(i))
	case column.WideForm:
		if !FitsAt(v, i) {
			return appendWide(dst, v.WideAt(i), int(t.Scale))
		}
	}
	return t.appendInt(dst, v.IntAt(i))
}

// AppendValue is AppendText for a single value.
func (t Type) AppendValue(dst []byte, v column.Value) []byte {
	switch t.Form() {
	case column.BytesForm:
		return append(dst, v.Bytes...)
	case column.FloatForm:
		return t.appendFloat(dst, v.Float)
	case column.WideForm:
		return appendWide(dst, v.Wide, int(t.Scale))
	}
	return t.appendInt(dst, v.Int)
}

func (t Type) appendInt(dst []byte, n int64) []byte {
	switch t.Wire {
	case sqltypes.Uint64:
		return strconv.AppendUint(dst, uint64(n), 10)
	case sqltypes.Bit:
		for i := t.Width() - 1; i >= 0; i-- {
			dst = append(dst, byte(n>>(8*i)))
		}
		return dst
	case sqltypes.Year:
		return appendPair(appendPair(dst, n/100), n%100)
	case sqltypes.Decimal:
		return AppendDecimal(dst, n, int(t.Scale))
	case sqltypes.Date:
		return AppendDate(dst, n)
	case sqltypes.Time:
		return AppendTime(dst, n, int(t.Fraction))
	case sqltypes.Datetime, sqltypes.Timestamp:
		return AppendDateTime(dst, n, int(t.Fraction))
	}
	return strconv.AppendInt(dst, n, 10)
}

func (t Type) appendFloat(dst []byte, f float64) []byte {
	if t.Wire == sqltypes.Float32 {
		return AppendFloat(dst, f, 32)
	}
	return AppendFloat(dst, f, 64)
}

// AppendFloat prints the fewest digits that tell a float of 32 or 64 bits from all others. As in
// MySQL, it has an exponent only below 1e-15, and from 1e15 up if it is whole.
func AppendFloat(dst []byte, f float64, bits int) []byte {
	if size := math.Abs(f); f == 0 || size >= 1e-15 && size < 1e15 || size > 1 && f != math.Trunc(f) {
		return strconv.AppendFloat(dst, f, 'f', -1, bits)
	}
	start := len(dst)
	dst = strconv.AppendFloat(dst, f, 'e', -1, bits)
	if plus := bytes.IndexByte(dst[start:], '+'); plus >= 0 {
		return slices.Delete(dst, start+plus, start+plus+1)
	}
	return dst
}

// AppendDecimal prints a count of 10^-scale.
func AppendDecimal(dst []byte, n int64, scale int) []byte {
	return placePoint(strconv.AppendInt(dst, n, 10), len(dst), scale)
}

func appendWide(dst []byte, n *big.Int, scale int) []byte {
	return placePoint(n.Append(dst, 10), len(dst), scale)
}

// placePoint puts a point into the integer that dst has from start on.
func placePoint(dst []byte, start, scale int) []byte {
	if scale == 0 {
		return dst
	}
	if dst[start] == '-' {
		start++
	}
	for len(dst)-start <= scale {
		dst = slices.Insert(dst, start, '0')
	}
	return slices.Insert(dst, len(dst)-scale, '.')
}

func appendPair(dst []byte, n int64) []byte { return append(dst, byte('0'+n/10), byte('0'+n%10)) }

// AppendDate prints YYYY-MM-DD.
func AppendDate(dst []byte, date int64) []byte {
	y, m, d := Civil(date)
	dst = appendPair(appendPair(dst, int64(y/100%100)), int64(y%100))
	return appendPair(append(appendPair(append(dst, '-'), int64(m)), '-'), int64(d))
}

// AppendDateTime prints a date and a time with fraction digits of a second.
func AppendDateTime(dst []byte, micros int64, fraction int) []byte {
	return appendClock(append(AppendDate(dst, DayOf(micros)), ' '), TimeOf(micros), fraction)
}

// AppendTime prints a TIME with fraction digits of a second. A TIME column has no declared
// fraction and holds microseconds, so all six are printed of a value that needs more.
func AppendTime(dst []byte, micros int64, fraction int) []byte {
	if micros < 0 {
		dst = append(dst, '-')
	}
	if micros%Pow10(MaxFraction-fraction) != 0 {
		fraction = MaxFraction
	}
	return appendClock(dst, micros, fraction)
}

func appendClock(dst []byte, micros int64, fraction int) []byte {
	h, m, s, rest := Clock(micros)
	if h >= 100 {
		dst = strconv.AppendInt(dst, h/100, 10)
	}
	dst = appendPair(append(appendPair(append(appendPair(dst, h%100), ':'), m), ':'), s)
	if fraction == 0 {
		return dst
	}
	dst = appendPair(appendPair(appendPair(append(dst, '.'), rest/10000), rest/100%100), rest%100)
	return dst[:len(dst)-MaxFraction+fraction]
}
