package opt

import (
	"fmt"
	"slices"

	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// checked records the error of building an expression, and gives a stand-in for it.
func (p *planner) checked(e *plan.Expr, err error) *plan.Expr {
	if err != nil {
		p.fail(err)
		return plan.False
	}
	return e
}

func (p *planner) call(name string, args ...*plan.Expr) *plan.Expr {
	return p.checked(plan.Call(p.Env, name, args...))
}

func (p *planner) cast(e *plan.Expr, t types.Type) *plan.Expr {
	return p.checked(plan.Cast(p.Env, e, t))
}

// choose is CASE WHEN condition THEN a ELSE b, for values that are held alike.
func choose(condition, a, b *plan.Expr) *plan.Expr {
	if condition.Form == plan.ConstantForm {
		if isTrue(condition) {
			return a
		}
		return b
	}
	return (&plan.Expr{Form: plan.CaseForm, Type: a.Type}).WithArgs([]*plan.Expr{condition, a, b})
}

// coalesce is COALESCE(a, b), for values that are held alike.
func coalesce(a, b *plan.Expr) *plan.Expr {
	return (&plan.Expr{Form: plan.CoalesceForm, Type: a.Type}).WithArgs([]*plan.Expr{a, b})
}

func isTrue(e *plan.Expr) bool {
	return e.Form == plan.ConstantForm && !e.Value.Null && e.Value.Int != 0
}

// aggregation binds a call of an aggregate.
func (p *planner) aggregation(name string, args ...*plan.Expr) plan.Aggregation {
	a := plan.Aggregation{Call: fn.AggregateCall{Args: plan.Describe(args)}}
	var err error
	if a.Func, _ = fn.Lookup(name); a.Func == nil {
		err = fmt.Errorf("the aggregate %s is not linked in", name)
	} else if a.Bound, err = a.Func.Aggregate(p.Env, a.Call); err == nil {
		a.Column = p.IDs.New(name, a.Bound.Type)
		a.Args, err = plan.CastAll(p.Env, args, a.Bound.Params)
	}
	p.fail(err)
	return a
}

// builtin returns the name of an aggregate of the registry, and "" for any other, such as a view's.
func builtin(a plan.Aggregation) string {
	if f, _ := fn.Lookup(a.Func.Name); f != a.Func {
		return ""
	}
	return a.Func.Name
}

// alike reports whether a value of one type can stand for one of the other.
func alike(a, b types.Type) bool {
	if !a.HasLabels() && !b.HasLabels() && (a.Kind == column.Int || a.Form() == column.BytesForm) && a.Wire != sqltypes.Year && b.Wire != sqltypes.Year {
		a.Wire = b.Wire
	}
	a.Length, a.Coercibility, a.Boolean = b.Length, b.Coercibility, b.Boolean
	return a == b
}

// exact reports whether no function can tell apart two values of t that SQL holds equal.
func exact(t types.Type) bool {
	return t.Kind != column.Float && (t.Form() != column.BytesForm || t.EqualKey() == nil)
}

// definitions returns what each item's column stands for.
func (p *planner) definitions(items []plan.Item) map[plan.ID]*plan.Expr {
	by := make(map[plan.ID]*plan.Expr, len(items))
	for _, item := range items {
		if by[item.Column.ID] = item.Expr; !alike(item.Column.Type, item.Expr.Type) {
			by[item.Column.ID] = p.cast(item.Expr, item.Column.Type)
		}
	}
	return by
}

// substitution returns a function that puts expressions in the place of columns, and folds the result.
func (p *planner) substitution(by map[plan.ID]*plan.Expr) func(*plan.Expr) *plan.Expr {
	constants := false
	for _, e := range by {
		constants = constants || e.Form == plan.ConstantForm
	}
	rewriter := plan.NewRewriter(func(e *plan.Expr) *plan.Expr {
		if e.Form != plan.ColumnForm {
			return nil
		}
		if value := by[e.Column.ID]; value != nil && (value.Form != plan.ColumnForm || value.Column.ID != e.Column.ID) {
			return value
		}
		return e
	})
	return func(e *plan.Expr) *plan.Expr {
		out := rewriter.Rewrite(e)
		if out != e && constants {
			return plan.Fold(p.Env, out)
		}
		return out
	}
}

// inlining is the substitution of items for their columns.
func (p *planner) inlining(items []plan.Item) func(*plan.Expr) *plan.Expr {
	return p.substitution(p.definitions(items))
}

// maxInlined is the size past which an expression may not grow by substitution.
const maxInlined = 256

// swollen reports whether a substitution has made too much of an expression.
func swollen(before, after *plan.Expr) bool { return after.Size > max(maxInlined, before.Size) }

// huge reports whether e, whose parts may be shared, is too large to walk.
func huge(e *plan.Expr) bool { return e.Size > 1<<16 }

func every[T any](all []T, f func(T) bool) bool {
	return !slices.ContainsFunc(all, func(x T) bool { return !f(x) })
}

// partition splits a list, and keeps its order.
func partition[T any](all []T, f func(T) bool) (yes, no []T) {
	for _, x := range all {
		if f(x) {
			yes = append(yes, x)
		} else {
			no = append(no, x)
		}
	}
	return yes, no
}

// exprSet is a set of expressions, by their structure.
type exprSet map[uint64][]*plan.Expr

func (s exprSet) has(e *plan.Expr) bool {
	return slices.ContainsFunc(s[e.Hash()], func(other *plan.Expr) bool { return plan.Equal(e, other) })
}

// add reports whether e is new.
func (s exprSet) add(e *plan.Expr) bool {
	if s.has(e) {
		return false
	}
	s[e.Hash()] = append(s[e.Hash()], e)
	return true
}
