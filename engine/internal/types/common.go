package types

import (
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/internal/column"
)

// kinds is a set of column.Kind.
type kinds uint16

const (
	integers kinds = 1<<column.Int | 1<<column.Uint
	exacts         = integers | 1<<column.Decimal
	numbers        = exacts | 1<<column.Float
	times    kinds = 1<<column.Date | 1<<column.Time | 1<<column.DateTime | 1<<column.Timestamp
)

// Common returns the type that holds the values of all: that of a CASE with them as
// branches, or of a column of a UNION.
func Common(all ...Type) (Type, error) {
	var has kinds
	var whole, scale, fraction int
	var width int64
	first, same, signed := Null, true, false
	for _, t := range all {
		if t.Kind == column.Null {
			continue
		}
		if has == 0 {
			first = t
		} else if t.spatial != first.spatial {
			t.spatial, first.spatial = spatial{}, spatial{}
		}
		w, s := t.Digits()
		has, same = has|1<<t.Kind, same && t == first
		whole, scale, fraction, width = max(whole, w), max(scale, s), max(fraction, int(t.Fraction)), max(width, t.Width())
		signed = signed || t.Kind == column.Int && !sqltypes.IsUnsigned(t.Wire)
	}
	switch {
	case same:
		first.Numeral = false
		return first, nil
	case has == 1<<column.Int, has&^integers == 0 && whole < 19:
		return Integer(whole), nil
	case has&^integers == 0 && !signed:
		return Unsigned, nil
	case has&^exacts == 0:
		return Decimal(whole, scale), nil
	case has&^numbers == 0:
		return Double, nil
	case has == 1<<column.Time:
		return Time(fraction), nil
	case has == 1<<column.Timestamp:
		return Timestamp(fraction), nil
	case has&^times == 0:
		return DateTime(fraction), nil
	case has == 1<<column.JSON:
		return JSON, nil
	}
	return MergeText(width, sql.Collation_Default, all...)
}

// Literal returns the type of a value that is written out. A text has the given collation.
func Literal(v column.Value, collation sql.CollationID) Type {
	t := Of(v.Type)
	switch {
	case v.Null:
	case t.Kind == column.Int:
		return Integer(CountDigits(v.Int))
	case t.Kind == column.Text:
		t = Text(int64(utf8.RuneCount(v.Bytes)), collation)
		t.Coercibility = Coercible
	case t.Kind == column.Binary:
		t = Binary(int64(len(v.Bytes)))
		t.Coercibility = Coercible
	case t.IsTemporal() && v.Int%Second == 0:
		t.Fraction = 0
	}
	return t
}

// Numeral returns the type of a literal such as 0x1F or b'11' of so many bytes.
func Numeral(bytes int) Type {
	t := Binary(int64(bytes))
	t.Numeral, t.Coercibility = true, Coercible
	return t
}
