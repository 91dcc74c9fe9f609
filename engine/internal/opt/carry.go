package opt

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/column"
)

// carryFrom is the rows from which hashing fewer keys is worth a proof.
const carryFrom = 1000

// carryKeys moves to Carried the keys of an Aggregate whose values follow from another key's.
func (p *planner) carryKeys(n plan.Node) plan.Node {
	n = p.mapInputs(n, p.carryKeys)
	a, ok := n.(*plan.Aggregate)
	const maxKeys = 32
	if !ok || len(a.Keys) < 2 || len(a.Keys) > maxKeys || a.Level.ID != 0 || ownVolatile(a) || !overJoin(a.Input) || p.rows(a.Input) < carryFrom {
		return n
	}
	d := dependencies{planner: p}
	d.collect(a.Input)
	best := a
	for _, key := range a.Keys {
		if key.Expr.Form != plan.ColumnForm || key.Expr.Type.Form() != column.IntForm {
			continue
		}
		known := d.closure(key.Expr.Reads)
		carried, kept := partition(a.Keys, func(k plan.Item) bool { return k.Column.ID != key.Column.ID && k.Expr.Reads.Within(known) })
		if len(kept) < len(best.Keys) {
			best = plan.Changed(a, func(c *plan.Aggregate) { c.Keys, c.Carried = kept, slices.Concat(carried, a.Carried) })
		}
	}
	return best
}

// dependencies is what holds in every row of some joins: it has a row of each of
// the inputs, and the pairs of columns are equal.
type dependencies struct {
	*planner
	inputs []plan.Node
	pairs  [][2]*plan.Expr
}

func (d *dependencies) collect(n plan.Node) {
	if f, ok := n.(*plan.Filter); ok && overJoin(f) {
		n = f.Input
	}
	j, ok := n.(*plan.Join)
	if !ok || j.Lateral || j.Kind == plan.Full {
		d.inputs = append(d.inputs, n)
		return
	}
	if d.collect(j.Left); j.Kind == plan.Inner {
		d.collect(j.Right)
		same, _ := partition(d.links(j, j.On), func(pair [2]*plan.Expr) bool { return exact(pair[0].Type) })
		d.pairs = append(d.pairs, same...)
	}
}

// closure returns the columns that are the same in all rows that agree on the known ones.
func (d *dependencies) closure(known plan.Set) plan.Set {
	for size := 0; size < len(known) && !d.stopped(); {
		size = len(known)
		for _, pair := range d.pairs {
			if both := plan.Reads(pair[:]...); both.Meets(known) {
				known = known.Union(both)
			}
		}
		for _, input := range d.inputs {
			if columns := d.columns(input); columns.Meets(known) && !columns.Within(known) && d.unique(input, known) {
				known = known.Union(columns)
			}
		}
	}
	return known
}
