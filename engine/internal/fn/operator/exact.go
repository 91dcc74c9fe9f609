package operator

import (
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

type (
	// intLoop reports whether each result exists and fits an int64.
	intLoop func(out, a, b []int64) bool
	// wideFunc may set z, which is neither x nor y, and returns the result.
	wideFunc func(z, x, y *big.Int) *big.Int
)

// exact is an operator on integers and on decimals, which are counts of their last digit.
// Its results are 8 bytes wide whenever those of a batch fit, whatever their type allows.
type exact struct {
	name    string
	params  []types.Type // one or two
	result  types.Type
	ints    intLoop
	wide    wideFunc
	divides bool
	// uints, if set, spares large unsigned integers the wide function.
	uints func(x, y uint64) uint64
}

func (e exact) scalar() *fn.Scalar {
	return &fn.Scalar{Type: e.result, Params: e.params, New: func(env *fn.Env) fn.Kernel {
		return (&exactKernel{exact: &e, env: env}).run
	}}
}

type exactKernel struct {
	*exact
	env     *fn.Env
	out     output
	a, b    []int64
	x, y, z big.Int
	wides   *column.Builder
}

func (k *exactKernel) run(n int, args []*column.Vector) (*column.Vector, error) {
	left, right := args[0], args[len(args)-1]
	out := k.out.ints(k.result.Type, n, args...)
	a, aFits := types.Narrow(left, &k.a)
	b, bFits := types.Narrow(right, &k.b)
	if aFits && bFits && k.ints(out, a, b) && k.holds(out) {
		return &k.out.vector, nil
	}
	a, b = left.Ints(&k.a), right.Ints(&k.b)
	widened := false
	for i := range out {
		if k.out.vector.IsNull(i) {
			continue
		}
		aFits, bFits := types.FitsAt(left, i), types.FitsAt(right, i)
		switch {
		case k.divides && bFits && b[i] == 0:
			if err := divisionByZero(k.env); err != nil {
				return nil, err
			}
			k.out.setNull(i)
		case aFits && bFits && k.ints(out[i:i+1], a[i:i+1], b[i:i+1]) && k.holds(out[i:i+1]):
		case k.uints != nil && k.result.Kind == column.Uint && isUnsigned(left, a[i], aFits) && isUnsigned(right, b[i], bFits):
			out[i] = int64(k.uints(uint64(a[i]), uint64(b[i])))
		default:
			x, err := k.compute(left, right, i)
			if err != nil {
				return nil, err
			}
			if out[i] = x.Int; x.Wide != nil && x.Wide.IsInt64() {
				out[i] = x.Wide.Int64()
			} else if x.Wide != nil {
				k.setWide(i, x, !widened)
				widened = true
			}
		}
	}
	if !widened {
		return &k.out.vector, nil
	}
	k.widenTo(n)
	return k.wides.Vector(), nil
}

func isUnsigned(v *column.Vector, x int64, fits bool) bool {
	return v.Type.Kind == column.Uint || fits && x >= 0
}

// holds reports whether the result's type holds the given integers.
func (k *exactKernel) holds(out []int64) bool {
	return k.result.Kind != column.Uint || !slices.ContainsFunc(out, func(x int64) bool { return x < 0 })
}

func bigAt(z *big.Int, v *column.Vector, i int) *big.Int {
	switch {
	case v.Type.Kind == column.Uint:
		return z.SetUint64(uint64(v.IntAt(i)))
	case types.FitsAt(v, i):
		return z.SetInt64(v.IntAt(i))
	}
	return v.WideAt(i)
}

func (k *exactKernel) compute(left, right *column.Vector, i int) (column.Value, error) {
	z := k.wide(&k.z, bigAt(&k.x, left, i), bigAt(&k.y, right, i))
	x, ok := types.FromBig(k.result.Type, z)
	if ok && z.CmpAbs(types.BigPow10(types.MaxPrecision+int(k.result.Scale))) < 0 {
		return x, nil
	}
	where := fmt.Sprintf("%s(%s)", k.name, k.params[0].AppendText(nil, left, i))
	if len(k.params) == 2 {
		where = fmt.Sprintf("(%s %s %s)", k.params[0].AppendText(nil, left, i), k.name, k.params[1].AppendText(nil, right, i))
	}
	return x, outOfRange(k.result, where)
}

func outOfRange(t types.Type, where string) error {
	switch t.Kind {
	case column.Int:
		return types.OutOfRange("BIGINT", where)
	case column.Uint:
		return types.OutOfRange("BIGINT UNSIGNED", where)
	case column.Float:
		return types.OutOfRange("DOUBLE", where)
	}
	return types.OutOfRange("DECIMAL", where)
}

// setWide gives row i a result that needs more than 8 bytes.
func (k *exactKernel) setWide(i int, x column.Value, first bool) {
	if k.wides == nil {
		k.wides = column.NewBuilder(k.result.Type)
	} else if first {
		k.wides.Reset()
	}
	k.widenTo(i)
	k.wides.Append(x)
}

// widenTo copies the narrow results before row end to the wide ones.
func (k *exactKernel) widenTo(end int) {
	for i := k.wides.Len(); i < end; i++ {
		k.wides.Append(column.Value{Type: k.result.Type, Null: k.out.vector.IsNull(i), Wide: k.x.SetInt64(k.out.words[i])})
	}
}

func divisionByZero(env *fn.Env) error {
	if env.QuietDivision {
		return nil
	}
	return env.Complain(fn.ErrDivisionByZero, "Division by 0")
}

func addInts(out, a, b []int64) bool {
	var bad int64
	a, b = a[:len(out)], b[:len(out)]
	for i := range out {
		x, y := a[i], b[i]
		out[i] = x + y
		bad |= (x ^ (x + y)) & (y ^ (x + y))
	}
	return bad >= 0
}

func subtractInts(out, a, b []int64) bool {
	var bad int64
	a, b = a[:len(out)], b[:len(out)]
	for i := range out {
		x, y := a[i], b[i]
		out[i] = x - y
		bad |= (x ^ y) & (x ^ (x - y))
	}
	return bad >= 0
}

func multiplyInts(out, a, b []int64) bool {
	var anyA, anyB int64
	a, b = a[:len(out)], b[:len(out)]
	for i := range out {
		x, y := a[i], b[i]
		out[i] = x * y
		anyA |= x
		anyB |= y
	}
	if anyA|anyB < 0 {
		anyA, anyB = sizeBits(a), sizeBits(b)
	}
	if bits.Len64(uint64(anyA))+bits.Len64(uint64(anyB)) < 63 {
		return true
	}
	for i := range out {
		if _, fits := types.Multiply(a[i], b[i]); !fits {
			return false
		}
	}
	return true
}

// sizeBits returns a number with as many bits as the largest of values has, beside its sign.
func sizeBits(values []int64) (all int64) {
	for _, x := range values {
		all |= x ^ x>>63
	}
	return all
}

// quotient divides x * 10^shift by y.
type quotient struct {
	shift  int
	rounds bool // half away from zero; otherwise it is cut off
}

func (q quotient) ints(out, a, b []int64) bool {
	if q.shift > column.MaxNarrowPrecision {
		return false
	}
	unit, rounds := uint64(types.Pow10(q.shift)), column.Bit(q.rounds)
	a, b = a[:len(out)], b[:len(out)]
	for i := range out {
		x, y := a[i], b[i]
		by := uint64(max(y, -y))
		hi, lo := bits.Mul64(uint64(max(x, -x)), unit)
		if hi >= by {
			return false
		}
		size, rest := bits.Div64(hi, lo, by)
		if size >= math.MaxInt64 {
			return false
		}
		sign := (x ^ y) >> 63
		out[i] = (int64(size) + int64(rounds&column.Bit(rest >= by-rest))) ^ sign - sign
	}
	return true
}

func (q quotient) wide(z, x, y *big.Int) *big.Int {
	if !q.rounds {
		return z.Quo(z.Mul(x, types.BigPow10(q.shift)), y)
	}
	return types.ShiftBig(z.Quo(z.Mul(x, types.BigPow10(q.shift+1)), y), -1, types.HalfAway)
}

// divisor is the right side of DIV or %. If it is a constant of 32 bits, dividends of 32 bits
// are multiplied instead: see Lemire, Kaser and Kurz, "Faster remainder by direct computation".
type divisor struct{ inverse uint64 }

func divisorOf(env *fn.Env, arg fn.Arg, o operands) divisor {
	if by, ok := arg.As(env, o.b); ok && o.integers() && by.Int > 1 && by.Int <= math.MaxUint32 {
		return divisor{math.MaxUint64/uint64(by.Int) + 1}
	}
	return divisor{}
}

// multiplies sets out to the quotients, and reports whether they are right.
func (d divisor) multiplies(out, a []int64) bool {
	if d.inverse == 0 || uint64(a[0]) > math.MaxUint32 {
		return false
	}
	var all int64
	for i, x := range a[:len(out)] {
		q, _ := bits.Mul64(d.inverse, uint64(x))
		out[i] = int64(q)
		all |= x
	}
	return uint64(all) <= math.MaxUint32
}

func (d divisor) quotients(out, a, b []int64) bool {
	if d.multiplies(out, a) {
		return true
	}
	a, b = a[:len(out)], b[:len(out)]
	for i := range out {
		if b[i] == 0 || a[i] == math.MinInt64 {
			return false
		}
		out[i] = a[i] / b[i]
	}
	return true
}

func (d divisor) remainders(out, a, b []int64) bool {
	if !d.quotients(out, a, b) {
		return false
	}
	a, b = a[:len(out)], b[:len(out)]
	for i, q := range out {
		out[i] = a[i] - q*b[i]
	}
	return true
}
