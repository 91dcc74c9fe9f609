package plan

import (
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// Call binds the scalar function or operator of a name. It casts the arguments as the
// function asks, and computes a call of constants at once, unless that fails.
func Call(env *fn.Env, name string, args ...*Expr) (*Expr, error) { panic("pending") }

// Cast converts e to t as MySQL does where it needs a t: what does not fit gives a
// warning. It returns e itself if that has the type.
func Cast(env *fn.Env, e *Expr, t types.Type) (*Expr, error) { panic("pending") }

// Convert is CAST(e AS t), which also cuts, pads and clamps to t's length and digits.
func Convert(env *fn.Env, e *Expr, t types.Type) (*Expr, error) { panic("pending") }

// Truth returns e as a condition: an integer that is zero just where e is false.
func Truth(env *fn.Env, e *Expr) (*Expr, error) { panic("pending") }

// And joins conditions, and takes in the arguments of any that is an AND. None give True.
func And(conditions ...*Expr) *Expr { panic("pending") }

// Or is like And. None give False.
func Or(conditions ...*Expr) *Expr { panic("pending") }

// Case takes condition, value, ..., else, of any types.
func Case(env *fn.Env, args ...*Expr) (*Expr, error) { panic("pending") }

// Coalesce gives the first of args, of any types, that is not NULL.
func Coalesce(env *fn.Env, args ...*Expr) (*Expr, error) { panic("pending") }

// Fold computes the parts of e whose arguments have become constant.
func Fold(env *fn.Env, e *Expr) *Expr { return e }

// Describe returns what a function is told of its arguments.
func Describe(args []*Expr) []fn.Arg { panic("pending") }

// CastAll casts args to a function's Params.
func CastAll(env *fn.Env, args []*Expr, params []types.Type) ([]*Expr, error) { panic("pending") }

// String spells e for EXPLAIN and messages, cut short if it is long.
func (e *Expr) String() string { return "" }
