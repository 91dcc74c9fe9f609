package window

import (
	"math"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
)

// narrow is the most rows of a frame that are cheaper to add again than to merge.
const narrow = 16

// slider is sweep for states that may be large, one frame at a time. It keeps fewer fronts:
//
//	lo      stop        stop        cut               hi
//	|-rows--|-----------|-----------|------back-------|
//
// Each stop has the state of the rows from it to the cut. An answer is the few rows before
// the first stop, that stop, and the back.
type slider struct {
	*feeder
	back    agg.Groups
	cut, hi int32
	stops   []stop // the first is nearest to the cut
	held    *budget.Lease
}

type stop struct {
	place int32
	state agg.Groups
}

var only = []uint32{0}

func (f *feeder) slide(spans []span, keep func(*column.Vector) error) error {
	s := &slider{feeder: f, held: f.Env.Memory.Lease()}
	defer s.held.Release()
	for _, at := range spans {
		state, err := s.over(at)
		if err == nil {
			err = f.results(state, 0, 1, keep)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *slider) fill(state agg.Groups, lo, hi int32) error {
	if err := s.add(state, 0, lo, hi); err != nil {
		return err
	}
	return s.flush(state)
}

// over returns the state of a frame.
func (s *slider) over(at span) (agg.Groups, error) {
	if s.back == nil || at.lo > s.cut {
		if err := s.restart(at); err != nil {
			return nil, err
		}
	}
	if err := s.fill(s.back, s.hi, at.hi); err != nil {
		return nil, err
	}
	if s.hi = at.hi; at.lo == s.cut {
		return s.back, nil
	}
	for len(s.stops) > 0 && s.stops[len(s.stops)-1].place < at.lo {
		s.stops = s.stops[:len(s.stops)-1]
	}
	whole, err := s.front(at.lo)
	if err != nil {
		return nil, err
	}
	return whole, whole.Merge(s.back, only, only)
}

// front returns a new state of the rows from lo, which no stop lies before, to the cut.
func (s *slider) front(lo int32) (agg.Groups, error) {
	state := s.accumulators(1)
	if len(s.stops) == 0 {
		return state, s.fill(state, lo, s.cut)
	}
	first := s.stops[len(s.stops)-1]
	if err := s.fill(state, lo, first.place); err != nil {
		return nil, err
	}
	return state, state.Merge(first.state, only, only)
}

// stateBytes is what accumulators hold besides their states.
const stateBytes = 512

func (s *slider) restart(at span) error {
	width, overlaps := at.hi-at.lo, s.back != nil && at.lo < s.hi
	s.back, s.stops = s.accumulators(1), nil
	s.held.Release()
	if s.cut, s.hi = at.lo, at.lo; width <= narrow || !overlaps || s.f.Traits().NoMerge {
		return nil
	}
	s.cut, s.hi = at.hi, at.hi
	for step, place := int32(narrow/4), at.hi; place-step >= at.lo; {
		place -= step
		state, err := s.front(place)
		if err != nil {
			return err
		}
		s.stops = append(s.stops, stop{place, state})
		if err := s.held.Reserve(stateBytes + state.Bytes()); err != nil {
			return err
		}
		// Large states are kept further apart, so that the stops take little memory.
		if state.Bytes() > 1024 {
			step = max(step, int32(math.Sqrt(float64(width))))
		}
	}
	return nil
}
