package plan

import (
	"slices"
	"strings"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
)

// MySQL's numbers for a call that cannot be bound.
const (
	errUnknownFunction = 1305
	errArgumentCount   = 1582
)

// Call binds the scalar function or operator of a name. It casts the arguments as the
// function asks, and computes a call of constants at once, unless that fails.
func Call(env *fn.Env, name string, args ...*Expr) (*Expr, error) {
	f, ok := fn.Lookup(name)
	switch {
	case !ok:
		return nil, mysql.NewSQLError(errUnknownFunction, "42000", "FUNCTION %s does not exist", name)
	case f.Scalar == nil:
		return nil, mysql.NewSQLError(mysql.ERInvalidGroupFuncUse, mysql.SSUnknownSQLState, "Invalid use of group function %s", strings.ToUpper(name))
	case len(args) < f.MinArgs || len(args) > f.MaxArgs:
		return nil, mysql.NewSQLError(errArgumentCount, "42000", "Incorrect parameter count in the call to native function '%s'", name)
	}
	s, err := f.Scalar(env, Describe(args))
	switch {
	case err != nil:
		return nil, err
	case s.Op == fn.If:
		return Case(env, args...)
	case s.Op == fn.Coalesce:
		return Coalesce(env, args...)
	case s.Op == fn.Between && !args[0].Volatile():
		return between(env, s, args)
	}
	if all, hidden := unrounded(args); hidden && f.Unrounded {
		return callUnrounded(env, f, s, args, all)
	}
	e, err := call(env, f, s, args)
	if err != nil || s.Unrounded == nil || e.isNull() {
		return e, err
	}
	if e.Form == CallForm {
		args = e.Args
	}
	e.unrounded, err = call(env, f, s.Unrounded, args)
	return e, err
}

func (e *Expr) isNull() bool { return e.Form == ConstantForm && e.Value.Null }

// unrounded returns args with all their digits, and whether any has more than it shows.
func unrounded(args []*Expr) ([]*Expr, bool) {
	return mapExprs(args, func(e *Expr) *Expr {
		if e.unrounded != nil {
			return e.unrounded
		}
		return e
	})
}

// callUnrounded computes f on all the digits of its arguments, and shows the result as shown does.
func callUnrounded(env *fn.Env, f *fn.Func, shown *fn.Scalar, rounded, args []*Expr) (*Expr, error) {
	described := Describe(args)
	for i, e := range args {
		described[i].Hidden = e.Type.Scale - min(e.Type.Scale, rounded[i].Type.Scale)
	}
	s, err := f.Scalar(env, described)
	if err != nil {
		return nil, err
	}
	if s.Unrounded != nil {
		s = s.Unrounded
	}
	all, err := call(env, f, s, args)
	if err != nil {
		return nil, err
	}
	e, err := Cast(env, all, shown.Type)
	if err == nil && all.Type.Scale > e.Type.Scale {
		e.unrounded = all
	}
	return e, err
}

// call returns a new Expr.
func call(env *fn.Env, f *fn.Func, s *fn.Scalar, args []*Expr) (*Expr, error) {
	args = slices.Clone(args)
	for i, x := range s.Constants {
		if x != nil {
			args[i] = computed(s.Params[i], *x, max(args[i].Depends, s.Depends))
		}
	}
	args, err := CastAll(env, args, s.Params)
	if err != nil {
		return nil, err
	}
	return foldCall(env, (&Expr{Form: CallForm, Type: s.Type, Args: args, Func: f, Scalar: s}).finish()), nil
}

func between(env *fn.Env, s *fn.Scalar, args []*Expr) (*Expr, error) {
	args, err := CastAll(env, args, s.Params)
	if err != nil {
		return nil, err
	}
	low, err := Call(env, ">=", args[0], args[1])
	if err != nil {
		return nil, err
	}
	high, err := Call(env, "<=", args[0], args[2])
	if err != nil {
		return nil, err
	}
	return And(low, high), nil
}

// Describe returns what a function is told of its arguments.
func Describe(args []*Expr) []fn.Arg {
	out := make([]fn.Arg, len(args))
	for i, e := range args {
		if out[i].Type = e.Type; e.Form == ConstantForm {
			out[i].Const = &e.Value
		}
	}
	return out
}
