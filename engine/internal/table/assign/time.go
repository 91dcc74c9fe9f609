package assign

import (
	"bytes"
	"math"
	"math/big"
	"time"
	"unsafe"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/jsondoc"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/engine/internal/zone"
	"github.com/sketchsql/sketchsql/internal/column"
)

// The range of TIMESTAMP.
const (
	firstInstant = types.Second
	lastInstant  = (math.MaxInt32+1)*types.Second - 1
)

func wallOf(instant int64, loc *time.Location) int64 {
	if loc == time.UTC {
		return instant
	}
	return zone.Wall(time.UnixMicro(instant), loc).UnixMicro()
}

func instantOf(wall int64, loc *time.Location) int64 {
	if loc == time.UTC {
		return wall
	}
	return zone.Instant(time.UnixMicro(wall).UTC(), loc).UnixMicro()
}

// wrongTime is the problem of a value that is no date or time, or not wholly. As a warning it is lenient.
func (c *Converter) wrongTime(severity Severity, v column.Value, from *types.Type, lenient condition) *Problem {
	kind := c.to.Kind
	if kind == column.Timestamp {
		kind = column.DateTime
	}
	return &Problem{severity, incorrect(mysql.ERTruncatedWrongValue, "22007", kind.String(), c.spell(v, from)), lenient}
}

// text returns the bytes of a string, or what a JSON string says.
func (c *Converter) text(v *column.Value, from *types.Type) []byte {
	if from.Kind != column.JSON || jsondoc.KindOf(v.Bytes) != jsondoc.String {
		return v.Bytes
	}
	c.buf = jsondoc.AppendUnquoted(c.buf[:0], v.Bytes)
	return c.buf
}

// split returns a number's whole part, and the rest in millionths.
func (c *Converter) split(v column.Value, from *types.Type) (whole, micros int64) {
	if from.Kind == column.Int {
		return v.Int, 0
	}
	if !c.as(&v, from, anyNumber) {
		return math.MaxInt64, 0
	}
	q, r := new(big.Int).QuoRem(types.Big(v), types.BigPow10(types.MaxFraction), new(big.Int))
	if !q.IsInt64() {
		return math.MaxInt64, 0
	}
	return q.Int64(), r.Int64()
}

// parseDateTime also reads the endings by which other programs name a zone.
func parseDateTime(text []byte) (types.Moment, bool) {
	if micros, ok := types.ParseISO(unsafe.String(unsafe.SliceData(text), len(text))); ok {
		return types.Moment{Micros: micros}, true
	}
	m, ok := types.ParseDateTime(text)
	if m.Foreign != nil {
		m.Offset, m.Cut = m.Foreign, false
	}
	return m, ok
}

// moment reads v as a date and a time, on the connection's clock unless it has an Offset.
func (c *Converter) moment(v *column.Value, from *types.Type) (m types.Moment, ok bool) {
	switch {
	case from.Kind == column.Date:
		m.Micros = min(max(v.Int, types.ZeroDate-1), types.MaxDate+1) * types.Day
	case from.Kind == column.DateTime:
		m.Micros = v.Int
	case from.Kind == column.Timestamp:
		m.Micros, m.Offset = v.Int, time.UTC
	case from.Kind == column.Time:
		m.Micros = types.DayOf(wallOf(c.env.Now.UnixMicro(), c.env.Zone))*types.Day + v.Int
	case from.IsNumber():
		whole, micros := c.split(*v, from)
		if m, ok = types.NumberToDateTime(whole); m.Timed {
			m.Micros += micros
		}
		m.Cut = !m.Timed && micros != 0
		return m, ok && whole > 0
	default:
		return parseDateTime(c.text(v, from))
	}
	return m, types.InRange(m.Micros)
}

func (c *Converter) round(micros int64) int64 {
	unit := c.to.Resolution()
	if unit == 1 || micros%unit == 0 {
		return micros
	}
	if !c.mode.CutsFractions {
		micros += unit / 2
	}
	return types.FloorDiv(micros, unit) * unit
}

func (c *Converter) toDateTime(v *column.Value, from *types.Type) (p *Problem) {
	m, ok := c.moment(v, from)
	if !ok {
		switch {
		case m.Micros != types.ZeroDateTime && !c.looksLikeDate(v, from):
			p = c.wrongTime(Warning, *v, from, truncatedCondition)
		case m.Micros != types.ZeroDateTime || c.mode.NoZeroDate:
			p = c.wrongTime(Warning, *v, from, rangeCondition)
		}
		*v = c.Zero()
		return p
	}
	if m.Cut {
		p = c.wrongTime(Warning, *v, from, truncatedCondition)
	}
	x := c.round(m.Micros)
	if m.Offset != nil {
		x = instantOf(x, m.Offset)
	}
	switch {
	case c.to.Kind == column.Timestamp:
		if wall := x; m.Offset == nil {
			if x = instantOf(wall, c.env.Zone); wallOf(x, c.env.Zone) != wall {
				p = c.wrongTime(Warning, *v, from, condition{erInvalidTimestamp, mysql.SSUnknownSQLState, "Invalid TIMESTAMP value"})
			}
		}
		ok = firstInstant <= x && x <= lastInstant
	case m.Offset != nil:
		x = wallOf(x, c.env.Zone)
	}
	if !ok || !types.InRange(x) {
		p = c.wrongTime(Warning, *v, from, rangeCondition)
		*v = c.Zero()
		return p
	}
	if c.to.Kind == column.Date {
		if p == nil && types.TimeOf(x) != 0 {
			p = c.wrongTime(Note, *v, from, truncatedCondition)
		}
		x = types.DayOf(x)
	}
	v.Int = x
	return p
}

// looksLikeDate tells a day that does not exist, such as February 30, from what is no date at all.
func (c *Converter) looksLikeDate(v *column.Value, from *types.Type) bool {
	if from.Form() != column.BytesForm {
		return from.IsTemporal() || bytes.HasPrefix(c.spell(*v, from), []byte("-"))
	}
	fields := bytes.FieldsFunc(v.Bytes, func(r rune) bool { return r < '0' || r > '9' })
	limits := [...]int64{9999, 12, 31, 23, 59, 59}
	for i, field := range fields[:min(len(fields), len(limits))] {
		if n := new(column.Value); !SmallNumber(field, n) || n.Int > limits[i] {
			return false
		}
	}
	return len(fields) >= 3
}

// toTime keeps every microsecond: a TIME column has no declared fraction.
func (c *Converter) toTime(v *column.Value, from *types.Type) (p *Problem) {
	m, ok, dated := types.Moment{Micros: v.Int}, true, false
	lenient := rangeCondition
	switch {
	case from.Kind == column.Time:
	case from.HasDate():
		if from.Kind == column.Timestamp && v.Int != types.ZeroDateTime {
			m.Micros = wallOf(m.Micros, c.env.Zone)
		}
		if m.Micros = types.TimeOf(m.Micros); from.Kind == column.Date {
			m.Micros = 0
		}
	case from.IsNumber():
		whole, micros := c.split(*v, from)
		m, ok = types.NumberToTime(whole)
		if m.Micros, dated = m.Micros+micros, ok && whole >= 1e10; !ok && max(whole, -whole) > 8385959 {
			m.Micros, ok = (whole>>63|1)*math.MaxInt64, true
		}
	case len(v.Bytes) == 0:
		m.Micros = 0
	default:
		text := c.text(v, from)
		m, ok = types.ParseTime(text)
		if dated = types.LooksLikeDate(text); max(m.Micros, -m.Micros) < types.MaxTime && (ok || !m.Timed) {
			lenient = truncatedCondition
		}
	}
	if !ok {
		m.Micros = 0
	}
	x := min(max(m.Micros, -types.MaxTime), types.MaxTime)
	if !ok || m.Cut || x != m.Micros {
		p = c.wrongTime(Warning, *v, from, lenient)
	} else if dated {
		p = c.wrongTime(Note, *v, from, truncatedCondition)
	}
	v.Int = x
	return p
}
