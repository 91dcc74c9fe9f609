package entry

import (
	"errors"
	"unsafe"

	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/large"
	"github.com/sketchsql/sketchsql/udf/internal/feed"
)

// eagerGroups is how many groups get a sketch at their first row. The later ones
// get it when they outgrow the backlog, or for the moment that they are read.
const eagerGroups = 1 << 10

// checkBytes is how much the sketches may grow before the job's watch is asked.
const checkBytes = 1 << 20

// groups is agg.Groups for any family.
type groups[S comparable] struct {
	family *Family[S]
	empty  func() S
	job    *Job
	feeder *feed.Feeder
	// places has, by group, the place of its sketch plus one, or zero.
	places        []uint32
	sketches      []kept[S]
	held, checked int64
	unsettled     []uint32

	backlog       feed.Backlog
	own, incoming feed.Replay
}

type kept[S comparable] struct {
	sketch S
	dirty  bool // its group is in unsettled
}

func newGroups[S comparable](f *Family[S], empty func() S, job *Job) *groups[S] {
	g := &groups[S]{family: f, empty: empty, job: job}
	g.feeder = feed.NewFeeder(&job.Spec, g.add)
	return g
}

func (g *groups[S]) Grow(n int) {
	g.places = large.Extend(g.places, n)
	g.feeder.Grow(n)
}

func (g *groups[S]) Add(rows int, groups []uint32, inputs []*column.Vector) error {
	return g.feeder.Add(rows, groups, inputs)
}

// replayed returns a new sketch of the rows that wait for a group.
func (g *groups[S]) replayed(group uint32) (S, error) {
	s := g.empty()
	if g.family.StopWhen != nil {
		g.job.Over(g.family.Wrap(s))
	}
	if g.backlog.Rows(group) == 0 {
		return s, nil
	}
	if err := g.family.Add(s, g.own.Of(&g.backlog, group)); err != nil || g.family.Settle == nil {
		return s, err
	}
	return s, g.family.Settle(s)
}

// change applies f to a group's sketch, which it makes if need be, and keeps
// the account of memory.
func (g *groups[S]) change(group uint32, f func(S) error) error {
	if g.places[group] == 0 {
		s, err := g.replayed(group)
		if err != nil {
			return err
		}
		g.backlog.Drop(group)
		g.sketches = append(g.sketches, kept[S]{sketch: s})
		g.places[group], g.held = uint32(len(g.sketches)), g.held+int64(g.family.Size(s))
	}
	s := g.kept(group).sketch
	before := g.family.Size(s)
	err := f(s)
	// One batch may start thousands of large sketches.
	if g.held += int64(g.family.Size(s) - before); g.held-g.checked > checkBytes || g.family.StopWhen != nil {
		g.checked = g.held
		g.job.Stopped()
	}
	return g.job.Or(err)
}

func (g *groups[S]) kept(group uint32) *kept[S] { return &g.sketches[g.places[group]-1] }

func (g *groups[S]) add(group uint32, b *feed.Batch) error {
	if group >= eagerGroups && g.places[group] == 0 && g.backlog.Add(group, b) {
		return nil
	}
	err := g.change(group, func(s S) error { return g.family.Add(s, b) })
	if err == nil && g.family.Settle != nil && !g.kept(group).dirty {
		g.kept(group).dirty, g.unsettled = true, append(g.unsettled, group)
	}
	return err
}

func (g *groups[S]) Flush() error {
	if err := g.feeder.Flush(); err != nil {
		return err
	}
	return g.settle()
}

func (g *groups[S]) settle() error {
	for _, group := range g.unsettled {
		g.kept(group).dirty = false
		if err := g.change(group, g.family.Settle); err != nil {
			return err
		}
	}
	g.unsettled = g.unsettled[:0]
	return nil
}

func (g *groups[S]) Merge(other agg.Groups, from, to []uint32) (err error) {
	if g.family.Merge == nil {
		return errors.New("this sketch does not merge")
	}
	o := other.(*groups[S])
	for i := 0; i < len(from) && err == nil; i++ {
		if source := from[i]; o.places[source] != 0 {
			err = g.change(to[i], func(s S) error { return g.family.Merge(s, o.kept(source).sketch) })
		} else if o.backlog.Rows(source) > 0 {
			if err = g.add(to[i], g.incoming.Of(&o.backlog, source)); err == nil {
				err = g.settle()
			}
		}
	}
	return err
}

func (g *groups[S]) Result(group uint32) (column.Value, error) {
	if g.places[group] != 0 {
		return g.job.Finish(g.family.Wrap(g.kept(group).sketch))
	}
	s, err := g.replayed(group)
	if err != nil {
		return column.Value{}, err
	}
	return g.job.Finish(g.family.Wrap(s))
}

func (g *groups[S]) Bytes() int64 {
	lists := 4*cap(g.places) + int(unsafe.Sizeof(kept[S]{}))*cap(g.sketches)
	return g.held + g.feeder.Bytes() + g.backlog.Bytes() + int64(lists)
}
