package plan

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/fn/operator"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Cast converts e to t as MySQL does where it needs a t: what does not fit gives a
// warning. It returns e itself if that has the type, and e's own form under the new
// type if the cast changes nothing that is held.
func Cast(env *fn.Env, e *Expr, t types.Type) (*Expr, error) {
	if e.Type == t {
		return e, nil
	}
	return cast(env, e, t, false), nil
}

// Convert is CAST(e AS t), which also cuts, pads and clamps to t's length and digits.
func Convert(env *fn.Env, e *Expr, t types.Type) (*Expr, error) { return cast(env, e, t, true), nil }

func cast(env *fn.Env, e *Expr, t types.Type, explicit bool) *Expr {
	if e.unrounded != nil && t.IsNumber() {
		e = e.unrounded
	}
	if !operator.Changes(e.Type, t, explicit) {
		retyped := *e
		retyped.Type = t
		return &retyped
	}
	f, s := operator.Cast(env, e.Type, t, explicit)
	return foldCall(env, (&Expr{Form: CallForm, Type: t, Args: []*Expr{e}, Func: f, Scalar: s}).finish())
}

// CastAll casts args to a function's Params.
func CastAll(env *fn.Env, args []*Expr, params []types.Type) (_ []*Expr, err error) {
	out := args
	for i, t := range params[:min(len(params), len(args))] {
		e := args[i]
		switch {
		case t == types.Type{}:
		case t.Boolean:
			if e, err = Truth(env, e); err != nil {
				return nil, err
			}
		case operator.Changes(e.Type, t, false):
			e = cast(env, e, t, false)
		}
		if e != args[i] {
			if &out[0] == &args[0] {
				out = slices.Clone(args)
			}
			out[i] = e
		}
	}
	return out, nil
}

// errWrongCollation is MySQL's ER_COLLATION_CHARSET_MISMATCH.
const errWrongCollation = 1253

// Collate is e COLLATE collation.
func Collate(env *fn.Env, e *Expr, collation sql.CollationID) (*Expr, error) {
	from := e.Type.AsText(collation)
	if set := from.Collation.CharacterSet(); set != collation.CharacterSet() {
		return nil, mysql.NewSQLError(errWrongCollation, "42000", "COLLATION '%s' is not valid for CHARACTER SET '%s'", collation.Name(), set.Name())
	}
	if collation.Sorter() == nil {
		return nil, sql.ErrCollationNotYetImplementedTemp.New(collation.Name())
	}
	t := types.Text(from.Width(), collation)
	t.Coercibility = types.Explicit
	return Cast(env, e, t)
}

// Truth returns e as a condition: an integer that is zero just where e is false.
func Truth(env *fn.Env, e *Expr) (*Expr, error) {
	switch {
	case e.Type.IsInteger():
		return e, nil
	case e.Type.Kind == column.Null:
		return Cast(env, e, types.Bool)
	}
	number, err := Cast(env, e, e.Type.AsNumber())
	if err != nil {
		return nil, err
	}
	return Call(env, "<>", number, False)
}
