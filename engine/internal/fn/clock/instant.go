package clock

import (
	"time"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/engine/internal/zone"
	"github.com/sketchsql/sketchsql/internal/column"
)

// endOfUnix is the end of what MySQL converts between zones, in the year 3001.
const endOfUnix = 32536771200 * types.Second

// errTooBigPrecision is MySQL's ER_TOO_BIG_PRECISION.
const errTooBigPrecision = 1426

// reading is a function that reads the clock.
type reading struct {
	name    string
	kind    column.Kind
	utc     bool
	running bool // it gives the time of the call, and not the start of the statement
	aliases []string
}

func init() {
	for _, r := range []reading{
		{name: "now", kind: column.DateTime, aliases: []string{"current_timestamp", "localtime", "localtimestamp"}},
		{name: "statement instant", kind: column.Timestamp, utc: true},
		{name: "sysdate", kind: column.DateTime, running: true},
		{name: "curdate", kind: column.Date, aliases: []string{"current_date"}},
		{name: "curtime", kind: column.Time, aliases: []string{"current_time"}},
		{name: "utc_timestamp", kind: column.DateTime, utc: true},
		{name: "utc_date", kind: column.Date, utc: true},
		{name: "utc_time", kind: column.Time, utc: true},
	} {
		most := 1
		if r.kind == column.Date {
			most = 0
		}
		register(r.name, 0, most, r.bind, r.aliases...)
	}
	register("unix_timestamp", 0, 1, bindUnixTimestamp)
	register("from_unixtime", 1, 2, bindFromUnixTime)
	register("convert_tz", 3, 3, bindConvertZone)
}

func (c reading) bind(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	fraction := 0
	if len(args) == 1 {
		v, ok := args[0].As(env, types.BigInt)
		if fraction = int(v.Int); !ok || v.Int < 0 || v.Int > types.MaxFraction {
			return nil, mysql.NewSQLError(errTooBigPrecision, mysql.SSClientError, "the precision of %s must be a number from 0 to %d", c.name, types.MaxFraction)
		}
	}
	t := map[column.Kind]types.Type{
		column.Date: types.Date, column.Time: types.Time(fraction), column.DateTime: types.DateTime(fraction), column.Timestamp: types.Timestamp(fraction),
	}[c.kind]
	s, loc := &fn.Scalar{Type: t, Depends: fn.OnStatement}, env.Zone
	if c.running {
		s.Depends = fn.OnChance
	}
	if c.utc {
		loc = time.UTC
	}
	s.New = ofRows(t, func(r *run) func([]*column.Vector, int) int64 {
		clock := zone.NewClock(loc)
		return func([]*column.Vector, int) int64 {
			now := r.env.Now
			if c.running {
				now = time.Now()
			}
			x := clock.Wall(now.UnixMicro())
			switch x = types.FloorDiv(x, t.Resolution()) * t.Resolution(); c.kind {
			case column.Date:
				return types.DayOf(x)
			case column.Time:
				return types.TimeOf(x)
			}
			return x
		}
	})
	return s, nil
}

// bindUnixTimestamp gives zero for what is no date, or is outside Unix time.
func bindUnixTimestamp(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	t := types.Integer(11)
	if len(args) == 0 {
		return &fn.Scalar{Type: t, Depends: fn.OnStatement, New: ofRows(t, func(r *run) func([]*column.Vector, int) int64 {
			return func([]*column.Vector, int) int64 { return r.env.Now.Unix() }
		})}, nil
	}
	from, param := args[0].Type, types.Timestamp(args[0].Fraction())
	s, step := &fn.Scalar{Type: t}, param.Resolution()
	if param.Fraction > 0 {
		s.Type = types.Decimal(12, int(param.Fraction))
	}
	count := func(instant int64) int64 {
		switch {
		case instant < 0 || instant >= endOfUnix:
			return 0
		case step == types.Second: // dividing by a constant is quicker
			return instant / types.Second
		}
		return instant / step
	}
	if from.IsTemporal() {
		s.Params, s.New = []types.Type{param}, pure(s.Type, 0, count)
		s.Keeps = func(_ int, want int64) int64 {
			if want%step != 0 {
				return step
			}
			return zone.CommonStep(want, types.Day)
		}
		return s, nil
	}
	s.Depends, s.New = fn.OnZone, ofRows(s.Type, func(r *run) func([]*column.Vector, int) int64 {
		read, toInstant := r.reader(from), r.env.Conversion(from, param)
		toInstant.Zone = env.Zone
		return func(args []*column.Vector, i int) int64 {
			return count(read.convert(toInstant, args[0].Value(i), column.DateTime).micros)
		}
	})
	return s, nil
}

func bindFromUnixTime(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	s := &fn.Scalar{Type: types.DateTime(secondsFraction(args[0])), Params: []types.Type{secondsParam(args[0].Type)}, Depends: fn.OnZone}
	newWall := func(*run) func([]*column.Vector, int) int64 {
		clock := zone.NewClock(env.Zone)
		return func(args []*column.Vector, i int) int64 {
			if instant := secondsAt(args[0], i, types.HalfAway); instant >= 0 && instant < endOfUnix {
				return clock.Wall(instant)
			}
			return null
		}
	}
	if len(args) == 1 {
		s.New = ofRows(s.Type, newWall)
		return s, nil
	}
	s.Type, s.Params = formattedType(env, args[1]), append(s.Params, types.LongText)
	s.New = toText(s.Type, func(r *run) func([]byte, []*column.Vector, int) []byte {
		wallAt := newWall(r)
		return func(dst []byte, args []*column.Vector, i int) []byte {
			if x := wallAt(args, i); x != null {
				return appendDateTime(dst, args[1].BytesAt(i), x)
			}
			return nil
		}
	})
	return s, nil
}

// namedClock is the clock of the zone that was named last.
type namedClock struct {
	name  string
	clock *zone.Clock
}

func (c *namedClock) of(name []byte) *zone.Clock {
	if string(name) != c.name {
		c.name, c.clock = string(name), nil
		if loc, known := zone.Load(c.name); known {
			c.clock = zone.NewClock(loc)
		}
	}
	return c.clock
}

func bindConvertZone(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	t := types.DateTime(args[0].Fraction())
	s := &fn.Scalar{Type: t, Params: []types.Type{t, types.LongText, types.LongText}, Modern: true}
	step := types.Day
	for _, arg := range args[1:] {
		name, _ := constantText(env, arg)
		if loc, known := zone.Load(name); known {
			step = zone.CommonStep(step, zone.Step(loc))
		} else {
			step = 1
		}
	}
	s.Keeps = func(_ int, want int64) int64 { return zone.CommonStep(want, step) }
	s.New = ofRows(t, func(*run) func([]*column.Vector, int) int64 {
		var source, target namedClock
		return func(args []*column.Vector, i int) int64 {
			x, from, to := args[0].IntAt(i), source.of(args[1].BytesAt(i)), target.of(args[2].BytesAt(i))
			if from == nil || to == nil || !types.InRange(x) {
				return null
			}
			if instant := from.Instant(x); instant >= types.Second && instant < endOfUnix {
				return to.Wall(instant)
			}
			return x
		}
	})
	return s, nil
}
