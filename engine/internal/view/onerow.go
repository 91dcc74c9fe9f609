package view

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/exec/store"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/internal/column"
)

// buildOne is build for one row of the table. That is its own group, so the
// aggregates run without the pipeline, which costs several times the row's INSERT.
func (d *Definition) buildOne(env *fn.Env, row column.Batch, emit func(column.Batch) error) error {
	compiler, frame := eval.Compiler{Env: env, Plain: true}, &eval.Frame{Len: 1, Columns: row}
	layout := slice.Map(d.input, func(c plan.Column) plan.ID { return c.ID })
	if len(d.filters) > 0 {
		if kept, err := compiler.Filter(layout, d.filters)()(frame, nil); err != nil || kept.None() {
			return err
		}
	}
	// A row for which a key fails would make the view unreadable.
	exprs := itemExprs(d.keys)
	for _, p := range d.partials {
		exprs = append(exprs, p.args...)
	}
	values, err := compiler.Values(layout, exprs)()(frame, nil)
	if err != nil {
		return err
	}
	values = values[len(d.keys):]
	out := slices.Grow(slice.Map(d.witnesses, func(w witness) *column.Vector { return row[w.place] }), len(d.partials))
	for _, p := range d.partials {
		v, err := p.ofOne(env, values[:len(p.args)])
		if err != nil {
			return err
		}
		out, values = append(out, v), values[len(p.args):]
	}
	return emit(out)
}

func (p *partial) ofOne(env *fn.Env, args []*column.Vector) (*column.Vector, error) {
	group := p.build.New()
	group.Grow(1)
	if err := group.Add(1, nil, args); err != nil {
		return nil, err
	}
	if err := group.Flush(); err != nil {
		return nil, err
	}
	return store.Results(env, group, p.typ.Type, []uint32{0})
}
