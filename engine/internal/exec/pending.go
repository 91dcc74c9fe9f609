// Package exec runs plans on vectors.
package exec

import (
	"time"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Executor runs the plans of one statement.
type Executor struct {
	Env *fn.Env
	// Plain uses no special kernel.
	Plain bool
	// Profile, if set, receives what each operator did.
	Profile *Profile
}

// Run passes the given columns of n's rows to emit, in order and on the caller's goroutine,
// as they come. A batch has at least one row, and is valid during the call only.
// There must be at least one column. Run returns emit's error as it is.
func (x Executor) Run(n plan.Node, columns []plan.Column, emit func(column.Batch) error) error {
	panic("pending")
}

// Profile is the work of each operator of a plan.
type Profile struct{}

// Work is what an operator did.
type Work struct {
	Rows int64
	// Time is what its cores spent in it, and Memory the most bytes that it held.
	Time   time.Duration
	Memory int64
}

// Of returns the work of a node, and false if it never ran.
func (p *Profile) Of(n plan.Node) (Work, bool) { return Work{}, false }
