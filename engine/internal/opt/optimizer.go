// Package opt makes a plan cheaper, by an ordered list of named passes.
//
// A pass returns a node with the same rows, and with at least the columns that are read
// above it. Rows keep their order unless they come from a join. Volatile expressions are
// not copied or dropped. Among the conditions on one table, none that can fail is tested
// before one that was written ahead of it.
//
// Some passes rely on what the statement's own snapshot holds, such as a column
// with no NULL, so an optimised plan is for that statement only.
package opt

import (
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/opt/stats"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// Optimizer optimises the plans of one statement, on one goroutine.
type Optimizer struct {
	Env *fn.Env
	IDs *plan.IDs
	// AsBound runs no passes but those that use views.
	AsBound bool
	// Views, if set, returns a node with the columns of n that reads a materialized view, or
	// nil. The notes are lines for EXPLAIN: which view, or why none. An error means
	// that n reads a stream, and that no view answers it.
	Views func(n *plan.Aggregate) (_ plan.Node, notes []string, err error)
	// Statistics, if set, keeps the sketches of columns from one statement to the next.
	Statistics *stats.Cache

	last *planner
}

// features is what a plan has.
type features uint16

const (
	joins features = 1 << iota
	laterals
	filters
	aggregates
	sorts
	limits
	withs
	// sequence is an expression that depends on the order of its evaluations.
	sequence
	anything
)

type pass struct {
	name string
	// It runs on a plan that has one of needs, and none of bars.
	needs, bars features
	run         func(*planner, plan.Node) plan.Node
}

// viewPasses counts the first passes, which answer from views. A stream can be read in no other way.
const viewPasses = 2

func passes() []pass {
	return []pass{
		{"inline shared rows", withs, 0, (*planner).inlineShared},
		{"use views", aggregates, 0, (*planner).useViews},
		{"simplify", filters | joins, 0, (*planner).simplify},
		{"drop sorts", sorts, sequence, (*planner).dropSorts},
		{"prune", anything, 0, (*planner).prune},
		{"merge projections", anything, 0, (*planner).mergeProjections},
		{"push filters", filters | joins, 0, (*planner).pushFilters},
		{"push limits", limits, sequence, (*planner).pushLimits},
		{"unnest", laterals, 0, (*planner).unnest},
		{"simplify", laterals, 0, (*planner).simplify},
		{"inline shared rows", withs, 0, (*planner).inlineShared},
		{"merge projections", joins, 0, (*planner).mergeProjections},
		{"outer to inner", joins, 0, (*planner).outerToInner},
		{"infer filters", joins | withs, 0, (*planner).inferFilters},
		{"prune", joins | withs, 0, (*planner).prune},
		{"merge projections", joins | withs | filters, 0, (*planner).mergeProjections},
		{"order joins", joins, sequence, (*planner).orderJoins},
		{"restrict", joins, sequence, (*planner).restrict},
		{"aggregate early", joins, sequence, (*planner).aggregateEarly},
		{"carry keys", joins, 0, (*planner).carryKeys},
		{"order conditions", filters | joins, 0, (*planner).orderConditions},
	}
}

// Optimize returns a node that has at least the wanted columns of n, and the notes on views.
func (o *Optimizer) Optimize(n plan.Node, wanted []plan.Column) (_ plan.Node, notes []string, err error) {
	p := o.newPlanner(n, wanted)
	o.last = p
	list := passes()
	if o.AsBound {
		if list = list[:viewPasses]; o.Views == nil || p.has&aggregates == 0 {
			return n, nil, nil
		}
	}
	for _, pass := range list {
		if p.has&pass.needs != 0 && p.has&pass.bars == 0 {
			if n = pass.run(p, n); p.stopped() {
				return nil, p.notes, p.err
			}
		}
	}
	return n, p.notes, nil
}

// Rows estimates the rows of a node of the plan that Optimize returned last.
func (o *Optimizer) Rows(n plan.Node) float64 {
	if o.last == nil {
		o.last = o.newPlanner(n, nil)
	}
	return o.last.rows(n)
}

// planner is the state of one optimisation. What it remembers of a node stays true, as nodes never change.
type planner struct {
	*Optimizer
	wanted []plan.Column
	has    features
	notes  []string
	// err is the first failure. From then on the passes give up, and their result is not used.
	err error

	// shared has the latest form of the rows of each With.
	shared map[*plan.Relation]plan.Node
	// alarms has the flags of Single joins. An expression that reads one is there to raise an error.
	alarms map[plan.ID]bool
	// dead has the columns of tables that nothing reads.
	dead   map[plan.ID]bool
	refs   map[plan.ID]*plan.Expr
	shapes map[plan.Node]*shape
	estimates
}

// site is a column of a node.
type site struct {
	node plan.Node
	id   plan.ID
}

func (o *Optimizer) newPlanner(n plan.Node, wanted []plan.Column) *planner {
	p := &planner{Optimizer: o, wanted: wanted, has: anything}
	p.survey(n)
	return p
}

// put sets an entry of a map that is made on first use, as most statements need few of them.
func put[K comparable, V any](m *map[K]V, key K, value V) V {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
	return value
}

func (p *planner) survey(n plan.Node) {
	switch n := n.(type) {
	case *plan.Join:
		if p.has |= joins; n.Lateral {
			p.has |= laterals
		}
		if n.Kind == plan.Single && n.Flag.ID != 0 {
			put(&p.alarms, n.Flag.ID, true)
		}
	case *plan.Filter:
		p.has |= filters
	case *plan.Aggregate:
		p.has |= aggregates
	case *plan.Sort:
		p.has |= sorts
	case *plan.Limit:
		p.has |= limits
	case *plan.With:
		p.has |= withs
		put(&p.shared, n.Relation, n.Shared)
	}
	for _, e := range plan.Exprs(n) {
		if e.Depends >= fn.OnOrder {
			p.has |= sequence
		}
	}
	for _, input := range plan.Inputs(n) {
		p.survey(input)
	}
}

func (p *planner) fail(err error) {
	if p.err == nil {
		p.err = err
	}
}

func (p *planner) stopped() bool {
	p.fail(p.Env.Stopped())
	return p.err != nil
}

// useViews offers each Aggregate to the views, from the inside out.
func (p *planner) useViews(n plan.Node) plan.Node {
	if p.Views == nil {
		return n
	}
	n = p.mapInputs(n, p.useViews)
	if a, ok := n.(*plan.Aggregate); ok && p.err == nil {
		answer, notes, err := p.Views(a)
		p.notes = append(p.notes, notes...)
		if p.fail(err); answer != nil {
			p.survey(answer)
			return answer
		}
	}
	return n
}
