package exact

import (
	"errors"
	"math"
	"math/big"
	"math/bits"

	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Sum describes SUM or AVG of a number.
type Sum struct {
	In, Out column.Type // Out is a float, or a decimal if In is not a float
	Mean    bool        // AVG, not SUM
	// Totals means that each row is itself a sum, and that a second input says
	// of how many values.
	Totals bool
}

// Func returns the aggregate.
func (s Sum) Func() agg.Func {
	return &function{s.Out, agg.Traits{OrderFree: s.In.Kind != column.Float, Small: true}, func() agg.Groups { return &sums{Sum: s} }}
}

// total is a 128-bit integer, or the bits of a float in lo, and a count.
type total struct {
	lo, hi uint64
	n      int64
}

func (t *total) add(lo, hi uint64) {
	var carry uint64
	t.lo, carry = bits.Add64(t.lo, lo, 0)
	t.hi += hi + carry
}

func (t *total) addFloat(f float64) { t.lo = math.Float64bits(math.Float64frombits(t.lo) + f) }

type sums struct {
	Sum
	cells[total]
	wide    map[uint32]*big.Int // what was added from vectors wider than 64 bits
	present present
	ints    []int64
	floats  []float64
}

func (s *sums) Bytes() int64 { return s.cells.Bytes() + int64(96*len(s.wide)) }

func (s *sums) Add(rows int, groups []uint32, inputs []*column.Vector) error {
	if rows, groups, inputs = s.present.of(rows, groups, inputs); rows == 0 {
		return nil
	}
	v := inputs[0]
	switch {
	case s.In.Kind == column.Float:
		for i, f := range v.Floats(&s.floats) {
			t := &s.of[agg.GroupOf(groups, i)]
			t.addFloat(f)
			t.n++
		}
	case s.In.Form() == column.WideForm && v.IsWide():
		for i := range rows {
			s.addWide(agg.GroupOf(groups, i), v.WideAt(i))
			s.of[agg.GroupOf(groups, i)].n++
		}
	case s.In.Kind == column.Uint:
		for i, x := range v.Ints(&s.ints) {
			t := &s.of[agg.GroupOf(groups, i)]
			t.add(uint64(x), 0)
			t.n++
		}
	case v.Dict == nil && v.Width == 2:
		addInts(s.of, groups, column.View[int16](v.Data)[:rows])
	case v.Dict == nil && v.Width == 4:
		addInts(s.of, groups, column.View[int32](v.Data)[:rows])
	default:
		addInts(s.of, groups, v.Ints(&s.ints))
	}
	if s.Totals {
		for i, n := range inputs[1].Ints(&s.ints) {
			s.of[agg.GroupOf(groups, i)].n += n - 1
		}
	}
	return nil
}

func addInts[T int16 | int32 | int64](of []total, groups []uint32, values []T) {
	if groups == nil || uniform(groups[:len(values)]) {
		// The halves of a batch's values add up apart without overflow.
		var low, high int64
		for _, x := range values {
			low += int64(uint32(x))
			high += int64(x) >> 32
		}
		t := &of[agg.GroupOf(groups, 0)]
		t.add(uint64(low), 0)
		t.add(uint64(high)<<32, uint64(high>>32))
		t.n += int64(len(values))
		return
	}
	for i, g := range groups[:len(values)] {
		t, x := &of[g], int64(values[i])
		t.add(uint64(x), uint64(x>>63))
		t.n++
	}
}

func (s *sums) addWide(group uint32, x *big.Int) {
	if s.wide == nil {
		s.wide = map[uint32]*big.Int{}
	}
	if s.wide[group] == nil {
		s.wide[group] = new(big.Int)
	}
	s.wide[group].Add(s.wide[group], x)
}

func (s *sums) Merge(other agg.Groups, from, to []uint32) error {
	o := other.(*sums)
	for i, g := range from {
		t := &s.of[to[i]]
		t.n += o.of[g].n
		if s.In.Kind == column.Float {
			t.addFloat(math.Float64frombits(o.of[g].lo))
			continue
		}
		t.add(o.of[g].lo, o.of[g].hi)
		if x := o.wide[g]; x != nil {
			s.addWide(to[i], x)
		}
	}
	return nil
}

var errRange = errors.New("the sum is out of range for its type")

func (s *sums) Result(group uint32) (column.Value, error) {
	t := s.of[group]
	if t.n == 0 {
		return column.NullValue(s.Out), nil
	}
	divisor := int64(1)
	if s.Mean {
		divisor = t.n
	}
	if s.In.Kind == column.Float {
		f := math.Float64frombits(t.lo)
		if math.IsInf(f, 0) {
			return column.Value{}, errRange
		}
		return column.FloatValue(f / float64(divisor)), nil
	}
	sum := big.NewInt(int64(t.lo))
	if t.hi != uint64(int64(t.lo)>>63) {
		sum.SetInt64(int64(t.hi)).Lsh(sum, 64).Add(sum, new(big.Int).SetUint64(t.lo))
	}
	if x := s.wide[group]; x != nil {
		sum.Add(sum, x)
	}
	return quotient(sum, divisor, s.In.Scale, s.Out)
}

// Results implements agg.Lister, for results that fit 64 bits.
func (s *sums) Results(groups []uint32) *column.Vector {
	isFloat, shift := s.In.Kind == column.Float, int(s.Out.Scale)-int(s.In.Scale)
	if len(s.wide) > 0 || isFloat != (s.Out.Kind == column.Float) || shift < 0 || shift > column.MaxNarrowPrecision {
		return nil
	}
	out, factor := make([]int64, len(groups)), powers[shift].Int64()
	v, most := column.OfInts(s.Out, out), math.MaxInt64/2/factor
	for i, g := range groups {
		t := &s.of[g]
		switch x := int64(t.lo); {
		case t.n == 0:
			setNull(v, i)
		case isFloat:
			f := math.Float64frombits(t.lo)
			if math.IsInf(f, 0) {
				return nil
			} else if s.Mean {
				f /= float64(t.n)
			}
			out[i] = int64(math.Float64bits(f))
		case t.hi != uint64(x>>63) || x > most || x < -most || t.n < 0:
			return nil
		case s.Mean:
			out[i] = (x*factor + (x>>63|1)*(t.n/2)) / t.n
		default:
			out[i] = x * factor
		}
	}
	return v
}

// quotient returns sum * 10^-scale / divisor as type out, rounded half away
// from zero.
func quotient(sum *big.Int, divisor int64, scale uint8, out column.Type) (column.Value, error) {
	if divisor != 1 || scale != out.Scale || out.Kind == column.Float {
		by := big.NewInt(divisor)
		by.Mul(by, powers[scale])
		if out.Kind == column.Float {
			f, _ := new(big.Rat).SetFrac(sum, by).Float64()
			return column.FloatValue(f), nil
		}
		half := big.NewInt(int64(sum.Sign()))
		half.Mul(half, new(big.Int).Abs(by))
		sum.Mul(sum, powers[out.Scale]).Lsh(sum, 1).Add(sum, half).Quo(sum, by.Lsh(by, 1))
	}
	switch {
	case out.Form() == column.WideForm && sum.CmpAbs(powers[len(powers)-1]) < 0:
		return column.Value{Type: out, Wide: sum}, nil
	case out.Form() == column.IntForm && sum.IsInt64():
		return column.Value{Type: out, Int: sum.Int64()}, nil
	}
	return column.Value{}, errRange
}

// powers holds 10^0 to 10^76, the first that Arrow's widest decimal lacks.
var powers = func() (p [77]*big.Int) {
	p[0] = big.NewInt(1)
	for i := 1; i < len(p); i++ {
		p[i] = new(big.Int).Mul(p[i-1], big.NewInt(10))
	}
	return p
}()
