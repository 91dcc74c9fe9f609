package clock

import (
	"math"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// moment is a DATE, a DATETIME or a TIME in microseconds, or else NULL.
type moment struct {
	micros int64
	kind   column.Kind
}

// reader reads an argument whose value, and not its type, says what kind of moment it is.
type reader struct {
	*run
	from           types.Type
	toDate, toTime *types.Conversion
}

func (r *run) reader(t types.Type) reader {
	t = wall(t)
	return reader{r, t, r.env.Conversion(t, types.DateTime(types.MaxFraction)), r.env.Conversion(t, types.Time(types.MaxFraction))}
}

func (r reader) convert(c *types.Conversion, v column.Value, kind column.Kind) moment {
	v, err := c.Apply(v)
	if err != nil && r.err == nil {
		r.err = err
	}
	if v.Null || kind != column.Time && !types.InRange(v.Int) {
		return moment{}
	}
	return moment{v.Int, kind}
}

// spelling returns what v says as a text.
func (r reader) spelling(v column.Value) []byte {
	switch {
	case r.from.Kind == column.JSON && v.Bytes[0] == '"':
		return v.Bytes[1 : len(v.Bytes)-1]
	case r.from.Form() == column.BytesForm:
		return v.Bytes
	}
	return r.from.AppendValue(nil, v)
}

// date reads a DATE or a DATETIME.
func (r reader) date(v column.Value) moment {
	timed := r.from.Kind != column.Date
	if !r.from.IsTemporal() {
		m, _ := types.ParseDateTime(r.spelling(v))
		timed = m.Timed
	}
	if timed {
		return r.convert(r.toDate, v, column.DateTime)
	}
	return r.convert(r.toDate, v, column.Date)
}

// dateOrTime reads a TIME, unless v is sure to be a date.
func (r reader) dateOrTime(v column.Value) moment {
	if r.from.HasDate() || r.from.Kind != column.Time && types.LooksLikeDate(r.spelling(v)) {
		return r.date(v)
	}
	return r.convert(r.toTime, v, column.Time)
}

// appendTo spells m with its microseconds, if it has any.
func (m moment) appendTo(dst []byte) []byte {
	fraction := 0
	if m.micros%types.Second != 0 {
		fraction = types.MaxFraction
	}
	switch m.kind {
	case column.Date:
		return types.AppendDate(dst, types.DayOf(m.micros))
	case column.DateTime:
		return types.AppendDateTime(dst, m.micros, fraction)
	case column.Time:
		return types.AppendTime(dst, m.micros, fraction)
	}
	return nil
}

// momentLength is the length of a text that is a moment.
const momentLength = 29

// secondsParam returns the Param of a number of seconds.
func secondsParam(t types.Type) types.Type {
	if t.IsNumber() {
		return t
	}
	return types.Decimal(types.MaxPrecision-types.MaxFraction, types.MaxFraction)
}

// secondsFraction returns the digits of a second in a number of seconds.
func secondsFraction(arg fn.Arg) int {
	if arg.Type.IsString() {
		return types.MaxFraction
	}
	return arg.Fraction()
}

// farthest is more microseconds than the calendar has. Two of them add up without overflow.
const farthest = 1 << 60

// secondsAt returns row i of a secondsParam in microseconds, at most farthest either way.
func secondsAt(v *column.Vector, i int, mode types.Rounding) int64 {
	var n int64
	var fits bool
	switch by := types.MaxFraction - int(v.Type.Scale); {
	case v.Type.Kind == column.Float:
		whole, part := math.Modf(min(max(v.FloatAt(i), -farthest/1e6), farthest/1e6))
		n, _ = types.Shift(int64(math.Round(part*1e9)), -3, mode)
		return int64(whole)*types.Second + n
	case v.Type.Form() == column.WideForm:
		wide := types.ShiftBig(v.WideAt(i), by, mode)
		if n, fits = wide.Int64(), wide.IsInt64(); !fits {
			return int64(wide.Sign()) * farthest
		}
	case v.Type.Kind == column.Uint && v.IntAt(i) < 0:
		return farthest
	default:
		if n, fits = types.Shift(v.IntAt(i), by, mode); !fits {
			return (v.IntAt(i)>>63 | 1) * farthest
		}
	}
	return min(max(n, -farthest), farthest)
}
