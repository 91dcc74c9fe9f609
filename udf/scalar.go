package udf

import (
	"errors"
	"slices"
	"sync"

	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/murmur"
	"github.com/sketchsql/sketchsql/udf/internal/entry"
)

// Scalar runs a function that is not an aggregate. It keeps states that it has
// decoded, so make one for each expression. It is safe for concurrent use.
type Scalar struct {
	function *Function
	mu       sync.Mutex
	decoders [2]decoder // by argument
	watch    entry.Watch
}

// NewScalar returns a Scalar that runs the function.
func (f *Function) NewScalar() *Scalar { return &Scalar{function: f} }

// Watch sets a function that long calls ask now and then. Its error ends them, and all later ones.
func (s *Scalar) Watch(check func() error) { s.watch.Check = check }

// Call returns the result for one row, which is NULL if any argument is.
func (s *Scalar) Call(args ...column.Value) (column.Value, error) {
	f := s.function
	if f.Aggregate {
		return column.Value{}, f.named(errors.New("not a scalar function"))
	}
	if err := f.CheckArgs(len(args)); err != nil {
		return column.Value{}, err
	}
	if anyNull(args) {
		return column.NullValue(f.result(nil)), nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	v, err := f.call(s, args)
	return v, s.watch.Or(f.named(err))
}

// state returns argument i as a state, whose sketch must not be changed.
func (s *Scalar) state(args []column.Value, i int) (entry.State, error) {
	if err := checkStateType(args[i].Type); err != nil {
		return entry.State{}, err
	}
	state, err := s.decoders[i].decode(args[i].Bytes)
	s.watch.Over(state.Sketch)
	return state, err
}

func readerFunction(r *entry.Reader) *Function {
	params := []string{"s"}
	for _, p := range r.Params {
		params = append(params, p.Name)
	}
	return scalarFunction(r.Name, params, r.Result, r.Help, r.Example, func(s *Scalar, args []column.Value) (column.Value, error) {
		state, err := s.state(args, 0)
		if err != nil {
			return column.Value{}, err
		}
		answer, err := ask(state, r, args[1:])
		return answer.Value(r.Result, state.Domain), err
	})
}

func ask(state entry.State, r *entry.Reader, args []column.Value) (entry.Answer, error) {
	args = slices.Clone(args)
	for i, p := range r.Params {
		if p.Role != entry.Probe {
			var err error
			if args[i], err = numberFor(p, args[i]); err != nil {
				return entry.Answer{}, err
			}
		}
	}
	if state.Sketch == nil {
		return r.Empty, nil
	}
	return state.Sketch.Read(r.Name, &entry.Query{Domain: state.Domain, Seed: murmur.Mend(state.Seed), Args: args})
}
