package clock

import (
	"strconv"
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

func init() {
	register("date_format", 2, 2, bindDateFormat)
	register("time_format", 2, 2, bindTimeFormat)
}

// letters returns those of a layout that follow a percent sign.
func letters(layout string) string {
	var all []byte
	for i := 0; i+1 < len(layout); i++ {
		if layout[i] == '%' {
			i++
			all = append(all, layout[i])
		}
	}
	return string(all)
}

// formattedType returns the type of what a layout gives.
func formattedType(env *fn.Env, layout fn.Arg) types.Type {
	if text, known := constantText(env, layout); !known || strings.ContainsAny(letters(text), "MbWa") {
		warnOfLocale(env)
	}
	// No letter and its percent sign give more than twelve characters.
	return textType(env, layout.Type.Width()*6)
}

// layoutStep returns the step of time within which a layout gives one text.
func layoutStep(env *fn.Env, layout fn.Arg) int64 {
	text, known := constantText(env, layout)
	switch has := letters(text); {
	case !known || strings.Contains(has, "f"):
		return 1
	case strings.ContainsAny(has, "SsTr"):
		return types.Second
	case strings.Contains(has, "i"):
		return types.Minute
	case strings.ContainsAny(has, "HhIklp"):
		return types.Hour
	}
	return types.Day
}

func bindDateFormat(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	param, t := dateParam(args[0].Type), formattedType(env, args[1])
	return &fn.Scalar{Type: t, Params: []types.Type{param, types.LongText}, Keeps: keeps(0, layoutStep(env, args[1])),
		New: toText(t, func(*run) func([]byte, []*column.Vector, int) []byte {
			return func(dst []byte, args []*column.Vector, i int) []byte {
				return appendDateTime(dst, args[1].BytesAt(i), microsOf(param.Kind, args[0].IntAt(i)))
			}
		})}, nil
}

func bindTimeFormat(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	param, t := timeParam(args[0].Type), textType(env, args[1].Type.Width()*6+1)
	s := &fn.Scalar{Type: t, Params: []types.Type{param, types.LongText}}
	if param.Kind != column.Time {
		s.Keeps = keeps(0, layoutStep(env, args[1]))
	}
	s.New = toText(t, func(*run) func([]byte, []*column.Vector, int) []byte {
		return func(dst []byte, args []*column.Vector, i int) []byte {
			f := fields{date: types.ZeroDate, clock: timeOf(param.Kind, args[0].IntAt(i))}
			if f.clock < 0 {
				dst = append(dst, '-')
			}
			return f.appendTo(dst, args[1].BytesAt(i))
		}
	})
	return s, nil
}

// fields is what a layout is filled from. A TIME has the zero date.
type fields struct {
	date, clock      int64
	year, month, day int
}

func appendDateTime(dst, layout []byte, micros int64) []byte {
	f := fields{date: types.DayOf(micros), clock: types.TimeOf(micros)}
	f.year, f.month, f.day = types.Civil(f.date)
	return f.appendTo(dst, layout)
}

// appendTo returns nil for NULL: if layout is empty, or names a day and there is none.
func (f *fields) appendTo(dst, layout []byte) []byte {
	if len(layout) == 0 {
		return nil
	}
	for i := 0; i < len(layout) && dst != nil; i++ {
		if layout[i] != '%' || i+1 == len(layout) {
			dst = append(dst, layout[i])
			continue
		}
		i++
		switch letter := layout[i]; letter {
		case 'Y':
			dst = appendPadded(dst, f.year, 4)
		case 'y':
			dst = appendPadded(dst, f.year%100, 2)
		case 'm':
			dst = appendPadded(dst, f.month, 2)
		case 'c':
			dst = appendPadded(dst, f.month, 1)
		case 'd':
			dst = appendPadded(dst, f.day, 2)
		case 'e':
			dst = appendPadded(dst, f.day, 1)
		case 'M', 'b', 'D', 'j', 'W', 'a', 'w', 'U', 'u', 'V', 'v', 'X', 'x':
			dst = f.appendOfDay(dst, letter)
		default:
			dst = f.appendOfClock(dst, letter)
		}
	}
	return dst
}

func appendPadded[N int | int64](dst []byte, n N, width int) []byte {
	if width == 2 && n >= 0 && n < 100 {
		return append(dst, byte('0'+n/10), byte('0'+n%10))
	}
	for limit := N(1); width > 1; width-- {
		if limit *= 10; n < limit {
			dst = append(dst, '0')
		}
	}
	return strconv.AppendInt(dst, int64(n), 10)
}

// weekMode returns the mode of WEEK behind a letter for a week or its year.
func weekMode(letter byte) int64 {
	return int64("012323"[strings.IndexByte("UuVvXx", letter)] - '0')
}

func (f *fields) appendOfDay(dst []byte, letter byte) []byte {
	if f.month == 0 {
		return nil
	}
	switch letter {
	case 'M':
		return append(dst, monthNames[f.month-1]...)
	case 'b':
		return append(dst, monthNames[f.month-1][:3]...)
	case 'D':
		suffix := "th"
		if last := f.day % 10; last >= 1 && last <= 3 && f.day/10 != 1 {
			suffix = [...]string{"st", "nd", "rd"}[last-1]
		}
		return append(appendPadded(dst, f.day, 1), suffix...)
	case 'j':
		return appendPadded(dst, dayOfYear(f.date), 3)
	case 'W':
		return append(dst, dayNames[weekday(f.date)]...)
	case 'a':
		return append(dst, dayNames[weekday(f.date)][:3]...)
	case 'w':
		return appendPadded(dst, weekday(f.date), 1)
	}
	year, week := weekOf(f.date, weekMode(letter))
	if letter == 'X' || letter == 'x' {
		return appendPadded(dst, year, 4)
	}
	return appendPadded(dst, week, 2)
}

func (f *fields) appendOfClock(dst []byte, letter byte) []byte {
	h, m, s, fraction := types.Clock(f.clock)
	switch letter {
	case 'H':
		return appendPadded(dst, h, 2)
	case 'k':
		return appendPadded(dst, h, 1)
	case 'h', 'I':
		return appendPadded(dst, (h+11)%12+1, 2)
	case 'l':
		return appendPadded(dst, (h+11)%12+1, 1)
	case 'i':
		return appendPadded(dst, m, 2)
	case 'S', 's':
		return appendPadded(dst, s, 2)
	case 'f':
		return appendPadded(dst, fraction, 6)
	case 'p':
		return append(dst, "AP"[h%24/12], 'M')
	case 'r':
		return f.appendTo(dst, []byte("%h:%i:%s %p"))
	case 'T':
		return f.appendTo(dst, []byte("%H:%i:%s"))
	}
	return append(dst, letter)
}
