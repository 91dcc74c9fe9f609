package clock

import (
	"math"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// null stands for NULL where a row's value is an int64. No function here gives that number.
const null = math.MinInt64

// errOverflow is MySQL's ER_DATETIME_FUNCTION_OVERFLOW.
const errOverflow = 1441

// run is what one kernel keeps. The function of a row leaves its error here.
type run struct {
	env *fn.Env
	err error
}

func (r *run) complain(code int, format string, args ...any) int64 {
	if r.err == nil {
		r.err = r.env.Complain(code, format, args...)
	}
	return null
}

func (r *run) overflow(field string) int64 {
	return r.complain(errOverflow, "Datetime function: %s field overflow", field)
}

// clamp returns the nearest TIME.
func (r *run) clamp(micros int64) int64 {
	nearest := min(max(micros, -types.MaxTime), types.MaxTime)
	if nearest != micros {
		r.complain(types.ErrTruncated, "Truncated incorrect time value: it is beyond 838:59:59")
	}
	return nearest
}

func (r *run) end(v *column.Vector) (*column.Vector, error) {
	err := r.err
	r.err = nil
	return v, err
}

// ofOne returns the New of a function from one argument of IntForm to another. f is given
// no NULL.
func ofOne(t types.Type, arg int, newF func(r *run) func(x int64) int64) func(*fn.Env) fn.Kernel {
	return func(env *fn.Env) fn.Kernel {
		r := &run{env: env}
		f := newF(r)
		var out fn.Result
		var scratch []int64
		return func(n int, args []*column.Vector) (*column.Vector, error) {
			values, v := out.Ints(t, n, args...), args[arg]
			for i, x := range v.Ints(&scratch)[:len(values)] {
				if v.IsNull(i) {
					continue
				}
				if values[i] = f(x); values[i] == null {
					out.SetNull(i)
				}
			}
			return r.end(out.Vector())
		}
	}
}

// pure is ofOne for a function that neither complains nor keeps anything.
func pure(t types.Type, arg int, f func(x int64) int64) func(*fn.Env) fn.Kernel {
	return ofOne(t, arg, func(*run) func(int64) int64 { return f })
}

// ofTwo is ofOne for arguments first and first+1.
func ofTwo(t types.Type, first int, f func(r *run, x, y int64) int64) func(*fn.Env) fn.Kernel {
	return func(env *fn.Env) fn.Kernel {
		r := &run{env: env}
		var out fn.Result
		var left, right []int64
		return func(n int, args []*column.Vector) (*column.Vector, error) {
			values, a, b := out.Ints(t, n, args...), args[first], args[first+1]
			xs, ys := a.Ints(&left), b.Ints(&right)
			for i := range values {
				if a.IsNull(i) || b.IsNull(i) {
					continue
				}
				if values[i] = f(r, xs[i], ys[i]); values[i] == null {
					out.SetNull(i)
				}
			}
			return r.end(out.Vector())
		}
	}
}

// ofRows is ofOne for a function that reads its arguments, of any form, itself.
func ofRows(t types.Type, newF func(r *run) func(args []*column.Vector, i int) int64) func(*fn.Env) fn.Kernel {
	return func(env *fn.Env) fn.Kernel {
		r := &run{env: env}
		f := newF(r)
		var out fn.Result
		return func(n int, args []*column.Vector) (*column.Vector, error) {
			values, v := out.Ints(t, n, args...), out.Vector()
			for i := range values {
				if v.IsNull(i) {
					continue
				}
				if values[i] = f(args, i); values[i] == null {
					out.SetNull(i)
				}
			}
			return r.end(out.Vector())
		}
	}
}

// toText is ofRows for a function that appends a text to dst, or gives nil for NULL.
func toText(t types.Type, newF func(r *run) func(dst []byte, args []*column.Vector, i int) []byte) func(*fn.Env) fn.Kernel {
	return func(env *fn.Env) fn.Kernel {
		r := &run{env: env}
		f, room := newF(r), make([]byte, 0, 64)
		return fn.Each(env, t, func(args []*column.Vector, i int, out *column.Builder) error {
			if text := f(room, args, i); text == nil {
				out.AppendNull()
			} else {
				out.AppendBytes(text)
				room = text[:0]
			}
			_, err := r.end(nil)
			return err
		})
	}
}
