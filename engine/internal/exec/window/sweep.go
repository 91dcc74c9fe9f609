package window

import (
	"slices"

	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
)

// sweep aggregates many frames at once. It is for small states, or for frames that share no rows.
//
// States cannot lose rows, so a run of frames shares a cut that lies in each of them:
//
//	   lo        cut       hi
//	---|--front--|--back---|---
//
// The back of a frame is that of the one before, and the rows that it adds. The fronts are made when
// the cut is: a state for each row, of the rows from it to the cut. When lo passes the cut, the cut
// moves to hi. So each row is added twice at most, and each frame takes two merges.
func (f *feeder) sweep(spans []span, keep func(*column.Vector) error) error {
	w := &sweeper{feeder: f}
	for some := range slices.Chunk(spans, batchRows) {
		backs, err := w.backs(some)
		if err == nil {
			err = w.addFronts(backs, some)
		}
		if err == nil {
			err = f.results(backs, 1, len(some)+1, keep)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

type sweeper struct {
	*feeder
	cut, hi int32
	// carried holds the back of the last frame so far.
	carried agg.Groups
	// cuts has the cut of each frame in hand, and whether its fronts are yet to be made.
	cuts []cut
	// fronts holds those of the last cut that has any: that of place p is group p+offset.
	fronts   agg.Groups
	offset   int32
	from, to []uint32
}

type cut struct {
	at    int32
	fresh bool
}

// backs returns the back of frame i as group i+1.
func (w *sweeper) backs(spans []span) (agg.Groups, error) {
	backs, zero := w.accumulators(len(spans)+1), []uint32{0}
	w.cuts, w.from, w.to = w.cuts[:0], w.from[:0], w.to[:0]
	for i, at := range spans {
		fresh := false
		switch {
		case at.lo >= w.hi:
			w.cut, w.hi = at.lo, at.lo
		case at.lo > w.cut:
			w.cut, w.hi, fresh = at.hi, at.hi, true
		default:
			w.from, w.to = append(w.from, uint32(i)), append(w.to, uint32(i+1))
		}
		if err := w.add(backs, i+1, w.hi, at.hi); err != nil {
			return nil, err
		}
		w.hi, w.cuts = at.hi, append(w.cuts, cut{w.cut, fresh})
	}
	if err := w.flush(backs); err != nil || !w.f.Traits().Small {
		return backs, err
	}
	if w.carried != nil {
		if err := backs.Merge(w.carried, zero, zero); err != nil {
			return nil, err
		}
	}
	if err := backs.Merge(backs, w.from, w.to); err != nil {
		return nil, err
	}
	w.carried = w.accumulators(1)
	return backs, w.carried.Merge(backs, []uint32{uint32(len(spans))}, zero)
}

// addFronts merges the front of each frame into its back.
func (w *sweeper) addFronts(backs agg.Groups, spans []span) error {
	first := slices.IndexFunc(w.cuts, func(c cut) bool { return c.fresh })
	if first < 0 {
		return w.mergeFronts(backs, spans, 0, len(spans), nil)
	}
	if err := w.mergeFronts(backs, spans, 0, first, nil); err != nil {
		return err
	}
	offsets, size := make([]int32, len(spans)), int32(0)
	for i, c := range w.cuts {
		if c.fresh {
			offsets[i], size = size-spans[i].lo, size+c.at-spans[i].lo
		}
	}
	w.fronts, w.from, w.to = w.accumulators(int(size)), w.from[:0], w.to[:0]
	for i, c := range w.cuts {
		for place := c.at - 1; c.fresh && place >= spans[i].lo; place-- {
			group := place + offsets[i]
			if err := w.add(w.fronts, int(group), place, place+1); err != nil {
				return err
			}
			if place+1 < c.at {
				w.from, w.to = append(w.from, uint32(group+1)), append(w.to, uint32(group))
			}
		}
	}
	if err := w.flush(w.fronts); err != nil {
		return err
	}
	if err := w.fronts.Merge(w.fronts, w.from, w.to); err != nil {
		return err
	}
	return w.mergeFronts(backs, spans, first, len(spans), offsets)
}

func (w *sweeper) mergeFronts(backs agg.Groups, spans []span, lo, hi int, offsets []int32) error {
	w.from, w.to = w.from[:0], w.to[:0]
	for i := lo; i < hi; i++ {
		if w.cuts[i].fresh {
			w.offset = offsets[i]
		}
		if spans[i].lo < w.cuts[i].at {
			w.from, w.to = append(w.from, uint32(spans[i].lo+w.offset)), append(w.to, uint32(i+1))
		}
	}
	if len(w.from) == 0 {
		return nil
	}
	return backs.Merge(w.fronts, w.from, w.to)
}
