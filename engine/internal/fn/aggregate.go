package fn

import (
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/udf"
)

// AggregateCall is a call of an aggregate. COUNT(*) has no arguments.
type AggregateCall struct {
	Args     []Arg
	Distinct bool
	// Descending has an entry for each key of GROUP_CONCAT's ORDER BY. Those keys are the last of Args.
	Descending []bool
	Separator  string
}

// Aggregate is an aggregate bound to its arguments. It is immutable.
type Aggregate struct {
	Type types.Type
	// Params is as for a Scalar.
	Params []types.Type
	// Inputs lists the arguments that the accumulators take as vectors.
	Inputs []int
	Func   agg.Func
	// Sketch is set if Func is a sketch.
	Sketch *udf.Aggregate
}

// Window is a function that is only called with OVER, bound to its arguments.
type Window struct {
	Type   types.Type
	Params []types.Type
	Kind   WindowKind
	// N is the constant count of NTILE, LAG, LEAD and NTH_VALUE.
	N int64
}

// WindowKind says which row or number a Window gives.
type WindowKind uint8

// Lag and Lead read argument 0, and outside the partition argument 2, if there is one.
const (
	RowNumber WindowKind = iota
	Rank
	DenseRank
	PercentRank
	CumeDist
	Ntile
	Lag
	Lead
	NthValue // FIRST_VALUE too
	LastValue
)

// Table is a function that gives rows, such as JSON_TABLE, bound to its arguments.
type Table struct {
	Name string
	// New returns, for one goroutine, a function that passes each row for the given
	// arguments to emit, which does not keep it.
	New func(env *Env) func(args []column.Value, emit func(row []column.Value) error) error
}
