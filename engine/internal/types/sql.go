package types

import (
	"fmt"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	gms "github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/internal/column"
)

// FromSQL returns go-mysql-server's type as ours. YEAR is held as an integer, and
// geometries and vectors as their bytes.
func FromSQL(t sql.Type) (Type, error) {
	if _, isTuple := t.(gms.TupleType); isTuple {
		return Null, sql.ErrInvalidOperandColumns.New(1, gms.NumColumns(t))
	}
	if t == nil || gms.IsDeferredType(t) {
		return Null, nil
	}
	out := Type{Wire: t.Type()}
	switch out.Wire {
	case sqltypes.Null:
		return Null, nil
	case sqltypes.Uint64:
		return Unsigned, nil
	case sqltypes.Bit:
		out.Kind, out.Length = column.Uint, 64
		if bit, ok := t.(gms.BitType); ok {
			out.Length = uint32(bit.NumberOfBits())
		}
	case sqltypes.Float32, sqltypes.Float64:
		out.Kind = column.Float
	case sqltypes.Decimal:
		if d, ok := t.(sql.DecimalType); ok {
			// The type of a literal may pass the limits of a column.
			scale := min(int(d.Scale()), MaxScale)
			return Decimal(int(d.Precision())-scale, scale), nil
		}
		return Decimal(MaxPrecision, MaxScale), nil
	case sqltypes.Date:
		return Date, nil
	case sqltypes.Time:
		return Time(0), nil
	case sqltypes.Datetime:
		return DateTime(fractionOf(t)), nil
	case sqltypes.Timestamp:
		return Timestamp(fractionOf(t)), nil
	case sqltypes.TypeJSON:
		return JSON, nil
	case sqltypes.Char, sqltypes.VarChar, sqltypes.Text, sqltypes.Enum, sqltypes.Set:
		return textFromSQL(t), nil
	case sqltypes.Binary, sqltypes.VarBinary, sqltypes.Blob, sqltypes.Geometry, sqltypes.Vector:
		out = LongBlob
		out.Wire = t.Type()
		if s, ok := t.(sql.StringType); ok {
			out.Length = uint32(s.MaxByteLength())
		} else if v, ok := t.(gms.VectorType); ok {
			out.Length = 4 * uint32(v.Dimensions)
		} else if g, ok := t.(sql.SpatialColumnType); ok {
			out.spatial = spatialOf(g)
		}
	default:
		if !sqltypes.IsIntegral(out.Wire) {
			return Null, fmt.Errorf("values of type %s are not supported", t)
		}
		out.Kind = column.Int
	}
	return out, nil
}

func fractionOf(t sql.Type) int {
	if d, ok := t.(sql.DatetimeType); ok {
		return d.Precision()
	}
	return MaxFraction
}

func textFromSQL(t sql.Type) Type {
	out := LongText
	if c, ok := t.(sql.TypeWithCollation); ok && c.Collation() != sql.Collation_Unspecified {
		out.Collation = c.Collation()
	}
	switch t := t.(type) {
	case sql.EnumType:
		return labelled(sqltypes.Enum, t.Values(), out.Collation)
	case sql.SetType:
		return labelled(sqltypes.Set, t.Values(), out.Collation)
	case sql.StringType:
		if out.Wire, out.Length = t.Type(), uint32(t.MaxCharacterLength()); out.Wire == sqltypes.Text {
			out.Length = uint32(t.MaxByteLength())
		}
	}
	return out
}

// SQL is the inverse of FromSQL, as near as go-mysql-server allows.
func (t Type) SQL() sql.Type {
	out, err := t.sql()
	if err != nil {
		// The library refuses some lengths, labels and collations.
		out, _ = Of(t.Type).sql()
	}
	return out
}

func (t Type) sql() (sql.Type, error) {
	switch t.Wire {
	case sqltypes.Null:
		return gms.Null, nil
	case sqltypes.Year:
		return gms.Year, nil
	case sqltypes.Bit:
		return gms.CreateBitType(uint8(t.Length))
	case sqltypes.Decimal:
		return gms.CreateColumnDecimalType(t.Precision, t.Scale)
	case sqltypes.Date:
		return gms.Date, nil
	case sqltypes.Time:
		return gms.Time, nil
	case sqltypes.Datetime, sqltypes.Timestamp:
		return gms.CreateDatetimeType(t.Wire, int(t.Fraction))
	case sqltypes.TypeJSON:
		return gms.JSON, nil
	case sqltypes.Enum:
		return gms.CreateEnumType(t.Labels(), t.Collation)
	case sqltypes.Set:
		return gms.CreateSetType(t.Labels(), t.Collation)
	case sqltypes.Geometry:
		return t.spatial.sql(), nil
	case sqltypes.Vector:
		return gms.CreateVectorType(int(t.Length / 4))
	case sqltypes.Text:
		return gms.CreateString(t.Wire, t.textBytes(), t.Collation)
	case sqltypes.Char, sqltypes.VarChar, sqltypes.Binary, sqltypes.VarBinary, sqltypes.Blob:
		return gms.CreateString(t.Wire, int64(t.Length), t.Collation)
	}
	return gms.CreateNumberType(t.Wire)
}

// textBytes returns the size of a TEXT. Those that a column can have are limits on bytes already.
func (t Type) textBytes() int64 {
	switch n := int64(t.Length); n {
	case gms.TinyTextBlobMax, gms.TextBlobMax, gms.MediumTextBlobMax:
		return n
	default:
		return min(n*t.Collation.CharacterSet().MaxLength(), MaxLength)
	}
}

// Of returns the widest type that is held as t.
func Of(t column.Type) Type {
	switch t.Kind {
	case column.Int:
		return BigInt
	case column.Uint:
		return Unsigned
	case column.Float:
		return Double
	case column.Decimal:
		return Decimal(int(t.Precision)-int(t.Scale), int(t.Scale))
	case column.Text:
		return LongText
	case column.Binary:
		return LongBlob
	case column.JSON:
		return JSON
	case column.Date:
		return Date
	case column.Time:
		return Time(MaxFraction)
	case column.DateTime:
		return DateTime(MaxFraction)
	case column.Timestamp:
		return Timestamp(MaxFraction)
	}
	return Null
}

// String spells t as a definition would, without its collation.
func (t Type) String() string {
	switch {
	case t.Kind == column.Time && t.Fraction == 0:
		return "time"
	case t.Kind == column.Time:
		return fmt.Sprintf("time(%d)", t.Fraction)
	case t.Kind == column.Text:
		t.Collation = sql.Collation_Default
	}
	return strings.TrimSpace(t.SQL().String())
}
