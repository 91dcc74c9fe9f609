package opt

import (
	"math/big"
	"math/bits"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// The shares of rows that conditions are taken to keep, when nothing is known.
const (
	rangeShare = 0.33
	otherShare = 0.25
	// havingShare is of groups: a condition on an aggregate mostly looks for the unusual ones.
	havingShare = 0.1
)

// guess estimates the share of rows for which c is true, given the number of values of an expression.
func guess(c *plan.Expr, values func(*plan.Expr) float64) float64 {
	if huge(c) {
		return otherShare
	}
	switch c.Form {
	case plan.AndForm:
		share := 1.0
		for _, arg := range c.Args {
			share *= guess(arg, values)
		}
		return share
	case plan.OrForm:
		misses := 1.0
		for _, arg := range c.Args {
			misses *= 1 - guess(arg, values)
		}
		return 1 - misses
	}
	switch c.Op() {
	case fn.Equal, fn.NullSafeEqual:
		return 1 / max(values(c.Args[0]), values(c.Args[1]))
	case fn.NotEqual:
		return 1 - 1/max(values(c.Args[0]), values(c.Args[1]), 2)
	case fn.In:
		return min(float64(len(c.Args)-1)/values(c.Args[0]), 0.9)
	case fn.Less, fn.LessOrEqual, fn.Greater, fn.GreaterOrEqual:
		return rangeShare
	case fn.Not:
		return max(1-guess(c.Args[0], values), 0.1)
	case fn.IsNull, fn.Like:
		return 0.1
	}
	return otherShare
}

func (p *planner) domains(scope func(plan.ID) variety) func(*plan.Expr) float64 {
	return func(e *plan.Expr) float64 { return p.varietyOf(e, scope).domain }
}

// maxTried is the most conditions of a Filter that count towards its estimate.
const maxTried = 32

// selectivity estimates the share of n's rows for which all the conditions are true.
func (p *planner) selectivity(n plan.Node, conditions []*plan.Expr) float64 {
	conditions = conditions[:min(len(conditions), maxTried)]
	if len(conditions) == 0 || p.rows(n) <= 1 {
		return 1
	}
	scan, ok := n.(*plan.Scan)
	if !ok || p.table(scan) == nil {
		return p.guessAll(n, conditions)
	}
	t := p.table(scan)
	tried, untried := partition(conditions, func(c *plan.Expr) bool { return p.try(scan, c) != nil })
	share := p.guessAll(n, untried)
	if len(tried) == 0 {
		return share
	}
	size, passed := float64(t.SampleRows()), new(big.Int).Set(p.try(scan, tried[0]))
	independent := 1.0
	for _, c := range tried {
		passed.And(passed, p.try(scan, c))
	}
	const enough = 5
	if hits := ones(passed); hits >= enough || t.SampleRows() >= t.Rows() {
		return share * hits / size
	}
	// So few rows only bound the share. Each condition alone says more.
	for _, c := range tried {
		if hits := ones(p.try(scan, c)); hits >= enough {
			independent *= hits / size
		} else {
			independent *= min(p.guessAll(n, []*plan.Expr{c}), (hits+1)/size)
		}
	}
	for _, span := range (eval.Compiler{Env: p.Env}).Spans(tried) {
		if i := position(scan.Fields, span.Column); i >= 0 && span.Lo != span.Hi {
			independent = min(independent, t.Share(i, span.Lo, span.Hi))
		}
	}
	hits := ones(passed)
	return share * min(max(independent, hits/2/size), (hits+1)/size)
}

func (p *planner) guessAll(n plan.Node, conditions []*plan.Expr) float64 {
	share, values := 1.0, p.domains(p.scope(n))
	_, having := n.(*plan.Aggregate)
	for _, c := range conditions {
		if s := guess(c, values); having && s == rangeShare {
			share *= havingShare
		} else {
			share *= s
		}
	}
	return share
}

// trial is a condition on a table's sample.
type trial struct {
	scan      *plan.Scan
	condition *plan.Expr
}

// verdicts has a bit for each row of a sample that passes.
type verdicts = *big.Int

func ones(v verdicts) (n float64) {
	for _, word := range v.Bits() {
		n += float64(bits.OnesCount(uint(word)))
	}
	return n
}

// costlyFrom is the size of table from which a sample is a small part of the work of a costly condition.
const costlyFrom = 1 << 15

// try tests a condition on a table's sample. It returns nil if that cannot be done.
func (p *planner) try(n *plan.Scan, c *plan.Expr) verdicts {
	if v, ok := p.trials[trial{n, c}]; ok {
		return v
	}
	put(&p.trials, trial{n, c}, nil)
	t, env := p.table(n), p.Env
	if c.Volatile() || n.Heavy || len(c.Reads) == 0 || huge(c) {
		return nil
	}
	if !p.safe(c) {
		if t.Rows() < costlyFrom {
			return nil
		}
		env = p.quietEnv()
	}
	frame := &eval.Frame{Len: t.SampleRows()}
	for _, id := range c.Reads {
		i := position(n.Fields, id)
		if i < 0 || t.Sample(i) == nil {
			return nil
		}
		frame.Columns = append(frame.Columns, t.Sample(i))
	}
	rows, err := eval.Compiler{Env: env}.Filter(eval.Layout(c.Reads), []*plan.Expr{c})()(frame, nil)
	if err != nil {
		return nil // the statement itself may never test that row
	}
	words := make([]big.Word, frame.Len/bits.UintSize+1)
	for i := range rows.Count(frame) {
		words[rows.At(i)/bits.UintSize] |= 1 << (rows.At(i) % bits.UintSize)
	}
	return put(&p.trials, trial{n, c}, new(big.Int).SetBits(words))
}

func (p *planner) quietEnv() *fn.Env {
	if p.quiet == nil {
		p.quiet = fn.NewEnv(sql.NewContext(p.Env.Context), p.Env.Zone)
		p.quiet.Now, p.quiet.Collation, p.quiet.Memory = p.Env.Now, p.Env.Collation, p.Env.Memory
	}
	return p.quiet
}
