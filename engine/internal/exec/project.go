package exec

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/exec/store"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/column"
)

func (c *compiler) filter(n *plan.Filter, need plan.Set) *operator {
	in := c.compile(n.Input, need.Union(plan.Reads(n.Conditions...))).paced(n.Conditions)
	selector := c.eval.Filter(eval.LayoutOf(in.columns), n.Conditions)
	volatile := slices.ContainsFunc(n.Conditions, (*plan.Expr).Volatile)
	var own []bound
	if !c.Plain && !volatile {
		for _, span := range c.eval.Spans(n.Conditions) {
			own = append(own, bound{column: span.Column, span: fixedSpan(span.Lo, span.Hi)})
		}
	}
	return &operator{in.columns, func(out pipe) error {
		if _, onScan := n.Input.(*plan.Scan); onScan {
			out = out.sifted(in.columns)
		}
		below := out.before(func(_ *lane, next push) push {
			keep := selector()
			return func(f *eval.Frame, rows eval.Rows) error {
				rows, err := keep(f, rows)
				if err != nil || rows.None() {
					return err
				}
				return next(f, rows)
			}
		})
		if !volatile {
			below.bounds = slices.Concat(out.bounds, own)
		}
		return in.run(below)
	}}
}

func (c *compiler) project(n *plan.Project, need plan.Set) *operator {
	var columns, sources []plan.Column
	var exprs []*plan.Expr
	for _, item := range n.Items {
		if need.Has(item.Column.ID) || item.Expr.Volatile() {
			if columns, exprs = append(columns, item.Column), append(exprs, item.Expr); item.Expr.Form == plan.ColumnForm {
				sources = append(sources, item.Expr.Column)
			}
		}
	}
	in := c.compile(n.Input, plan.Reads(exprs...)).paced(exprs)
	if len(sources) == len(exprs) {
		return in.pick(slots(in.columns, sources), columns)
	}
	evaluator := c.eval.Values(eval.LayoutOf(in.columns), exprs)
	volatile := slices.ContainsFunc(exprs, (*plan.Expr).Volatile)
	compute := func(_ *lane, next push) push {
		values, out := evaluator(), new(eval.Frame)
		return func(f *eval.Frame, rows eval.Rows) (err error) {
			if out.Columns, err = values(f, rows); err != nil {
				return err
			}
			out.Len = rows.Count(f)
			return next(out, nil)
		}
	}
	return &operator{columns, func(out pipe) error {
		if volatile {
			return in.run(out.before(compute))
		}
		return in.run(out.through(compute).renamed(passedOn(n.Items)))
	}}
}

// passedOn returns a function that gives the column of the input that an item just passes on.
func passedOn(items []plan.Item) func(plan.ID) (plan.ID, bool) {
	return func(id plan.ID) (plan.ID, bool) {
		i := slices.IndexFunc(items, func(item plan.Item) bool { return item.Column.ID == id })
		if i < 0 || items[i].Expr.Form != plan.ColumnForm {
			return 0, false
		}
		return items[i].Expr.Column.ID, true
	}
}

func (c *compiler) union(n *plan.Union, need plan.Set) *operator {
	columns := among(n.Fields, need)
	at, inputs := slots(n.Fields, columns), make([]*operator, len(n.Inputs))
	for i, input := range n.Inputs {
		from := make([]plan.Column, len(at))
		for j, field := range at {
			from[j] = n.From[i][field]
		}
		in := c.compile(input, plan.SetOf(from...))
		inputs[i] = retyped(in.pick(slots(in.columns, from), columns), from)
	}
	return &operator{columns, func(out pipe) error {
		for _, in := range inputs {
			if err := in.run(out); err != nil {
				return err
			}
		}
		return nil
	}}
}

// retyped gives the vectors of op, which have the types of from, those of its own columns.
// They are held alike, so only the digits of a decimal differ.
func retyped(op *operator, from []plan.Column) *operator {
	if slices.Equal(heldTypes(from), heldTypes(op.columns)) {
		return op
	}
	s := func(_ *lane, next push) push {
		out := eval.Frame{Columns: make([]*column.Vector, len(from))}
		return func(f *eval.Frame, rows eval.Rows) error {
			out.Len = f.Len
			for i, v := range f.Columns {
				if t := op.columns[i].Type.Type; v.Type != t {
					v = store.Flatten(v, nil)
					v.Type = t
				}
				out.Columns[i] = v
			}
			return next(&out, rows)
		}
	}
	return &operator{op.columns, func(out pipe) error { return op.run(out.before(s)) }}
}

// expandRows is the fewest rows that get a lane, when each gives rows of its own.
const expandRows = 1024

func (c *compiler) expand(n *plan.Expand, need plan.Set) *operator {
	in := c.compile(n.Input, need.Union(plan.Reads(n.Args...))).paced(n.Args)
	kept, arguments := among(in.columns, need), c.eval.Values(eval.LayoutOf(in.columns), n.Args)
	at := slots(in.columns, kept)
	s := func(l *lane, next push) push {
		values, produce, out := arguments(), n.Func.New(c.Env), newWidener(at, n.Fields, next)
		var args []column.Value
		return func(f *eval.Frame, rows eval.Rows) error {
			vectors, err := values(f, rows)
			for i := 0; i < rows.Count(f) && err == nil; i++ {
				owner, none := rows.At(i), true
				args = valuesAt(args, vectors, i)
				err = produce(args, func(row []column.Value) error {
					if none = false; out.rows == 0 {
						if err := l.check(); err != nil {
							return err
						}
					}
					return out.put(f, owner, row)
				})
				if err == nil && none && n.Outer {
					err = out.put(f, owner, nil)
				}
			}
			if err != nil {
				return err
			}
			return out.flush(f)
		}
	}
	return &operator{slices.Concat(kept, n.Fields), func(out pipe) error {
		below := out.before(s).heavy(expandRows)
		below.bounds = across(out.bounds, kept)
		return in.run(below)
	}}
}
