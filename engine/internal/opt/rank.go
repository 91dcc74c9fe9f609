package opt

import (
	"cmp"
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/internal/column"
)

// orderConditions puts first the conditions that drop the most rows for the least work.
func (p *planner) orderConditions(n plan.Node) plan.Node {
	n = p.mapInputs(n, p.orderConditions)
	f, ok := n.(*plan.Filter)
	if !ok || len(f.Conditions) < 2 || ownVolatile(f) {
		return n
	}
	type ranked struct {
		condition *plan.Expr
		rank      float64
	}
	highest := 0.0
	all := slice.Map(f.Conditions, func(c *plan.Expr) ranked {
		rank := work(c) / max(1-p.keeps(f, c), 0.01)
		if highest = max(highest, rank); !p.safe(c) {
			rank = highest // it stays behind all that was written before it
		}
		return ranked{c, rank}
	})
	slices.SortStableFunc(all, func(a, b ranked) int { return cmp.Compare(a.rank, b.rank) })
	return &plan.Filter{Input: f.Input, Conditions: slice.Map(all, func(r ranked) *plan.Expr { return r.condition })}
}

// keeps estimates the share of rows that one of a Filter's conditions keeps. It uses the
// sample only if the order of joins has. The two ends of a range count as one condition.
func (p *planner) keeps(f *plan.Filter, c *plan.Expr) float64 {
	if scan, ok := f.Input.(*plan.Scan); ok && p.trials[trial{scan, c}] != nil {
		together, _ := partition(f.Conditions, func(other *plan.Expr) bool {
			return other == c || comparison(c) && comparison(other) && slices.Equal(c.Reads, other.Reads)
		})
		return p.selectivity(scan, together)
	}
	return guess(c, func(e *plan.Expr) float64 { return 1 + 9*float64(min(len(e.Reads), 1)) })
}

// work estimates the cost of e for a row, in comparisons of integers.
func work(e *plan.Expr) float64 {
	if huge(e) {
		return float64(e.Size)
	}
	total := 0.0
	for _, arg := range e.Args {
		total += work(arg)
	}
	if e.Form != plan.CallForm || len(e.Args) == 0 {
		return total
	}
	own := 1.0
	switch {
	case e.Scalar.Costly:
		own = 10
	case e.Op() == fn.Not:
		return total
	case e.Op() == fn.Like:
		own = 4
	case e.Op() == fn.Other || e.Op() == fn.In:
		own = 2
	}
	if e.Args[0].Type.Form() == column.BytesForm && e.Op() != fn.IsNull {
		own *= 2
	}
	return total + own
}
