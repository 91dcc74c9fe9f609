// Package exec runs plans on vectors.
//
// A plan is compiled from the top down to operators, each of which gives only the columns that
// are read above it. Running one builds a pipeline: the operator puts its stage before the pipe
// that it is given, and runs its input with that. A scan, or an operator that has collected all
// its input, then hands its rows to the sink at the end of the pipe, which spreads them over
// the cores. Each core has a lane: its own chain of stages, which pushes batches along.
//
// Lanes read runs of rows and are merged in the order of those, so that no answer depends
// on the number of cores.
package exec

import (
	"fmt"
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Executor runs the plans of one statement.
type Executor struct {
	Env *fn.Env
	// Plain uses no special kernel, and passes nothing from one operator to another but rows.
	Plain bool
	// Profile, if set, receives what each operator did.
	Profile *Profile
}

// Run passes the given columns of n's rows to emit, in order and on the caller's goroutine,
// as they come. A batch has at least one row, and is valid during the call only.
// There must be at least one column. Run returns emit's error as it is.
func (x Executor) Run(n plan.Node, columns []plan.Column, emit func(column.Batch) error) error {
	c := &compiler{Executor: x, eval: eval.Compiler{Env: x.Env, Plain: x.Plain}}
	c.survey(n)
	result := c.arranged(n, columns)
	return result.run(pipe{sink: &stream{c, func(f *eval.Frame, _ eval.Rows) error { return emit(f.Columns) }, true}})
}

// compiler makes operators. Its copies differ in the relations that they see.
type compiler struct {
	Executor
	eval eval.Compiler
	// serial says that an expression depends on its evaluations before, so that rows go one at a time.
	serial bool
	// fleeting says that the plan reads a file, whose dictionaries last only as long as its batches.
	fleeting  bool
	relations *relation
}

func (c *compiler) survey(n plan.Node) {
	for _, e := range plan.Exprs(n) {
		c.serial = c.serial || e.Depends == fn.OnOrder
	}
	if n, ok := n.(*plan.Scan); ok {
		_, stored, _ := n.Table.Parts() // an error shows when the scan runs
		c.fleeting = c.fleeting || !stored
	}
	for _, input := range plan.Inputs(n) {
		c.survey(input)
	}
}

// operator is a compiled node. It may be run many times, but not at once.
type operator struct {
	columns []plan.Column // of its frames
	run     func(out pipe) error
}

// slots returns the places of the wanted columns.
func slots(columns, wanted []plan.Column) []int {
	at := make([]int, len(wanted))
	var index map[plan.ID]int
	if len(wanted) > 16 {
		index = make(map[plan.ID]int, len(columns))
		for i, c := range columns {
			index[c.ID] = i
		}
	}
	for i, w := range wanted {
		var found bool
		if at[i], found = index[w.ID]; !found {
			at[i] = slices.IndexFunc(columns, func(c plan.Column) bool { return c.ID == w.ID })
		}
		if at[i] < 0 {
			panic(fmt.Sprintf("the plan reads column %d (%s), which its input lacks", w.ID, w.Name))
		}
	}
	return at
}

// among returns those of columns that are in a set.
func among(columns []plan.Column, set plan.Set) (kept []plan.Column) {
	for _, c := range columns {
		if set.Has(c.ID) {
			kept = append(kept, c)
		}
	}
	return kept
}

func heldTypes(columns []plan.Column) []column.Type {
	held := make([]column.Type, len(columns))
	for i, c := range columns {
		held[i] = c.Type.Type
	}
	return held
}

// compile returns an operator that has at least those of n's columns that are needed.
func (c *compiler) compile(n plan.Node, need plan.Set) *operator {
	op := c.choose(n, need)
	if c.serial {
		op = op.then(op.columns, oneAtATime)
	}
	if c.Profile != nil {
		op = c.Profile.watch(n, op)
	}
	return op
}

func (c *compiler) choose(n plan.Node, need plan.Set) *operator {
	switch n := n.(type) {
	case *plan.Scan:
		return c.scan(n, need)
	case *plan.Values:
		return c.values(n, need)
	case *plan.Filter:
		return c.filter(n, need)
	case *plan.Project:
		return c.project(n, need)
	case *plan.Aggregate:
		return c.aggregate(n, need)
	case *plan.Join:
		if n.Lateral && varies(n) {
			return c.lateral(n, need)
		}
		return c.join(n, need)
	case *plan.Sort:
		return c.sort(n, need)
	case *plan.Limit:
		return c.limit(n, need)
	case *plan.Window:
		return c.window(n, need)
	case *plan.Union:
		return c.union(n, need)
	case *plan.With:
		return c.with(n, need)
	case *plan.Read:
		return c.read(n, need)
	case *plan.Recursive:
		return c.recursive(n)
	case *plan.Expand:
		return c.expand(n, need)
	}
	panic(fmt.Sprintf("no operator runs a %T", n))
}

// arranged returns an operator that has just the given columns of n, in order.
func (c *compiler) arranged(n plan.Node, columns []plan.Column) *operator {
	op := c.compile(n, plan.SetOf(columns...))
	return op.pick(slots(op.columns, columns), columns)
}

// lease returns a lease for the operator of n.
func (c *compiler) lease(n plan.Node) *budget.Lease {
	lease := c.Env.Memory.Lease()
	c.Profile.hold(n, lease)
	return lease
}
