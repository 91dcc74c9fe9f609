package exec

import (
	"math/bits"
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/exec/crew"
	"github.com/sketchsql/sketchsql/engine/internal/exec/store"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
)

// collector is what one lane of a gather has made of its rows.
type collector interface {
	push(f *eval.Frame, rows eval.Rows) error
	// flush is called when the dictionaries of the rows so far may go.
	flush() error
	// cost returns about how many rows' work it is to make and merge another like this one.
	cost() int
	// absorb merges in the collector of the rows that follow, which is then of no use.
	absorb(later collector) error
}

// gather is a sink that gives each lane a collector, and merges those in the order of their rows.
type gather struct {
	*compiler
	node   plan.Node
	traits agg.Traits
	all    collector
	fresh  func() collector
}

// shares cuts an input for the lanes. Where an answer depends on order, the cuts depend on
// the rows alone, so that it is the same on any number of cores.
func (g *gather) shares(in input) []*share {
	total := countRows(in.pieces)
	switch {
	case g.traits.NoMerge || g.serial || !g.traits.OrderFree && total < 8*in.grain:
		return split(in.pieces, 1)
	case !g.traits.OrderFree:
		return split(in.pieces, min(max(1<<bits.Len(uint(total/(128*laneRows))), 4), 64))
	}
	return split(in.pieces, min(crew.Cores(), total/in.grain))
}

func (g *gather) drain(in input, start stage) error {
	shares := g.shares(in)
	shares[0].state = g.all
	for some := range slices.Chunk(shares, crew.Cores()) {
		all := &shift{shares: slices.Clone(some)}
		err := g.lanes(len(some), func(l *lane, i int) error {
			var state collector
			read, next := in.open(l), start(l, func(f *eval.Frame, rows eval.Rows) error { return state.push(f, rows) })
			for s := some[i]; s != nil; {
				if s.state == nil {
					s.state = g.fresh()
				}
				state = s.state
				if err := g.collect(l, s, min(batchRows, (in.grain+7)&^7), read, next); err != nil || !g.traits.OrderFree || len(some) == 1 {
					return err
				}
				s = all.relieve(in.grain + state.cost())
			}
			return nil
		})
		for _, s := range all.shares {
			state := s.state
			if s.state = nil; err == nil && state != g.all {
				err = g.Profile.spend(g.node, func() error { return g.all.absorb(state) })
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (g *gather) collect(l *lane, s *share, step int, read reader, next push) error {
	for {
		x, last := s.claim(step)
		if x.lo == x.hi {
			return nil
		}
		if err := l.read(read, x, next); err != nil {
			return err
		}
		if last {
			if err := s.state.flush(); err != nil {
				return err
			}
		}
	}
}

// keeper is the collector that keeps its rows.
type keeper struct {
	*store.Builder
	kept int // of the frames' columns, the first
	// computed, if set, gives further columns.
	computed eval.Evaluator
	takers   []column.Taker
	vectors  []*column.Vector
}

func (k *keeper) push(f *eval.Frame, rows eval.Rows) error {
	if k.computed == nil {
		return k.Append(f.Len, f.Columns, rows, f.Stable)
	}
	more, err := k.computed(f, rows)
	if err != nil {
		return err
	}
	k.vectors = append(takeAll(k.vectors[:0], &k.takers, f.Columns[:k.kept], rows), more...)
	return k.Append(rows.Count(f), k.vectors, nil, false)
}

func (k *keeper) flush() error                 { return nil }
func (k *keeper) cost() int                    { return 0 }
func (k *keeper) absorb(later collector) error { return k.Absorb(later.(*keeper).Builder) }

// takeAll appends the given rows of each vector to dst.
func takeAll(dst []*column.Vector, takers *[]column.Taker, vectors []*column.Vector, rows eval.Rows) []*column.Vector {
	if rows == nil {
		return append(dst, vectors...)
	}
	if len(*takers) < len(vectors) {
		*takers = make([]column.Taker, len(vectors))
	}
	for i, v := range vectors {
		dst = append(dst, (*takers)[i].Take(v, rows))
	}
	return dst
}

// holding is an operator whose rows are to be kept: some of its columns, and then what is computed from them.
type holding struct {
	*operator
	compiler *compiler
	node     plan.Node // of the operator that keeps them
	types    []column.Type
	kept     int // of the operator's columns, the first
	// at is the place of each of the expressions that were asked for.
	at       []int
	computed func() eval.Evaluator
}

// hold compiles input, to keep its needed columns and the values of exprs.
func (c *compiler) hold(n, input plan.Node, need plan.Set, exprs []*plan.Expr) *holding {
	read := need.Union(plan.Reads(exprs...))
	need = need.Union(plan.Reads(slices.DeleteFunc(slices.Clone(exprs), func(e *plan.Expr) bool { return e.Form != plan.ColumnForm })...))
	op := c.compile(input, read)
	kept := among(op.columns, need)
	columns := slices.Concat(kept, among(op.columns, read.Without(need)))
	h := &holding{operator: op.pick(slots(op.columns, columns), columns).paced(exprs), compiler: c, node: n, types: heldTypes(kept), kept: len(kept)}
	var computed []*plan.Expr
	for _, e := range exprs {
		if e.Form == plan.ColumnForm {
			h.at = append(h.at, slots(kept, []plan.Column{e.Column})[0])
		} else {
			h.at, h.types, computed = append(h.at, len(h.types)), append(h.types, e.Type.Type), append(computed, e)
		}
	}
	if computed != nil {
		h.computed = c.eval.Values(eval.LayoutOf(columns), computed)
	}
	return h
}

func (h *holding) keeper(lease *budget.Lease) *keeper {
	k := &keeper{Builder: store.NewBuilder(h.types, lease, h.compiler.fleeting), kept: h.kept}
	if h.computed != nil {
		k.computed = h.computed()
	}
	return k
}

// load runs the operator, and returns its rows.
func (h *holding) load(lease *budget.Lease, bounds []bound) (t *store.Table, err error) {
	all := h.keeper(lease)
	into := &gather{h.compiler, h.node, agg.Traits{OrderFree: true}, all, func() collector { return h.keeper(lease) }}
	if err := h.run(pipe{sink: into, bounds: bounds}); err != nil {
		return nil, err
	}
	err = h.compiler.Profile.spend(h.node, func() (err error) {
		t, err = all.Finish()
		return err
	})
	return t, err
}

// tableInput reads the given columns of a table: the listed rows, or all in order if rows is nil.
func tableInput(t *store.Table, at []int, rows []uint32) input {
	n, step := t.Len, t.BatchRows(batchRows)
	if rows != nil {
		n = len(rows)
	}
	return input{pieces: whole(n), open: func(*lane) reader {
		pickers, f := make([]store.Picker, len(at)), eval.Frame{Columns: make([]*column.Vector, len(at))}
		return func(x piece, next push) error {
			for lo := x.lo; lo < x.hi; lo += step {
				hi := min(lo+step, x.hi)
				for i, slot := range at {
					if rows == nil {
						f.Columns[i] = pickers[i].Slice(t.Columns[slot], lo, hi)
					} else {
						f.Columns[i] = pickers[i].Pick(t.Columns[slot], rows[lo:hi])
					}
				}
				f.Len = hi - lo
				if err := next(&f, nil); err != nil {
					return err
				}
			}
			return nil
		}
	}}
}
