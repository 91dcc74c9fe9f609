package sketch

import (
	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Answers returns an aggregate of package udf with its results as the engine holds them.
func Answers(f agg.Func) agg.Func {
	if f.Result().Kind != column.JSON {
		return f
	}
	return documents{f}
}

type documents struct{ agg.Func }

func (d documents) New() agg.Groups { return documentGroups{d.Func.New()} }

type documentGroups struct{ agg.Groups }

// Watch implements agg.Watched.
func (d documentGroups) Watch(check func() error) {
	if watched, ok := d.Groups.(agg.Watched); ok {
		watched.Watch(check)
	}
}

func (d documentGroups) Merge(other agg.Groups, from, to []uint32) error {
	return d.Groups.Merge(other.(documentGroups).Groups, from, to)
}

func (d documentGroups) Result(group uint32) (column.Value, error) {
	v, err := d.Groups.Result(group)
	if err != nil {
		return v, err
	}
	return normal(v)
}

// refused is an aggregate that has a type, and fails if it is run.
type refused struct {
	result column.Type
	err    error
}

func (r refused) Result() column.Type { return r.result }
func (refused) Traits() agg.Traits    { return agg.Traits{} }
func (r refused) New() agg.Groups     { return refusal{r.err} }

type refusal struct{ err error }

func (refusal) Grow(int)                                     {}
func (r refusal) Add(int, []uint32, []*column.Vector) error  { return r.err }
func (r refusal) Flush() error                               { return r.err }
func (r refusal) Merge(agg.Groups, []uint32, []uint32) error { return r.err }
func (r refusal) Result(uint32) (column.Value, error)        { return column.Value{}, r.err }
func (refusal) Bytes() int64                                 { return 0 }
