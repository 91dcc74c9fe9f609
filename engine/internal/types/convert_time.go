package types

import (
	"math/big"
	"time"

	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/zone"
	"github.com/sketchsql/sketchsql/internal/column"
)

func (c *Conversion) wall(instant int64) int64 {
	if c.Zone == time.UTC || instant == ZeroDateTime {
		return instant
	}
	return zone.Wall(time.UnixMicro(instant), c.Zone).UnixMicro()
}

func instantOf(wall int64, loc *time.Location) int64 {
	if wall == ZeroDateTime {
		return wall
	}
	return zone.Instant(time.UnixMicro(wall).UTC(), loc).UnixMicro()
}

// roundTime rounds to a multiple of unit: half up, or for a TIME half away from zero.
func roundTime(micros, unit int64, kind column.Kind) int64 {
	if kind == column.Time && micros < 0 {
		return -roundTime(-micros, unit, kind)
	}
	return FloorDiv(micros+unit/2, unit) * unit
}

// split returns a number's whole part, and the rest in millionths.
func (c *Conversion) split(v column.Value) (whole, micros int64, ok bool) {
	if c.From.IsInteger() {
		return v.Int, 0, c.From.Kind == column.Int || v.Int >= 0
	}
	count, scale := c.exact(v)
	q, r := new(big.Int).QuoRem(count, BigPow10(scale), new(big.Int))
	return q.Int64(), ShiftBig(r, MaxFraction-scale, HalfAway).Int64(), q.IsInt64()
}

// spelling returns the text that a time is read from.
func (c *Conversion) spelling(v column.Value) []byte {
	if c.From.Wire == sqltypes.Bit {
		return c.text(v)
	}
	return c.unquoted(v)
}

// moment reads v as a date and a time, on the connection's clock unless it has an Offset.
func (c *Conversion) moment(v column.Value) (m Moment, ok bool) {
	switch {
	case c.From.Kind == column.Date:
		return Moment{Micros: v.Int * Day}, true
	case c.From.Kind == column.DateTime:
		return Moment{Micros: v.Int}, true
	case c.From.Kind == column.Timestamp:
		return Moment{Micros: c.wall(v.Int)}, true
	case c.From.Kind == column.Time:
		return Moment{Micros: DayOf(c.wall(c.Now.UnixMicro()))*Day + v.Int}, true
	case c.From.IsNumber() && c.From.Wire != sqltypes.Bit:
		if whole, micros, fits := c.split(v); fits {
			if m, ok = NumberToDateTime(whole); m.Timed {
				m.Micros += micros
			}
		}
	default:
		m, ok = ParseDateTime(c.spelling(v))
	}
	if !ok {
		c.complain(ErrTruncated, "Incorrect datetime value: '%.128s'", c.text(v))
	} else if m.Cut && (m.Foreign == nil || m.Foreign != c.Zone) { // the connection's own zone is no loss
		c.truncated("datetime", v)
	}
	return m, ok
}

func (c *Conversion) toDateTime(v column.Value) (int64, bool) {
	m, ok := Moment{Micros: v.Int, Offset: time.UTC}, true
	if c.From.Kind != column.Timestamp {
		m, ok = c.moment(v)
	}
	x := m.Micros
	switch {
	case !ok:
		return 0, false
	case c.To.Kind == column.Timestamp && m.Offset != nil:
		x = instantOf(x, m.Offset)
	case c.To.Kind == column.Timestamp:
		x = instantOf(x, c.Zone)
	case m.Offset != nil:
		x = c.wall(instantOf(x, m.Offset))
	}
	if c.To.Kind == column.Date {
		return DayOf(x), true
	}
	rounded := roundTime(x, c.To.Resolution(), c.To.Kind)
	return rounded, rounded == x || InRange(rounded)
}

func (c *Conversion) toTime(v column.Value) (int64, bool) {
	m, ok := Moment{Micros: v.Int}, true
	switch {
	case c.From.Kind == column.Time:
		if !c.Explicit && c.To.Fraction >= c.From.Fraction {
			return v.Int, true
		}
	case c.From.HasDate():
		m, ok = c.moment(v)
		m.Micros = TimeOf(m.Micros)
	case c.From.IsNumber() && c.From.Wire != sqltypes.Bit:
		whole, micros, fits := c.split(v)
		m, ok = NumberToTime(whole)
		m.Micros, ok = m.Micros+micros, ok && fits
	default:
		m, ok = ParseTime(c.spelling(v))
	}
	if !ok || m.Cut {
		c.truncated("time", v)
	}
	return min(max(roundTime(m.Micros, c.To.Resolution(), column.Time), -MaxTime), MaxTime), ok
}
