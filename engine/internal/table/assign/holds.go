package assign

import (
	"bytes"
	"math"
	"time"
	"unicode/utf8"

	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// holds reports whether the column certainly takes every value of v, unchanged.
func (c *Converter) holds(v *column.Vector, from *types.Type) bool {
	to := &c.to
	switch {
	case to.Kind == column.Timestamp && from.Kind == column.DateTime && c.env.Zone == time.UTC:
	case to.Kind == column.Binary && from.Kind == column.Text:
	case to.Kind != from.Kind:
		return false
	}
	switch to.Wire {
	case sqltypes.Int64, sqltypes.Uint64, sqltypes.Float64, sqltypes.TypeJSON:
		return true
	case sqltypes.Float32:
		return v.Dict == nil && v.Width == 4
	case sqltypes.Decimal:
		if from.Scale != to.Scale || v.Type.Form() != column.IntForm {
			return from.Type == to.Type && v.Type == to.Type && wideWithin(v)
		}
		limit := types.Pow10(min(int(to.Precision), column.MaxNarrowPrecision)) - 1
		return to.Form() == column.IntForm && intsWithin(v, -limit, limit, 1)
	case sqltypes.Date:
		return intsWithin(v, types.MinDate, types.MaxDate, 1)
	case sqltypes.Time:
		return intsWithin(v, -types.MaxTime, types.MaxTime, 1)
	case sqltypes.Datetime:
		return intsWithin(v, types.MinDate*types.Day, (types.MaxDate+1)*types.Day-1, to.Resolution())
	case sqltypes.Timestamp:
		return intsWithin(v, firstInstant, lastInstant, to.Resolution())
	case sqltypes.Char, sqltypes.VarChar, sqltypes.Text, sqltypes.VarBinary, sqltypes.Blob:
		return bytesWithin(v, int64(to.Length), to.Kind == column.Text) && (to.Wire != sqltypes.Char || !padded(v))
	case sqltypes.Enum, sqltypes.Set, sqltypes.Geometry, sqltypes.Vector, sqltypes.Binary, sqltypes.Bit, sqltypes.Year:
		return false
	}
	least, most := Limits(to)
	return intsWithin(v, least, most, 1)
}

// wideWithin reports whether a vector of wide decimals keeps to the digits of its type.
func wideWithin(v *column.Vector) bool {
	if v.Dict == nil && v.Width <= 8 {
		return true
	}
	limit := types.BigPow10(int(v.Type.Precision))
	for i := range v.Len {
		if !v.IsNull(i) && v.WideAt(i).CmpAbs(limit) >= 0 {
			return false
		}
	}
	return true
}

func padded(v *column.Vector) bool {
	for i := range v.Len {
		if !v.IsNull(i) && bytes.HasSuffix(v.BytesAt(i), []byte{' '}) {
			return true
		}
	}
	return false
}

// runRows is how many integers are widened at a time.
const runRows = 4096

func intsWithin(v *column.Vector, least, most, unit int64) bool {
	if v.Dict == nil && v.Width < 8 && unit == 1 {
		if top := int64(math.MaxInt64) >> (64 - 8*v.Width); least <= ^top && top <= most {
			return true
		}
	}
	var scratch []int64
	for lo := 0; lo < v.Len; lo += runRows {
		run := v.Slice(lo, min(lo+runRows, v.Len))
		for i, n := range run.Ints(&scratch) {
			if (n < least || n > most || unit != 1 && n%unit != 0) && !run.IsNull(i) {
				return false
			}
		}
	}
	return true
}

// bytesWithin checks the lengths of values, and that text is UTF-8.
func bytesWithin(v *column.Vector, most int64, isText bool) bool {
	if v.Dict != nil && v.Dict.Len <= v.Len {
		v = v.Dict
	}
	if v.Dict != nil {
		for i := range v.Len {
			if v.IsNull(i) {
				continue
			}
			if value := v.BytesAt(i); int64(len(value)) > most || isText && !utf8.Valid(value) {
				return false
			}
		}
		return true
	}
	if v.Len == 0 {
		return true
	}
	offsets := v.Offsets[:v.Len+1]
	if isText && !utf8.Valid(v.Data[offsets[0]:offsets[v.Len]]) {
		return false
	}
	for i, end := range offsets[1:] {
		if start := offsets[i]; int64(end-start) > most || isText && end > start && !utf8.RuneStart(v.Data[start]) {
			return false
		}
	}
	return true
}
