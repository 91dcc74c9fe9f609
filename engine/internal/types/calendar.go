package types

// Times of day and their differences are counted in microseconds.
const (
	Second  int64 = 1e6
	Minute        = 60 * Second
	Hour          = 60 * Minute
	Day           = 24 * Hour
	MaxTime       = 839*Hour - Second
)

// Dates are counted in days since 1970-01-01.
const (
	MinDate int64 = -719528 // 0000-01-01
	MaxDate int64 = 2932896 // 9999-12-31
	// ZeroDate is how 0000-00-00 is held, and ZeroDateTime the same with a time, in any zone.
	ZeroDate     = MinDate - 32
	ZeroDateTime = ZeroDate * Day
)

// The calendar repeats in eras of 400 years, counted here from a March 1 that is before every date.
const (
	eraDays  = 146097
	eraStart = -719468 - eraDays
)

// Civil returns the year, month and day of a date. It gives zeros before MinDate, and so for ZeroDate.
func Civil(date int64) (year, month, day int) {
	if date < MinDate {
		return 0, 0, 0
	}
	// Neri and Schneider, "Euclidean affine functions and their application to calendar algorithms".
	n := 4*uint32(date-eraStart) + 3
	century, inCentury := n/eraDays, n%eraDays|3
	inYear := inCentury % 1461 / 4
	m := 2141*inYear + 197913
	year, month, day = int(100*century+inCentury/1461)-400, int(m>>16), int(m&0xffff/2141)+1
	if month > 12 {
		return year + 1, month - 12, day
	}
	return year, month, day
}

// DateOf is the inverse of Civil. The month is from 1 to 12, and the day may lie outside it.
func DateOf(year, month, day int) int64 {
	if month <= 2 {
		year, month = year-1, month+12
	}
	y := int64(year) + 400
	return eraStart + 365*y + y/4 - y/100 + y/400 + int64((153*(month-3)+2)/5+day-1)
}

// DaysIn returns the length of a month. As in MySQL, year 0 is no leap year.
func DaysIn(year, month int) int {
	switch {
	case month != 2:
		return 30 + (month+month>>3)&1
	case year%4 == 0 && (year%100 != 0 || year%400 == 0 && year != 0):
		return 29
	}
	return 28
}

// MakeDate returns a date, if there is such a day.
func MakeDate(year, month, day int) (int64, bool) {
	if year < 0 || year > 9999 || month < 1 || month > 12 || day < 1 || day > DaysIn(year, month) {
		return 0, false
	}
	return DateOf(year, month, day), true
}

// DayOf returns the date of a DATETIME.
func DayOf(micros int64) int64 { return FloorDiv(micros, Day) }

// TimeOf returns the time of day of a DATETIME.
func TimeOf(micros int64) int64 { return micros - DayOf(micros)*Day }

// FloorDiv divides by a positive number, and rounds down.
func FloorDiv(x, by int64) int64 { return x/by + x%by>>63 }

// InRange reports whether a DATETIME lies in the years 0 to 9999. The zero date does not.
func InRange(micros int64) bool { return micros >= MinDate*Day && micros < (MaxDate+1)*Day }

// Clock splits the size of a TIME.
func Clock(micros int64) (h, m, s, fraction int64) {
	micros = max(micros, -micros)
	return micros / Hour, micros / Minute % 60, micros / Second % 60, micros % Second
}

// FullYear gives a year of two digits its century.
func FullYear(year int) int {
	switch {
	case year < 70:
		return year + 2000
	case year < 100:
		return year + 1900
	}
	return year
}
