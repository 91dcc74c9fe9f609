package zone

import (
	"math"
	"time"
)

const day = 24 * 60 * 60 * 1e6

// Clock is Wall and Instant on microseconds since 1970, for one goroutine. It
// remembers the period between two changes of the clocks that it last looked up.
type Clock struct {
	loc              *time.Location
	from, to, offset int64
}

// NewClock returns a Clock of a zone.
func NewClock(loc *time.Location) *Clock { return &Clock{loc: loc} }

// Wall returns what the clocks show at an instant.
func (c *Clock) Wall(instant int64) int64 {
	if instant < c.from || instant >= c.to {
		c.find(instant)
	}
	return instant + c.offset
}

// Instant is the inverse of Wall.
func (c *Clock) Instant(wall int64) int64 {
	// No wall clock of another period can be more than two days inside this one.
	if instant := wall - c.offset; instant >= c.from+2*day && instant < c.to-2*day {
		return instant
	}
	instant := Instant(time.UnixMicro(wall).UTC(), c.loc).UnixMicro()
	c.Wall(instant)
	return instant
}

func (c *Clock) find(instant int64) {
	at := time.UnixMicro(instant).In(c.loc)
	_, seconds := at.Zone()
	start, end := at.ZoneBounds()
	c.from, c.to, c.offset = math.MinInt64, math.MaxInt64, int64(seconds)*1e6
	if !start.IsZero() {
		c.from = start.UnixMicro()
	}
	if !end.IsZero() {
		c.to = end.UnixMicro()
	}
}

// Step returns the longest step in microseconds that divides a day, and every offset and
// moment of change that loc has from 1970 to 2037. Buckets of it stay whole in a conversion.
func Step(loc *time.Location) int64 {
	step := int64(day)
	for at := time.Unix(0, 0).In(loc); ; {
		_, seconds := at.Zone()
		step = CommonStep(step, int64(seconds)*1e6)
		_, end := at.ZoneBounds()
		if end.IsZero() || end.Year() > 2037 || !end.After(at) {
			return step
		}
		step, at = CommonStep(step, end.UnixMicro()), end
	}
}

// CommonStep returns the greatest common divisor of two steps of time.
func CommonStep(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}
