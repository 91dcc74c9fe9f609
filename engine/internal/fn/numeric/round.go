package numeric

import (
	"math"
	"math/big"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// rounding is ROUND, TRUNCATE, FLOOR or CEIL.
type rounding struct {
	name  string
	mode  types.Rounding
	whole func(float64) float64
}

func init() {
	round, truncate := rounding{"round", types.HalfAway, math.RoundToEven}, rounding{"truncate", types.TowardZero, math.Trunc}
	floor, ceil := rounding{"floor", types.Down, math.Floor}, rounding{"ceil", types.Up, math.Ceil}
	fn.Register(&fn.Func{Name: round.name, MinArgs: 1, MaxArgs: 2, Unrounded: true, Scalar: round.bindPlaces})
	fn.Register(&fn.Func{Name: truncate.name, MinArgs: 2, MaxArgs: 2, Unrounded: true, Scalar: truncate.bindPlaces})
	fn.Register(&fn.Func{Name: floor.name, MinArgs: 1, MaxArgs: 1, Unrounded: true, Scalar: floor.bindWhole})
	fn.Register(&fn.Func{Name: ceil.name, Aliases: []string{"ceiling"}, MinArgs: 1, MaxArgs: 1, Unrounded: true, Scalar: ceil.bindWhole})
}

func (r rounding) bindWhole(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	t := operand(args[0].Type)
	if t.Kind == column.Float {
		return ofDoubles{name: r.name, one: r.whole}.bind(1), nil
	}
	s := &fn.Scalar{Type: t, Params: []types.Type{t}}
	if whole, _ := t.Digits(); t.Kind == column.Decimal {
		if s.Type = types.Integer(whole + 1); whole >= column.MaxNarrowPrecision {
			s.Type = types.Decimal(whole+1, 0)
		}
	}
	if s.New = r.to(0, t, s.Type).kernel; r.mode == types.Down {
		s.Keeps = func(_ int, want int64) int64 {
			if want%types.Second == 0 {
				return want
			}
			return types.Second
		}
	}
	return s, nil
}

// mostPlaces is more digits than any number has on either side of its point.
const mostPlaces = 400

func clampPlaces(places int64) int { return int(min(max(places, -mostPlaces), mostPlaces)) }

func (r rounding) bindPlaces(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	t, places, fixed := operand(args[0].Type), 0, true
	if len(args) == 2 {
		var v column.Value
		v, fixed = args[1].As(env, types.BigInt)
		places = clampPlaces(v.Int)
	}
	s := &fn.Scalar{Type: t, Params: []types.Type{t, types.BigInt}[:len(args)]}
	whole, scale := t.Digits()
	if scale -= int(args[0].Hidden); t.Kind == column.Decimal {
		places = min(places, scale)
	}
	switch t.Kind {
	case column.Float:
		s.New = r.floatKernel
		return s, nil
	case column.Int:
		s.Type = types.Integer(whole + 1)
	case column.Decimal:
		if s.Type = types.Decimal(whole+1, scale); fixed {
			s.Type = types.Decimal(whole+1, min(scale, places))
		}
	}
	if fixed {
		s.New = r.to(places, t, s.Type).kernel
		return s, nil
	}
	s.New = exact{name: r.name, result: s.Type, wide: func(x *big.Int, args []*column.Vector, i int) *big.Int {
		return r.ofBig(x, min(clampPlaces(args[1].IntAt(i)), scale), t, s.Type)
	}}.kernel
	return s, nil
}

// shifts returns the digits by which a count of from is shifted to have just so many
// places, and then to be a count of result.
func shifts(places int, from, result types.Type) (down, up int) {
	places = min(places, int(from.Scale))
	return places - int(from.Scale), int(result.Scale) - places
}

func (r rounding) ofBig(x *big.Int, places int, from, result types.Type) *big.Int {
	down, up := shifts(places, from, result)
	return types.ShiftBig(types.ShiftBig(x, down, r.mode), up, r.mode)
}

// to returns the rounding to a fixed number of places.
func (r rounding) to(places int, from, result types.Type) exact {
	f := exact{name: r.name, result: result, wide: func(x *big.Int, _ []*column.Vector, _ int) *big.Int { return r.ofBig(x, places, from, result) }}
	down, up := shifts(places, from, result)
	if -down > column.MaxNarrowPrecision || up > column.MaxNarrowPrecision {
		return f
	}
	// A division cuts towards zero, so each sign has what to add to the size first.
	unit, factor := types.Pow10(-down), types.Pow10(up)
	var above, below int64
	switch r.mode {
	case types.HalfAway:
		above, below = unit/2, unit/2
	case types.Up:
		above = unit - 1
	case types.Down:
		below = unit - 1
	}
	f.narrow = func(out, in []int64) bool {
		if unit == 1 && factor == 1 {
			copy(out, in)
			return true
		}
		var wrapped int64
		for i, x := range in {
			sign := x >> 63
			moved := x + above&^sign - below&sign
			wrapped |= moved ^ x
			out[i] = moved / unit * factor
		}
		return wrapped >= 0
	}
	return f
}

func (r rounding) floatKernel(*fn.Env) fn.Kernel {
	var out fn.Result
	var floats []float64
	var ints []int64
	return func(n int, args []*column.Vector) (*column.Vector, error) {
		values, xs := out.Floats(n, args...), args[0].Floats(&floats)
		if len(args) == 1 {
			for i := range values {
				values[i] = r.whole(xs[i])
			}
			return out.Vector(), nil
		}
		for i, places := range args[1].Ints(&ints)[:len(values)] {
			if values[i] = r.ofFloat(xs[i], clampPlaces(places)); math.IsInf(values[i], 0) && !out.Vector().IsNull(i) {
				return nil, types.OutOfRange("DOUBLE", spell(r.name, args, i))
			}
		}
		return out.Vector(), nil
	}
}

func (r rounding) ofFloat(f float64, places int) float64 {
	unit := math.Pow10(max(places, -places))
	switch {
	case places < 0 && math.IsInf(unit, 0):
		return 0
	case places < 0:
		return r.whole(f/unit) * unit
	case math.IsInf(f*unit, 0) || math.IsInf(unit, 0):
		return f
	}
	return r.whole(f*unit) / unit
}
