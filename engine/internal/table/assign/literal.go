package assign

import (
	"time"
	"unicode/utf8"
	"unsafe"

	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Most values of an INSERT are literals that their columns hold as they are written. These
// methods append such a one, and report false for any other, which is left to Value.

// AppendNumber takes the digits of an integer or a decimal.
func (c *Converter) AppendNumber(b *column.Builder, digits []byte, negative bool) bool {
	n, scale, ok := smallNumber(digits)
	if negative {
		n = -n
	}
	switch to := &c.to; {
	case !ok:
		return false
	case to.Kind == column.Int && scale == 0 && to.Wire != sqltypes.Year:
		if least, most := Limits(to); n < least || n > most {
			return false
		}
	case to.Wire == sqltypes.Uint64 && scale == 0 && n >= 0:
	case to.Kind == column.Decimal && int(to.Precision) <= column.MaxNarrowPrecision && scale <= int(to.Scale):
		missing := int(to.Scale) - scale
		if limit := types.Pow10(int(to.Precision) - missing); n <= -limit || n >= limit {
			return false
		}
		n *= types.Pow10(missing)
	case to.Wire == sqltypes.Float64:
		b.AppendFloat(types.DecimalToFloat(n, scale))
		return true
	default:
		return false
	}
	b.AppendInt(n)
	return true
}

// AppendString takes the value of a string.
func (c *Converter) AppendString(b *column.Builder, text []byte) bool {
	switch to := &c.to; to.Wire {
	case sqltypes.VarChar, sqltypes.Text:
		if uint64(len(text)) > uint64(to.Length) || !utf8.Valid(text) {
			return false
		}
		b.AppendBytes(text)
		return true
	case sqltypes.Date, sqltypes.Datetime, sqltypes.Timestamp:
		x, ok := types.ParseISO(unsafe.String(unsafe.SliceData(text), len(text)))
		if ok = ok && x%types.Second == 0 && types.InRange(x); to.Kind == column.Date {
			x, ok = x/types.Day, ok && x%types.Day == 0
		} else if to.Kind == column.Timestamp {
			ok = ok && c.env.Zone == time.UTC && firstInstant <= x && x <= lastInstant
		}
		if ok {
			b.AppendInt(x)
		}
		return ok
	}
	return false
}
