package exec

import (
	"math"
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/exec/order"
	"github.com/sketchsql/sketchsql/engine/internal/exec/store"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
)

// finished is a grouping that has all its rows.
type finished struct {
	*grouping
	keyValues []*store.Column // by key, if its table holds them
	kept      *store.Table
	// only, if set, lists the groups that are wanted.
	only []uint32
}

// finish returns the groups as rows. If wanted is set, those that cannot be among the first may be left out.
func (g *grouping) finish(wanted *top) (_ input, err error) {
	if !g.started && (g.keys > 0 || g.rollsUp()) {
		return input{}, nil
	}
	d := &finished{grouping: g, keyValues: make([]*store.Column, g.keys)}
	if d.kept, err = g.kept.Finish(); err != nil {
		return input{}, err
	}
	for i := range d.keyValues {
		if g.eqs[i].Verbatim() {
			d.keyValues[i] = store.Of(g.numbers.Table(i).Keys())
		}
	}
	count := g.groups
	if err := d.narrow(wanted); err != nil {
		return input{}, err
	} else if d.only != nil {
		count = len(d.only)
	}
	return input{pieces: whole(count), open: func(*lane) reader {
		r := &groupReader{finished: d, step: 8, parts: make([][]uint32, g.keys), pickers: make([]store.Picker, len(g.outputs))}
		r.frame.Columns = make([]*column.Vector, len(g.outputs))
		return r.read
	}}, nil
}

// narrow finds the groups that can be among the first by a count that is quick to tell, so that
// the states of the others are never finished.
func (d *finished) narrow(wanted *top) error {
	if wanted == nil || d.groups <= 4*wanted.count+batchRows {
		return nil
	}
	at := slices.IndexFunc(d.outputs, func(out output) bool { return out.ID == wanted.column && out.function >= 0 })
	if at < 0 {
		return nil
	}
	counter, ok := d.states[d.outputs[at].function].Groups.(agg.Counter)
	if !ok {
		return nil
	}
	flip := order.Flip(types.BigInt.Type, wanted.descending)
	ranks, most := []uint64(nil), uint64(math.MaxUint64)
	var all []uint64 // of d.only; zero where the count is not known
	for group := range uint32(d.groups) {
		n, known := counter.Count(group)
		if rank := uint64(n) ^ flip; !known {
			d.only, all = append(d.only, group), append(all, 0)
		} else if rank <= most {
			d.only, all = append(d.only, group), append(all, rank)
			if rank == most {
				continue
			}
			if ranks = append(ranks, rank); len(ranks) == 2*wanted.count {
				slices.Sort(ranks)
				ranks, most = ranks[:wanted.count], ranks[wanted.count-1]
			}
		}
	}
	kept := d.only[:0]
	for i, group := range d.only {
		if all[i] <= most {
			kept = append(kept, group)
		}
	}
	d.only = kept
	return d.Env.Stopped()
}

// groupReader makes frames of groups, for one lane.
type groupReader struct {
	*finished
	// step follows the size of the results, which for sketches can be large.
	step    int
	listed  []uint32
	parts   [][]uint32
	pickers []store.Picker
	frame   eval.Frame
}

func (r *groupReader) read(x piece, next push) error {
	for lo := x.lo; lo < x.hi; {
		groups := store.Count(&r.listed, lo, min(r.step, x.hi-lo))
		if r.only != nil {
			groups = r.only[lo : lo+len(groups)]
		}
		if r.keys > 0 {
			r.numbers.Split(groups, r.parts)
		}
		var bytes int64
		for i, out := range r.outputs {
			v, err := r.column(out, &r.pickers[i], groups)
			if err != nil {
				return err
			}
			r.frame.Columns[i], bytes = v, bytes+store.Size(v)
		}
		lo, r.frame.Len = lo+len(groups), len(groups)
		r.step = int(max(min(batchRows, 8*int64(r.step), store.BatchBytes*int64(len(groups))/(bytes+1)), 1))
		if err := next(&r.frame, nil); err != nil {
			return err
		}
	}
	return nil
}

func (r *groupReader) column(out output, picker *store.Picker, groups []uint32) (*column.Vector, error) {
	switch {
	case out.function >= 0:
		return r.states[out.function].results(out.Type.Type, groups)
	case out.key >= r.keys || out.first >= 0 && !r.started:
		return store.Nulls(out.Type.Type, len(groups)), nil
	case out.first >= 0:
		return picker.Pick(r.kept.Columns[out.first], groups), nil
	case out.key >= 0:
		picker.Share = r.keys > 1 && r.numbers.Table(out.key).Len() < r.groups/2
		return picker.Pick(r.keyValues[out.key], r.parts[out.key]), nil
	}
	return column.OfInts(out.Type.Type, slices.Repeat([]int64{int64(r.keys)}, len(groups))), nil
}

func (s *state) results(t column.Type, groups []uint32) (*column.Vector, error) {
	if v := store.Listed(s.Groups, groups); v != nil {
		return v, nil
	}
	s.reading.Lock()
	defer s.reading.Unlock()
	v, err := store.Results(s.env, s.Groups, t, groups)
	if err != nil {
		return nil, err
	}
	return v, s.account()
}
