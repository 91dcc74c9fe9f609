package clock

import (
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/engine/internal/zone"
	"github.com/sketchsql/sketchsql/internal/column"
)

// datePart is a function of a date.
type datePart struct {
	result types.Type
	of     func(date int64) int64
}

// ofReal makes a function NULL for the zero date.
func ofReal(f func(date int64) int64) func(int64) int64 {
	return func(date int64) int64 {
		if date < types.MinDate {
			return null
		}
		return f(date)
	}
}

var dateParts = map[string]datePart{
	"year":       {types.Integer(4), func(d int64) int64 { y, _, _ := types.Civil(d); return int64(y) }},
	"quarter":    {types.Integer(1), func(d int64) int64 { _, m, _ := types.Civil(d); return int64(m+2) / 3 }},
	"month":      {types.Integer(2), func(d int64) int64 { _, m, _ := types.Civil(d); return int64(m) }},
	"day":        {types.Integer(2), func(d int64) int64 { _, _, day := types.Civil(d); return int64(day) }},
	"dayofyear":  {types.Integer(3), ofReal(dayOfYear)},
	"dayofweek":  {types.Integer(1), ofReal(func(d int64) int64 { return weekday(d) + 1 })},
	"weekday":    {types.Integer(1), ofReal(func(d int64) int64 { return (weekday(d) + 6) % 7 })},
	"weekofyear": weekPart(3),
	"to_days":    {types.Integer(7), ofReal(dayNumber)},
	"last_day":   {types.Date, ofReal(lastDay)},
	"date":       {types.Date, func(d int64) int64 { return d }},
}

func weekPart(mode int64) datePart {
	return datePart{types.Integer(2), ofReal(func(d int64) int64 { _, week := weekOf(d, mode); return week })}
}

// clockPart is a part of a time of day.
type clockPart struct {
	name string
	// unit is its worth, base how many of it make the part before, and digits its room in EXTRACT.
	unit, base int64
	digits     int
}

var clockParts = []clockPart{{"hour", types.Hour, 1 << 30, 2}, {"minute", types.Minute, 60, 2}, {"second", types.Second, 60, 2}, {"microsecond", 1, 1e6, 6}}

func init() {
	for name, part := range dateParts {
		bind := part.bind
		if name == "year" || name == "quarter" || name == "month" || name == "day" {
			bind = part.bindField
		}
		var aliases []string
		if name == "day" {
			aliases = []string{"dayofmonth"}
		}
		register(name, 1, 1, func(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) { return bind(args, 0), nil }, aliases...)
	}
	for _, p := range clockParts {
		register(p.name, 1, 1, func(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
			return ofTime(args, 0, types.Integer(p.digits+1), p.unit, func(t int64) int64 { return max(t, -t) / p.unit % p.base }), nil
		})
	}
	register("time", 1, 1, func(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
		return converts(types.Time(args[0].Fraction())), nil
	})
	register("datetime", 1, 1, func(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
		return converts(types.DateTime(args[0].Fraction())), nil
	})
	register("time_to_sec", 1, 1, func(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
		s := ofTime(args, 0, types.Integer(7), types.Second, func(t int64) int64 { return t / types.Second })
		s.Keeps = keepsSeconds
		return s, nil
	})
	register("to_seconds", 1, 1, bindToSeconds)
	register("week", 1, 2, bindWeek)
	register("yearweek", 1, 2, bindYearWeek)
	register("extract", 2, 2, bindExtract)
}

// bind makes p a function of argument arg.
func (p datePart) bind(args []fn.Arg, arg int) *fn.Scalar {
	params := make([]types.Type, arg+1)
	params[arg] = dateParam(args[arg].Type)
	kind := params[arg].Kind
	return &fn.Scalar{Type: p.result, Params: params, Keeps: keeps(arg, types.Day), New: pure(p.result, arg, func(x int64) int64 {
		return p.of(dayOf(kind, x))
	})}
}

// bindField is bind for a year, a month or a day. The number 0 has those too, although it is no date.
func (p datePart) bindField(args []fn.Arg, arg int) *fn.Scalar {
	if !args[arg].Type.IsInteger() {
		return p.bind(args, arg)
	}
	return &fn.Scalar{Type: p.result, New: ofOne(p.result, arg, func(r *run) func(int64) int64 {
		return func(n int64) int64 {
			m, ok := types.NumberToDateTime(n)
			if !ok && n != 0 {
				return r.complain(types.ErrTruncated, "Incorrect datetime value: '%d'", n)
			}
			return p.of(types.DayOf(m.Micros))
		}
	})}
}

// ofTime binds a function that reads argument arg as a TIME, down to a step.
func ofTime(args []fn.Arg, arg int, result types.Type, step int64, f func(micros int64) int64) *fn.Scalar {
	params := make([]types.Type, arg+1)
	params[arg] = timeParam(args[arg].Type)
	kind := params[arg].Kind
	s := &fn.Scalar{Type: result, Params: params, New: pure(result, arg, func(x int64) int64 { return f(timeOf(kind, x)) })}
	if kind != column.Time { // which may be negative, and is then cut towards zero
		s.Keeps = keeps(arg, step)
	}
	return s
}

// converts binds a function that only casts its argument.
func converts(t types.Type) *fn.Scalar {
	return &fn.Scalar{Type: t, Params: []types.Type{t}, Keeps: func(_ int, want int64) int64 { return want }, New: func(*fn.Env) fn.Kernel {
		return func(_ int, args []*column.Vector) (*column.Vector, error) { return args[0], nil }
	}}
}

// keepsSeconds is the Keeps of a count of whole seconds since some midnight.
func keepsSeconds(_ int, want int64) int64 {
	if want%types.Second != 0 {
		return types.Second
	}
	return zone.CommonStep(want, types.Day)
}

func bindToSeconds(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	param, result := dateParam(args[0].Type), types.Integer(12)
	return &fn.Scalar{Type: result, Params: []types.Type{param}, Keeps: keepsSeconds, New: pure(result, 0, func(x int64) int64 {
		if x = microsOf(param.Kind, x); !types.InRange(x) {
			return null
		}
		return dayNumber(types.DayOf(x))*(types.Day/types.Second) + types.TimeOf(x)/types.Second
	})}, nil
}

// defaultWeek binds the week of argument arg by default_week_format. With that at its
// default, the week depends on the row alone, so that a view may keep it.
func defaultWeek(env *fn.Env, args []fn.Arg, arg int) (*fn.Scalar, error) {
	mode, err := variable[int64](env, "default_week_format")
	s := weekPart(mode&7).bind(args, arg)
	if mode != 0 {
		s.Depends = fn.OnStatement
	}
	return s, err
}

func bindWeek(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	if len(args) == 1 {
		return defaultWeek(env, args, 0)
	}
	return withMode(args, types.Integer(2), func(date, mode int64) int64 {
		_, week := weekOf(date, mode)
		return week
	}), nil
}

func bindYearWeek(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	return withMode(args, types.Integer(6), func(date, mode int64) int64 {
		year, week := weekOf(date, mode|2)
		return int64(year)*100 + week
	}), nil
}

// withMode binds a function of a date and of a mode of WEEK, which is 0 if it is absent or NULL.
func withMode(args []fn.Arg, result types.Type, f func(date, mode int64) int64) *fn.Scalar {
	param := dateParam(args[0].Type)
	s := &fn.Scalar{Type: result, Params: []types.Type{param, types.BigInt}[:len(args)], TakesNull: true, Keeps: keeps(0, types.Day)}
	s.New = func(env *fn.Env) fn.Kernel {
		var modes *column.Vector
		kernel := ofRows(result, func(*run) func([]*column.Vector, int) int64 {
			return func(args []*column.Vector, i int) int64 {
				date, mode := dayOf(param.Kind, args[0].IntAt(i)), int64(0)
				if date < types.MinDate {
					return null
				}
				if modes != nil && !modes.IsNull(i) {
					mode = modes.IntAt(i) & 7
				}
				return f(date, mode)
			}
		})(env)
		return func(n int, args []*column.Vector) (*column.Vector, error) {
			if len(args) == 2 {
				modes = args[1]
			}
			return kernel(n, args[:1])
		}
	}
	return s
}

func bindExtract(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	u, err := unitOf(env, args[0])
	switch {
	case err != nil:
		return nil, err
	case u.name == "week":
		return defaultWeek(env, args, 1)
	case u.name == "year_month":
		return datePart{types.Integer(6), func(d int64) int64 { y, m, _ := types.Civil(d); return int64(y*100 + m) }}.bindField(args, 1), nil
	case u.wholeDays():
		return dateParts[u.name].bindField(args, 1), nil
	}
	parts, result := clockParts, types.Integer(14)
	withDay := strings.HasPrefix(u.name, "day_")
	for !withDay && parts[0].unit != u.fields[0] {
		parts = parts[1:]
	}
	for parts[len(parts)-1].unit != u.finest() {
		parts = parts[:len(parts)-1]
	}
	// digits joins the parts, as in 23 59 58 for HOUR_SECOND.
	digits := func(n, micros int64) int64 {
		for _, p := range parts {
			n = n*types.Pow10(p.digits) + max(micros, -micros)/p.unit%p.base
		}
		return n * (micros>>63 | 1)
	}
	from := args[1].Type
	if !withDay || from.Kind == column.Time {
		return ofTime(args, 1, result, u.finest(), func(micros int64) int64 { return digits(0, micros) }), nil
	}
	return &fn.Scalar{Type: result, Params: []types.Type{{}, wall(from)}, Keeps: keeps(1, u.finest()),
		New: ofRows(result, func(r *run) func([]*column.Vector, int) int64 {
			read := r.reader(from)
			return func(args []*column.Vector, i int) int64 {
				switch m := read.dateOrTime(args[1].Value(i)); m.kind {
				case column.Null:
					return null
				case column.Time:
					return digits(0, m.micros)
				default:
					_, _, day := types.Civil(types.DayOf(m.micros))
					return digits(int64(day), types.TimeOf(m.micros))
				}
			}
		})}, nil
}
