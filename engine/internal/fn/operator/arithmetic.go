package operator

import (
	"math/big"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// divisionScale is the digits that a division adds: MySQL's div_precision_increment.
const divisionScale = 4

func init() {
	for name, bind := range map[string]func(*fn.Env, []fn.Arg) (*fn.Scalar, error){
		"+": bindSum("+", addInts, (*big.Int).Add, addFloats), "-": bindSum("-", subtractInts, (*big.Int).Sub, subtractFloats),
		"*": bindProduct, "/": bindQuotient, "div": bindDiv,
	} {
		register(name, 2, 2, bind).Unrounded = true
	}
	register("%", 2, 2, bindRemainder, "mod").Unrounded = true
	register("negate", 1, 1, bindNegate).Unrounded = true
}

// operands is the two sides of an operator, as numbers.
type operands struct {
	a, b           types.Type
	w1, s1, w2, s2 int
}

func operandsOf(args []fn.Arg) (o operands) {
	o.a, o.b = args[0].Type.AsNumber(), args[1].Type.AsNumber()
	o.w1, o.s1 = o.a.Digits()
	o.w2, o.s2 = o.b.Digits()
	return o
}

func (o operands) exact() bool    { return o.a.IsExact() && o.b.IsExact() }
func (o operands) integers() bool { return o.a.IsInteger() && o.b.IsInteger() }
func (o operands) unsigned() bool { return o.a.Kind == column.Uint || o.b.Kind == column.Uint }

// result returns the type of a result of so many digits.
func (o operands) result(whole, scale int, unsigned bool) types.Type {
	switch {
	case !o.integers():
		return types.Decimal(whole, scale)
	case unsigned:
		return types.Unsigned
	}
	return types.Integer(whole)
}

// aligned returns types for the two sides that have one scale.
func (o operands) aligned() []types.Type {
	params := []types.Type{o.a, o.b}
	if o.s1 < o.s2 {
		params[0] = types.Decimal(o.w1, o.s2)
	} else if o.s2 < o.s1 {
		params[1] = types.Decimal(o.w2, o.s1)
	}
	return params
}

func bindSum(name string, ints intLoop, wide wideFunc, floats floatLoop) func(*fn.Env, []fn.Arg) (*fn.Scalar, error) {
	return func(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
		o := operandsOf(args)
		if !o.exact() {
			return inexact(name, floats, false), nil
		}
		t := o.result(max(o.w1, o.w2)+1, max(o.s1, o.s2), o.unsigned())
		return exact{name: name, params: o.aligned(), result: t, ints: ints, wide: wide}.scalar(), nil
	}
}

func bindProduct(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	o := operandsOf(args)
	if !o.exact() {
		return inexact("*", multiplyFloats, false), nil
	}
	e := exact{name: "*", params: []types.Type{o.a, o.b}, ints: multiplyInts, wide: (*big.Int).Mul}
	e.result = o.result(o.w1+o.w2, o.s1+o.s2, o.unsigned())
	if extra := o.s1 + o.s2 - int(e.result.Scale); extra > 0 {
		e.ints = func(_, _, _ []int64) bool { return false }
		e.wide = func(z, x, y *big.Int) *big.Int { return types.ShiftBig(z.Mul(x, y), -extra, types.HalfAway) }
	}
	return e.scalar(), nil
}

// bindQuotient binds /. MySQL computes it in words of nine digits, cut off, and rounds what it shows.
func bindQuotient(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	o := operandsOf(args)
	if !o.exact() {
		return inexact("/", divideFloats, true), nil
	}
	words := func(digits int) int { return (digits + 8) / 9 * 9 }
	computed := max(words(o.s1)+words(o.s2), words(o.s1+o.s2+divisionScale))
	at := func(scale int) *fn.Scalar {
		t := types.Decimal(o.w1+o.s2, scale)
		q := quotient{shift: int(t.Scale) + o.s2 - o.s1, rounds: int(t.Scale) < computed}
		return exact{name: "/", params: []types.Type{o.a, o.b}, result: t, ints: q.ints, wide: q.wide, divides: true}.scalar()
	}
	shown, all := at(o.s1+divisionScale), at(computed)
	if all.Type.Scale > shown.Type.Scale {
		shown.Unrounded, all.Keeps = all, keepsOfDivision(env, args[1])
	}
	return shown, nil
}

// keepsOfDivision says that a quotient, cut off, stays the same for divisor times as long as a dividend.
func keepsOfDivision(env *fn.Env, divisor fn.Arg) func(int, int64) int64 {
	const longest = 400 * types.Day
	n, ok := divisor.As(env, types.BigInt)
	if !ok || !divisor.Type.IsInteger() || n.Int <= 0 {
		return nil
	}
	return func(_ int, want int64) int64 {
		if want%types.Second != 0 || n.Int > longest/want {
			return 1
		}
		return want * n.Int
	}
}

func bindDiv(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	o := operandsOf(args)
	t := types.BigInt
	if o.unsigned() {
		t = types.Unsigned
	}
	if !o.exact() {
		params := []types.Type{o.a, o.b}
		return &fn.Scalar{Type: t, Params: params, New: func(env *fn.Env) fn.Kernel { return divFloats(env, params, t) }}, nil
	}
	d := divisorOf(env, args[1], o)
	s := exact{name: "DIV", params: o.aligned(), result: t, ints: d.quotients, wide: (*big.Int).Quo, divides: true,
		uints: func(x, y uint64) uint64 { return x / y }}.scalar()
	if keeps := keepsOfDivision(env, args[1]); keeps != nil {
		s.Keeps = func(i int, _ int64) int64 { return keeps(i, types.Second) }
	}
	return s, nil
}

func bindRemainder(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	o := operandsOf(args)
	if !o.exact() {
		return inexact("%", remainderFloats, true), nil
	}
	t := o.result(max(o.w1, o.w2), max(o.s1, o.s2), o.a.Kind == column.Uint)
	return exact{name: "%", params: o.aligned(), result: t, ints: divisorOf(env, args[1], o).remainders, wide: (*big.Int).Rem,
		divides: true, uints: func(x, y uint64) uint64 { return x % y }}.scalar(), nil
}

func bindNegate(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	from := args[0].Type.AsNumber()
	if args[0].Type.IsTemporal() {
		from = types.Double
	}
	if !from.IsExact() {
		return &fn.Scalar{Type: from, Params: []types.Type{from}, New: negateFloats}, nil
	}
	t := from
	if from.Kind == column.Uint {
		t = types.BigInt
	}
	// A literal whose negative is no BIGINT becomes a decimal.
	if x, ok := args[0].As(env, from); ok && from.IsInteger() && !new(big.Int).Neg(types.Big(x)).IsInt64() {
		t = types.Decimal(from.Digits())
	}
	return exact{name: "-", params: []types.Type{from}, result: t, ints: negateInts,
		wide: func(z, x, _ *big.Int) *big.Int { return z.Neg(x) }}.scalar(), nil
}

func negateInts(out, a, _ []int64) bool {
	var bad int64
	for i, x := range a[:len(out)] {
		out[i] = -x
		bad |= x & -x
	}
	return bad >= 0
}

func negateFloats(*fn.Env) fn.Kernel {
	var out output
	var scratch []float64
	return func(n int, args []*column.Vector) (*column.Vector, error) {
		results := out.floats(n, args...)
		for i, x := range args[0].Floats(&scratch) {
			results[i] = -x
		}
		return &out.vector, nil
	}
}
