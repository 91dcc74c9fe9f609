package udf

import (
	"fmt"

	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/sketches"
	"github.com/sketchsql/sketchsql/udf/internal/entry"
)

// stateSize is the memory of an entry.State, without its sketch.
const stateSize = 48

func bindMerge(f *Function, t column.Type) (*Aggregate, error) {
	if t.Kind != column.Null {
		if err := checkStateType(t); err != nil {
			return nil, f.named(err)
		}
	}
	return &Aggregate{function: f, inputs: []int{0}, result: entry.Blob, state: true}, nil
}

func checkStateType(t column.Type) error {
	if t.Form() != column.BytesForm {
		return fmt.Errorf("%w: the argument is of type %v", sketches.ErrCorrupt, t)
	}
	return nil
}

// fromStates is an aggregate that takes states in place of rows.
type fromStates struct{ of *Aggregate }

func (f fromStates) Result() column.Type { return f.of.result }
func (f fromStates) Traits() agg.Traits  { return agg.Traits{OrderFree: f.of.Traits().OrderFree} }
func (f fromStates) New() agg.Groups     { return f.of.mergeGroups() }

func (a *Aggregate) mergeGroups() agg.Groups {
	m := &merger{of: a}
	return namedGroups{m, a.function, &m.watch}
}

// merger accumulates the merge of states.
type merger struct {
	of     *Aggregate
	states []entry.State
	held   int64
	watch  entry.Watch
}

func (m *merger) Grow(n int) {
	if more := n - len(m.states); more > 0 {
		m.states = append(m.states, make([]entry.State, more)...)
	}
}

func sizeOf(s *entry.State) int64 {
	if s.Sketch == nil {
		return 0
	}
	return int64(s.Sketch.Size())
}

func (m *merger) Add(rows int, groups []uint32, inputs []*column.Vector) error {
	v := inputs[0]
	if v.Type.Kind == column.Null {
		return nil
	}
	for i := range rows {
		if v.IsNull(i) {
			continue
		}
		s := &m.states[0]
		if groups != nil {
			s = &m.states[groups[i]]
		}
		before := sizeOf(s)
		if err := s.MergeEncoded(v.BytesAt(i)); err != nil {
			return err
		}
		if m.held += sizeOf(s) - before; m.watch.Stopped() {
			break
		}
		m.watch.Over(s.Sketch)
	}
	return nil
}

func (m *merger) Flush() error { return nil }

func (m *merger) Merge(other agg.Groups, from, to []uint32) error {
	sources := other.(*merger).states
	for i, source := range from {
		s := &m.states[to[i]]
		before := sizeOf(s)
		if _, err := s.Apply(entry.Union, sources[source]); err != nil {
			return err
		}
		if m.held += sizeOf(s) - before; m.watch.Stopped() {
			break
		}
		m.watch.Over(s.Sketch)
	}
	return nil
}

func (m *merger) Result(group uint32) (column.Value, error) {
	s := &m.states[group]
	switch {
	case m.of.isMerge():
		return encode(s)
	case s.Sketch == nil:
		return m.of.finish(m.of.plan.Empty())
	}
	return m.of.finish(s.Sketch)
}

func (m *merger) Bytes() int64 { return m.held + stateSize*int64(cap(m.states)) }
