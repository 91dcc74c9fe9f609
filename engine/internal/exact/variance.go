package exact

import (
	"math"
	"math/big"

	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Variance describes VAR_POP, VAR_SAMP, STDDEV_POP or STDDEV_SAMP of a number.
type Variance struct {
	Sample bool // divide by n-1, not by n
	Root   bool // the standard deviation
}

// Func returns the aggregate.
func (v Variance) Func() agg.Func {
	return &function{column.Type{Kind: column.Float}, agg.Traits{Small: true}, func() agg.Groups { return &variances{Variance: v} }}
}

// moments sums the distances from one of the values, and their squares. That
// avoids the cancellation of plain sums, and Welford's division for each row.
type moments struct{ n, origin, sum, squares float64 }

type variances struct {
	Variance
	cells[moments]
	present present
	ints    []int64
	floats  []float64
}

func (v *variances) Add(rows int, groups []uint32, inputs []*column.Vector) error {
	if rows, groups, inputs = v.present.of(rows, groups, inputs); rows == 0 {
		return nil
	}
	for i, f := range v.asFloats(inputs[0]) {
		m := &v.of[agg.GroupOf(groups, i)]
		if m.n == 0 {
			m.origin = f
		}
		d := f - m.origin
		m.n, m.sum, m.squares = m.n+1, m.sum+d, m.squares+d*d
	}
	return nil
}

func (v *variances) asFloats(in *column.Vector) []float64 {
	if in.Type.Kind == column.Float {
		return in.Floats(&v.floats)
	}
	out := column.Resize(&v.floats, in.Len)
	switch {
	case in.Type.Form() == column.WideForm:
		for i := range out {
			out[i], _ = new(big.Rat).SetFrac(in.WideAt(i), powers[in.Type.Scale]).Float64()
		}
	case in.Type.Kind == column.Uint:
		for i, x := range in.Ints(&v.ints) {
			out[i] = float64(uint64(x))
		}
	default:
		unit := math.Pow10(int(in.Type.Scale))
		for i, x := range in.Ints(&v.ints) {
			out[i] = float64(x) / unit
		}
	}
	return out
}

func (v *variances) Merge(other agg.Groups, from, to []uint32) error {
	for i, g := range from {
		m, o := &v.of[to[i]], other.(*variances).of[g]
		if m.n == 0 {
			*m = o
		} else if d := o.origin - m.origin; o.n > 0 {
			m.squares += o.squares + 2*d*o.sum + o.n*d*d
			m.sum += o.sum + o.n*d
			m.n += o.n
		}
	}
	return nil
}

func (v *variances) Result(group uint32) (column.Value, error) {
	m := v.of[group]
	divisor := m.n
	if v.Sample {
		divisor--
	}
	if divisor <= 0 {
		return column.NullValue(column.Type{Kind: column.Float}), nil
	}
	f := max(m.squares-m.sum*(m.sum/m.n), 0) / divisor
	if v.Root {
		f = math.Sqrt(f)
	}
	return column.FloatValue(f), nil
}
