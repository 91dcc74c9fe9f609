package exec

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/intern"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
)

// aggregation is a compiled Aggregate.
type aggregation struct {
	*compiler
	node *plan.Aggregate
	eqs  []intern.Equality
	// values gives the keys, and then the inputs of the functions.
	values func() eval.Evaluator
	funcs  []agg.Func
	inputs [][]int
	traits agg.Traits
	// firsts gives what is kept of a group's first row: the Carried, and the keys that their tables lose.
	firsts     func() eval.Evaluator
	firstTypes []column.Type
	outputs    []output
}

// output is a column of the groups. One of its sources is not -1, unless it is the level.
type output struct {
	plan.Column
	key, first, function int
}

func (c *compiler) aggregate(n *plan.Aggregate, need plan.Set) *operator {
	a := &aggregation{compiler: c, node: n, traits: agg.Traits{OrderFree: true}}
	var values, firsts []*plan.Expr
	first := func(e *plan.Expr) int {
		firsts, a.firstTypes = append(firsts, e), append(a.firstTypes, e.Type.Type)
		return len(firsts) - 1
	}
	for i, key := range n.Keys {
		eq := equality(key.Expr.Type)
		if n.Bytewise {
			eq.SortKey, eq.Bitwise = nil, true
		}
		if a.eqs, values = append(a.eqs, eq), append(values, key.Expr); need.Has(key.Column.ID) {
			out := output{key.Column, i, -1, -1}
			if !eq.Verbatim() {
				out.first, a.firstTypes = len(a.firstTypes), append(a.firstTypes, eq.Type)
				firsts = append(firsts, nil)
			}
			a.outputs = append(a.outputs, out)
		}
	}
	keysKept := len(firsts)
	for _, item := range n.Carried {
		if need.Has(item.Column.ID) {
			a.outputs = append(a.outputs, output{item.Column, -1, first(item.Expr), -1})
		}
	}
	for _, call := range n.Aggregations {
		if need.Has(call.Column.ID) || slices.ContainsFunc(call.Args, (*plan.Expr).Volatile) {
			a.outputs = append(a.outputs, output{call.Column, -1, -1, len(a.funcs)})
			values = a.addFunction(call, values)
		}
	}
	if need.Has(n.Level.ID) {
		a.outputs = append(a.outputs, output{n.Level, -1, -1, -1})
	}
	in := c.compile(n.Input, plan.Reads(slices.Concat(values, firsts[keysKept:])...)).paced(values, firsts[keysKept:])
	a.values = c.eval.Values(eval.LayoutOf(in.columns), values)
	if len(firsts) > keysKept {
		a.firsts = c.eval.Values(eval.LayoutOf(in.columns), firsts[keysKept:])
	}
	columns := make([]plan.Column, len(a.outputs))
	for i, out := range a.outputs {
		columns[i] = out.Column
	}
	return &operator{columns, func(out pipe) error { return a.run(in, out) }}
}

func (a *aggregation) addFunction(call plan.Aggregation, values []*plan.Expr) []*plan.Expr {
	var inputs []int
	for _, arg := range call.Bound.Inputs {
		inputs, values = append(inputs, len(values)), append(values, call.Args[arg])
	}
	f := call.Bound.Func
	a.funcs, a.inputs = append(a.funcs, f), append(a.inputs, inputs)
	a.traits.OrderFree = a.traits.OrderFree && f.Traits().OrderFree
	a.traits.NoMerge = a.traits.NoMerge || f.Traits().NoMerge
	return values
}

func (a *aggregation) rollsUp() bool { return a.node.Level.ID != 0 }

func (a *aggregation) run(in *operator, out pipe) error {
	lease := a.lease(a.node)
	defer lease.Release()
	all := a.newLane(lease)
	below := pipe{sink: &gather{a.compiler, a.node, a.traits, all, func() collector { return a.newLane(lease) }}}
	if !a.rollsUp() {
		below.bounds = across(renameBounds(out.bounds, passedOn(a.node.Keys)), in.columns)
	}
	if err := in.run(below); err != nil {
		return err
	}
	for _, g := range all.levels {
		var groups input
		err := a.Profile.spend(a.node, func() (err error) {
			groups, err = g.finish(out.top)
			return err
		})
		if err == nil {
			err = out.feed(a.Profile.source(a.node, groups))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// groupLane is the collector of an aggregation: a grouping for each level of a ROLLUP, or just one.
type groupLane struct {
	values eval.Evaluator
	levels []*grouping
}

func (a *aggregation) newLane(lease *budget.Lease) *groupLane {
	l := &groupLane{values: a.values()}
	for keys := len(a.eqs); keys == len(a.eqs) || a.rollsUp() && keys >= 0; keys-- {
		l.levels = append(l.levels, a.newGrouping(keys, lease))
	}
	return l
}

func (l *groupLane) push(f *eval.Frame, rows eval.Rows) error {
	values, err := l.values(f, rows)
	for i := 0; i < len(l.levels) && err == nil; i++ {
		err = l.levels[i].add(f, rows, values)
	}
	return err
}

func (l *groupLane) flush() (err error) {
	for i := 0; i < len(l.levels) && err == nil; i++ {
		err = l.levels[i].flush()
	}
	return err
}

// cost takes a byte of the states to be as much work as a row.
func (l *groupLane) cost() (bytes int) {
	for _, g := range l.levels {
		bytes += int(g.bytes())
	}
	return bytes
}

func (l *groupLane) absorb(later collector) (err error) {
	for i := 0; i < len(l.levels) && err == nil; i++ {
		err = l.levels[i].absorb(later.(*groupLane).levels[i])
	}
	return err
}
