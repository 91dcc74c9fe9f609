package view

import (
	"context"
	"errors"
	"io"
	"iter"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// heldBytes is the size at which a program passes on its groups so far.
const heldBytes = 96 << 20

// nextPart gives parts, each valid until the next call, and then io.EOF.
type nextPart func() (scan.Part, error)

// pump runs a program on parts as they come. When its groups have grown large, or
// take much of what the budget has left, it emits them and starts again. So a group
// may be emitted many times.
func (p *program) pump(env *fn.Env, name string, next nextPart, emit func(column.Batch) error) error {
	for source := (&inflow{name: name, next: next}); !source.ended; {
		own := *env
		own.Memory = budget.New("", 0, env.Memory)
		source.memory = own.Memory
		err := p.run(&own, p.input(source), emit)
		if own.Memory.Close(); err != nil || !source.full {
			return err
		}
	}
	return nil
}

// inflow is a plan.Table of as many parts as one run has room for.
type inflow struct {
	name        string
	next        nextPart
	memory      *budget.Account // the run's
	full, ended bool
}

func (f *inflow) Name() string                      { return f.name }
func (f *inflow) Parts() ([]scan.Part, bool, error) { return nil, false, nil }

func (f *inflow) Read(_ context.Context, _ []int, visit func([]scan.Part) error) error {
	for f.full = false; !f.full; {
		part, err := f.next()
		if f.ended = err == io.EOF; f.ended { //nolint:errorlint // a wrapped EOF is a file that ends too soon
			return nil
		}
		if err == nil {
			err = visit([]scan.Part{part})
		}
		if err != nil {
			return err
		}
		// Merging the cores' groups and writing them out take room too.
		used := f.memory.Used()
		f.full = used >= heldBytes || f.memory.Fits(3*used) != nil
	}
	return nil
}

// feed is pump for parts that are pushed. The program runs as a coroutine, and
// only during add and finish.
type feed struct {
	resume func() (struct{}, bool)
	// stop abandons the program, unless it has finished.
	stop func()
	part scan.Part
	err  error
}

var errAbandoned = errors.New("the statement has ended")

func (p *program) feed(env *fn.Env, name string, emit func(column.Batch) error) *feed {
	f := new(feed)
	f.resume, f.stop = iter.Pull(func(wait func(struct{}) bool) {
		first := true
		f.err = p.pump(env, name, func() (scan.Part, error) {
			if !first && !wait(struct{}{}) {
				return nil, errAbandoned
			}
			if first = false; f.part == nil {
				return nil, io.EOF
			}
			return f.part, nil
		}, emit)
	})
	return f
}

// add returns when the program is done with the part.
func (f *feed) add(part scan.Part) error {
	f.part = part
	f.resume()
	return f.err
}

// finish emits the groups that are left. A nil feed has none.
func (f *feed) finish() error {
	if f == nil {
		return nil
	}
	return f.add(nil)
}

func (f *feed) close() {
	if f != nil {
		f.stop()
	}
}
