// Package opt makes a plan cheaper, by an ordered list of named passes.
package opt

import (
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// Optimizer optimises the plans of one statement.
type Optimizer struct {
	Env *fn.Env
	IDs *plan.IDs
	// AsBound runs no pass but the one that uses views.
	AsBound bool
	// Views, if set, returns a node with the columns of n that reads a materialized view, or
	// nil. The notes are lines for EXPLAIN: which view, or why none. An error means
	// that n reads a stream, and that no view answers it.
	Views func(n *plan.Aggregate) (_ plan.Node, notes []string, err error)
}

// Optimize returns a node that has at least the wanted columns of n, and the notes on views.
func (o *Optimizer) Optimize(n plan.Node, wanted []plan.Column) (_ plan.Node, notes []string, err error) {
	return n, nil, nil
}

// Rows estimates the rows of a node.
func (o *Optimizer) Rows(n plan.Node) float64 { return 0 }
