package bind

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// rows is an operand of a set operation: some columns of a node.
type rows struct {
	node    plan.Node
	columns []plan.Column
}

func (b *binder) setOperation(outer *scope, op *parse.SetOp) *scope {
	// As in MySQL, the later operands see the WITH clause of a first one that is in brackets.
	if q, ok := op.First.(*parse.Query); ok && q.With != nil {
		outer, first := b.with(outer, q.With), *q
		first.With = nil
		s := b.setOperation(outer, &parse.SetOp{First: &first, Steps: op.Steps})
		s.node = outer.shared(s.node)
		return s
	}
	operands := []*scope{b.body(outer, op.First, false)}
	for _, step := range op.Steps {
		operands = append(operands, b.body(outer, step.Right, false))
	}
	return b.combine(operands, op.Steps)
}

// combine applies steps to operands, of which there is one more.
func (b *binder) combine(operands []*scope, steps []parse.SetStep) *scope {
	fields := commonFields(operands)
	inputs := slice.Map(operands, func(s *scope) rows { return b.held(s, fields, plan.Cast) })
	// A run of UNIONs is one node. Its first distinct inputs are still to lose their repeats.
	run, distinct := []rows{inputs[0]}, 0
	settle := func() rows {
		if distinct > 0 {
			run = append([]rows{withoutRepeats(b.union(run[:distinct]))}, run[distinct:]...)
		}
		return b.union(run)
	}
	for i, step := range steps {
		b.proceed()
		if step.Kind != parse.Union {
			run, distinct = []rows{b.difference(settle(), inputs[i+1], step)}, 0
		} else if run = append(run, inputs[i+1]); !step.All {
			distinct = len(run)
		}
	}
	out := settle()
	for i, f := range fields {
		f.column = out.columns[i]
	}
	return &scope{node: out.node, fields: fields}
}

func requireWidth(s *scope, width int) {
	if len(s.fields) != width {
		failf(errColumnCounts, "The used SELECT statements have a different number of columns")
	}
}

// commonFields returns fields that hold the values of all operands. Their columns have only a type.
func commonFields(operands []*scope) []*field {
	fields := make([]*field, len(operands[0].fields))
	for _, s := range operands {
		requireWidth(s, len(fields))
	}
	for i, first := range operands[0].fields {
		t := must(types.Common(slice.Map(operands, func(s *scope) types.Type { return s.fields[i].column.Type })...))
		notNull := !slices.ContainsFunc(operands, func(s *scope) bool { return !s.fields[i].notNull })
		fields[i] = &field{name: first.name, column: plan.Column{Type: t}, notNull: notNull}
	}
	return fields
}

type conversion func(*fn.Env, *plan.Expr, types.Type) (*plan.Expr, error)

// held returns a result with the types of fields.
func (b *binder) held(s *scope, fields []*field, convert conversion) rows {
	if slices.EqualFunc(s.fields, fields, func(x, y *field) bool { return x.column.Type == y.column.Type }) {
		return rows{s.node, s.columns()}
	}
	node := &plan.Project{Input: s.node, Items: slice.Map(s.columns(), plan.Pass)}
	for i, f := range fields {
		if e := node.Items[i].Expr; e.Type != f.column.Type {
			node.Items[i] = plan.Item{Column: b.IDs.New(f.name, f.column.Type), Expr: must(convert(b.Env, e, f.column.Type))}
		}
	}
	return rows{node, node.Columns()}
}

func (b *binder) fresh(c plan.Column) plan.Column { return b.IDs.New(c.Name, c.Type) }

func (b *binder) union(inputs []rows) rows {
	if len(inputs) == 1 {
		return inputs[0]
	}
	node := &plan.Union{Fields: slice.Map(inputs[0].columns, b.fresh)}
	for _, in := range inputs {
		node.Inputs, node.From = append(node.Inputs, in.node), append(node.From, in.columns)
	}
	return rows{node, node.Fields}
}

func withoutRepeats(in rows) rows {
	return rows{&plan.Aggregate{Input: in.node, Keys: slice.Map(in.columns, plan.Pass)}, in.columns}
}

// difference binds INTERSECT or EXCEPT, by counting each row on both sides.
func (b *binder) difference(left, right rows, step parse.SetStep) rows {
	marked := func(in rows, mark *plan.Expr) rows {
		items := append(slice.Map(in.columns, plan.Pass), plan.Item{Column: b.IDs.New("right", types.BigInt), Expr: mark})
		node := &plan.Project{Input: in.node, Items: items}
		return rows{node, node.Columns()}
	}
	both := b.union([]rows{marked(left, plan.Null(types.BigInt)), marked(right, plan.Int(1))})
	columns, mark := both.columns[:len(left.columns)], plan.Ref(both.columns[len(left.columns)])
	all := b.bindAggregation(lookup("count"), fn.AggregateCall{}, nil)
	marks := b.bindAggregation(lookup("count"), fn.AggregateCall{}, []*plan.Expr{mark})
	var node plan.Node = &plan.Aggregate{Input: both.node, Keys: slice.Map(columns, plan.Pass), Aggregations: []plan.Aggregation{all, marks}}

	inRight := plan.Ref(marks.Column)
	inLeft := b.call("-", plan.Ref(all.Column), inRight)
	times := b.call("-", inLeft, inRight)
	if step.Kind == parse.Intersect {
		times = b.call("least", inLeft, inRight)
	}
	keep := b.call(">", times, plan.Int(0))
	if step.Kind == parse.Except && !step.All {
		keep = b.call("=", inRight, plan.Int(0))
	}
	node = &plan.Filter{Input: node, Conditions: []*plan.Expr{keep}}
	if step.All {
		node = &plan.Expand{Input: node, Func: repeat(), Args: []*plan.Expr{times}}
	}
	return rows{&plan.Project{Input: node, Items: slice.Map(columns, plan.Pass)}, columns}
}

// repeat gives as many rows as its argument says. They have no columns.
func repeat() *fn.Table {
	return &fn.Table{Name: "repeat", New: func(*fn.Env) func([]column.Value, func([]column.Value) error) error {
		return func(args []column.Value, emit func([]column.Value) error) error {
			for range args[0].Int {
				if err := emit(nil); err != nil {
					return err
				}
			}
			return nil
		}
	}}
}
