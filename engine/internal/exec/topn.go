package exec

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/exec/crew"
	"github.com/sketchsql/sketchsql/engine/internal/exec/store"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// topN is a sink that keeps the first rows of an order. Each lane collects the rows that pass the
// threshold, and when they have doubled it sorts them, cuts them back, and moves the threshold.
//
// A row's place in the input is its last key, so morsels may be read in any order. They are read from
// both ends inwards: in data that is ordered by time, the first few then rule out all the rest.
type topN struct {
	*compiler
	in    *holding
	keys  []plan.SortKey // with the place
	at    []int
	count int
	first func() eval.Evaluator

	threshold *threshold
	lease     *budget.Lease
	morsels   int // so far
	mu        sync.Mutex
	kept      *store.Builder
}

func (c *compiler) topN(n *plan.Limit, sort *plan.Sort, need plan.Set) *operator {
	in := c.hold(sort, sort.Input, need, keyExprs(sort.Keys))
	columns, key := among(in.columns, need), sort.Keys[0]
	keys, keysAt := append(slices.Clip(sort.Keys), plan.SortKey{Expr: plan.Int(0)}), append(slices.Clip(in.at), len(in.types))
	var first func() eval.Evaluator
	if !key.Expr.Volatile() {
		first = c.eval.Values(eval.LayoutOf(in.columns), []*plan.Expr{key.Expr})
	}
	at := slots(in.columns, columns)
	return &operator{columns, func(out pipe) error {
		t := &topN{compiler: c, in: in, keys: keys, at: keysAt, count: int(n.Offset + n.Count), first: first}
		t.threshold, t.lease = &threshold{typ: key.Expr.Type, descending: key.Descending}, c.lease(sort)
		defer t.lease.Release()
		t.kept = t.builder()
		below := pipe{sink: t}
		if key.Expr.Form == plan.ColumnForm && !c.Plain {
			below.top = &top{key.Expr.Column.ID, t.count, key.Descending}
			if spans(key.Expr.Type) {
				below.bounds = []bound{{column: key.Expr.Column.ID, span: t.threshold.span, nulls: true, moves: true}}
			}
		}
		if err := in.run(below); err != nil {
			return err
		}
		table, rows, err := t.best(t.kept)
		if err != nil {
			return err
		}
		c.Profile.passed(sort, len(rows))
		return out.feed(c.Profile.source(n, tableInput(table, at, rows[min(int(n.Offset), len(rows)):])))
	}}
}

func (t *topN) builder() *store.Builder {
	return store.NewBuilder(append(slices.Clip(t.in.types), types.BigInt.Type), t.lease, t.fleeting)
}

// best empties b, and returns its rows with a list of the first.
func (t *topN) best(b *store.Builder) (*store.Table, []uint32, error) {
	table, err := b.Finish()
	if err != nil {
		return nil, nil, err
	}
	lease := t.Env.Memory.Lease()
	defer lease.Release()
	sorted, err := t.sorted(table, t.keys, t.at, lease)
	if err != nil {
		return nil, nil, err
	}
	return table, sorted.Rows[:min(t.count, table.Len)], nil
}

// crowd is the rows that are worth cutting back.
func (t *topN) crowd() int { return 2*min(t.count, math.MaxInt32) + 64 }

// trim cuts b back to the first rows, if it has many more.
func (t *topN) trim(b *store.Builder) error {
	if b.Len() < t.crowd() {
		return nil
	}
	table, rows, err := t.best(b)
	if err != nil {
		return err
	}
	defer table.Release()
	t.threshold.offer(new(store.Picker).Pick(table.Columns[t.at[0]], rows[len(rows)-1:]))
	return table.AppendTo(b, rows)
}

func (t *topN) drain(in input, start stage) error {
	todo, first := morsels(in.pieces, min(in.grain, 4*batchRows)), t.morsels
	t.morsels += len(todo)
	var claimed atomic.Int64
	return t.lanes(max(min(crew.Cores(), countRows(in.pieces)/in.grain), 1), func(l *lane, _ int) error {
		own := &topLane{topN: t, rows: t.builder(), judge: judge{threshold: t.threshold, collate: t.threshold.typ.OrderKey()}}
		if t.first != nil {
			own.first = t.first()
		}
		if t.in.computed != nil {
			own.computed = t.in.computed()
		}
		read, next := in.open(l), start(l, own.push)
		for i := int(claimed.Add(1) - 1); i < len(todo); i = int(claimed.Add(1) - 1) {
			m := i / 2
			if i%2 == 0 {
				m = len(todo) - 1 - m
			}
			own.place = int64(first+m) << 36
			if err := l.read(read, todo[m], next); err != nil {
				return err
			}
		}
		t.mu.Lock()
		defer t.mu.Unlock()
		if err := t.kept.Absorb(own.rows); err != nil {
			return err
		}
		return t.trim(t.kept)
	})
}

type topLane struct {
	*topN
	judge           judge
	first, computed eval.Evaluator
	rows            *store.Builder
	place           int64
	places          []int64
	passed          []uint32
	takers          []column.Taker
	vectors         []*column.Vector
}

// push keeps the rows that pass the threshold. If those are many, it first keeps a few, which may move it past the rest.
func (l *topLane) push(f *eval.Frame, rows eval.Rows) error {
	if l.first == nil {
		return l.keep(f, rows)
	}
	for some := l.crowd(); ; some *= 8 {
		keys, err := l.first(f, rows)
		if err != nil {
			return err
		}
		if rows = l.judge.keep(keys[0], rows); rows.None() {
			return nil
		}
		n := rows.Count(f)
		if n/2 <= some {
			return l.keep(f, rows)
		}
		passed := column.Resize(&l.passed, n)
		for i := range passed {
			passed[i] = uint32(rows.At(i))
		}
		if err := l.keep(f, passed[:some]); err != nil {
			return err
		}
		rows = passed[some:]
	}
}

func (l *topLane) keep(f *eval.Frame, rows eval.Rows) error {
	l.vectors = takeAll(l.vectors[:0], &l.takers, f.Columns[:l.in.kept], rows)
	if l.computed != nil {
		more, err := l.computed(f, rows)
		if err != nil {
			return err
		}
		l.vectors = append(l.vectors, more...)
	}
	for i := range column.Resize(&l.places, rows.Count(f)) {
		l.places[i] = l.place
		l.place++
	}
	l.vectors = append(l.vectors, column.OfInts(types.BigInt.Type, l.places))
	if err := l.rows.Append(len(l.places), l.vectors, nil, false); err != nil {
		return err
	}
	return l.trim(l.rows)
}
