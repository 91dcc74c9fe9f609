package exact

import (
	"bytes"
	"errors"
	"math/big"
	"slices"

	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Extreme describes MIN or MAX. Of equal values, the first is the answer.
type Extreme struct {
	Type    column.Type
	Max     bool
	SortKey func(dst, text []byte) []byte // orders texts, if set
}

// Func returns the aggregate.
func (e Extreme) Func() agg.Func {
	small := e.Type.Form() == column.IntForm || e.Type.Form() == column.FloatForm
	return &function{e.Type, agg.Traits{OrderFree: true, Small: small}, func() agg.Groups {
		switch e.Type.Form() {
		case column.IntForm:
			return newIntExtremes(e)
		case column.FloatForm:
			return &floatExtremes{Extreme: e}
		case column.WideForm:
			return &decimalExtremes{newIntExtremes(e), &valueExtremes{Extreme: e}}
		default:
			return &valueExtremes{Extreme: e}
		}
	}}
}

// intExtremes keeps the greatest of value XOR flip, as an unsigned number. That
// one comparison serves MIN and MAX, signed and unsigned.
type intExtremes struct {
	typ  column.Type
	flip uint64
	cells[intBest]
	present present
	ints    []int64
}

type intBest struct {
	key  uint64
	seen bool
}

func newIntExtremes(e Extreme) *intExtremes {
	x := &intExtremes{typ: e.Type}
	if e.Type.Kind != column.Uint {
		x.flip = 1 << 63
	}
	if !e.Max {
		x.flip = ^x.flip
	}
	return x
}

func (x *intExtremes) Add(rows int, groups []uint32, inputs []*column.Vector) error {
	if rows, groups, inputs = x.present.of(rows, groups, inputs); rows == 0 {
		return nil
	}
	values, flip := inputs[0].Ints(&x.ints), x.flip
	if groups == nil || uniform(groups[:rows]) {
		b := &x.of[agg.GroupOf(groups, 0)]
		key := b.key
		for _, v := range values {
			key = max(key, uint64(v)^flip)
		}
		*b = intBest{key, true}
		return nil
	}
	for i, v := range values {
		if b, key := &x.of[groups[i]], uint64(v)^flip; key >= b.key {
			*b = intBest{key, true}
		}
	}
	return nil
}

func (x *intExtremes) Merge(other agg.Groups, from, to []uint32) error {
	for i, g := range from {
		if o := other.(*intExtremes).of[g]; o.seen && o.key >= x.of[to[i]].key {
			x.of[to[i]] = o
		}
	}
	return nil
}

func (x *intExtremes) Result(group uint32) (column.Value, error) {
	b := x.of[group]
	return column.Value{Type: x.typ, Null: !b.seen, Int: int64(b.key ^ x.flip)}, nil
}

// Results implements agg.Lister.
func (x *intExtremes) Results(groups []uint32) *column.Vector {
	out := make([]int64, len(groups))
	v := column.OfInts(x.typ, out)
	for i, g := range groups {
		b := x.of[g]
		if out[i] = int64(b.key ^ x.flip); !b.seen {
			out[i] = 0
			setNull(v, i)
		}
	}
	return v
}

type floatExtremes struct {
	Extreme
	cells[floatBest]
	present present
	floats  []float64
}

type floatBest struct {
	value float64
	seen  bool
}

func (x *floatExtremes) offer(b *floatBest, f float64) {
	if !b.seen || x.Max && f > b.value || !x.Max && f < b.value {
		*b = floatBest{f, true}
	}
}

func (x *floatExtremes) Add(rows int, groups []uint32, inputs []*column.Vector) error {
	if rows, groups, inputs = x.present.of(rows, groups, inputs); rows > 0 {
		for i, f := range inputs[0].Floats(&x.floats) {
			x.offer(&x.of[agg.GroupOf(groups, i)], f)
		}
	}
	return nil
}

func (x *floatExtremes) Merge(other agg.Groups, from, to []uint32) error {
	for i, g := range from {
		if o := other.(*floatExtremes).of[g]; o.seen {
			x.offer(&x.of[to[i]], o.value)
		}
	}
	return nil
}

func (x *floatExtremes) Result(group uint32) (column.Value, error) {
	return column.Value{Type: x.Type, Null: !x.of[group].seen, Float: x.of[group].value}, nil
}

// decimalExtremes is for decimals of many digits, whose vectors mostly hold small ones.
type decimalExtremes struct {
	narrow *intExtremes
	wide   *valueExtremes
}

func (x *decimalExtremes) Grow(n int) {
	x.narrow.Grow(n)
	x.wide.Grow(n)
}

func (x *decimalExtremes) Flush() error { return nil }
func (x *decimalExtremes) Bytes() int64 { return x.narrow.Bytes() + x.wide.Bytes() }

func (x *decimalExtremes) Add(rows int, groups []uint32, inputs []*column.Vector) error {
	if inputs[0].IsWide() {
		return x.wide.Add(rows, groups, inputs)
	}
	return x.narrow.Add(rows, groups, inputs)
}

func (x *decimalExtremes) Merge(other agg.Groups, from, to []uint32) error {
	o := other.(*decimalExtremes)
	return errors.Join(x.narrow.Merge(o.narrow, from, to), x.wide.Merge(o.wide, from, to))
}

func (x *decimalExtremes) Result(group uint32) (column.Value, error) {
	best, err := x.wide.Result(group)
	if b := x.narrow.of[group]; b.seen {
		small := column.Value{Type: x.wide.Type, Wide: big.NewInt(int64(b.key ^ x.narrow.flip))}
		if best.Null || column.Compare(small, best) > 0 == x.wide.Max {
			best = small
		}
	}
	return best, err
}

// Results implements agg.Lister.
func (x *decimalExtremes) Results(groups []uint32) *column.Vector {
	if slices.ContainsFunc(groups, func(g uint32) bool { return x.wide.of[g] != nil }) {
		return nil
	}
	return x.narrow.Results(groups)
}

// valueExtremes serves texts and wide decimals.
type valueExtremes struct {
	Extreme
	cells[*valueBest]
	held int64
	key  []byte
}

type valueBest struct {
	value column.Value
	key   []byte
}

func (x *valueExtremes) Bytes() int64 { return x.cells.Bytes() + x.held }

func (x *valueExtremes) offer(group uint32, v column.Value) {
	if x.SortKey != nil {
		x.key = x.SortKey(x.key[:0], v.Bytes)
	}
	b := x.of[group]
	if b == nil {
		b = new(valueBest)
		x.of[group], x.held = b, x.held+96
	} else {
		order := bytes.Compare(x.key, b.key)
		if x.SortKey == nil {
			order = column.Compare(v, b.value)
		}
		if order == 0 || order > 0 != x.Max {
			return
		}
	}
	x.held -= int64(cap(b.key) + cap(b.value.Bytes))
	v.Bytes = append(b.value.Bytes[:0], v.Bytes...)
	b.value, b.key = v, append(b.key[:0], x.key...)
	x.held += int64(cap(b.key) + cap(b.value.Bytes))
}

func (x *valueExtremes) Add(rows int, groups []uint32, inputs []*column.Vector) error {
	for i := range rows {
		if v := inputs[0].Value(i); !v.Null {
			x.offer(agg.GroupOf(groups, i), v)
		}
	}
	return nil
}

func (x *valueExtremes) Merge(other agg.Groups, from, to []uint32) error {
	for i, g := range from {
		if o := other.(*valueExtremes).of[g]; o != nil {
			x.offer(to[i], o.value)
		}
	}
	return nil
}

func (x *valueExtremes) Result(group uint32) (column.Value, error) {
	if x.of[group] == nil {
		return column.NullValue(x.Type), nil
	}
	return x.of[group].value.Clone(), nil
}
