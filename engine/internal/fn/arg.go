package fn

import (
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Arg is what is known of an argument when a call is bound, before it is cast.
type Arg struct {
	Type types.Type
	// Const is its value, if that is the same throughout the statement.
	Const *column.Value
	// Hidden is how many of its last digits are those of a quotient that MySQL does not show.
	Hidden uint8
}

// Types lists the types of args.
func Types(args []Arg) []types.Type {
	out := make([]types.Type, len(args))
	for i, a := range args {
		out[i] = a.Type
	}
	return out
}

// As returns a constant argument as the kernel will see it after a cast to t, with no warning.
// It reports false if the argument is not constant, or is then NULL.
func (a Arg) As(env *Env, t types.Type) (column.Value, bool) {
	if a.Const == nil {
		return column.NullValue(t.Type), false
	}
	c := env.Conversion(a.Type, t)
	c.Complain = func(int, string, ...any) error { return nil }
	v, err := c.Apply(*a.Const)
	return v, err == nil && !v.Null
}

// Fraction returns the digits of a second that the argument has as a time.
func (a Arg) Fraction() int {
	switch t := a.Type; {
	case t.IsTemporal():
		return int(t.Fraction)
	case t.IsExact() || t.Kind == column.Null:
		return min(int(t.Scale), types.MaxFraction)
	case t.IsString() && a.Const != nil && !a.Const.Null:
		// A text such as 10:11:12.5 is a date too, with no fraction.
		time, isTime := types.ParseTime(a.Const.Bytes)
		if date, isDate := types.ParseDateTime(a.Const.Bytes); isDate && (!isTime || time.Cut) {
			return date.Fraction
		} else if isTime {
			return time.Fraction
		}
	}
	return types.MaxFraction
}
