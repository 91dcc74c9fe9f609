package operator

import (
	"math"
	"time"

	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/engine/internal/zone"
	"github.com/sketchsql/sketchsql/internal/column"
)

func within(x, limit int64) bool { return uint64(x)+uint64(limit) <= 2*uint64(limit) }

func rescale(by int, limit int64) castLoop {
	if max(by, -by) > column.MaxNarrowPrecision {
		return nil
	}
	var scratch []int64
	return func(out []int64, v *column.Vector) bool {
		ints, ok := types.Narrow(v, &scratch)
		if !ok {
			return false
		}
		fit := byte(1)
		if by >= 0 {
			unit := types.Pow10(by)
			most := limit / unit
			for i, x := range ints[:len(out)] {
				out[i] = x * unit
				fit &= column.Bit(within(x, most))
			}
			return fit == 1
		}
		for i, x := range ints[:len(out)] {
			out[i], _ = types.Shift(x, by, types.HalfAway)
			fit &= column.Bit(within(out[i], limit))
		}
		return fit == 1
	}
}

func exactToFloat(scale int) castLoop {
	var scratch []int64
	return func(words []int64, v *column.Vector) bool {
		ints, ok := types.Narrow(v, &scratch)
		if !ok {
			return false
		}
		out := column.View[float64](column.AsBytes(words))[:len(ints)]
		if scale == 0 {
			for i, x := range ints {
				out[i] = float64(x)
			}
			return true
		}
		unit := math.Pow10(scale)
		for i, x := range ints {
			// One division of two exact doubles is rounded correctly.
			if out[i] = float64(x) / unit; scale > 22 || !within(x, 1<<53) {
				out[i] = types.DecimalToFloat(x, scale)
			}
		}
		return true
	}
}

func floatToInt() castLoop {
	var scratch []float64
	return func(out []int64, v *column.Vector) bool {
		for i, f := range v.Floats(&scratch) {
			out[i] = types.RoundToInt(f)
		}
		return true
	}
}

// floatToDecimal rounds the shortest decimal that stands for a double. Below 2^40 units, that
// is at or above a half just if the double is at or above the double nearest to the half.
func floatToDecimal(scale int, limit int64) castLoop {
	var scratch []float64
	unit := math.Pow10(scale)
	return func(out []int64, v *column.Vector) bool {
		for i, f := range v.Floats(&scratch) {
			size := math.Abs(f)
			whole := math.Floor(size * unit)
			if size >= (whole+0.5)/unit {
				whole++
			}
			if !(whole < 1<<40 && int64(whole) <= limit) && !v.IsNull(i) {
				return false
			}
			out[i] = int64(math.Copysign(whole, f))
		}
		return true
	}
}

// amongDates casts with no rounding between DATE, DATETIME and TIMESTAMP.
func amongDates(from, to column.Kind, loc *time.Location) castLoop {
	var scratch []int64
	clock := period{loc: loc, toWall: from == column.Timestamp}
	return func(out []int64, v *column.Vector) bool {
		values := v.Ints(&scratch)[:len(out)]
		if from == column.Date {
			for i, x := range values {
				out[i] = x * types.Day
			}
			values = out
		}
		if loc != time.UTC && (from == column.Timestamp) != (to == column.Timestamp) {
			for i, x := range values {
				if (x < clock.from || x >= clock.to) && !v.IsNull(i) {
					clock.find(x)
				}
				out[i] = x + clock.shift
			}
			values = out
		}
		if to == column.Date {
			for i, x := range values {
				out[i] = types.DayOf(x)
			}
			return true
		}
		copy(out, values)
		return true
	}
}

// period is the instants, or the times on a clock, that convert by one shift.
type period struct {
	loc             *time.Location
	toWall          bool
	from, to, shift int64
}

func (p *period) find(x int64) {
	if p.from, p.to, p.shift = x, x+1, 0; x == types.ZeroDateTime {
		return
	}
	instant := time.UnixMicro(x).UTC()
	margin := int64(0)
	if p.toWall {
		p.shift = zone.Wall(instant, p.loc).UnixMicro() - x
	} else {
		// No clock is a day from UTC, so a time that far from a change is shown just once.
		instant, margin = zone.Instant(instant, p.loc), 2*types.Day
		p.shift = instant.UnixMicro() - x
	}
	from, to := types.ZeroDateTime+1, int64(math.MaxInt64)
	start, end := instant.In(p.loc).ZoneBounds()
	if !start.IsZero() {
		from = start.UnixMicro() + margin
	}
	if !end.IsZero() {
		to = end.UnixMicro() - margin
	}
	if from <= x && x < to {
		p.from, p.to = from, to
	}
}
