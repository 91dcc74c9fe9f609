package operator

import (
	"math"
	"time"

	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/engine/internal/zone"
	"github.com/sketchsql/sketchsql/internal/column"
)

// The entries of casts. They are not in the registry, as a type is no argument.
var (
	implicitCast = &fn.Func{Name: "cast", MinArgs: 1, MaxArgs: 1}
	explicitCast = &fn.Func{Name: "convert", MinArgs: 1, MaxArgs: 1}
)

// Changes reports whether a cast changes anything that is held, or how it compares.
// See types.Conversion for explicit.
func Changes(from, to types.Type, explicit bool) bool {
	if from.Type != to.Type || from.Collation != to.Collation {
		return true
	}
	return from != to && (from.HasLabels() || to.HasLabels()) || !keepsBits(from, to, explicit)
}

// keepsBits reports whether each value of from is held as the value that it is cast to.
func keepsBits(from, to types.Type, explicit bool) bool {
	switch {
	case from.Form() == column.BytesForm && to.IsString():
		return !explicit || from.Collation.CharacterSet() == to.Collation.CharacterSet() &&
			from.Width() <= to.Width() && to.Wire != sqltypes.Binary
	case from.IsInteger() && to.IsInteger():
		return !explicit && (from.Kind == column.Int || to.Kind == column.Uint) || explicit && to.Wire != sqltypes.Year
	case to.Kind == column.Decimal:
		whole, scale := from.Digits()
		return (from.Kind == column.Int || from.Kind == column.Decimal) && scale == int(to.Scale) && whole+scale <= int(to.Precision)
	case from.Kind != to.Kind, explicit && to.Kind == column.Time:
		return false
	}
	return from.Fraction <= to.Fraction && (to.Wire != sqltypes.Float32 || from.Wire == sqltypes.Float32)
}

// Cast binds the cast of a value to a type.
func Cast(env *fn.Env, from, to types.Type, explicit bool) (*fn.Func, *fn.Scalar) {
	s := &fn.Scalar{Type: to, Op: fn.Cast, Depends: castDependence(from, to), New: func(env *fn.Env) fn.Kernel {
		return castKernel(env, from, to, explicit)
	}}
	if from.HasDate() && (to.Kind == column.Date || to.HasDate() && from.Fraction <= to.Fraction) {
		loc := time.UTC
		if s.Depends == fn.OnZone {
			loc = env.Zone
		}
		start, end := time.Unix(0, 0).In(loc).ZoneBounds()
		s.Modern = !start.IsZero() || !end.IsZero()
		s.Keeps = func(_ int, want int64) int64 {
			if to.Kind == column.Date {
				want = types.Day
			}
			if want == 1 {
				return 1
			}
			return zone.CommonStep(want, zone.Step(loc))
		}
	}
	if explicit {
		return explicitCast, s
	}
	return implicitCast, s
}

func castDependence(from, to types.Type) fn.Dependence {
	switch {
	case from.Kind == column.Null:
	case from.Kind == column.Time && (to.HasDate() || to.Wire == sqltypes.Year):
		return fn.OnStatement
	case (from.Kind == column.Timestamp) != (to.Kind == column.Timestamp):
		return fn.OnZone
	}
	return fn.OnRow
}

func castKernel(env *fn.Env, from, to types.Type, explicit bool) fn.Kernel {
	asInUTC := from
	if env.Zone == time.UTC && from.Kind >= column.DateTime && to.Kind >= column.DateTime {
		asInUTC.Kind = to.Kind
	}
	if keepsBits(asInUTC, to, explicit) {
		return relabel(to.Type)
	}
	c := env.Conversion(from, to)
	c.Explicit = explicit
	eachRow := fn.Each(env, to, func(args []*column.Vector, i int, out *column.Builder) error {
		x, err := c.Apply(args[0].Value(i))
		if err == nil {
			out.Append(x)
		}
		return err
	})
	loop := castLoopOf(env, from, to)
	if loop == nil {
		return eachRow
	}
	var out output
	return func(n int, args []*column.Vector) (*column.Vector, error) {
		if loop(out.ints(to.Type, n, args...), args[0]) {
			return &out.vector, nil
		}
		return eachRow(n, args)
	}
}

// relabel gives its argument another type.
func relabel(t column.Type) fn.Kernel {
	var out column.Vector
	var source, dict *column.Vector
	return func(_ int, args []*column.Vector) (*column.Vector, error) {
		if out = *args[0]; out.Type == t {
			return args[0], nil
		}
		if out.Type = t; out.Dict != nil {
			if out.Dict != source || dict.Len != source.Len {
				if out.Dict != source {
					source, dict = out.Dict, new(column.Vector)
				}
				*dict = *source
				dict.Type = t
			}
			out.Dict = dict
		}
		return &out, nil
	}
}

// castLoop writes the 8-byte words of v's values in another type. It reports false if
// some value needs more care.
type castLoop func(out []int64, v *column.Vector) bool

func castLoopOf(env *fn.Env, from, to types.Type) castLoop {
	switch {
	case to.Wire == sqltypes.Year || to.Wire == sqltypes.Float32:
	case from.IsExact() && to.IsExact():
		return rescale(int(to.Scale)-int(from.Scale), limitOf(to))
	case from.IsExact() && to.Kind == column.Float:
		return exactToFloat(int(from.Scale))
	case from.Kind == column.Float && to.IsInteger():
		return floatToInt()
	case from.Kind == column.Float && to.Kind == column.Decimal && to.Scale <= column.MaxNarrowPrecision:
		return floatToDecimal(int(to.Scale), limitOf(to))
	case from.HasDate() && (to.Kind == column.Date || to.HasDate() && from.Fraction <= to.Fraction):
		return amongDates(from.Kind, to.Kind, env.Zone)
	}
	return nil
}

// limitOf returns the greatest size of a count of t that fits an int64.
func limitOf(t types.Type) int64 {
	if t.Kind == column.Decimal && t.Form() == column.IntForm {
		return types.Pow10(int(t.Precision)) - 1
	}
	return math.MaxInt64
}
