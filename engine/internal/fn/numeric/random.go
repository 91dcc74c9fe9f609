package numeric

import (
	"math/rand/v2"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

func init() { fn.Register(&fn.Func{Name: "rand", MaxArgs: 1, Scalar: bindRand}) }

// bindRand gives MySQL's sequence for a constant seed, and its first number for one that varies.
func bindRand(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	s := &fn.Scalar{Type: types.Double, TakesNull: true}
	if len(args) == 0 {
		s.Depends, s.New = fn.OnChance, func(*fn.Env) fn.Kernel { return filled(rand.Float64) }
		return s, nil
	}
	if s.Params = []types.Type{types.BigInt}; args[0].Type.Kind == column.Uint {
		s.Params = nil
	}
	if args[0].Const != nil {
		seed, _ := args[0].As(env, types.Unsigned)
		s.Depends, s.New = fn.OnOrder, func(*fn.Env) fn.Kernel {
			numbers := seeded(seed)
			return filled(numbers.next)
		}
		return s, nil
	}
	s.New = func(env *fn.Env) fn.Kernel {
		return fn.EachOrNull(env, types.Double, func(args []*column.Vector, i int, out *column.Builder) error {
			numbers := seeded(args[0].Value(i))
			out.AppendFloat(numbers.next())
			return nil
		})
	}
	return s, nil
}

const modulus = 1<<30 - 1

type sequence struct{ a, b uint64 }

// seeded takes NULL for zero.
func seeded(v column.Value) sequence {
	seed := uint32(v.Int)
	if v.Null {
		seed = 0
	}
	return sequence{uint64(seed*0x10001+55555555) % modulus, uint64(seed*0x10000001) % modulus}
}

func (s *sequence) next() float64 {
	s.a = (3*s.a + s.b) % modulus
	s.b = (s.a + s.b + 33) % modulus
	return float64(s.a) / modulus
}
