package clock

import "github.com/sketchsql/sketchsql/engine/internal/types"

// epochDay is MySQL's number for 1970-01-01.
const epochDay = -types.MinDate

// The English names. Weekdays count from Sunday.
var (
	monthNames = []string{"January", "February", "March", "April", "May", "June", "July", "August", "September", "October", "November", "December"}
	dayNames   = []string{"Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"}
)

// dayNumber is TO_DAYS. MySQL's year 0 has no February 29.
func dayNumber(date int64) int64 {
	if date < types.MinDate+31+28 {
		date++
	}
	return date + epochDay
}

// weekday counts from Sunday.
func weekday(date int64) int64 { return (dayNumber(date) + 7*100 + 6) % 7 }

func dayOfYear(date int64) int64 {
	year, _, _ := types.Civil(date)
	return dayNumber(date) - dayNumber(types.DateOf(year, 1, 1)) + 1
}

func lastDay(date int64) int64 {
	year, month, day := types.Civil(date)
	return date + int64(types.DaysIn(year, month)-day)
}

// addMonths keeps the day of the month, or takes the last one if there is no such day.
func addMonths(date, months int64) (int64, bool) {
	year, month, day := types.Civil(date)
	if months += int64(year*12 + month - 1); months < 0 || months >= 10000*12 {
		return 0, false
	}
	year, month = int(months/12), int(months%12+1)
	return types.DateOf(year, month, min(day, types.DaysIn(year, month))), true
}

// monthsBetween counts the whole months from one DATETIME to another.
func monthsBetween(from, to int64) int64 {
	if to < from {
		return -monthsBetween(to, from)
	}
	y0, m0, d0 := types.Civil(types.DayOf(from))
	y1, m1, d1 := types.Civil(types.DayOf(to))
	months := int64((y1-y0)*12 + m1 - m0)
	if d1 < d0 || d1 == d0 && types.TimeOf(to) < types.TimeOf(from) {
		months--
	}
	return months
}

// firstWeek returns the day on which week 1 of a year begins, in a mode of WEEK.
// Odd modes begin weeks on Monday. Week 1 is the first with four days in the
// year in modes 1, 3, 4 and 6, and the first whole one in the others.
func firstWeek(year int, mode int64) int64 {
	newYear := types.DateOf(year, 1, 1)
	into := (weekday(newYear) + 7 - mode&1) % 7
	if fourDays := mode&1 != mode>>2&1; into == 0 || fourDays && into < 4 {
		return newYear - into
	}
	return newYear + 7 - into
}

// weekOf returns the week of a date in a mode of WEEK, and the year that it belongs
// to. Modes 2, 3, 6 and 7 count from 1, and give a week that spans two years to one.
func weekOf(date, mode int64) (year int, week int64) {
	year, _, _ = types.Civil(date)
	start := firstWeek(year, mode)
	switch {
	case date < start && mode&2 == 0:
		return year, 0
	case date < start:
		year--
		start = firstWeek(year, mode)
	case mode&2 != 0 && date >= start+52*7 && date >= firstWeek(year+1, mode):
		return year + 1, 1
	}
	return year, (date-start)/7 + 1
}
