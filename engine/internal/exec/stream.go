package exec

import (
	"math"
	"sync"

	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/exec/crew"
	"github.com/sketchsql/sketchsql/engine/internal/exec/store"
	"github.com/sketchsql/sketchsql/internal/column"
)

// stream is a sink that passes rows on in order, on the goroutine that runs the plan. Its
// lanes work only a little ahead of that.
type stream struct {
	*compiler
	emit push
	// dense asks for frames of which every row is listed.
	dense bool
}

const (
	// streamRows is the rows of a morsel, and aheadBytes the most that a lane holds for a reader that is behind.
	streamRows, aheadBytes = 8 * batchRows, 2 << 20
)

// parcel is a batch that waits for its turn, or the error that ends a morsel.
type parcel struct {
	frame *eval.Frame
	err   error
	// taken, if set, is closed when the batch has been passed on.
	taken chan struct{}
}

func (s *stream) drain(in input, start stage) error {
	todo := morsels(in.pieces, min(streamRows, in.grain))
	// The first morsel is often all that is wanted.
	own := len(todo)
	if s.cores() > 1 && countRows(in.pieces) > 2*in.grain {
		own = 1
	}
	err := s.lanes(1, func(l *lane, _ int) error {
		read, next := in.open(l), start(l, s.direct())
		for _, x := range todo[:own] {
			if err := l.read(read, x, next); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil || own == len(todo) {
		return err
	}
	return s.spread(todo[own:], in, start)
}

func (s *stream) direct() push {
	var takers []column.Taker
	var out eval.Frame
	return func(f *eval.Frame, rows eval.Rows) error {
		if s.fleeting {
			flat, _, err := s.detach(f, rows)
			if err != nil {
				return err
			}
			return s.emit(flat, nil)
		}
		if rows == nil || !s.dense {
			return s.emit(f, rows)
		}
		out = eval.Frame{Len: len(rows), Columns: takeAll(out.Columns[:0], &takers, f.Columns, rows)}
		return s.emit(&out, nil)
	}
}

// detach copies rows so that they share nothing with their lane.
func (s *stream) detach(f *eval.Frame, rows eval.Rows) (out *eval.Frame, bytes int64, err error) {
	out = &eval.Frame{Len: rows.Count(f), Columns: make([]*column.Vector, len(f.Columns)), Stable: f.Stable && rows == nil}
	for i, v := range f.Columns {
		if out.Stable {
			out.Columns[i] = new(*v)
			continue
		}
		chosen := rows
		if v.Dict != nil && v.Type.Form() == column.BytesForm {
			v, chosen = store.Copy(v, rows), nil
			if size := store.TextBytes(v); size > aheadBytes {
				if err := s.Env.Allows(int(min(size, math.MaxInt32))); err != nil {
					return nil, 0, err
				}
			}
		}
		out.Columns[i] = store.Flatten(v, chosen)
		bytes += store.Size(out.Columns[i])
	}
	return out, bytes, nil
}

// spread reads morsels on all cores, and passes their batches on in order.
func (s *stream) spread(todo []piece, in input, start stage) error {
	var mu sync.Mutex
	queue, done := make(chan chan parcel, crew.Cores()), make(chan struct{})
	stop, count := sync.OnceFunc(func() { close(done) }), len(todo)
	claim := func() (x piece, out chan parcel) {
		mu.Lock()
		defer mu.Unlock()
		if len(todo) == 0 {
			return piece{}, nil
		}
		out = make(chan parcel, streamRows/batchRows)
		select {
		case queue <- out:
			x, todo = todo[0], todo[1:]
			return x, out
		case <-done:
			return piece{}, nil
		}
	}
	return s.lanes(1+crew.Cores(), func(l *lane, i int) error {
		if i == 0 {
			defer stop()
			return s.deliver(queue, count, done)
		}
		finished := false
		defer func() {
			if !finished {
				stop()
			}
		}()
		s.produce(l, in.open(l), start, claim, done)
		finished = true
		return nil
	})
}

// deliver ends early, with no error of its own, if a lane has panicked.
func (s *stream) deliver(queue chan chan parcel, count int, done chan struct{}) error {
	for range count {
		var morsel chan parcel
		select {
		case morsel = <-queue:
		case <-done:
			return nil
		}
		for open := true; open; {
			var p parcel
			select {
			case p, open = <-morsel:
			case <-done:
				return nil
			}
			if p.frame != nil {
				p.err = s.emit(p.frame, nil)
			}
			if p.err != nil {
				return p.err
			} else if p.taken != nil {
				close(p.taken)
			}
		}
	}
	return nil
}

func (s *stream) produce(l *lane, read reader, start stage, claim func() (piece, chan parcel), done chan struct{}) {
	var x piece
	var out chan parcel
	var held int64
	send := func(p parcel) error {
		select {
		case out <- p:
		case <-done:
			return errHalted
		}
		if p.taken == nil {
			return nil
		}
		select {
		case <-p.taken:
			return nil
		case <-done:
			return errHalted
		}
	}
	next := start(l, func(f *eval.Frame, rows eval.Rows) error {
		frame, bytes, err := s.detach(f, rows)
		if err != nil {
			return err
		}
		p := parcel{frame: frame}
		if held += bytes; held > aheadBytes {
			held, p.taken = 0, make(chan struct{})
		}
		return send(p)
	})
	for x, out = claim(); out != nil; x, out = claim() {
		held = 0
		if err := l.read(read, x, next); err != nil {
			_ = send(parcel{err: err}) // it fails only if nothing more is wanted
			return
		}
		close(out)
	}
}

// sequence returns an input whose rows come from one call, on one lane.
func sequence(produce func(next push) error) input {
	return input{pieces: whole(1), open: func(*lane) reader {
		return func(_ piece, next push) error { return produce(next) }
	}}
}
