package table

import (
	"context"
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// program is a bind.Program, compiled. It may be run for each row of a statement, so it
// goes to the executor only if it has subqueries.
type program struct {
	*bind.Program
	st *Statement
	// steps has the evaluators of a chain of projections, the last for the results. It is nil for any other plan.
	steps []eval.Evaluator
}

func (st *Statement) compile(p *bind.Program) *program {
	out := &program{Program: p, st: st}
	results := &plan.Project{Input: p.Node}
	for _, c := range p.Results {
		results.Items = append(results.Items, plan.Pass(c))
	}
	for n := plan.Node(results); n != p.Input; {
		project, ok := n.(*plan.Project)
		if !ok {
			out.steps = nil
			break
		}
		exprs := make([]*plan.Expr, len(project.Items))
		for i, item := range project.Items {
			exprs[i] = item.Expr
		}
		n = project.Input
		out.steps = append(out.steps, eval.Compiler{Env: st.env()}.Values(eval.LayoutOf(n.Columns()), exprs)())
	}
	slices.Reverse(out.steps)
	return out
}

func (p *program) run(b column.Batch, n int) (_ column.Batch, err error) {
	if p.steps == nil {
		return p.runEach(b, n)
	}
	for _, step := range p.steps {
		if b, err = step(&eval.Frame{Len: n, Columns: b}, nil); err != nil {
			return nil, err
		}
	}
	return b, nil
}

// runEach runs the plan on one row at a time, as a join need not keep their order.
func (p *program) runEach(b column.Batch, n int) (column.Batch, error) {
	results := make([]*column.Builder, len(p.Results))
	for i, c := range p.Results {
		results[i] = column.NewBuilder(c.Type.Type)
	}
	for i := range n {
		input := &plan.Scan{Table: rowTable(take(b, []uint32{uint32(i)})), Fields: p.Input.Fields}
		err := p.st.Run(replaceNode(p.Node, p.Input, input), p.Results, func(out column.Batch) error {
			for c, v := range out {
				results[c].Append(v.Value(0))
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return batchOf(results), nil
}

func replaceNode(n, old, next plan.Node) plan.Node {
	if n == old {
		return next
	}
	return plan.MapInputs(n, func(input plan.Node) plan.Node { return replaceNode(input, old, next) })
}

// rowTable is rows in hand as a plan.Table.
type rowTable column.Batch

func (t rowTable) Name() string { return "row" }

func (t rowTable) Parts() ([]scan.Part, bool, error) {
	return []scan.Part{scan.OfBatch(column.Batch(t))}, true, nil
}

func (t rowTable) Read(_ context.Context, _ []int, visit func([]scan.Part) error) error {
	return visit([]scan.Part{scan.OfBatch(column.Batch(t))})
}
