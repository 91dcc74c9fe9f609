package clock

import (
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/engine/internal/zone"
	"github.com/sketchsql/sketchsql/internal/column"
)

func init() {
	register("date_add", 2, 3, bindShift(1), "adddate")
	register("date_sub", 2, 3, bindShift(-1), "subdate")
	register("timestampdiff", 3, 3, bindTimestampDiff)
	register("datediff", 2, 2, bindDateDiff)
}

// shift adds an interval. Its arguments are a time and an amount.
type shift struct {
	unit
	sign int64
}

func bindShift(sign int64) binder {
	return func(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
		s := shift{unit: units["day"], sign: sign}
		if len(args) == 3 {
			var err error
			if s.unit, err = unitOf(env, args[2]); err != nil {
				return nil, err
			}
		}
		return s.bind(env, args), nil
	}
}

func (s shift) bind(env *fn.Env, args []fn.Arg) *fn.Scalar {
	from, by := args[0].Type, args[1]
	fraction := int(from.Fraction)
	if s.name == "second" {
		fraction = max(fraction, secondsFraction(by))
	} else if !s.months && s.finest() == 1 {
		fraction = types.MaxFraction
	}
	out := &fn.Scalar{Type: types.DateTime(fraction), Params: make([]types.Type, len(args))}
	out.Params[0], out.Params[1] = wall(from), s.param(by.Type)
	switch {
	case !from.IsTemporal():
		// Only the value says whether it has a time of day.
		out.Type, out.Costly = textType(env, momentLength), true
		out.New = toText(out.Type, s.ofText(from))
		return out
	case from.Kind == column.Date && s.wholeDays():
		out.Type = types.Date
	case from.Kind == column.Time && (s.months || s.fields[0] >= types.Day && s.name != "day_microsecond"):
		out.Params[0] = types.DateTime(int(from.Fraction))
	case from.Kind == column.Time:
		out.Type = types.Time(fraction)
	}
	add := s.adder(out.Params[0].Kind, out.Type.Kind)
	// A shift by whole steps moves buckets of that step onto each other.
	step := s.finest()
	if s.name == "second" && !by.Type.IsInteger() {
		step = 1
	}
	if amount, ok := s.constant(env, by); ok {
		step = amount
		out.New = ofOne(out.Type, 0, func(r *run) func(int64) int64 {
			return func(x int64) int64 { return add(r, x, amount) }
		})
	} else {
		out.New = ofRows(out.Type, func(r *run) func([]*column.Vector, int) int64 {
			return func(args []*column.Vector, i int) int64 {
				if amount := s.amountAt(args[1], i); amount != null {
					return add(r, args[0].IntAt(i), amount)
				}
				return null
			}
		})
	}
	if s.months {
		step = types.Day
	}
	out.Keeps = func(i int, want int64) int64 {
		if i != 0 || from.Kind == column.Time {
			return 1
		}
		return zone.CommonStep(zone.CommonStep(want, step), types.Day)
	}
	return out
}

// constant returns the amount, if it is the same for every row and well formed.
func (s shift) constant(env *fn.Env, by fn.Arg) (int64, bool) {
	v, ok := by.As(env, s.param(by.Type))
	if !ok {
		return 0, false
	}
	one := column.NewBuilder(v.Type)
	one.Append(v)
	amount := s.amountAt(one.Vector(), 0)
	return amount, amount != null
}

// adder returns the function that shifts a value of one kind, and gives one of another.
func (s shift) adder(from, to column.Kind) func(r *run, x, amount int64) int64 {
	sign, months := s.sign, s.months
	if to == column.Time {
		return func(r *run, x, amount int64) int64 {
			if x += sign * amount; max(x, -x) > types.MaxTime {
				return r.overflow("time")
			}
			return x
		}
	}
	return func(r *run, x, amount int64) int64 {
		if x = microsOf(from, x); !types.InRange(x) {
			return null
		}
		ok := true
		if months {
			var date int64
			date, ok = addMonths(types.DayOf(x), sign*amount)
			x = date*types.Day + types.TimeOf(x)
		} else {
			x += sign * amount
		}
		switch {
		case !ok || !types.InRange(x):
			return r.overflow("datetime")
		case to == column.Date:
			return types.DayOf(x)
		}
		return x
	}
}

func (s shift) ofText(from types.Type) func(r *run) func([]byte, []*column.Vector, int) []byte {
	add := s.adder(column.DateTime, column.DateTime)
	return func(r *run) func([]byte, []*column.Vector, int) []byte {
		read := r.reader(from)
		return func(dst []byte, args []*column.Vector, i int) []byte {
			m, amount := read.date(args[0].Value(i)), s.amountAt(args[1], i)
			if m.kind == column.Null || amount == null {
				return nil
			}
			if m.micros = add(r, m.micros, amount); m.micros == null {
				return nil
			}
			if !s.wholeDays() {
				m.kind = column.DateTime
			}
			return m.appendTo(dst)
		}
	}
}

// plainUnit is unitOf for a function that takes no unit of several fields.
func plainUnit(env *fn.Env, arg fn.Arg) (unit, error) {
	u, err := unitOf(env, arg)
	if len(u.fields) > 1 {
		return u, badUnit("TIMESTAMPDIFF does not take the unit %s", u.name)
	}
	return u, err
}

func bindTimestampDiff(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	u, err := plainUnit(env, args[0])
	if err != nil {
		return nil, err
	}
	a, b, worth := dateParam(args[1].Type), dateParam(args[2].Type), u.finest()
	return &fn.Scalar{Type: types.BigInt, Params: []types.Type{{}, a, b}, New: ofTwo(types.BigInt, 1, func(_ *run, from, to int64) int64 {
		switch from, to = microsOf(a.Kind, from), microsOf(b.Kind, to); {
		case !types.InRange(from) || !types.InRange(to):
			return null
		case u.months:
			return monthsBetween(from, to) / worth
		}
		return (to - from) / worth
	})}, nil
}

func bindDateDiff(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	a, b, result := dateParam(args[0].Type), dateParam(args[1].Type), types.Integer(8)
	return &fn.Scalar{Type: result, Params: []types.Type{a, b}, Keeps: func(int, int64) int64 { return types.Day },
		New: ofTwo(result, 0, func(_ *run, x, y int64) int64 {
			if x, y = dayOf(a.Kind, x), dayOf(b.Kind, y); min(x, y) < types.MinDate {
				return null
			}
			return dayNumber(x) - dayNumber(y)
		})}, nil
}
