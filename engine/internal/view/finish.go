package view

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/agg"
)

// finish is how partial rows give the answer of a call.
type finish struct {
	name string
	// f reads the stored columns, and gives a typ.
	f       agg.Func
	typ     types.Type
	columns []int
	// partials build each of those columns from the call's own arguments.
	partials []partial
}

// finishOf returns false if the partials that were asked for do not answer a. If
// onlySource, the view's collation stands in for one that a has from its connection.
func (l *layout) finishOf(env *fn.Env, shapes *shaper, a plan.Aggregation, onlySource bool) (finish, bool) {
	wanted, _, err := split(a)
	if err != nil {
		return finish{}, false
	}
	// A state of the very parameters comes before one that only serves.
	for _, exactly := range []bool{true, false} {
		for _, i := range l.holding(shapes, wanted[0]) {
			stored := l.partials[i]
			if stored.order != wanted[0].order && (!onlySource || wanted[0].args[0].Type.Coercibility < types.Coercible) {
				continue
			}
			call, err := converted(env, a, stored.as)
			if err != nil {
				continue
			}
			partials, f, err := split(call)
			if err != nil || partials[0].state != stored.state && (exactly || !call.Bound.Sketch.Accepts(stored.sketch)) {
				continue
			}
			out := finish{"merged " + a.Func.Name, f, call.Bound.Type, []int{len(l.witnesses) + i}, partials[:1]}
			for _, p := range wanted[1:] {
				found := l.holding(shapes, p)
				if len(found) == 0 {
					return finish{}, false
				}
				out.columns, out.partials = append(out.columns, len(l.witnesses)+found[0]), append(out.partials, p)
			}
			return out, true
		}
	}
	return finish{}, false
}

// holding lists the partials that were asked for, and have the kind and arguments of p.
func (l *layout) holding(shapes *shaper, p partial) (found []int) {
	args := slice.Map(p.args, shapes.of)
	for i, stored := range l.partials[:l.asked] {
		if stored.kind == p.kind && sameShapes(stored.shapes, args) {
			found = append(found, i)
		}
	}
	return found
}

// over returns the aggregation on partial rows that have the given columns, and
// from its column the answer as a t.
func (f finish) over(env *fn.Env, ids *plan.IDs, stored []plan.Column, answer plan.Column) (plan.Aggregation, *plan.Expr, error) {
	args := slice.Map(f.columns, func(col int) *plan.Expr { return plan.Ref(stored[col]) })
	a := aggregation(ids.New(answer.Name, f.typ), f.name, f.f, args...)
	if f.typ.Type == answer.Type.Type {
		a.Column.Type = answer.Type
		return a, plan.Ref(a.Column), nil
	}
	e, err := plan.Convert(env, plan.Ref(a.Column), answer.Type)
	return a, e, err
}

// existing returns a grouping of partial rows without the groups whose rows have all been taken out.
func (l *layout) existing(ids *plan.IDs, n *plan.Aggregate, stored []plan.Column) plan.Node {
	if !l.subtracts || len(n.Keys) == 0 {
		return n
	}
	rows, count := ids.New("rows", types.BigInt), countOf()
	counted := *n
	counted.Aggregations = append(slices.Clip(n.Aggregations), aggregation(rows, "merged count", count.merge, plan.Ref(stored[l.rowsColumn()])))
	return filtered(&counted, plan.Ref(rows))
}
