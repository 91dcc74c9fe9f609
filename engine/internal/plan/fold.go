package plan

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// computed returns a constant that was computed from something.
func computed(t types.Type, v column.Value, depends fn.Dependence) *Expr {
	e := Constant(t, v)
	e.Depends = depends
	return e
}

func allConstant(args []*Expr) bool {
	return !slices.ContainsFunc(args, func(e *Expr) bool { return e.Form != ConstantForm })
}

// foldCall computes a call of constants. One that fails stays, to fail only if a row needs it.
func foldCall(env *fn.Env, e *Expr) *Expr {
	if e.Volatile() || !allConstant(e.Args) {
		return e
	}
	inputs := e.Inputs()
	args := make([]*column.Vector, len(inputs))
	for i, arg := range inputs {
		args[i], _ = fn.Repeat(arg.Value)(1, nil) // it cannot fail
	}
	if v, err := e.Scalar.New(env)(1, args); err == nil {
		return computed(e.Type, v.Value(0).Clone(), e.Depends)
	}
	return e
}

// foldChoice drops the arguments of a CASE or a COALESCE that no row can reach.
func foldChoice(e *Expr) *Expr {
	var kept []*Expr
	var dropped fn.Dependence
	step := 1
	if e.Form == CaseForm {
		step = 2
	}
	rest := e.Args
	for ; len(rest) > 1; rest = rest[step:] {
		if rest[0].Form != ConstantForm {
			kept = append(kept, rest[:step]...)
			continue
		}
		dropped = max(dropped, rest[0].Depends)
		if e.Form == CaseForm && rest[0].is(True) || e.Form == CoalesceForm && !rest[0].isNull() {
			rest = rest[step-1:]
			break
		}
	}
	last := rest[0]
	switch {
	case len(kept) == 0 && last.Form == ConstantForm:
		return computed(e.Type, last.Value, max(dropped, last.Depends))
	case dropped != fn.OnRow || len(kept)+1 == len(e.Args) && len(kept) > 0:
		// What is left would hide what the choice depends on.
		return e
	case len(kept) == 0:
		retyped := *last
		retyped.Type = e.Type
		return &retyped
	}
	return e.WithArgs(append(kept, last))
}

// Fold computes the parts of e whose arguments have become constant.
func Fold(env *fn.Env, e *Expr) *Expr {
	var r *Rewriter
	r = NewRewriter(func(e *Expr) *Expr {
		if len(e.Args) == 0 {
			return e
		}
		args, changed := mapExprs(e.Args, r.Rewrite)
		if changed {
			e = e.WithArgs(args)
		}
		switch {
		case !slices.ContainsFunc(args, func(arg *Expr) bool { return arg.Form == ConstantForm || arg.Form == e.Form && changed }):
			return e
		case e.Form == CallForm:
			return foldCall(env, e)
		case e.Form == AndForm:
			return And(append(slices.Clip(args), True)...)
		case e.Form == OrForm:
			return Or(append(slices.Clip(args), False)...)
		}
		return foldChoice(e)
	})
	return r.Rewrite(e)
}
