package window

import (
	"github.com/sketchsql/sketchsql/engine/internal/exec/store"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
)

// batchRows is the most rows that accumulators are given at once.
const batchRows = 4096

// span is the places lo to hi-1.
type span struct{ lo, hi int32 }

// feeder gives the rows of a slab to accumulators.
type feeder struct {
	*slab
	f       agg.Func
	inputs  []*store.Column
	pickers []store.Picker
	vectors []*column.Vector
	// The rows that wait, and their groups.
	waiting, groups []uint32
}

// aggregate computes an aggregate once for each different frame.
func (s *slab) aggregate(call plan.WindowCall, inputs []*store.Column) (*column.Vector, error) {
	all, err := s.frames(call, inputs)
	if err != nil {
		return nil, err
	}
	inputs = inputs[:len(call.Bound.Inputs)]
	f := &feeder{slab: s, f: call.Bound.Func, inputs: inputs, pickers: make([]store.Picker, len(inputs))}
	spans, codes, apart := make([]span, 0, len(s.partitions)), make([]uint32, len(s.rows)), true
	for i := range codes {
		if at := (span{all.lo[i], all.hi[i]}); i == 0 || at != spans[len(spans)-1] {
			apart = apart && (i == 0 || at.lo >= spans[len(spans)-1].hi)
			spans = append(spans, at)
		}
		codes[i] = uint32(len(spans) - 1)
	}
	out := store.NewBuilder([]column.Type{call.Column.Type.Type}, s.lease, false)
	keep := func(v *column.Vector) error { return out.Append(v.Len, []*column.Vector{v}, nil, false) }
	if apart || f.f.Traits().Small {
		err = f.sweep(spans, keep)
	} else {
		err = f.slide(spans, keep)
	}
	if err != nil {
		return nil, err
	}
	results, err := out.Finish()
	if err != nil {
		return nil, err
	}
	defer results.Release()
	if len(spans) == len(codes) {
		return results.Columns[0].Whole()
	}
	return pick(results.Columns[0], codes), nil
}

// accumulators returns n empty groups.
func (f *feeder) accumulators(n int) agg.Groups {
	groups := f.f.New()
	if watched, ok := groups.(agg.Watched); ok {
		watched.Watch(func() error { return f.check(groups) })
	}
	groups.Grow(n)
	return groups
}

func (f *feeder) check(groups agg.Groups) error {
	if err := f.Env.Memory.Fits(groups.Bytes()); err != nil {
		return err
	}
	return f.Env.Stopped()
}

// add gives the rows at some places to one group, by the next flush at the latest.
func (f *feeder) add(to agg.Groups, group int, lo, hi int32) error {
	for _, row := range f.rows[lo:hi] {
		if f.waiting, f.groups = append(f.waiting, row), append(f.groups, uint32(group)); len(f.waiting) == batchRows {
			if err := f.flush(to); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *feeder) flush(to agg.Groups) error {
	if len(f.waiting) == 0 {
		return nil
	}
	f.vectors = f.vectors[:0]
	for i, c := range f.inputs {
		f.vectors = append(f.vectors, f.pickers[i].Pick(c, f.waiting))
	}
	err := to.Add(len(f.waiting), f.groups, f.vectors)
	if f.waiting, f.groups = f.waiting[:0], f.groups[:0]; err == nil {
		err = to.Flush()
	}
	if err != nil {
		return err
	}
	return f.check(to)
}

// results passes the results of groups lo to hi-1 to keep.
func (f *feeder) results(groups agg.Groups, lo, hi int, keep func(*column.Vector) error) error {
	v, err := store.Results(f.Env, groups, f.f.Result(), store.Count(new([]uint32), lo, hi-lo))
	if err != nil {
		return err
	}
	return keep(v)
}
