package eval

import (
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
func (c Compiler) Values(layout Layout, exprs []*plan.Expr) func() Evaluator { panic("pending") }

// Filter is Values for a Selector of the rows for which every condition is true.
func (c Compiler) Filter(layout Layout, conditions []*plan.Expr) func() Selector { panic("pending") }

// Constant computes an expression that reads no column. The value has memory of its own.
func (c Compiler) Constant(e *plan.Expr) (column.Value, error) { panic("pending") }

// Spans returns ranges that columns must lie in for the conditions to be true.
func (c Compiler) Spans(conditions []*plan.Expr) []Span { return nil }
