package aggregate

import (
	"unsafe"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/large"
)

// FIRST gives the value of the first row, and LAST the last value that is not NULL.
func init() {
	register("first", bindFold(true, func(*column.Value, column.Value) error { return nil }))
	register("last", bindFold(false, func(into *column.Value, v column.Value) error {
		v.Bytes = append(into.Bytes[:0], v.Bytes...)
		*into = v
		return nil
	}))
}

func bindFold(takesNull bool, fold func(*column.Value, column.Value) error) binder {
	return func(_ *fn.Env, call fn.AggregateCall) (*fn.Aggregate, error) {
		t := call.Args[0].Type
		return bound(call, t, nil, &folder{empty: column.NullValue(t.Type), takesNull: takesNull, fold: fold}), nil
	}
}

// folder is an aggregate whose state is a value of its input: the first, with
// each later one folded in.
type folder struct {
	empty     column.Value // the result for no values
	traits    agg.Traits
	takesNull bool
	// fold is associative, and keeps no bytes of v.
	fold func(into *column.Value, v column.Value) error
}

func (f *folder) Result() column.Type { return f.empty.Type }
func (f *folder) Traits() agg.Traits  { return f.traits }
func (f *folder) New() agg.Groups     { return &folds{folder: f} }

type folds struct {
	*folder
	of   []*column.Value
	held int64
}

func (f *folds) Grow(n int)   { f.of = large.Extend(f.of, n) }
func (f *folds) Flush() error { return nil }
func (f *folds) Bytes() int64 { return f.held + 8*int64(cap(f.of)) }

func (f *folds) offer(group uint32, v column.Value) error {
	state := f.of[group]
	if state == nil {
		first := v.Clone()
		f.of[group] = &first
		f.held += int64(unsafe.Sizeof(first)) + int64(cap(first.Bytes))
		return nil
	}
	before := cap(state.Bytes)
	err := f.fold(state, v)
	f.held += int64(cap(state.Bytes) - before)
	return err
}

func (f *folds) Add(rows int, groups []uint32, inputs []*column.Vector) error {
	for i := range rows {
		if v := inputs[0].Value(i); !v.Null || f.takesNull {
			if err := f.offer(agg.GroupOf(groups, i), v); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *folds) Merge(other agg.Groups, from, to []uint32) error {
	for i, g := range from {
		if v := other.(*folds).of[g]; v != nil {
			if err := f.offer(to[i], *v); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *folds) Result(group uint32) (column.Value, error) {
	if v := f.of[group]; v != nil {
		return v.Clone(), nil
	}
	return f.empty.Clone(), nil
}
