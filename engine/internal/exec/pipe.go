package exec

import (
	"cmp"
	"errors"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/exec/crew"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// batchRows keeps the vectors of a batch in the processor's cache.
const batchRows = 4096

// push takes the listed rows of a frame, at least one. Both are valid during the call only.
type push func(f *eval.Frame, rows eval.Rows) error

// stage puts an operator's work before next, for one lane.
type stage func(l *lane, next push) push

// pipe is where an operator's rows go.
type pipe struct {
	stage stage // nil if they go straight to the sink
	sink  sink
	// grain, unless it is zero, says that a row is much work: so many are worth a lane.
	grain int
	// bounds are what the operators above have learned of the rows that they will keep.
	bounds []bound
	// top, if set, says that only the first rows of an order are wanted.
	top *top
}

// sink is the end of a pipeline. It may be given several inputs, one after another.
type sink interface {
	drain(in input, start stage) error
}

// input is rows for a sink.
type input struct {
	pieces []piece
	// open returns a reader for one lane.
	open  func(l *lane) reader
	grain int
}

// piece is rows lo to hi of one of the parts of an input. lo is a multiple of 8.
type piece struct{ part, lo, hi int }

// reader pushes the rows of a piece, which has at most batchRows.
type reader func(x piece, next push) error

// before returns the pipe whose rows go through s, and then through p. It keeps no bounds.
func (p pipe) before(s stage) pipe {
	q := pipe{stage: s, sink: p.sink, grain: p.grain}
	if p.stage != nil {
		q.stage = func(l *lane, next push) push { return s(l, p.stage(l, next)) }
	}
	return q
}

// through is before for a stage that leaves the values and the number of the rows as they are.
func (p pipe) through(s stage) pipe {
	q := p.before(s)
	q.bounds, q.top = p.bounds, p.top
	return q
}

// heavy returns p with a grain of at most that many rows.
func (p pipe) heavy(grain int) pipe {
	p.grain = min(cmp.Or(p.grain, laneRows), grain)
	return p
}

// feed sends rows down the pipe.
func (p pipe) feed(in input) error {
	if len(in.pieces) == 0 {
		return nil
	}
	in.grain = min(cmp.Or(in.grain, laneRows), cmp.Or(p.grain, laneRows))
	if p.stage == nil {
		p.stage = func(_ *lane, next push) push { return next }
	}
	return p.sink.drain(in, p.stage)
}

// whole returns the one piece of n rows.
func whole(n int) []piece {
	if n == 0 {
		return nil
	}
	return []piece{{hi: n}}
}

// then returns an operator that passes the rows of op through s, which keeps their values.
func (op *operator) then(columns []plan.Column, s stage) *operator {
	return &operator{columns, func(out pipe) error { return op.run(out.through(s)) }}
}

// pick returns an operator that has the given places of op's frames, as other columns.
func (op *operator) pick(at []int, columns []plan.Column) *operator {
	rename := func(id plan.ID) (plan.ID, bool) {
		i := slices.IndexFunc(columns, func(c plan.Column) bool { return c.ID == id })
		if i < 0 {
			return 0, false
		}
		return op.columns[at[i]].ID, true
	}
	s := func(_ *lane, next push) push {
		out := eval.Frame{Columns: make([]*column.Vector, len(at))}
		var stats []scan.Stats
		return func(f *eval.Frame, rows eval.Rows) error {
			out.Len, out.Stable, out.Stats, stats = f.Len, f.Stable, nil, stats[:0]
			for i, slot := range at {
				if out.Columns[i] = f.Columns[slot]; f.Stats != nil {
					stats = append(stats, f.Stats[slot])
					out.Stats = stats
				}
			}
			return next(&out, rows)
		}
	}
	return &operator{columns, func(out pipe) error { return op.run(out.through(s).renamed(rename)) }}
}

func oneAtATime(_ *lane, next push) push {
	return func(f *eval.Frame, rows eval.Rows) error {
		for i := range rows.Count(f) {
			if err := next(f, eval.Rows{uint32(rows.At(i))}); err != nil {
				return err
			}
		}
		return nil
	}
}

// lane is one goroutine's run through a pipeline.
type lane struct {
	env *fn.Env
	// halted is set when another lane has failed, or when no more rows are wanted.
	halted  *atomic.Bool
	batches int
}

// errHalted ends a lane whose rows are not wanted. The cause is reported elsewhere.
var errHalted = errors.New("halted")

// morselBatches is the number of batches after which a lane lets other statements have its core.
const morselBatches = 16

// check is called for each batch, and returns an error if the lane must stop.
func (l *lane) check() error {
	if l.batches++; l.batches%morselBatches == 0 {
		runtime.Gosched()
	}
	if l.halted.Load() {
		return errHalted
	}
	return l.env.Stopped()
}

// read pushes a piece of any length.
func (l *lane) read(read reader, x piece, next push) error {
	for lo := x.lo; lo < x.hi; lo += batchRows {
		if err := l.check(); err != nil {
			return err
		}
		if err := read(piece{x.part, lo, min(lo+batchRows, x.hi)}, next); err != nil {
			return err
		}
	}
	return nil
}

// lanes runs n lanes at once. When one fails the others stop.
func (c *compiler) lanes(n int, task func(l *lane, i int) error) error {
	halted := new(atomic.Bool)
	return crew.Run(n, func(i int) error {
		failed := true
		defer func() {
			if failed {
				halted.Store(true)
			}
		}()
		err := task(&lane{env: c.Env, halted: halted}, i)
		if failed = err != nil; halted.Load() && errors.Is(err, errHalted) {
			return nil
		}
		return err
	})
}

// cores returns how many lanes may run at once.
func (c *compiler) cores() int {
	if c.serial {
		return 1
	}
	return crew.Cores()
}
