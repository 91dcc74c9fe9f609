package eval

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Compiler compiles expressions for one statement. Errors show when rows are evaluated.
type Compiler struct {
	Env *fn.Env
	// Plain calls each function's kernel on every row, with no shortcut.
	Plain bool
}

// Values compiles expressions over frames of a layout. What they have in common is computed
// once. The result returns an Evaluator for one goroutine.
func (c Compiler) Values(layout Layout, exprs []*plan.Expr) func() Evaluator {
	p := c.program(layout, exprs)
	return func() Evaluator {
		m := p.machine()
		values, out := m.values(exprs), make([]*column.Vector, len(exprs))
		whole := func(f *Frame, rows Rows) (_ []*column.Vector, err error) {
			m.begin(f, rows)
			for i, v := range values {
				if out[i], err = v(f, rows); err != nil {
					return nil, err
				}
			}
			return out, nil
		}
		if p.step == 0 {
			return whole
		}
		return p.valuesInSteps(exprs, whole)
	}
}

// Filter is Values for a Selector of the rows for which every condition is true.
func (c Compiler) Filter(layout Layout, conditions []*plan.Expr) func() Selector {
	p := c.program(layout, conditions)
	return func() Selector {
		m := p.machine()
		keep := m.all(conditions, true)
		whole := func(f *Frame, rows Rows) (Rows, error) {
			m.begin(f, rows)
			return keep(f, rows)
		}
		if p.step == 0 {
			return whole
		}
		return p.selectInSteps(whole)
	}
}

// Constant computes an expression that reads no column. The value has memory of its own.
func (c Compiler) Constant(e *plan.Expr) (column.Value, error) {
	if e.Form == plan.ConstantForm {
		return e.Value.Clone(), nil
	}
	values, err := Compiler{Env: c.Env, Plain: true}.Values(nil, []*plan.Expr{e})()(&Frame{Len: 1}, nil)
	if err != nil {
		return column.Value{}, err
	}
	return values[0].Value(0).Clone(), nil
}

// steps calls visit with runs of at most p.step of the rows.
func (p *program) steps(f *Frame, rows Rows, all *[]uint32, visit func(Rows) error) error {
	if rows == nil {
		for len(*all) < f.Len {
			*all = append(*all, uint32(len(*all)))
		}
		rows = (*all)[:f.Len]
	}
	for some := range slices.Chunk(rows, p.step) {
		if err := p.Env.Stopped(); err != nil {
			return err
		}
		if err := visit(some); err != nil {
			return err
		}
	}
	return nil
}

func (p *program) valuesInSteps(exprs []*plan.Expr, evaluate Evaluator) Evaluator {
	var all []uint32
	piles, out := make([]*pile, len(exprs)), make([]*column.Vector, len(exprs))
	for i, e := range exprs {
		piles[i] = newPile(p.Env, e.Type.Type)
		out[i] = &piles[i].Vector
	}
	return func(f *Frame, rows Rows) ([]*column.Vector, error) {
		if rows.Count(f) <= p.step {
			return evaluate(f, rows)
		}
		for _, results := range piles {
			results.cut(0)
		}
		return out, p.steps(f, rows, &all, func(some Rows) error {
			values, err := evaluate(f, some)
			for i := 0; i < len(values) && err == nil; i++ {
				err = piles[i].add(values[i])
			}
			return err
		})
	}
}

func (p *program) selectInSteps(keep Selector) Selector {
	var all []uint32
	out := Rows{}
	return func(f *Frame, rows Rows) (Rows, error) {
		out = out[:0]
		err := p.steps(f, rows, &all, func(some Rows) error {
			kept, err := keep(f, some)
			out = append(out, kept...)
			return err
		})
		if len(out) == rows.Count(f) {
			return rows, err
		}
		return out, err
	}
}
