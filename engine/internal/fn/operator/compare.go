package operator

import (
	"bytes"
	"cmp"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

func init() {
	for name, op := range map[string]fn.Op{
		"=": fn.Equal, "<=>": fn.NullSafeEqual, "<": fn.Less, "<=": fn.LessOrEqual, ">": fn.Greater, ">=": fn.GreaterOrEqual,
	} {
		register(name, 2, 2, bindComparison(op)).Unrounded = true
	}
	register("<>", 2, 2, bindComparison(fn.NotEqual), "!=").Unrounded = true
}

func bindComparison(op fn.Op) func(*fn.Env, []fn.Arg) (*fn.Scalar, error) {
	return func(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
		left, right, err := align(env, op, args[0], args[1])
		if err != nil {
			return nil, err
		}
		s := onSides(args, []side{left, right})
		s.Op, s.TakesNull = op, op == fn.NullSafeEqual
		s.New = func(*fn.Env) fn.Kernel { return newComparison(op, left.param).run }
		return s, nil
	}
}

// onSides begins a condition on arguments that are held alike.
func onSides(args []fn.Arg, sides []side) *fn.Scalar {
	s := &fn.Scalar{Type: types.Bool, Params: make([]types.Type, len(sides)), Constants: make([]*column.Value, len(sides))}
	for i, side := range sides {
		s.Params[i], s.Constants[i] = side.param, side.constant
	}
	s.Depends = dependence(args, sides)
	return s
}

// comparison compares two vectors that are held alike.
type comparison struct {
	op     fn.Op
	order  order
	out    output
	ints   [2][]int64
	floats [2][]float64
}

func newComparison(op fn.Op, t types.Type) *comparison {
	return &comparison{op: op, order: order{key: t.EqualKey()}}
}

func (c *comparison) run(n int, args []*column.Vector) (*column.Vector, error) {
	a, b := args[0], args[1]
	out := c.out.bools(n, a, b)
	if !c.numbers(out, a, b) {
		c.eachRow(out, a, b)
	}
	if c.op == fn.NullSafeEqual && c.out.vector.Valid != nil {
		for i := range out {
			if c.out.vector.IsNull(i) {
				out[i] = column.Bit(a.IsNull(i) && b.IsNull(i))
			}
		}
		c.out.vector.Valid = nil
	}
	return &c.out.vector, nil
}

// numbers reports false unless the values are numbers of 8 bytes.
func (c *comparison) numbers(out []byte, a, b *column.Vector) bool {
	switch {
	case a.Type.Form() == column.BytesForm:
		return false
	case a.Type.Kind == column.Float:
		compareAll(c.op, out, a.Floats(&c.floats[0]), b.Floats(&c.floats[1]))
	case a.Type.Kind == column.Uint:
		compareAll(c.op, out, words(a.Ints(&c.ints[0])), words(b.Ints(&c.ints[1])))
	case a.Dict == nil && b.Dict == nil && a.Width == 2 && b.Width == 2:
		compareAll(c.op, out, column.View[int16](a.Data), column.View[int16](b.Data))
	case a.Dict == nil && b.Dict == nil && a.Width == 4 && b.Width == 4:
		compareAll(c.op, out, column.View[int32](a.Data), column.View[int32](b.Data))
	default:
		x, xFits := types.Narrow(a, &c.ints[0])
		y, yFits := types.Narrow(b, &c.ints[1])
		if !xFits || !yFits {
			return false
		}
		compareAll(c.op, out, x, y)
	}
	return true
}

func compareAll[T column.Number](op fn.Op, out []byte, a, b []T) {
	if op == fn.Greater || op == fn.LessOrEqual {
		a, b = b, a
	}
	a, b = a[:len(out)], b[:len(out)]
	flip := column.Bit(op == fn.NotEqual || op == fn.LessOrEqual || op == fn.GreaterOrEqual)
	if isEquality(op) {
		for i := range out {
			out[i] = column.Bit(a[i] == b[i]) ^ flip
		}
		return
	}
	for i := range out {
		out[i] = column.Bit(a[i] < b[i]) ^ flip
	}
}

func isEquality(op fn.Op) bool { return op == fn.Equal || op == fn.NullSafeEqual || op == fn.NotEqual }

func (c *comparison) eachRow(out []byte, a, b *column.Vector) {
	var verdicts [3]byte // for less, equal and greater
	compareAll(c.op, verdicts[:], []int64{-1, 0, 1}, []int64{0, 0, 0})
	byBytes := isEquality(c.op) && c.order.key == nil && a.Type.Form() == column.BytesForm
	for i := range out {
		switch {
		case c.out.vector.IsNull(i):
			out[i] = 0
		case byBytes:
			out[i] = verdicts[column.Bit(bytes.Equal(a.BytesAt(i), b.BytesAt(i)))]
		default:
			out[i] = verdicts[1+c.order.of(a, b, i)]
		}
	}
}

// order compares single values. It is for one goroutine.
type order struct {
	key  func(dst, value []byte) []byte
	keys [2]lastKey
}

// lastKey spares a constant, and a run of one entry, the making of its key.
type lastKey struct {
	dict *column.Vector
	code int
	key  []byte
}

func (k *lastKey) of(key func(dst, value []byte) []byte, v *column.Vector, i int) []byte {
	code := 0
	if v.Dict != nil {
		if code = v.CodeAt(i); v.Dict == k.dict && code == k.code {
			return k.key
		}
	}
	k.dict, k.code, k.key = v.Dict, code, key(k.key[:0], v.BytesAt(i))
	return k.key
}

// of returns -1, 0 or 1 for row i of two vectors that are held alike, and are not NULL there.
func (o *order) of(a, b *column.Vector, i int) int {
	switch {
	case o.key != nil:
		return bytes.Compare(o.keys[0].of(o.key, a, i), o.keys[1].of(o.key, b, i))
	case a.Type.Form() == column.BytesForm:
		return bytes.Compare(a.BytesAt(i), b.BytesAt(i))
	case a.Type.Kind == column.Float:
		return cmp.Compare(a.FloatAt(i), b.FloatAt(i))
	case a.Type.Kind == column.Uint:
		return cmp.Compare(uint64(a.IntAt(i)), uint64(b.IntAt(i)))
	case types.FitsAt(a, i) && types.FitsAt(b, i):
		return cmp.Compare(a.IntAt(i), b.IntAt(i))
	}
	return types.Big(a.Value(i)).Cmp(types.Big(b.Value(i)))
}

// test is a comparison that casts its own sides, for a function that compares one argument in several ways.
type test struct {
	op    fn.Op
	from  [2]types.Type
	sides [2]side
}

func newTest(env *fn.Env, op fn.Op, a, b fn.Arg) (test, fn.Dependence, error) {
	left, right, err := align(env, op, a, b)
	t := test{op, [2]types.Type{a.Type, b.Type}, [2]side{left, right}}
	return t, dependence([]fn.Arg{a, b}, t.sides[:]), err
}

func (t test) kernel(env *fn.Env) func(n int, a, b *column.Vector) (*column.Vector, error) {
	var steps [2]fn.Kernel
	for i, s := range t.sides {
		if s.constant != nil {
			steps[i] = fn.Repeat(*s.constant)
		} else if Changes(t.from[i], s.param, false) {
			steps[i] = castKernel(env, t.from[i], s.param, false)
		}
	}
	compare, args := newComparison(t.op, t.sides[0].param), make([]*column.Vector, 2)
	return func(n int, a, b *column.Vector) (_ *column.Vector, err error) {
		args[0], args[1] = a, b
		for i, step := range steps {
			if step == nil {
				continue
			}
			if args[i], err = step(n, args[i:i+1]); err != nil {
				return nil, err
			}
		}
		return compare.run(n, args)
	}
}
