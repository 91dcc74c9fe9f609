package exec

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/exec/store"
	"github.com/sketchsql/sketchsql/engine/internal/exec/window"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/column"
)

// slabRows is about the fewest rows that a window computes at once. They are whole partitions.
// A morsel has a few more, so that it is mostly one whole slab.
const slabRows, slabMorsel = 3 << 12, 1 << 14

func (c *compiler) window(n *plan.Window, need plan.Set) *operator {
	var keys []plan.SortKey
	for _, e := range n.Partition {
		keys = append(keys, plan.SortKey{Expr: e})
	}
	keys = append(keys, n.Order...)
	exprs := keyExprs(keys)
	var calls []plan.WindowCall
	var added []plan.Column
	for _, call := range n.Calls {
		if need.Has(call.Column.ID) {
			calls, added, exprs = append(calls, call), append(added, call.Column), append(exprs, window.Inputs(call)...)
		}
	}
	in := c.hold(n, n.Input, need, exprs)
	kept := among(in.columns, need)
	at := slots(in.columns, kept)
	return &operator{slices.Concat(kept, added), func(out pipe) error {
		lease := c.lease(n)
		defer lease.Release()
		t, err := in.load(lease, nil)
		if err != nil || t.Len == 0 {
			return err
		}
		w := &windowed{table: t, kept: at, lease: lease, Input: window.Input{Env: c.Env, Node: n, Calls: calls}}
		for _, slot := range in.at[len(keys):] {
			w.Columns = append(w.Columns, t.Columns[slot])
		}
		err = c.Profile.spend(n, func() (err error) {
			if w.Sorted, err = c.sorted(t, keys, in.at, lease); err == nil {
				w.cut()
			}
			return err
		})
		if err != nil {
			return err
		}
		return out.feed(c.Profile.source(n, input{pieces: w.pieces, open: w.open, grain: slabMorsel}))
	}}
}

// windowed is the sorted input of a window. Its calls are computed for a slab when that is first
// read, and dropped when all of it has been.
type windowed struct {
	window.Input
	table  *store.Table
	kept   []int
	lease  *budget.Lease
	pieces []piece
	slabs  []*slab
}

type slab struct {
	first   int
	unread  atomic.Int64
	once    sync.Once
	results []*store.Column
	bytes   int64
	err     error
}

// cut finds, after every slabRows rows, where the partition ends.
func (w *windowed) cut() {
	keys := len(w.Node.Partition)
	marks := make([]bool, 64)
	for lo, hi := 0, 0; lo < w.table.Len; lo = hi {
		if hi = min(lo+slabRows, w.table.Len); keys == 0 {
			hi = w.table.Len
		}
		for size := 64; hi < w.table.Len; size = min(2*size, batchRows) {
			marks = append(marks[:0], make([]bool, min(size, w.table.Len-hi))...)
			w.Sorted.Changes(0, keys, hi, marks)
			if at := slices.Index(marks, true); at >= 0 {
				hi += at
				break
			}
			hi += len(marks)
		}
		s := &slab{first: lo}
		s.unread.Store(int64(hi - lo))
		w.pieces, w.slabs = append(w.pieces, piece{len(w.slabs), 0, hi - lo}), append(w.slabs, s)
	}
}

func (w *windowed) open(*lane) reader {
	pickers, step := make([]store.Picker, len(w.kept)+len(w.Calls)), w.table.BatchRows(batchRows)
	f := eval.Frame{Columns: make([]*column.Vector, len(pickers))}
	return func(x piece, next push) error {
		s := w.slabs[x.part]
		s.once.Do(func() {
			s.err = errHalted // if it panics
			s.results, s.bytes, s.err = w.Compute(s.first, s.first+w.pieces[x.part].hi, w.lease)
		})
		if s.err != nil {
			return s.err
		}
		for lo := x.lo; lo < x.hi; lo += step {
			hi := min(lo+step, x.hi)
			for i, slot := range w.kept {
				f.Columns[i] = pickers[i].Pick(w.table.Columns[slot], w.Sorted.Rows[s.first+lo:s.first+hi])
			}
			for i, result := range s.results {
				f.Columns[len(w.kept)+i] = pickers[len(w.kept)+i].Slice(result, lo, hi)
			}
			f.Len = hi - lo
			if err := next(&f, nil); err != nil {
				return err
			}
		}
		if s.unread.Add(int64(x.lo-x.hi)) > 0 {
			return nil
		}
		s.results = nil
		return w.lease.Reserve(-s.bytes)
	}
}
