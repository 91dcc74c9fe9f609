package clock

import (
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

func init() {
	registerOfInts("makedate", types.Date, makeDate)
	registerOfInts("period_add", types.BigInt, func(r *run, period, n int64) int64 {
		months := periodMonths(r, "period_add", period) + n
		if months <= 0 {
			return 0
		}
		return int64(types.FullYear(int(months/12)))*100 + months%12 + 1
	})
	registerOfInts("period_diff", types.BigInt, func(r *run, a, b int64) int64 {
		return periodMonths(r, "period_diff", a) - periodMonths(r, "period_diff", b)
	})
	register("from_days", 1, 1, func(*fn.Env, []fn.Arg) (*fn.Scalar, error) {
		return &fn.Scalar{Type: types.Date, Params: []types.Type{types.BigInt}, New: ofOne(types.Date, 0, fromDays)}, nil
	})
	register("maketime", 3, 3, bindMakeTime)
	register("sec_to_time", 1, 1, func(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
		t := types.Time(secondsFraction(args[0]))
		return &fn.Scalar{Type: t, Params: []types.Type{secondsParam(args[0].Type)}, New: ofRows(t, func(r *run) func([]*column.Vector, int) int64 {
			return func(args []*column.Vector, i int) int64 { return r.clamp(secondsAt(args[0], i, types.HalfAway)) }
		})}, nil
	})
	register("timediff", 2, 2, bindTimeDiff)
	register("addtime", 2, 2, addTime{sign: 1}.bind)
	register("subtime", 2, 2, addTime{sign: -1}.bind)
	register("timestamp", 1, 2, func(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
		if len(args) == 1 {
			return converts(types.DateTime(args[0].Fraction())), nil
		}
		return addTime{sign: 1, toDate: true}.bind(env, args)
	})
}

func registerOfInts(name string, result types.Type, f func(r *run, x, y int64) int64) {
	register(name, 2, 2, func(*fn.Env, []fn.Arg) (*fn.Scalar, error) {
		return &fn.Scalar{Type: result, Params: []types.Type{types.BigInt, types.BigInt}, New: ofTwo(result, 0, f)}, nil
	})
}

func makeDate(_ *run, year, day int64) int64 {
	if year < 0 || year > 9999 || day < 1 || day > types.MaxDate-types.MinDate {
		return null
	}
	if date := types.DateOf(types.FullYear(int(year)), 1, int(day)); date <= types.MaxDate {
		return date
	}
	return null
}

func fromDays(r *run) func(int64) int64 {
	return func(n int64) int64 {
		switch {
		case n < 366:
			return types.ZeroDate
		case n > types.MaxDate+epochDay:
			return r.overflow("from_days")
		}
		return n - epochDay
	}
}

// periodMonths reads YYMM or YYYYMM.
func periodMonths(r *run, function string, period int64) int64 {
	if (period <= 0 || period%100 < 1 || period%100 > 12) && r.err == nil {
		r.err = mysql.NewSQLError(mysql.ERWrongArguments, mysql.SSUnknownSQLState, "Incorrect arguments to %s: %d is not YYMM or YYYYMM", function, period)
	}
	return int64(types.FullYear(int(period/100)))*12 + period%100 - 1
}

func bindMakeTime(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	t := types.Time(secondsFraction(args[2]))
	return &fn.Scalar{Type: t, Params: []types.Type{types.BigInt, types.BigInt, secondsParam(args[2].Type)},
		New: ofRows(t, func(r *run) func([]*column.Vector, int) int64 {
			return func(args []*column.Vector, i int) int64 {
				hours, minutes, cut := args[0].IntAt(i), args[1].IntAt(i), secondsAt(args[2], i, types.Down)
				if minutes < 0 || minutes > 59 || cut < 0 || cut >= types.Minute {
					return null
				}
				rest := minutes*types.Minute + secondsAt(args[2], i, types.HalfAway)
				return r.clamp(times(hours, types.Hour) + (hours>>63|1)*rest)
			}
		})}, nil
}

// bindTimeDiff gives NULL for two moments that are not of one kind.
func bindTimeDiff(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	a, b, t := wall(args[0].Type), wall(args[1].Type), types.Time(max(args[0].Fraction(), args[1].Fraction()))
	read := reader.dateOrTime
	if (a.HasDate() || b.HasDate()) && a.Kind != column.Time && b.Kind != column.Time {
		read = reader.date
	}
	return &fn.Scalar{Type: t, Params: []types.Type{a, b}, New: ofRows(t, func(r *run) func([]*column.Vector, int) int64 {
		left, right := r.reader(a), r.reader(b)
		return func(args []*column.Vector, i int) int64 {
			x, y := read(left, args[0].Value(i)), read(right, args[1].Value(i))
			if x.kind == column.Null || x.kind != y.kind {
				return null
			}
			return r.clamp(x.micros - y.micros)
		}
	})}, nil
}

// addTime is ADDTIME or SUBTIME, or with toDate TIMESTAMP.
type addTime struct {
	sign   int64
	toDate bool
}

func (f addTime) bind(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	a, b, fraction := wall(args[0].Type), wall(args[1].Type), max(args[0].Fraction(), args[1].Fraction())
	if f.toDate {
		a = dateParam(a)
	}
	if b.HasDate() {
		b = types.Time(int(b.Fraction))
	}
	s := &fn.Scalar{Type: types.DateTime(fraction), Params: []types.Type{a, b}}
	switch {
	case a.Kind == column.Time:
		s.Type = types.Time(fraction)
	case !a.HasDate():
		s.Type = textType(env, momentLength)
		s.New = toText(s.Type, func(r *run) func([]byte, []*column.Vector, int) []byte {
			sum := f.summer(r, a, b)
			return func(dst []byte, args []*column.Vector, i int) []byte { return sum(args, i).appendTo(dst) }
		})
		return s, nil
	}
	s.New = ofRows(s.Type, func(r *run) func([]*column.Vector, int) int64 {
		sum := f.summer(r, a, b)
		return func(args []*column.Vector, i int) int64 {
			if m := sum(args, i); m.kind != column.Null {
				return m.micros
			}
			return null
		}
	})
	return s, nil
}

func (f addTime) summer(r *run, a, b types.Type) func([]*column.Vector, int) moment {
	left, right := r.reader(a), r.reader(b)
	return func(args []*column.Vector, i int) moment {
		x, by := left.dateOrTime(args[0].Value(i)), right.dateOrTime(args[1].Value(i))
		switch sum := x.micros + f.sign*by.micros; {
		case x.kind == column.Null || by.kind != column.Time:
		case x.kind == column.Time:
			return moment{r.clamp(sum), column.Time}
		case types.InRange(sum):
			return moment{sum, column.DateTime}
		default:
			r.overflow("add_time")
		}
		return moment{}
	}
}
