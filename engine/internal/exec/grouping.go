package exec

import (
	"sync"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/exec/crew"
	"github.com/sketchsql/sketchsql/engine/internal/exec/store"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/intern"
	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
)

// grouping is the groups of some rows by the first keys of an aggregation. They are numbered
// in the order of their first rows.
type grouping struct {
	*aggregation
	keys    int
	numbers *intern.Tuples // nil without keys, when there is always one group
	groups  int
	started bool // has seen a row
	states  []*state

	kept    *store.Builder // of each group's first row
	carried eval.Evaluator

	lease    *budget.Lease
	reserved int64 // for numbers

	fresh, freshRows []uint32
	vectors          []*column.Vector
	takers           []column.Taker
}

// state is the accumulators of one function, and their account.
type state struct {
	agg.Groups
	env      *fn.Env
	lease    *budget.Lease
	reserved int64
	// reading is held by the lane that asks for results.
	reading sync.Mutex
}

func newState(f agg.Func, env *fn.Env, lease *budget.Lease) *state {
	s := &state{Groups: f.New(), env: env, lease: lease}
	if watched, ok := s.Groups.(agg.Watched); ok {
		watched.Watch(s.account)
	}
	return s
}

// account tells the budget what the state holds now, and fails too if the statement must stop.
func (s *state) account() error {
	more := s.Bytes() - s.reserved
	s.reserved += more
	if err := s.lease.Reserve(more); err != nil {
		return err
	}
	return s.env.Stopped()
}

func (a *aggregation) newGrouping(keys int, lease *budget.Lease) *grouping {
	g := &grouping{aggregation: a, keys: keys, lease: lease, kept: store.NewBuilder(a.firstTypes, lease, a.fleeting)}
	for _, f := range a.funcs {
		g.states = append(g.states, newState(f, a.Env, lease))
	}
	if a.firsts != nil {
		g.carried = a.firsts()
	}
	if keys > 0 {
		g.numbers = intern.NewTuples(a.eqs[:keys])
	} else {
		g.grow(1)
	}
	return g
}

func (g *grouping) grow(groups int) {
	g.groups = groups
	for _, s := range g.states {
		s.Grow(groups)
	}
}

func (g *grouping) bytes() int64 {
	bytes := g.reserved
	for _, s := range g.states {
		bytes += s.reserved
	}
	return bytes
}

// add takes rows, for which values has the keys and the inputs.
func (g *grouping) add(f *eval.Frame, rows eval.Rows, values []*column.Vector) error {
	groups, err := g.assign(f, rows, values)
	for i := 0; i < len(g.states) && err == nil; i++ {
		g.vectors = g.vectors[:0]
		for _, index := range g.inputs[i] {
			g.vectors = append(g.vectors, values[index])
		}
		if err = g.states[i].Add(rows.Count(f), groups, g.vectors); err == nil {
			err = g.states[i].account()
		}
	}
	return err
}

// assign returns the group of each row, and starts the new groups.
func (g *grouping) assign(f *eval.Frame, rows eval.Rows, values []*column.Vector) (groups []uint32, err error) {
	known, started := g.groups, g.started
	if g.started = true; g.numbers == nil {
		if started {
			return nil, nil
		}
		return nil, g.keep(f, rows, values, []uint32{0})
	}
	if groups, err = g.numbers.Number(values[:g.keys]); err != nil || g.numbers.Len() == known {
		return groups, err
	}
	if g.grow(g.numbers.Len()); len(g.firstTypes) > 0 {
		g.fresh = intern.Firsts(g.fresh[:0], groups, known)
		if err := g.keep(f, rows, values, g.fresh); err != nil {
			return nil, err
		}
	}
	return groups, g.accountKeys()
}

func (g *grouping) accountKeys() error {
	more := g.numbers.Bytes() - g.reserved
	g.reserved += more
	return g.lease.Reserve(more)
}

// keep stores what is wanted of the given places in rows, which start new groups.
func (g *grouping) keep(f *eval.Frame, rows eval.Rows, values []*column.Vector, fresh []uint32) error {
	var keys []*column.Vector
	for _, out := range g.outputs {
		if out.key >= 0 && out.first >= 0 {
			keys = append(keys, values[out.key])
		}
	}
	g.vectors = takeAll(g.vectors[:0], &g.takers, keys, fresh)
	if g.carried != nil {
		g.freshRows = append(g.freshRows[:0], fresh...)
		more, err := g.carried(f, within(f, rows, g.freshRows))
		if err != nil {
			return err
		}
		g.vectors = append(g.vectors, more...)
	}
	return g.kept.Append(len(fresh), g.vectors, nil, false)
}

func (g *grouping) flush() error {
	for _, s := range g.states {
		if err := s.Flush(); err != nil {
			return err
		}
		if err := s.account(); err != nil {
			return err
		}
	}
	return nil
}

// absorb merges in the grouping of later rows, which is then of no use.
func (g *grouping) absorb(other *grouping) (err error) {
	defer func() { _ = g.lease.Reserve(-other.bytes()) }() // giving back cannot fail
	if !other.started {
		return nil
	}
	to, known := []uint32{0}, g.groups
	if g.numbers != nil {
		if to, err = g.numbers.Absorb(other.numbers); err != nil {
			return err
		}
		other.numbers = nil // for the collector, while the states merge
		g.grow(g.numbers.Len())
		if err := g.accountKeys(); err != nil {
			return err
		}
	} else if !g.started {
		known = 0
	}
	g.started = true
	from := store.Count(new([]uint32), 0, len(to))
	return crew.Each(len(g.states)+1, len(to), func(i int) error {
		if i == len(g.states) {
			return g.absorbKept(other, to, known)
		}
		if err := g.states[i].Merge(other.states[i].Groups, from, to); err != nil {
			return err
		}
		return g.states[i].account()
	})
}

func (g *grouping) absorbKept(other *grouping, to []uint32, known int) error {
	if len(g.firstTypes) == 0 {
		return nil
	}
	t, err := other.kept.Finish()
	if err != nil {
		return err
	}
	defer t.Release()
	return t.AppendTo(g.kept, intern.Firsts(nil, to, known))
}
