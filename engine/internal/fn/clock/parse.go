package clock

import (
	"bytes"
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// errWrongValueForType is MySQL's ER_WRONG_VALUE_FOR_TYPE.
const errWrongValueForType = 1411

func init() { register("str_to_date", 2, 2, bindStrToDate) }

func bindStrToDate(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	t := types.DateTime(types.MaxFraction)
	if layout, ok := constantText(env, args[1]); ok {
		t = parsedType(letters(layout))
	}
	return &fn.Scalar{Type: t, Params: []types.Type{types.LongText, types.LongText}, New: ofRows(t, func(r *run) func([]*column.Vector, int) int64 {
		return func(args []*column.Vector, i int) int64 {
			text := args[0].BytesAt(i)
			p := dateParser{rest: text, weekday: -1, week: -1, weekYear: -1}
			p.parse(args[1].BytesAt(i))
			x, ok := p.value(t.Kind)
			if !ok {
				return r.complain(errWrongValueForType, "Incorrect datetime value: '%.128s' for function str_to_date", text)
			}
			if len(bytes.TrimLeft(p.rest, spaces)) > 0 {
				r.complain(types.ErrTruncated, "Truncated incorrect %s value: '%.128s'", t.Kind, text)
			}
			return x
		}
	})}, nil
}

// parsedType returns the type that has the parts which a layout's letters name. Days
// without a month or a year count as hours.
func parsedType(letters string) types.Type {
	fraction := 0
	if strings.Contains(letters, "f") {
		fraction = types.MaxFraction
	}
	switch {
	case !strings.ContainsAny(letters, "fHhIiklrSsT"):
		return types.Date
	case !strings.ContainsAny(letters, "abcjMmUuVvWwXxYy"):
		return types.Time(fraction)
	}
	return types.DateTime(fraction)
}

const spaces = " \t\r\n"

// dateParser collects the parts of a date and time from a text.
type dateParser struct {
	rest   []byte
	failed bool

	year, month, day, yearDay    int
	hour, minute, second, micros int
	twelveHours                  bool
	afternoon                    int // hours that %p adds
	weekday, week, weekYear      int // -1 if not given
	weekLetter, weekYearLetter   byte
}

// parse stops without failing where the text ends before the layout does.
func (p *dateParser) parse(layout []byte) {
	for i := 0; i < len(layout) && !p.failed; i++ {
		if p.rest = bytes.TrimLeft(p.rest, spaces); len(p.rest) == 0 {
			break
		}
		switch c := layout[i]; {
		case c == '%' && i+1 < len(layout):
			i++
			p.field(layout[i])
		case c == p.rest[0]:
			p.rest = p.rest[1:]
		default:
			p.failed = strings.IndexByte(spaces, c) < 0
		}
	}
}

// number takes up to width digits, and returns their value and their count.
func (p *dateParser) number(width int) (n, digits int) {
	for digits < min(width, len(p.rest)) && isDigit(p.rest[digits]) {
		n, digits = 10*n+int(p.rest[digits]-'0'), digits+1
	}
	p.rest, p.failed = p.rest[digits:], p.failed || digits == 0
	return n, digits
}

func isLetter(r rune) bool { return r|0x20 >= 'a' && r|0x20 <= 'z' }

// name takes a word, and returns which of names it begins, if only one.
func (p *dateParser) name(names []string) int {
	rest := bytes.TrimLeftFunc(p.rest, isLetter)
	word, found, matches := p.rest[:len(p.rest)-len(rest)], 0, 0
	for i, name := range names {
		if len(word) <= len(name) && strings.EqualFold(string(word), name[:len(word)]) {
			found, matches = i, matches+1
		}
	}
	p.rest, p.failed = rest, matches != 1
	return found
}

func (p *dateParser) field(letter byte) {
	switch letter {
	case 'Y', 'y':
		digits := 2
		if letter == 'Y' {
			digits = 4
		}
		if p.year, digits = p.number(digits); digits <= 2 {
			p.year = types.FullYear(p.year)
		}
	case 'm', 'c':
		p.month, _ = p.number(2)
	case 'M', 'b':
		p.month = 1 + p.name(monthNames)
	case 'd', 'e':
		p.day, _ = p.number(2)
	case 'D':
		p.day, _ = p.number(2)
		p.rest = p.rest[min(len(p.rest), 2):]
	case 'j':
		p.yearDay, _ = p.number(3)
	case 'W', 'a':
		p.weekday = p.name(dayNames)
	case 'w':
		p.weekday, _ = p.number(1)
	case 'U', 'u', 'V', 'v':
		p.week, _ = p.number(2)
		p.weekLetter = letter
	case 'X', 'x':
		p.weekYear, _ = p.number(4)
		p.weekYearLetter = letter
	case 'H', 'k', 'h', 'I', 'l':
		p.hour, _ = p.number(2)
		p.twelveHours = letter != 'H' && letter != 'k'
	case 'i':
		p.minute, _ = p.number(2)
	case 'S', 's':
		p.second, _ = p.number(2)
	case 'f':
		n, digits := p.number(types.MaxFraction)
		p.micros = n * int(types.Pow10(types.MaxFraction-digits))
	case 'p':
		p.afternoon = 12 * p.name([]string{"AM", "PM"})
		p.failed = p.failed || !p.twelveHours
	case 'r':
		p.parse([]byte("%I:%i:%S %p"))
	case 'T':
		p.parse([]byte("%H:%i:%S"))
	case '#':
		p.rest = bytes.TrimLeft(p.rest, "0123456789")
	case '@':
		p.rest = bytes.TrimLeftFunc(p.rest, isLetter)
	case '.':
		p.rest = bytes.TrimLeft(p.rest, "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~")
	default:
		p.failed = true
	}
}

func (p *dateParser) clock() (int64, bool) {
	hour := p.hour
	if p.twelveHours {
		if hour < 1 || hour > 12 {
			return 0, false
		}
		hour = hour%12 + p.afternoon
	}
	micros := int64(hour)*types.Hour + int64(p.minute)*types.Minute + int64(p.second)*types.Second + int64(p.micros)
	return micros, hour < 24 && p.minute < 60 && p.second < 60
}

func (p *dateParser) date() (date int64, ok bool) {
	switch {
	case p.week >= 0 && p.weekday >= 0:
		// %V needs %X and %v needs %x. %U and %u take the plain year.
		mode, year := weekMode(p.weekLetter), p.year
		if mode&2 != 0 {
			year = p.weekYear
		}
		date = firstWeek(year, mode) + int64(p.week-1)*7 + (int64(p.weekday)+7-mode&1)%7
		paired := p.weekYear < 0 && mode&2 == 0 || p.weekYear >= 0 && weekMode(p.weekYearLetter) == mode && p.week > 0
		return date, paired && p.week <= 53 && p.weekday < 7 && types.InRange(date*types.Day)
	case p.yearDay > 0:
		date = types.DateOf(p.year, 1, p.yearDay)
		return date, date <= types.MaxDate
	}
	return types.MakeDate(p.year, p.month, p.day)
}

// value returns what was collected as a DATE, a DATETIME or a TIME.
func (p *dateParser) value(kind column.Kind) (int64, bool) {
	clock, valid := p.clock()
	if valid = valid && !p.failed; kind == column.Time {
		return int64(p.day)*types.Day + clock, valid && p.day <= 31
	}
	date, exists := p.date()
	if kind == column.Date {
		return date, valid && exists
	}
	return date*types.Day + clock, valid && exists
}
