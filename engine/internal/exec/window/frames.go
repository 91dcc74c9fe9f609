package window

import (
	"cmp"
	"math"

	"github.com/sketchsql/sketchsql/engine/internal/exec/store"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/column"
)

// frames has, for each place, the places lo to hi-1 that its row sees. Neither end moves back
// from one row to the next.
type frames struct{ lo, hi []int32 }

// frames takes the keys and limits of the edges from the end of inputs.
func (s *slab) frames(call plan.WindowCall, inputs []*store.Column) (f frames, err error) {
	edges := [2]plan.Edge{call.Frame.Start, call.Frame.End}
	var ends [2][]int32
	for past := 1; past >= 0; past-- {
		ends[past] = make([]int32, len(s.rows))
		if edge := edges[past]; edge.Limit == nil {
			s.count(ends[past], edge, call.Frame.Range, past)
		} else {
			s.measure(ends[past], inputs[len(inputs)-2], inputs[len(inputs)-1], past)
			inputs = inputs[:len(inputs)-2]
		}
	}
	f = frames{ends[0], ends[1]}
	for i, lo := range f.lo {
		f.hi[i] = max(f.hi[i], lo)
	}
	return f, s.Env.Stopped()
}

// count sets out to the first place at an edge, or if past is 1 to the first after it.
func (s *slab) count(out []int32, edge plan.Edge, byRange bool, past int) {
	fill := func(lo, hi int) {
		at := int32(lo + past*(hi-lo))
		for i := lo; i < hi; i++ {
			out[i] = at
		}
	}
	switch {
	case edge.Kind == plan.Unbounded:
		s.eachPartition(fill)
	case byRange:
		s.eachPeers(func(lo, hi, _, _ int) { fill(lo, hi) })
	default:
		shift := int(min(max(edge.Rows, -math.MaxInt32), math.MaxInt32-1)) + past
		s.eachPartition(func(lo, hi int) {
			for i := lo; i < hi; i++ {
				out[i] = int32(min(max(i+shift, lo), hi))
			}
		})
	}
}

// measure is count for an edge that lies where the order's key reaches a limit.
func (s *slab) measure(out []int32, keyColumn, limitColumn *store.Column, past int) {
	keys, limits := new(store.Picker).Pick(keyColumn, s.rows), new(store.Picker).Pick(limitColumn, s.rows)
	sign := 1
	if s.Node.Order[0].Descending {
		sign = -1
	}
	compare := comparer(keys, limits)
	s.eachPartition(func(lo, hi int) {
		at := lo
		for i := lo; i < hi; i++ {
			for ; at < hi; at++ {
				var order int
				switch keyNull, rowNull := keys.IsNull(at), keys.IsNull(i); {
				case keyNull && rowNull:
				case keyNull:
					order = -1
				case rowNull:
					order = 1
				case limits.IsNull(i):
					// The limit has left the range of its type: at the start for an edge that looks back.
					order = sign * (1 - 2*past)
				default:
					order = compare(at, i)
				}
				if sign*order >= past {
					break
				}
			}
			out[i] = int32(at)
		}
	})
}

// comparer compares row i of a with row j of b, which are held alike.
func comparer(a, b *column.Vector) func(i, j int) int {
	switch {
	case a.Type.Kind == column.Float:
		return func(i, j int) int { return cmp.Compare(a.FloatAt(i), b.FloatAt(j)) }
	case a.Type.Kind == column.Uint:
		return func(i, j int) int { return cmp.Compare(uint64(a.IntAt(i)), uint64(b.IntAt(j))) }
	case a.Width > 8 || b.Width > 8:
		return func(i, j int) int { return a.WideAt(i).Cmp(b.WideAt(j)) }
	}
	return func(i, j int) int { return cmp.Compare(a.IntAt(i), b.IntAt(j)) }
}
