package fn

import (
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Scalar is a scalar function bound to its arguments. It is immutable. Two of one
// entry that have equal types and equal arguments must be the same function.
type Scalar struct {
	Type types.Type
	// Params has, for each argument, the type that plan.Call casts it to first. The
	// zero Type, or a list that is too short, leaves an argument as it is. So does a
	// cast that would change nothing held. types.Bool asks for the argument as a condition.
	Params []types.Type
	// Constants may have, for a constant argument, the value of its Param that stands for it.
	Constants []*column.Value
	// Inputs, unless it is zero, is how many arguments the kernel takes. The rest are constants.
	Inputs int
	// Unrounded, if set, is the same function with the digits that MySQL computes but does not show.
	Unrounded *Scalar
	// Op names the functions that the optimiser and the executor reason about.
	Op      Op
	Depends Dependence
	// TakesNull is set if the result may be other than NULL when an argument is NULL.
	TakesNull bool
	// Costly asks that it be called once for each different input, even if finding those takes a hash table.
	Costly bool
	// Keeps, if set, is for a function of a time. Given that the result is wanted only
	// down to a multiple of want microseconds (1 is all of it), it returns the step
	// of argument i within which that stays the same. Without it the step is 1.
	// A number counts as seconds, and is not negative.
	Keeps func(i int, want int64) int64
	// Modern limits what Keeps says to the years 1970 to 2037, in which zones and Unix times are regular.
	Modern bool
	// New returns a Kernel for one goroutine.
	New func(env *Env) Kernel
}

// Kernel computes n rows, at least one. Each argument has n rows, in any shape: narrow,
// with NULLs, or with a dictionary, as a constant text has. The result has the
// function's type and any shape, may be an argument, and is valid until the next call.
// A dictionary that it makes must obey column.Vector's rule: its entries never change.
type Kernel func(n int, args []*column.Vector) (*column.Vector, error)

// Op is the meaning of a function.
type Op uint8

// After their casts, the arguments of a comparison and of In are held alike: they have
// one Kind and Scale, and texts have one collation.
const (
	Other Op = iota
	Equal
	NullSafeEqual
	NotEqual
	Less
	LessOrEqual
	Greater
	GreaterOrEqual
	In // the first argument among the rest
	Not
	IsNull
	Like
	Cast
	Between // plan.Call makes an AND of it, unless the first argument is volatile
	// A call of these has no Kernel: plan.Call makes one of the lazy forms of it.
	If
	Coalesce
)

// Each returns the Kernel of a function that works a row at a time. f appends one
// value, or NULL, to out. It is not called for a row in which an argument is NULL.
func Each(env *Env, result types.Type, f func(args []*column.Vector, i int, out *column.Builder) error) Kernel {
	return EachOrNull(env, result, func(args []*column.Vector, i int, out *column.Builder) error {
		for _, arg := range args {
			if arg.IsNull(i) {
				out.AppendNull()
				return nil
			}
		}
		return f(args, i, out)
	})
}

// checkEvery is the bytes of results after which a kernel asks whether it may go on.
const checkEvery = 1 << 20

// EachOrNull is Each for a function that TakesNull.
func EachOrNull(env *Env, result types.Type, f func(args []*column.Vector, i int, out *column.Builder) error) Kernel {
	out := column.NewBuilder(result.Type)
	return func(n int, args []*column.Vector) (*column.Vector, error) {
		out.Reset()
		for i, checked := 0, 0; i < n; i++ {
			if err := f(args, i, out); err != nil {
				return nil, err
			}
			if size := out.Size(); size-checked > checkEvery || i%256 == 255 {
				if err := env.Allows(size); err != nil {
					return nil, err
				}
				checked = size
			}
		}
		return out.Vector(), nil
	}
}
