// Package types has MySQL's rules for types, conversion, comparison and collation.
package types

import (
	"unique"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/sqltypes"
	querypb "github.com/dolthub/vitess/go/vt/proto/query"

	"github.com/sketchsql/sketchsql/internal/column"
)

// Type is a SQL type. Equal types are ==.
//
// Vectors and values of it have the embedded column.Type. So ENUM and SET are held as
// their labels, JSON as its text, and a TIMESTAMP as an instant until it is cast or
// sent. A vector of a decimal of more than 18 digits is often only 8 bytes wide.
type Type struct {
	column.Type
	// Wire is the type's name in the protocol, which tells INT from BIGINT, and TEXT from ENUM.
	Wire querypb.Type
	// Length is the most characters of a text, bytes of a binary, or bits of a BIT.
	// For an integer it is the most digits, or zero for as many as Wire allows.
	Length uint32
	// Fraction is the digits of a second that a time shows.
	Fraction uint8
	// Collation and Coercibility are those of a text.
	Collation    sql.CollationID
	Coercibility Coercibility
	// Boolean marks the integer that a condition gives, which JSON takes as true or false.
	Boolean bool
	// Numeral marks a literal such as 0x1F or b'11': bytes that are a number where one is wanted.
	Numeral bool
	// Quotes marks JSON as the target of a cast that makes a string of a text, and does not parse it.
	Quotes  bool
	spatial spatial
	labels  unique.Handle[string] // of an ENUM or a SET
}

// Coercibility says whose collation wins when texts meet: the lowest.
type Coercibility uint8

// The coercibilities, by MySQL's numbers.
const (
	Explicit Coercibility = iota
	Mixed
	Implicit // of a column
	System
	Coercible // of a literal
	Numeric
	Ignorable
)

// The types that have no parameters.
var (
	Null      = Type{Wire: sqltypes.Null, Coercibility: Ignorable}
	Bool      = Type{Type: column.Type{Kind: column.Int}, Wire: sqltypes.Int64, Length: 1, Boolean: true}
	BigInt    = Type{Type: column.Type{Kind: column.Int}, Wire: sqltypes.Int64}
	Unsigned  = Type{Type: column.Type{Kind: column.Uint}, Wire: sqltypes.Uint64}
	Double    = Type{Type: column.Type{Kind: column.Float}, Wire: sqltypes.Float64}
	Float     = Type{Type: column.Type{Kind: column.Float}, Wire: sqltypes.Float32}
	Year      = Type{Type: column.Type{Kind: column.Int}, Wire: sqltypes.Year}
	Date      = Type{Type: column.Type{Kind: column.Date}, Wire: sqltypes.Date}
	JSON      = Type{Type: column.Type{Kind: column.JSON}, Wire: sqltypes.TypeJSON}
	JSONValue = Type{Type: column.Type{Kind: column.JSON}, Wire: sqltypes.TypeJSON, Quotes: true}
	LongText  = Text(MaxLength, sql.Collation_Default)
	LongBlob  = Binary(MaxLength)
)

// The limits of types.
const (
	MaxLength    = 1<<32 - 1
	MaxPrecision = 65
	MaxScale     = 30
	MaxFraction  = 6
	// maxVarChar is the longest computed text that is a VARCHAR and not a TEXT.
	maxVarChar = 16383
)

// Integer returns a BIGINT of at most the given digits.
func Integer(digits int) Type {
	t := BigInt
	if digits < 19 {
		t.Length = uint32(max(digits, 1))
	}
	return t
}

// Decimal returns the DECIMAL nearest to the given digits before and after the point.
func Decimal(whole, scale int) Type {
	scale = min(max(scale, 0), MaxScale)
	precision := min(max(max(whole, 0)+scale, 1), MaxPrecision)
	return Type{Type: column.Type{Kind: column.Decimal, Precision: uint8(precision), Scale: uint8(scale)}, Wire: sqltypes.Decimal}
}

// Text returns a type for texts of up to length characters.
func Text(length int64, collation sql.CollationID) Type {
	if collation == sql.Collation_binary {
		return Binary(length)
	}
	t := Type{Type: column.Type{Kind: column.Text}, Wire: sqltypes.VarChar, Collation: collation, Coercibility: Implicit}
	if t.Length = uint32(min(max(length, 0), MaxLength)); t.Length > maxVarChar {
		t.Wire = sqltypes.Text
	}
	return t
}

// Binary returns a type for up to length bytes.
func Binary(length int64) Type {
	t := Type{Type: column.Type{Kind: column.Binary}, Wire: sqltypes.VarBinary, Collation: sql.Collation_binary, Coercibility: Implicit}
	if t.Length = uint32(min(max(length, 0), MaxLength)); t.Length > 4*maxVarChar {
		t.Wire = sqltypes.Blob
	}
	return t
}

// DateTime returns DATETIME(fraction).
func DateTime(fraction int) Type { return temporal(column.DateTime, sqltypes.Datetime, fraction) }

// Timestamp returns TIMESTAMP(fraction).
func Timestamp(fraction int) Type { return temporal(column.Timestamp, sqltypes.Timestamp, fraction) }

// Time returns TIME(fraction).
func Time(fraction int) Type { return temporal(column.Time, sqltypes.Time, fraction) }

func temporal(kind column.Kind, wire querypb.Type, fraction int) Type {
	return Type{Type: column.Type{Kind: kind}, Wire: wire, Fraction: uint8(min(max(fraction, 0), MaxFraction))}
}
