package bind

import (
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// assignments is what has been bound so far of a user variable that the statement changes.
type assignments struct {
	// holds is a type for all the values that it is given.
	holds types.Type
	reads int
}

func (b *binder) assignmentsOf(name string) *assignments {
	name = strings.ToLower(name)
	if b.assigned == nil {
		b.assigned = map[string]*assignments{}
	}
	if b.assigned[name] == nil {
		b.assigned[name] = &assignments{holds: types.Null}
	}
	return b.assigned[name]
}

func (b *binder) variable(v *parse.Variable) *plan.Expr {
	name := "@"
	switch {
	case v.Assigned:
		a := b.assignmentsOf(v.Name)
		a.reads++
		return b.call(name, word(v.Name), plan.Null(a.holds))
	case v.Scope == parse.SystemScope:
		name = "@@"
	case v.Scope == parse.SessionScope:
		name = "@@session"
	case v.Scope == parse.GlobalScope:
		name = "@@global"
	}
	return b.call(name, word(v.Name))
}

// assignVariable binds @v := x. Where x reads @v, it is bound again until the type in which
// it does so holds x, so that a running total that starts at 0 keeps its fractions.
func (b *binder) assignVariable(s *scope, e *parse.Assign) *plan.Expr {
	a := b.assignmentsOf(e.Name)
	for {
		before := *a
		out := b.call(":=", word(e.Name), b.expr(s, e.Value))
		if both, err := types.Common(a.holds, out.Type); err == nil {
			a.holds = both
		}
		if a.reads == before.reads || a.holds.Kind == before.holds.Kind && a.holds.Scale <= before.holds.Scale {
			return out
		}
	}
}
