package plan

import (
	"hash/maphash"
	"math"
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Form is what an Expr is.
type Form uint8

// The forms. Those after CallForm evaluate an argument only for the rows that need it.
// Their conditions, like those of nodes, are integers: see Truth.
const (
	ColumnForm Form = iota
	ConstantForm
	CallForm
	AndForm
	OrForm
	CaseForm     // condition, value, ..., else; the values are held as the result is
	CoalesceForm // the arguments are held as the result is
)

// Expr is a typed expression. It holds no subquery: that is a Join below it. Exprs
// may be shared, so a walk that does not remember where it has been can take
// exponential time.
type Expr struct {
	Form Form
	Type types.Type
	Args []*Expr

	Column Column       // of a ColumnForm
	Value  column.Value // of a ConstantForm
	Func   *fn.Func     // of a CallForm, as Scalar is
	Scalar *fn.Scalar

	// Reads is the columns that it reads, and Depends what else its value depends
	// on. A constant keeps the Depends of what it was computed from.
	Reads   Set
	Depends fn.Dependence
	// Size counts its parts, shared ones each time, up to math.MaxInt32.
	Size int
	// MakesText says that some call in it gives a text, JSON or bytes.
	MakesText bool
	hash      uint64
	// unrounded, if set, is the same value with the digits of a quotient that MySQL computes but
	// does not show. It is what arithmetic and comparisons read when they are bound.
	unrounded *Expr
}

var seed = maphash.MakeSeed()

// finish fills in what follows from e's parts.
func (e *Expr) finish() *Expr {
	e.Size, e.hash = 1, uint64(e.Form)<<32|uint64(e.Column.ID)
	switch e.Form {
	case ConstantForm:
		e.hash += uint64(e.Value.Int) + math.Float64bits(e.Value.Float) + maphash.Bytes(seed, e.Value.Bytes)
	case CallForm:
		e.hash += maphash.String(seed, e.Func.Name)
		e.Depends, e.MakesText = e.Scalar.Depends, e.Type.Form() == column.BytesForm
	}
	for _, arg := range e.Args {
		e.Depends, e.Size = max(e.Depends, arg.Depends), min(e.Size+arg.Size, math.MaxInt32)
		e.MakesText = e.MakesText || arg.MakesText
		e.hash = maphash.Comparable(seed, [2]uint64{e.hash, arg.hash})
	}
	if len(e.Args) > 0 {
		e.Reads = Reads(e.Args...)
	}
	return e
}

// Reads returns the columns that any of exprs reads.
func Reads(exprs ...*Expr) Set {
	if len(exprs) == 1 {
		return exprs[0].Reads
	}
	var all Set
	for _, e := range exprs {
		all = append(all, e.Reads...)
	}
	return all.settle()
}

// Ref returns the value of a column.
func Ref(c Column) *Expr {
	return (&Expr{Form: ColumnForm, Type: c.Type, Column: c, Reads: Set{c.ID}}).finish()
}

// Constant returns a value of type t.
func Constant(t types.Type, v column.Value) *Expr {
	if v.Type = t.Type; v.Null {
		v = column.NullValue(t.Type)
	}
	return (&Expr{Form: ConstantForm, Type: t, Value: v}).finish()
}

// Null returns the NULL of type t.
func Null(t types.Type) *Expr { return Constant(t, column.Value{Null: true}) }

// Int returns a BIGINT.
func Int(n int64) *Expr { return Constant(types.BigInt, column.IntValue(n)) }

// The two conditions that are constant.
var (
	True  = Constant(types.Bool, column.IntValue(1))
	False = Constant(types.Bool, column.IntValue(0))
)

// IsColumn reports whether e is a column under its own type, and not under that of a cast that changes nothing held.
func (e *Expr) IsColumn() bool { return e.Form == ColumnForm && e.Type == e.Column.Type }

// Inputs lists the arguments that are evaluated.
func (e *Expr) Inputs() []*Expr {
	if e.Form == CallForm && e.Scalar.Inputs > 0 {
		return e.Args[:e.Scalar.Inputs]
	}
	return e.Args
}

// Op returns the meaning of a call, and fn.Other for any other form.
func (e *Expr) Op() fn.Op {
	if e.Form != CallForm {
		return fn.Other
	}
	return e.Scalar.Op
}

// Volatile reports whether two evaluations of e for one row may differ.
func (e *Expr) Volatile() bool { return e.Depends >= fn.OnChance }

// Hash is equal for Equal expressions, within one process.
func (e *Expr) Hash() uint64 { return e.hash }

// Equal reports whether a and b are the same function of the same columns.
func Equal(a, b *Expr) bool { return equal(a, b, nil) }

// sharedSize is the size from which a walk remembers the parts that it has seen.
const sharedSize = 64

func equal(a, b *Expr, known map[[2]*Expr]bool) bool {
	switch {
	case a == b || known[[2]*Expr{a, b}]:
		return true
	case a.hash != b.hash || a.Form != b.Form || a.Column.ID != b.Column.ID || a.Func != b.Func:
		return false
	case a.IsColumn() && b.IsColumn():
		return true
	case a.Type != b.Type || a.Form == CallForm && a.Scalar.Type != b.Scalar.Type:
		return false
	case a.Form == ConstantForm:
		return column.Compare(a.Value, b.Value) == 0
	case known == nil && a.Size > sharedSize:
		known = map[[2]*Expr]bool{}
	}
	same := slices.EqualFunc(a.Args, b.Args, func(x, y *Expr) bool { return equal(x, y, known) })
	if same && known != nil {
		known[[2]*Expr{a, b}] = true
	}
	return same
}

// WithArgs returns e on other arguments, each held as the one that it replaces.
func (e *Expr) WithArgs(args []*Expr) *Expr {
	return (&Expr{Form: e.Form, Type: e.Type, Args: args, Func: e.Func, Scalar: e.Scalar}).finish()
}

// Rewriter replaces parts of expressions, and keeps what is shared shared.
type Rewriter struct {
	replace func(*Expr) *Expr
	done    map[*Expr]*Expr
}

// NewRewriter returns a Rewriter that offers each part to replace, from the top down.
// replace returns nil to have the part's arguments offered instead.
func NewRewriter(replace func(*Expr) *Expr) *Rewriter { return &Rewriter{replace: replace} }

// Substitute returns a Rewriter that puts expressions in the place of columns.
func Substitute(by map[ID]*Expr) *Rewriter {
	return NewRewriter(func(e *Expr) *Expr {
		if e.Form == ColumnForm {
			return by[e.Column.ID]
		}
		return nil
	})
}

// Rewrite returns e itself if no part of it is replaced.
func (r *Rewriter) Rewrite(e *Expr) *Expr {
	if out, ok := r.done[e]; ok {
		return out
	}
	out := r.replace(e)
	if out == nil {
		out = e
		if args, changed := mapExprs(e.Args, r.Rewrite); changed {
			out = e.WithArgs(args)
		}
	}
	if e.Size > 2 {
		if r.done == nil {
			r.done = map[*Expr]*Expr{}
		}
		r.done[e] = out
	}
	return out
}

func mapExprs(exprs []*Expr, f func(*Expr) *Expr) (out []*Expr, changed bool) {
	out = exprs
	for i, e := range exprs {
		if mapped := f(e); mapped != e {
			if !changed {
				out, changed = slices.Clone(exprs), true
			}
			out[i] = mapped
		}
	}
	return out, changed
}

// Conjuncts splits a condition at its ANDs.
func Conjuncts(e *Expr) []*Expr {
	if e.Form == AndForm {
		return e.Args
	}
	return []*Expr{e}
}
