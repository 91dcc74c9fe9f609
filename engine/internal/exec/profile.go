package exec

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// Profile is the work of each operator of a plan. The zero value is ready, and a nil one records nothing.
type Profile struct {
	mu    sync.Mutex
	nodes map[plan.Node]*meter
}

// Work is what an operator did.
type Work struct {
	Rows int64
	// Time is what its cores spent in it, and Memory the most bytes that it held.
	Time   time.Duration
	Memory int64
}

// meter counts for one node. Its own time is what it spent reading and in the batches pushed to
// it, less what the nodes above spent in those that it pushed.
type meter struct {
	ran                atomic.Bool
	rows, spent, above atomic.Int64
	leases             []*budget.Lease
}

func (p *Profile) meter(n plan.Node) *meter {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.nodes == nil {
		p.nodes = map[plan.Node]*meter{}
	}
	m := p.nodes[n]
	if m == nil {
		m = new(meter)
		p.nodes[n] = m
	}
	return m
}

// alias counts the work of a copy of a node as that node's, until forget is called.
func (p *Profile) alias(copied, original plan.Node) (forget func()) {
	if p == nil || copied == original {
		return func() {}
	}
	m := p.meter(original)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.nodes[copied] = m
	return func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		delete(p.nodes, copied)
	}
}

// Of returns the work of a node, and false if it never ran.
func (p *Profile) Of(n plan.Node) (Work, bool) {
	m := p.meter(n)
	spent := m.spent.Load() - m.above.Load()
	for _, input := range plan.Inputs(n) {
		spent += p.meter(input).above.Load()
	}
	work := Work{Rows: m.rows.Load(), Time: time.Duration(max(spent, 0))}
	for _, lease := range m.leases {
		work.Memory = max(work.Memory, lease.Peak())
	}
	return work, m.ran.Load()
}

func (p *Profile) watch(n plan.Node, op *operator) *operator {
	m := p.meter(n)
	watched := op.then(op.columns, func(_ *lane, next push) push {
		return func(f *eval.Frame, rows eval.Rows) error {
			defer since(&m.above, time.Now())
			m.rows.Add(int64(rows.Count(f)))
			return next(f, rows)
		}
	})
	return &operator{op.columns, func(out pipe) error {
		m.ran.Store(true)
		return watched.run(out)
	}}
}

func since(total *atomic.Int64, start time.Time) { total.Add(int64(time.Since(start))) }

// source counts the reading of in as n's work.
func (p *Profile) source(n plan.Node, in input) input {
	if p == nil {
		return in
	}
	m, open := p.meter(n), in.open
	in.open = func(l *lane) reader {
		read := open(l)
		return func(x piece, next push) error {
			defer since(&m.spent, time.Now())
			return read(x, next)
		}
	}
	return in
}

// spend counts what f takes as n's work.
func (p *Profile) spend(n plan.Node, f func() error) error {
	if p != nil {
		defer since(&p.meter(n).spent, time.Now())
	}
	return f()
}

// passed notes that a node ran as part of the one above it, and gave that many rows.
func (p *Profile) passed(n plan.Node, rows int) {
	if p != nil {
		m := p.meter(n)
		m.ran.Store(true)
		m.rows.Add(int64(rows))
	}
}

func (p *Profile) hold(n plan.Node, lease *budget.Lease) {
	if p == nil {
		return
	}
	m := p.meter(n)
	p.mu.Lock()
	defer p.mu.Unlock()
	// Of the leases of earlier runs, only the largest matters.
	if len(m.leases) > 8 {
		m.leases = []*budget.Lease{slices.MaxFunc(m.leases, func(a, b *budget.Lease) int { return cmp.Compare(a.Peak(), b.Peak()) })}
	}
	m.leases = append(m.leases, lease)
}
