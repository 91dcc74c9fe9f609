package view

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// shaper makes the expressions of different statements on one table comparable.
// A shape is an expression whose columns are numbered by their place in the table,
// and whose types lack what cannot change a value: a placeholder is wider than the
// same value written out, and a collation, which may be the connection's, shows only
// in the calls that use it.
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
	args := slice.Map(e.Args, s.of)
	switch {
	case slices.Contains(args, nil):
		return nil
	case onlyCollates(e):
		return args[0]
	case e.Op() == fn.Not && args[0].Op() == fn.Equal:
		unequal := *args[0]
		unequal.Func, _ = fn.Lookup("<>")
		return unequal.WithArgs(unequal.Args)
	}
	shape := *e
	shape.Type = types.Type{Type: e.Type.Type, Fraction: e.Type.Fraction}
	if e.Form == plan.CallForm {
		// A shape is never evaluated.
		shape.Scalar, shape.Type.Collation = &fn.Scalar{Op: e.Op(), Depends: e.Scalar.Depends}, collationUsed(e)
	}
	if e.Op() == fn.Cast {
		shape.Type = e.Type
		if shape.Type.Coercibility, shape.Type.Collation = 0, 0; e.Type.Kind == column.Text && e.Args[0].Type.IsString() {
			shape.Type.Collation = e.Type.Collation.CharacterSet().BinaryCollation()
		}
	}
	return shape.WithArgs(args)
}

// onlyCollates reports whether e gives a text another collation, and leaves its characters.
func onlyCollates(e *plan.Expr) bool {
	if e.Op() != fn.Cast {
		return false
	}
	from, to := e.Args[0].Type, e.Type
	return from.Kind == column.Text && to.Kind == column.Text && !from.HasLabels() && !to.HasLabels() && to.Length >= from.Length &&
		(to.Collation.CharacterSet() == sql.CharacterSet_utf8mb4 || to.Collation.CharacterSet() == from.Collation.CharacterSet())
}

// collationUsed returns the collation by which a call may compare or weigh its texts.
func collationUsed(e *plan.Expr) sql.CollationID {
	var texts []types.Type
	for _, arg := range e.Args {
		if arg.Type.Kind == column.Text {
			texts = append(texts, arg.Type)
		}
	}
	switch e.Func.Name {
	case "greatest", "least", "regexp_replace", "regexp_substr", "weight_string":
	default:
		if len(texts) < 2 || !e.Type.IsNumber() {
			return 0
		}
	}
	merged, _ := types.MergeText(0, sql.Collation_Default, texts...) // the call would have failed
	return merged.Collation
}

// sameShapes reports whether two lists of shapes are equal. A nil shape equals none.
func sameShapes(a, b []*plan.Expr) bool { return slices.EqualFunc(a, b, sameShape) }

func sameShape(a, b *plan.Expr) bool { return a != nil && b != nil && plan.Equal(a, b) }

func indexOfShape(shapes []*plan.Expr, shape *plan.Expr) int {
	return slices.IndexFunc(shapes, func(s *plan.Expr) bool { return sameShape(s, shape) })
}
