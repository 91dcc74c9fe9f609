// Package clock has the entries of MySQL's date and time functions.
//
// Kernels work on days and microseconds. A function of a wall clock has a TIMESTAMP
// cast to DATETIME first, so only the few that are about instants know of zones.
package clock

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

type binder = func(env *fn.Env, args []fn.Arg) (*fn.Scalar, error)

func register(name string, least, most int, bind binder, aliases ...string) {
	fn.Register(&fn.Func{Name: name, Aliases: aliases, MinArgs: least, MaxArgs: most, Scalar: bind})
}

// wall returns the Param that makes a wall clock of a TIMESTAMP, and leaves any other type.
func wall(t types.Type) types.Type {
	if t.Kind == column.Timestamp {
		return types.DateTime(int(t.Fraction))
	}
	return t
}

// dateParam returns the Param of an argument that is read as a date, perhaps with a time.
func dateParam(t types.Type) types.Type {
	if t.HasDate() {
		return wall(t)
	}
	return types.DateTime(types.MaxFraction)
}

// timeParam returns the Param of an argument that is read as a TIME or as a time of day.
func timeParam(t types.Type) types.Type {
	if t.IsTemporal() {
		return wall(t)
	}
	return types.Time(types.MaxFraction)
}

// dayOf returns the date of a value of a dateParam.
func dayOf(kind column.Kind, x int64) int64 {
	if kind == column.Date {
		return x
	}
	return types.DayOf(x)
}

// microsOf returns a value of a dateParam as a DATETIME.
func microsOf(kind column.Kind, x int64) int64 {
	if kind == column.Date {
		return x * types.Day
	}
	return x
}

// timeOf returns a value of a timeParam as a TIME.
func timeOf(kind column.Kind, x int64) int64 {
	switch kind {
	case column.Time:
		return x
	case column.Date:
		return 0
	}
	return types.TimeOf(x)
}

// keeps returns the Keeps of a function that reads argument arg only down to a step.
func keeps(arg int, step int64) func(int, int64) int64 {
	return func(i int, _ int64) int64 {
		if i == arg {
			return step
		}
		return 1
	}
}

// textType returns the type of a text that a function spells.
func textType(env *fn.Env, length int64) types.Type {
	t := types.Text(length, env.Collation)
	t.Coercibility = types.Coercible
	return t
}

// constantText returns an argument as a text, if it is a constant other than NULL.
func constantText(env *fn.Env, arg fn.Arg) (string, bool) {
	v, ok := arg.As(env, types.LongText)
	return string(v.Bytes), ok
}

func variable[T any](env *fn.Env, name string) (value T, err error) {
	err = env.Session(func(ctx *sql.Context) error {
		v, err := ctx.GetSessionVariable(ctx, name)
		value, _ = v.(T)
		return err
	})
	return value, err
}
