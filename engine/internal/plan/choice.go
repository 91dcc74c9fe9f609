package plan

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// And joins conditions, and takes in the arguments of any that is an AND. None give True.
func And(conditions ...*Expr) *Expr { return connect(AndForm, True, False, conditions) }

// Or is like And. None give False.
func Or(conditions ...*Expr) *Expr { return connect(OrForm, False, True, conditions) }

// is reports whether e is a constant condition that is want, and so not NULL.
func (e *Expr) is(want *Expr) bool {
	return e.Form == ConstantForm && !e.Value.Null && (e.Value.Int == 0) == (want.Value.Int == 0)
}

func connect(form Form, neutral, deciding *Expr, conditions []*Expr) *Expr {
	if len(conditions) == 1 {
		return conditions[0]
	}
	args := make([]*Expr, 0, len(conditions))
	for _, c := range conditions {
		if c.Form == form {
			args = append(args, c.Args...)
		} else if !c.is(neutral) || c.Depends != fn.OnRow {
			args = append(args, c)
		}
	}
	if len(args) == 0 {
		return neutral
	}
	if len(args) == 1 && args[0].Type == types.Bool {
		return args[0]
	}
	e := (&Expr{Form: form, Type: types.Bool, Args: args}).finish()
	switch i := slices.IndexFunc(args, func(c *Expr) bool { return c.is(deciding) }); {
	case i >= 0 && !slices.ContainsFunc(args[:i], (*Expr).Volatile):
		return computed(types.Bool, deciding.Value, args[i].Depends)
	case allConstant(args):
		return computed(types.Bool, column.Value{Int: neutral.Value.Int, Null: slices.ContainsFunc(args, (*Expr).isNull)}, e.Depends)
	}
	return e
}

// Case takes condition, value, ..., else, of any types.
func Case(env *fn.Env, args ...*Expr) (_ *Expr, err error) {
	if args = slices.Clone(args); len(args)%2 == 0 {
		args = append(args, Null(types.Null))
	}
	isValue := func(i int) bool { return i%2 == 1 || i == len(args)-1 }
	for i, e := range args {
		if !isValue(i) {
			if args[i], err = Truth(env, e); err != nil {
				return nil, err
			}
		}
	}
	return choose(env, CaseForm, args, isValue)
}

// Coalesce gives the first of args, of any types, that is not NULL.
func Coalesce(env *fn.Env, args ...*Expr) (*Expr, error) {
	return choose(env, CoalesceForm, args, func(int) bool { return true })
}

func choose(env *fn.Env, form Form, args []*Expr, isValue func(i int) bool) (*Expr, error) {
	var all []types.Type
	for i, e := range args {
		if isValue(i) {
			all = append(all, e.Type)
		}
	}
	t, err := types.Common(all...)
	if err != nil {
		return nil, err
	}
	held := slices.Clone(args)
	for i, e := range args {
		if isValue(i) && e.Type != t {
			held[i] = cast(env, e, t, false)
		}
	}
	e := *foldChoice((&Expr{Form: form, Type: t, Args: held}).finish())
	e.unrounded = nil
	if digits, hidden := unrounded(args); hidden && t.Kind == column.Decimal {
		e.unrounded, err = choose(env, form, digits, isValue)
	}
	return &e, err
}
