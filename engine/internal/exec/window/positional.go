package window

import (
	"math"

	"github.com/sketchsql/sketchsql/engine/internal/exec/store"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/intern"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/column"
)

func (s *slab) positional(call plan.WindowCall, inputs []*store.Column) (*column.Vector, error) {
	switch f := call.Positional; f.Kind {
	case fn.PercentRank, fn.CumeDist:
		return s.fractions(f.Kind), nil
	case fn.Lag, fn.Lead:
		return s.shifted(call, inputs), nil
	case fn.NthValue, fn.LastValue:
		frames, err := s.frames(call, inputs)
		if err != nil {
			return nil, err
		}
		rows := make([]uint32, len(s.rows))
		for i := range rows {
			lo, hi := int64(frames.lo[i]), int64(frames.hi[i])
			at := hi - 1
			if f.Kind == fn.NthValue {
				at = lo + min(f.N, math.MaxInt32) - 1
			}
			if rows[i] = store.None; lo <= at && at < hi {
				rows[i] = s.rows[at]
			}
		}
		return pick(inputs[0], rows), nil
	}
	return column.OfInts(call.Column.Type.Type, s.numbers(call.Positional)), nil
}

// pick shares texts, as one long one may be the value of every row.
func pick(c *store.Column, rows []uint32) *column.Vector {
	return (&store.Picker{Share: true}).PickOrNull(c, rows)
}

func (s *slab) numbers(f *fn.Window) []int64 {
	out := make([]int64, len(s.rows))
	switch f.Kind {
	case fn.RowNumber:
		s.eachPartition(func(lo, hi int) {
			for i := lo; i < hi; i++ {
				out[i] = int64(i - lo + 1)
			}
		})
	case fn.Ntile:
		s.eachPartition(func(lo, hi int) {
			// The first tiles have one row more.
			size, larger := int64(hi-lo)/f.N, int64(hi-lo)%f.N
			for i := range int64(hi - lo) {
				if i < larger*(size+1) {
					out[lo+int(i)] = i/(size+1) + 1
				} else {
					out[lo+int(i)] = (i-larger)/size + 1
				}
			}
		})
	default:
		var rank int64
		s.eachPeers(func(lo, hi, first, _ int) {
			if rank++; f.Kind == fn.Rank || lo == first {
				rank = int64(lo - first + 1)
			}
			for i := lo; i < hi; i++ {
				out[i] = rank
			}
		})
	}
	return out
}

func (s *slab) fractions(kind fn.WindowKind) *column.Vector {
	out := make([]float64, len(s.rows))
	s.eachPeers(func(lo, hi, first, end int) {
		fraction := float64(hi-first) / float64(end-first)
		if kind == fn.PercentRank {
			fraction = float64(lo-first) / float64(max(end-first-1, 1))
		}
		intern.Fill(out[lo:hi], fraction)
	})
	return column.OfFloats(out)
}

// shifted computes LAG and LEAD.
func (s *slab) shifted(call plan.WindowCall, inputs []*store.Column) *column.Vector {
	shift := int(min(call.Positional.N, int64(len(s.rows))))
	if call.Positional.Kind == fn.Lag {
		shift = -shift
	}
	rows := make([]uint32, len(s.rows))
	s.eachPartition(func(lo, hi int) {
		for i := lo; i < hi; i++ {
			if rows[i] = store.None; lo <= i+shift && i+shift < hi {
				rows[i] = s.rows[i+shift]
			}
		}
	})
	values := pick(inputs[0], rows)
	if len(call.Args) < 3 {
		return values
	}
	defaults, out := pick(inputs[1], s.rows), column.NewBuilder(call.Column.Type.Type)
	for i, row := range rows {
		if row == store.None {
			store.Append(out, defaults.Value(i))
		} else {
			store.Append(out, values.Value(i))
		}
	}
	return out.Vector()
}
