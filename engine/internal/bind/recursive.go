package bind

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/engine/internal/variable"
	"github.com/sketchsql/sketchsql/internal/column"
)

// recursion is the set operation of a CTE that may read itself.
type recursion struct {
	op *parse.SetOp
	// starts are the operands before the first that reads it.
	starts []*scope
	// start combines them, and so settles fields. It is nil until an operand reads the CTE.
	start    *scope
	fields   []*field
	relation *plan.Relation
	reads    int
}

// cteDefinition binds the query of c.
func (b *binder) cteDefinition(c *cte) *scope {
	q := c.Query
	op, isSetOp := q.Body.(*parse.SetOp)
	if !c.recursive || !isSetOp {
		return b.query(c.inside(), q).renamed(c.Columns)
	}
	outer := b.with(c.inside(), q.With)
	r := &recursion{op: op, relation: &plan.Relation{Name: c.Name}}
	c.recursion = r
	r.starts = []*scope{b.body(outer, op.First, false)}
	var steps []*scope
	distinct := false
	for _, step := range op.Steps {
		reads := r.reads
		s := b.body(&scope{outer: outer, repeats: true}, step.Right, false)
		switch {
		case r.start == nil:
			r.starts = append(r.starts, s)
			continue
		case r.reads == reads:
			needsStart(c)
		case step.Kind != parse.Union || isDifference(step.Right):
			failf(errRecursiveOperand, "Recursive table reference in EXCEPT or INTERSECT operand is not allowed: '%s' should contain a UNION", c.Name)
		case aggregates(s.node):
			failf(errRecursiveGrouping, "Recursive Common Table Expression '%s' can contain neither aggregation nor window functions in recursive query block", c.Name)
		}
		requireWidth(s, len(r.fields))
		steps, distinct = append(steps, s), distinct || !step.All
	}
	c.recursion = nil

	var result *scope
	if r.start == nil {
		result = b.combine(r.starts, op.Steps)
	} else {
		result = b.recursive(r, steps, distinct)
	}
	result = b.end(outer, result, ending{orderBy: q.OrderBy, limit: q.Limit, ordered: true}).renamed(c.Columns)
	result.node = outer.shared(result.node)
	return result
}

func isDifference(body parse.Body) bool {
	op, ok := body.(*parse.SetOp)
	return ok && slices.ContainsFunc(op.Steps, func(step parse.SetStep) bool { return step.Kind != parse.Union })
}

func needsStart(c *cte) {
	failf(errNeedsStart, "Recursive Common Table Expression '%s' should have one or more non-recursive query blocks followed by one or more recursive ones", c.Name)
}

// readRound returns the rows of the last round, for a CTE that reads itself.
func (b *binder) readRound(c *cte) *scope {
	r := c.recursion
	switch {
	case r == nil:
		failf(errNeedsUnion, "Recursive Common Table Expression '%s' should contain a UNION", c.Name)
	case len(r.starts) == 0:
		needsStart(c)
	case r.start == nil:
		r.start = b.combine(r.starts, r.op.Steps[:len(r.starts)-1])
		r.fields = slice.Map(r.start.fields, func(f *field) *field {
			return &field{name: f.name, column: b.IDs.New(f.name, roomy(f.column.Type))}
		})
	}
	r.reads++
	return b.readOf(r.relation, r.fields).renamed(c.Columns)
}

// roomyLength is the least length of a recursive column of texts.
const roomyLength = 16383

// roomy returns the type of a column that starts as t, and takes the values of later rounds.
func roomy(t types.Type) types.Type {
	switch t.Kind {
	case column.Null:
		return types.LongText
	case column.Int:
		return types.BigInt
	case column.Text:
		return types.Text(max(int64(t.Length), roomyLength), t.Collation)
	case column.Binary:
		return types.Binary(max(int64(t.Length), roomyLength))
	}
	return t
}

func (b *binder) recursive(r *recursion, steps []*scope, distinct bool) *scope {
	rounds := setting(b, variable.Int, "cte_max_recursion_depth")
	start := b.held(r.start, r.fields, plan.Cast)
	step := b.union(slice.Map(steps, func(s *scope) rows { return b.held(s, r.fields, stored) }))
	result := &scope{fields: r.fields}
	result.node = &plan.Recursive{
		Relation: r.relation, Start: start.node, Step: step.node, Fields: result.columns(), Distinct: distinct, MaxRounds: rounds,
	}
	return result
}

// stored rounds a value of a later round to its column's digits, and never cuts a text.
func stored(env *fn.Env, e *plan.Expr, t types.Type) (*plan.Expr, error) {
	if t.Form() == column.BytesForm {
		return plan.Cast(env, e, t)
	}
	return plan.Convert(env, e, t)
}

// aggregates reports whether the node of a SELECT has aggregates or window functions.
func aggregates(n plan.Node) bool {
	if p, ok := n.(*plan.Project); ok {
		n = p.Input
	}
	if f, ok := n.(*plan.Filter); ok {
		n = f.Input
	}
	_, isWindow := n.(*plan.Window)
	a, isAggregate := n.(*plan.Aggregate)
	return isWindow || isAggregate && len(a.Aggregations) > 0
}
