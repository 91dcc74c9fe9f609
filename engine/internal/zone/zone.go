// Package zone resolves MySQL's time zones.
//
// A DATETIME is a wall clock: a time labelled UTC whose fields are what the user
// sees. A TIMESTAMP is an instant, and becomes the wall clock of the connection's
// zone only when it is cast or sent.
package zone

import (
	"strconv"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // named zones must work on a machine without a zone database

	"github.com/dolthub/go-mysql-server/sql"
)

// loaded holds only valid names in one spelling each, so it stays small.
var loaded sync.Map

// Load returns the zone called SYSTEM, one like "+05:30", or one like "Europe/Oslo".
func Load(name string) (*time.Location, bool) {
	if loc, ok := loaded.Load(name); ok {
		return loc.(*time.Location), true
	}
	if strings.EqualFold(name, "SYSTEM") {
		return system(), true
	}
	loc := fixed(name)
	if loc == nil {
		if strings.EqualFold(name, "UTC") {
			return time.UTC, true
		}
		var err error
		if loc, err = time.LoadLocation(name); err != nil || name == "" || name == "Local" {
			return nil, false
		}
	}
	if !strings.Contains(name, "//") && !strings.Contains(name, ".") {
		loaded.Store(strings.Clone(name), loc)
	}
	return loc, true
}

// system is time.UTC itself on a machine that keeps UTC, so that callers can
// skip conversions by comparing pointers.
var system = sync.OnceValue(func() *time.Location {
	now := time.Now()
	start, end := now.ZoneBounds()
	if _, offset := now.Zone(); offset == 0 && start.Year() < 1970 && end.IsZero() {
		return time.UTC
	}
	return time.Local
})

func fixed(name string) *time.Location {
	if len(name) < 5 || len(name) > 6 || name[0] != '+' && name[0] != '-' {
		return nil
	}
	h, m, _ := strings.Cut(name[1:], ":")
	hours, errHours := strconv.ParseUint(h, 10, 8)
	minutes, errMinutes := strconv.ParseUint(m, 10, 8)
	seconds := int(hours*3600 + minutes*60)
	switch {
	case errHours != nil || errMinutes != nil || minutes > 59 || seconds > 14*3600:
		return nil
	case seconds == 0:
		return time.UTC
	case name[0] == '-':
		seconds = -seconds
	}
	return time.FixedZone(name, seconds)
}

// Session returns the connection's zone. It is time.UTC itself for UTC.
func Session(ctx *sql.Context) *time.Location {
	if ctx == nil || ctx.Session == nil {
		return time.UTC
	}
	v, _ := ctx.GetSessionVariable(ctx, "time_zone")
	name, _ := v.(string)
	if loc, ok := Load(name); ok {
		return loc
	}
	return time.UTC
}

// Wall returns what the clocks of loc show at an instant.
func Wall(instant time.Time, loc *time.Location) time.Time {
	_, offset := instant.In(loc).Zone()
	return instant.UTC().Add(time.Duration(offset) * time.Second)
}

// Instant is the inverse of Wall. As in MySQL, a time that the clocks show twice
// is the earlier instant, and one that they skip is the second of the change.
func Instant(wall time.Time, loc *time.Location) time.Time {
	if loc == time.UTC {
		return wall
	}
	// No zone is a day away from UTC, so this period starts early enough.
	period := wall.Add(-24 * time.Hour).In(loc)
	for {
		_, offset := period.Zone()
		instant := wall.Add(-time.Duration(offset) * time.Second)
		if instant.Before(period) {
			return period.UTC().Add(time.Duration(wall.Nanosecond()))
		}
		_, end := period.ZoneBounds()
		if end.IsZero() || instant.Before(end) || !end.After(period) {
			return instant
		}
		period = end
	}
}

// NearChange reports whether an instant is as near to a change of loc's clock as that
// change is large, so that its reading may be shown twice, or stand for one that is skipped.
func NearChange(instant time.Time, loc *time.Location) bool {
	start, end := instant.In(loc).ZoneBounds()
	for _, change := range [...]time.Time{start, end} {
		_, before := change.Add(-time.Second).Zone()
		_, after := change.Zone()
		if !change.IsZero() && instant.Sub(change).Abs() <= (time.Duration(after-before)*time.Second).Abs() {
			return true
		}
	}
	return false
}
