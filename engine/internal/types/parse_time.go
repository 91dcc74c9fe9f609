package types

import (
	"bytes"
	"time"

	"github.com/sketchsql/sketchsql/engine/internal/zone"
)

// Moment is what a text or a number says as a DATETIME or a TIME.
type Moment struct {
	Micros int64
	// Timed says that it has a time of day, and Fraction with how many digits of a second.
	Timed    bool
	Fraction int
	// Cut says that something was left out, which deserves a warning.
	Cut bool
	// Offset is set if the text ends in an offset from UTC. Micros is on that clock.
	Offset *time.Location
	// Foreign is set, with Cut, if what was left out is an offset in the spelling of
	// another program: "Z", or Go's " +0800 CST".
	Foreign *time.Location
}

func atoi(digits []byte) (n int) {
	for _, c := range digits {
		n = min(10*n+int(c-'0'), 1<<40)
	}
	return n
}

// ParseDateTime reads digits alone, or numbers with any punctuation between them. It
// refuses a day that does not exist; for 0000-00-00 it then gives ZeroDateTime.
func ParseDateTime(s []byte) (m Moment, ok bool) {
	s = bytes.Trim(s, spaces)
	var f [6]int
	n, yearDigits := 0, skipDigits(s, 0)
	if run := yearDigits; run > 4 {
		if (run == 6 || run == 8) && len(s) > run && s[run] == 'T' {
			s = append(s[:run:run], s[run+1:]...)
			run = skipDigits(s, 0)
		}
		if yearDigits = 2; run == 8 || run >= 14 {
			yearDigits = 4
		}
		for width := yearDigits; run > 0 && n < len(f); n, width = n+1, 2 {
			width = min(width, run)
			f[n], s, run = atoi(s[:width]), s[width:], run-width
		}
		if run > 0 {
			return m, false
		}
	}
	for n < len(f) {
		from := 0
		for n > 0 && from < len(s) && isSeparator(s[from], n) {
			from++
		}
		end := skipDigits(s, from)
		if end == from {
			s = s[from:]
			break
		}
		f[n], s, n = atoi(s[from:end]), s[end:], n+1
	}
	if n >= 3 && f == [6]int{} {
		return Moment{Micros: ZeroDateTime}, false
	}
	if yearDigits == 2 {
		f[0] = FullYear(f[0])
	}
	date, ok := MakeDate(f[0], f[1], f[2])
	if !ok || f[3] > 23 || f[4] > 59 || f[5] > 59 {
		return m, false
	}
	m.Micros, m.Timed = date*Day+int64(f[3])*Hour+int64(f[4])*Minute+int64(f[5])*Second, n > 3
	if n == len(f) {
		if s = m.cutFraction(s); len(s) == len("+00:00") && s[3] == ':' {
			if loc, known := zone.Load(string(s)); known {
				m.Offset, s = loc, nil
			}
		}
		m.Foreign = foreignZone(s)
	}
	m.Cut = len(s) > 0
	return m, InRange(m.Micros)
}

// foreignZone reads the ending of a Moment that is Foreign, or returns nil.
func foreignZone(s []byte) *time.Location {
	if string(s) == "Z" {
		return time.UTC
	}
	const name = len(" +0800 ")
	if len(s) <= name || s[0] != ' ' || skipSign(s, 1) != 2 || skipDigits(s, 2) != name-1 || s[name-1] != ' ' || bytes.Contains(s[name:], []byte(" ")) {
		return nil
	}
	if loc, known := zone.Load(string(s[1:4]) + ":" + string(s[4:6])); known {
		return loc
	} else if string(s[1:6]) == "-0000" {
		return time.UTC
	}
	return nil
}

// isSeparator reports whether c may come before field n of a date and time.
func isSeparator(c byte, n int) bool {
	if c == ' ' || c == 'T' || c >= '\t' && c <= '\r' {
		return n == 3
	}
	return c > ' ' && c < 0x7f && c-'0' > 9 && c|0x20-'a' >= 26
}

// cutFraction takes ".ffffff" off the front of s, and adds it to m.
func (m *Moment) cutFraction(s []byte) []byte {
	if len(s) == 0 || s[0] != '.' {
		return s
	}
	end := skipDigits(s, 1)
	m.Fraction = min(end-1, MaxFraction)
	m.Micros += int64(atoi(s[1:1+m.Fraction])) * Pow10(MaxFraction-m.Fraction)
	if end > 1+MaxFraction && s[1+MaxFraction] >= '5' {
		m.Micros++
	}
	return s[end:]
}

// LooksLikeDate reports whether text, where a time is expected, holds a date too.
func LooksLikeDate(text []byte) bool {
	if text = bytes.Trim(text, spaces); len(text) < 12 {
		return false
	}
	run := skipDigits(text, 0)
	return run >= 12 || run > 0 && text[run] != ':' && text[run] != ' ' && bytes.ContainsAny(text, " T")
}

// ParseTime reads [-][D ]hh[:mm[:ss]][.f] or [-]hhmmss[.f]. A date and time gives its time of day.
func ParseTime(s []byte) (m Moment, ok bool) {
	if LooksLikeDate(s) {
		m, ok = ParseDateTime(s)
		m.Micros = TimeOf(m.Micros)
		return m, ok
	}
	s, negative := bytes.CutPrefix(bytes.Trim(s, spaces), []byte("-"))
	next := func(separator string) (int64, bool) {
		rest, found := bytes.CutPrefix(s, stringBytes(separator))
		end := skipDigits(rest, 0)
		if !found || end == 0 {
			return 0, false
		}
		s = rest[end:]
		return int64(atoi(rest[:end])), true
	}
	h, ok := next("")
	if !ok && (len(s) == 0 || s[0] != '.' && s[0] != ':') || h >= 1<<32 {
		return m, false
	}
	hours, withDays := next(" ")
	if withDays {
		h = h*24 + hours
	}
	minutes, withMinutes := next(":")
	seconds, _ := next(":")
	if !withDays && !withMinutes {
		h, minutes, seconds = h/10000, h/100%100, h%100
	}
	m.Micros, m.Timed = min(h, 1000)*Hour+min(minutes, 60)*Minute+min(seconds, 60)*Second, true
	s = m.cutFraction(s)
	if m.Cut, m.Micros = len(s) > 0 || m.Micros > MaxTime, min(m.Micros, MaxTime); negative {
		m.Micros = -m.Micros
	}
	return m, minutes < 60 && seconds < 60
}

// NumberToDateTime reads [YY]YYMMDD[hhmmss], as ParseDateTime does a text.
func NumberToDateTime(n int64) (m Moment, ok bool) {
	var clock int64
	if m.Timed = n > 99991231; m.Timed {
		n, clock = n/1e6, n%1e6
	}
	if n == 0 {
		return Moment{Micros: ZeroDateTime}, false
	}
	year := int(n / 1e4)
	if year < 100 {
		year = FullYear(year)
	}
	date, ok := MakeDate(year, int(n/100%100), int(n%100))
	if !ok || clock/1e4 > 23 || clock/100%100 > 59 || clock%100 > 59 {
		return m, false
	}
	m.Micros = date*Day + clock/1e4*Hour + clock/100%100*Minute + clock%100*Second
	return m, true
}

// NumberToTime reads hhmmss, or the time of day of what NumberToDateTime reads.
func NumberToTime(n int64) (m Moment, ok bool) {
	if n >= 1e10 {
		m, ok = NumberToDateTime(n)
		m.Micros = TimeOf(m.Micros)
		return m, ok
	}
	m.Micros, m.Timed = n/1e4*Hour+n/100%100*Minute+n%100*Second, true
	return m, n >= -8385959 && n <= 8385959 && max(n, -n)/100%100 < 60 && max(n, -n)%100 < 60
}

// ParseISO reads YYYY-MM-DD, perhaps followed by HH:MM:SS and up to six decimals, as
// microseconds since 1970. It refuses every other spelling, and every date that does not exist.
func ParseISO(s string) (micros int64, ok bool) {
	if len(s) < len(time.DateOnly) || s[4] != '-' || s[7] != '-' {
		return 0, false
	}
	ok = true
	number := func(digits string, most int) int {
		n := 0
		for i := range len(digits) {
			ok = ok && digits[i]-'0' <= 9
			n = 10*n + int(digits[i]-'0')
		}
		ok = ok && n <= most
		return n
	}
	year := number(s[:4], 9999)
	date, exists := MakeDate(year, number(s[5:7], 12), number(s[8:10], 31))
	if !ok || !exists || year < 1000 {
		return 0, false
	}
	if len(s) == len(time.DateOnly) {
		return date * Day, true
	}
	if len(s) < len(time.DateTime) || s[10] != ' ' && s[10] != 'T' || s[13] != ':' || s[16] != ':' {
		return 0, false
	}
	micros = date*Day + int64(3600*number(s[11:13], 23)+60*number(s[14:16], 59)+number(s[17:19], 59))*Second
	if rest := s[19:]; rest != "" {
		if rest[0] != '.' || len(rest) == 1 || len(rest) > 7 {
			return 0, false
		}
		micros += int64(number(rest[1:], 999999)) * Pow10(7-len(rest))
	}
	return micros, ok
}
