package view

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// shaper makes the expressions of different statements on one table comparable.
// A shape is an expression whose columns are numbered by their place in the table,
// and whose types lack what cannot change a value: a placeholder is wider than the
// same value written out, and a literal has the collation of its connection.
type shaper struct {
	fields []plan.Column
	// utc says that a function of the time zone means here what it does in a view.
	utc  bool
	done map[*plan.Expr]*plan.Expr
}

func newShaper(fields []plan.Column, utc bool) *shaper {
	return &shaper{fields, utc, map[*plan.Expr]*plan.Expr{}}
}

// of returns the shape of e, or nil if no view could have e.
func (s *shaper) of(e *plan.Expr) *plan.Expr {
	shape, ok := s.done[e]
	if !ok {
		shape = s.make(e)
		s.done[e] = shape
	}
	return shape
}

func (s *shaper) make(e *plan.Expr) *plan.Expr {
	switch e.Form {
	case plan.ColumnForm:
		if i := indexOf(s.fields, e.Column.ID); i >= 0 {
			return plan.Ref(plan.Column{ID: plan.ID(i + 1)})
		}
		return nil
	case plan.ConstantForm:
		return plan.Constant(types.Type{Type: e.Type.Type, Boolean: e.Type.Boolean}, e.Value)
	case plan.CallForm:
		if d := e.Scalar.Depends; d > fn.OnZone || d == fn.OnZone && !s.utc {
			return nil
		}
	}
	args := mapAll(e.Args, s.of)
	if slices.Contains(args, nil) {
		return nil
	}
	shape := *e
	if shape.Type.Coercibility = 0; e.Op() != fn.Cast {
		shape.Type = types.Type{Type: e.Type.Type, Fraction: e.Type.Fraction}
	}
	if e.Form == plan.CallForm && e.Op() != fn.Cast || e.Type.Coercibility >= types.Coercible {
		shape.Type.Collation = collationUsed(e)
	}
	return shape.WithArgs(args)
}

// collationUsed returns the collation by which a call may compare its texts, if
// no column settles that.
func collationUsed(e *plan.Expr) (collation sql.CollationID) {
	texts := 0
	for _, arg := range e.Args {
		if arg.Type.Kind != column.Text {
			continue
		}
		if texts++; arg.Form == plan.ColumnForm {
			return 0
		} else if arg.Form != plan.ConstantForm || collation == 0 {
			collation = arg.Type.Collation
		}
	}
	if texts < 2 || e.Form != plan.CallForm {
		return 0
	}
	return collation
}

// sameShapes reports whether two lists of shapes are equal. A nil shape equals none.
func sameShapes(a, b []*plan.Expr) bool { return slices.EqualFunc(a, b, sameShape) }

func sameShape(a, b *plan.Expr) bool { return a != nil && b != nil && plan.Equal(a, b) }

func indexOfShape(shapes []*plan.Expr, shape *plan.Expr) int {
	return slices.IndexFunc(shapes, func(s *plan.Expr) bool { return sameShape(s, shape) })
}
