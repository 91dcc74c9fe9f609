package operator

import (
	"math"
	"math/bits"
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

func init() {
	register("in", 2, fn.Many, bindIn).Unrounded = true
	register("between", 3, 3, bindBetween).Unrounded = true
}

// bindIn binds x IN (items). Each item is compared with x by the rules for that pair.
func bindIn(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	sides, err := alignList(env, args)
	if err != nil {
		return nil, err
	}
	if sides == nil {
		return bindTests(env, args, true, func(int) fn.Op { return fn.Equal })
	}
	s, t := onSides(args, sides), sides[0].param
	s.Op, s.TakesNull = fn.In, slices.ContainsFunc(args[1:], func(a fn.Arg) bool { return a.Const == nil || a.Const.Null })
	if set, ok := newSet(env, args, sides); ok {
		s.Inputs, s.New = 1, set.kernel
		return s, nil
	}
	s.New = func(*fn.Env) fn.Kernel {
		equal, pair := newComparison(fn.Equal, t), make([]*column.Vector, 2)
		return connect(true, func(n int, args []*column.Vector, i int) (*column.Vector, error) {
			pair[0], pair[1] = args[0], args[i]
			return equal.run(n, pair)
		})
	}
	return s, nil
}

// alignList holds all of args alike. It returns nil if the first is compared in several ways.
func alignList(env *fn.Env, args []fn.Arg) ([]side, error) {
	sides := make([]side, len(args))
	alike, all := true, []types.Type{args[0].Type}
	for i, item := range args[1:] {
		if item.Type.Kind == column.Null {
			continue
		}
		left, right, err := align(env, fn.Equal, args[0], item)
		if err != nil {
			return nil, err
		}
		if sides[i+1] = right; len(all) == 1 {
			sides[0] = left
		}
		first := sides[0].param
		alike = alike && left.constant == nil && left.param.Type == first.Type && left.param.Collation == first.Collation
		all = append(all, right.param)
	}
	if len(all) == 1 {
		sides[0].param = args[0].Type
	}
	if !alike {
		// Exact numbers compare rightly in any type that holds them all.
		if slices.ContainsFunc(all, func(t types.Type) bool { return !t.IsExact() }) {
			return nil, nil
		}
		for _, a := range args {
			if a.Type.IsExact() {
				all = append(all, a.Type)
			}
		}
		t, err := types.Common(all...)
		for i, a := range args {
			sides[i] = sideAs(a.Type, t)
		}
		return sides, err
	}
	for i, a := range args {
		if a.Type.Kind == column.Null {
			sides[i] = side{param: sides[0].param}
		}
	}
	return sides, nil
}

func bindBetween(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	// A text is compared with both ends as a number if either is one.
	var params []types.Type
	if args[0].Type.IsString() && !args[0].Type.Numeral && (args[1].Type.IsNumber() || args[2].Type.IsNumber()) {
		params, args = []types.Type{types.Double}, []fn.Arg{{Type: types.Double}, args[1], args[2]}
	}
	s, err := bindTests(env, args, false, func(i int) fn.Op { return [...]fn.Op{1: fn.GreaterOrEqual, 2: fn.LessOrEqual}[i] })
	if err == nil {
		s.Op, s.Params = fn.Between, params
	}
	return s, err
}

// bindTests binds the OR, or else the AND, of comparing the first argument with each of the others.
func bindTests(env *fn.Env, args []fn.Arg, or bool, op func(i int) fn.Op) (*fn.Scalar, error) {
	s, tests := &fn.Scalar{Type: types.Bool, TakesNull: true}, make([]test, len(args))
	for i := 1; i < len(args); i++ {
		t, depends, err := newTest(env, op(i), args[0], args[i])
		if err != nil {
			return nil, err
		}
		tests[i], s.Depends = t, max(s.Depends, depends)
	}
	s.New = func(env *fn.Env) fn.Kernel {
		kernels := make([]func(int, *column.Vector, *column.Vector) (*column.Vector, error), len(tests))
		for i := 1; i < len(tests); i++ {
			kernels[i] = tests[i].kernel(env)
		}
		return connect(or, func(n int, args []*column.Vector, i int) (*column.Vector, error) {
			return kernels[i](n, args[0], args[i])
		})
	}
	return s, nil
}

// connect returns the OR, or else the AND, of a comparison for each argument after the first.
func connect(or bool, compare func(n int, args []*column.Vector, i int) (*column.Vector, error)) fn.Kernel {
	var out output
	var unknown []byte
	flip := column.Bit(!or)
	return func(n int, args []*column.Vector) (*column.Vector, error) {
		decided := out.bools(n)
		clear(decided)
		clear(column.Resize(&unknown, n))
		for i := 1; i < len(args); i++ {
			v, err := compare(n, args, i)
			if err != nil {
				return nil, err
			}
			for row, truth := range v.Data[:n] {
				null := column.Bit(v.IsNull(row))
				decided[row] |= (truth ^ flip) &^ null
				unknown[row] |= null
			}
		}
		for row := range decided {
			if unknown[row] > decided[row] {
				out.setNull(row)
			}
			decided[row] ^= flip
		}
		return &out.vector, nil
	}
}

// set is the constants of an IN list.
type set struct {
	hasNull bool
	key     func(dst, value []byte) []byte
	texts   map[string]struct{}
	// Numbers lie in slots, at their hash or after it. An empty slot holds a number that is not in the set.
	slots []int64
	empty int64
	shift uint
	// near, if the numbers lie close together, has a verdict for each from least on, and then a zero.
	near  []byte
	least int64
}

// nearSpan is the most values that near is made for.
const nearSpan = 1 << 12

func floatKey(f float64) int64 {
	if f == 0 {
		return 0
	}
	return int64(math.Float64bits(f))
}

func newSet(env *fn.Env, args []fn.Arg, sides []side) (*set, bool) {
	s := &set{key: sides[0].param.EqualKey(), texts: map[string]struct{}{}}
	var numbers []int64
	for i := 1; i < len(args); i++ {
		if args[i].Const == nil {
			return nil, false
		}
		x := sides[i].constant
		if x == nil {
			cast, _ := args[i].As(env, sides[i].param)
			x = &cast
		}
		switch form := x.Type.Form(); {
		case x.Null:
			s.hasNull = true
		case form == column.BytesForm && s.key != nil:
			s.texts[string(s.key(nil, x.Bytes))] = struct{}{}
		case form == column.BytesForm:
			s.texts[string(x.Bytes)] = struct{}{}
		case form == column.FloatForm:
			numbers = append(numbers, floatKey(x.Float))
		case form == column.IntForm:
			numbers = append(numbers, x.Int)
		case x.Wide.IsInt64():
			numbers = append(numbers, x.Wide.Int64())
		default:
			return nil, false
		}
	}
	s.fill(numbers)
	return s, true
}

func (s *set) fill(numbers []int64) {
	slices.Sort(numbers)
	if n := len(numbers); n > 0 && uint64(numbers[n-1]-numbers[0]) < nearSpan {
		s.least, s.near = numbers[0], make([]byte, numbers[n-1]-numbers[0]+2)
		for _, x := range numbers {
			s.near[x-s.least] = 1
		}
	}
	s.empty = math.MinInt64
	for _, x := range numbers {
		s.empty += int64(column.Bit(x == s.empty))
	}
	// Short lists get sparse tables, in which nearly every search ends at its first slot.
	size := bits.Len(uint(max(2*len(numbers), min(32*len(numbers), 1<<12))))
	s.slots, s.shift = slices.Repeat([]int64{s.empty}, 1<<size), uint(64-size)
	for _, x := range numbers {
		s.slots[s.find(x)] = x
	}
}

func (s *set) find(x int64) int {
	i := int(uint64(x) * 0x9e3779b97f4a7c15 >> s.shift)
	for column.Bit(s.slots[i] != x)&column.Bit(s.slots[i] != s.empty) != 0 {
		i = (i + 1) & (len(s.slots) - 1)
	}
	return i
}

func (s *set) has(x int64) byte { return column.Bit(s.slots[s.find(x)] != s.empty) }

func (s *set) hasEach(found []byte, values []int64) {
	near, least := s.near, s.least
	if found = found[:len(values)]; near == nil {
		for i, x := range values {
			found[i] = s.has(x)
		}
		return
	}
	last := uint64(len(near) - 1)
	for i, x := range values {
		// Go branches on a min that picks an address, which scattered values would mispredict.
		over, outside := bits.Sub64(last, uint64(x-least), 0)
		found[i] = near[uint64(x-least)+over&-outside]
	}
}

func (s *set) kernel(*fn.Env) fn.Kernel {
	var out output
	var ints []int64
	var floats []float64
	var last lastKey
	return func(n int, args []*column.Vector) (*column.Vector, error) {
		v := args[0]
		found := out.bools(n, v)
		switch v.Type.Form() {
		case column.BytesForm:
			for i := range found {
				found[i] = column.Bit(!v.IsNull(i) && s.hasText(v, i, &last))
			}
		case column.FloatForm:
			for i, f := range v.Floats(&floats) {
				found[i] = s.has(floatKey(f))
			}
		case column.IntForm:
			s.hasEach(found, v.Ints(&ints))
		case column.WideForm:
			for i, x := range v.Ints(&ints) {
				found[i] = s.has(x) & column.Bit(!v.IsNull(i) && types.FitsAt(v, i))
			}
		}
		for i := 0; s.hasNull && i < n; i++ {
			if found[i] == 0 {
				out.setNull(i)
			}
		}
		return &out.vector, nil
	}
}

func (s *set) hasText(v *column.Vector, i int, last *lastKey) bool {
	text := v.BytesAt(i)
	if s.key != nil {
		text = last.of(s.key, v, i)
	}
	_, found := s.texts[string(text)]
	return found
}
