package types

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/internal/column"
)

// IsInteger reports whether t is a signed or unsigned integer, a BIT or a YEAR.
func (t Type) IsInteger() bool { return t.Kind == column.Int || t.Kind == column.Uint }

// IsExact reports whether t is an integer or a decimal.
func (t Type) IsExact() bool { return t.IsInteger() || t.Kind == column.Decimal }

// IsNumber reports whether t is exact or a float.
func (t Type) IsNumber() bool { return t.IsExact() || t.Kind == column.Float }

// IsString reports whether t is a text, which an ENUM and a SET are, or a binary.
func (t Type) IsString() bool { return t.Kind == column.Text || t.Kind == column.Binary }

// HasDate reports whether t is a DATE, a DATETIME or a TIMESTAMP.
func (t Type) HasDate() bool {
	return t.Kind == column.Date || t.Kind == column.DateTime || t.Kind == column.Timestamp
}

// IsTemporal reports whether t has a date or is a TIME.
func (t Type) IsTemporal() bool { return t.HasDate() || t.Kind == column.Time }

// AsNumber returns the type that t has in arithmetic: an integer, a decimal or DOUBLE.
func (t Type) AsNumber() Type {
	whole, scale := t.Digits()
	switch {
	case t.Wire == sqltypes.Bit, t.Numeral:
		return Unsigned
	case t.Kind == column.Uint, t.Kind == column.Decimal:
		return t
	case t.Kind == column.Int, t.IsTemporal() && scale == 0:
		return Integer(whole)
	case t.IsTemporal():
		return Decimal(whole, scale)
	}
	return Double
}

// AsText returns the type that t has where a string is wanted. A string keeps its own,
// and a number or a time becomes a text of the given collation, the connection's.
func (t Type) AsText(collation sql.CollationID) Type {
	switch {
	case t.IsString():
		return t
	case t.Wire == sqltypes.Bit:
		return Binary(t.Width())
	case t.Kind == column.JSON:
		return Text(MaxLength, sql.Collation_utf8mb4_bin)
	}
	out := Text(t.Width(), collation)
	if out.Coercibility = Numeric; t.Kind == column.Null {
		out.Coercibility = Ignorable
	}
	return out
}

// Digits returns the most digits before and after the point that t has as an exact number.
func (t Type) Digits() (whole, scale int) {
	switch t.Wire {
	case sqltypes.Null:
		return 0, 0
	case sqltypes.Decimal:
		return int(t.Precision) - int(t.Scale), int(t.Scale)
	case sqltypes.Date:
		return 8, 0
	case sqltypes.Time:
		return 7, int(t.Fraction)
	case sqltypes.Datetime, sqltypes.Timestamp:
		return 14, int(t.Fraction)
	case sqltypes.Bit:
		return int(t.Length)*30103/100000 + 1, 0
	}
	switch {
	case t.Numeral:
		return int(min(t.Length, 8))*8*30103/100000 + 1, 0
	case !t.IsInteger():
		return MaxPrecision - MaxScale, MaxScale
	case t.Length > 0:
		return int(t.Length), 0
	}
	switch t.Wire {
	case sqltypes.Int8, sqltypes.Uint8:
		return 3, 0
	case sqltypes.Year:
		return 4, 0
	case sqltypes.Int16, sqltypes.Uint16:
		return 5, 0
	case sqltypes.Int24:
		return 7, 0
	case sqltypes.Uint24:
		return 8, 0
	case sqltypes.Int32, sqltypes.Uint32:
		return 10, 0
	case sqltypes.Int64:
		return 19, 0
	}
	return 20, 0
}

// Width returns the most characters of a value of t as text.
func (t Type) Width() int64 {
	point := func(digits uint8) int64 { return int64(digits + min(digits, 1)) }
	whole, _ := t.Digits()
	switch t.Kind {
	case column.Null:
		return 0
	case column.Int:
		return int64(whole) + 1
	case column.Uint:
		if t.Wire == sqltypes.Bit {
			return int64(t.Length+7) / 8
		}
		return int64(whole)
	case column.Decimal:
		return 1 + int64(max(whole, 1)) + point(t.Scale)
	case column.Float:
		return int64(len("-0.0000000000000012345678901234567"))
	case column.Date:
		return int64(len("2000-01-01"))
	case column.Time:
		return int64(len("-838:59:59.000000"))
	case column.DateTime, column.Timestamp:
		return int64(len("2000-01-01 00:00:00")) + point(t.Fraction)
	case column.JSON:
		return MaxLength
	}
	return int64(t.Length)
}

// Bytes returns the most bytes of a value of t as text.
func (t Type) Bytes() int64 {
	if t.Kind == column.Text {
		return min(4*t.Width(), MaxLength)
	}
	return t.Width()
}

// Resolution returns the microseconds between the values of a DATETIME or a TIMESTAMP.
func (t Type) Resolution() int64 { return Pow10(MaxFraction - int(t.Fraction)) }
