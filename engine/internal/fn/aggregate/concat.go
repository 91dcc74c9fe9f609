package aggregate

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// errCutByGroupConcat is MySQL's ER_CUT_VALUE_GROUP_CONCAT.
const errCutByGroupConcat = 1260

func init() {
	fn.Register(&fn.Func{Name: "group_concat", MinArgs: 1, MaxArgs: fn.Many, Aggregate: bindConcat})
}

// concat is a call of GROUP_CONCAT.
type concat struct {
	fn.AggregateCall
	env    *fn.Env
	params []types.Type
	parts  int // the arguments that are values and not keys
	limit  int // of the result's bytes
	result types.Type
}

func bindConcat(env *fn.Env, call fn.AggregateCall) (*fn.Aggregate, error) {
	c := &concat{AggregateCall: call, env: env, parts: len(call.Args) - len(call.Descending)}
	err := env.Session(func(ctx *sql.Context) error {
		setting, err := ctx.GetSessionVariable(ctx, "group_concat_max_len")
		limit, _ := setting.(uint64)
		c.limit = int(min(limit, column.MaxBytes/2))
		return err
	})
	if err != nil {
		return nil, err
	}
	for i, arg := range call.Args {
		if c.params = append(c.params, arg.Type); i < c.parts && arg.Type.Kind == column.Timestamp {
			c.params[i] = types.DateTime(int(arg.Type.Fraction))
		}
	}
	if c.result, err = types.MergeText(int64(c.limit), env.Collation, c.params[:c.parts]...); err != nil {
		return nil, err
	}
	return bound(call, c.result, c.params, &lister{c.result.Type, c.newReader, c.settle, c.join, call.Distinct}), nil
}

func (c *concat) newReader() func(it *item, inputs []*column.Vector, i int) (bool, error) {
	keys := make([]keyer, len(c.params))
	for i, t := range c.params {
		keys[i].ofBytes = t.OrderKey()
	}
	return func(it *item, inputs []*column.Vector, i int) (bool, error) {
		for j, v := range inputs[:c.parts] {
			if v.IsNull(i) {
				return false, nil
			}
			if it.text = c.params[j].AppendText(it.text, v, i); c.Distinct {
				it.identity = keys[j].append(it.identity, v, i)
			}
		}
		for j, descending := range c.Descending {
			start := len(it.order)
			if it.order = keys[c.parts+j].append(it.order, inputs[c.parts+j], i); descending {
				for k := start; k < len(it.order); k++ {
					it.order[k] ^= 0xff
				}
			}
		}
		return true, nil
	}
}

func (c *concat) settle(items []item) (kept []item, full bool) {
	ordered := len(c.Descending) > 0
	if c.Distinct {
		// Without ORDER BY, MySQL gives different values in this order.
		items = firstOfEach(items)
	}
	if ordered {
		slices.SortStableFunc(items, func(a, b item) int { return bytes.Compare(a.order, b.order) })
		if c.Distinct {
			return items, false // an item past the limit still hides its duplicates
		}
	}
	size := -len(c.Separator)
	for i, it := range items {
		if size += len(c.Separator) + len(it.text); size > c.limit {
			return items[:i+1], !ordered && !c.Distinct
		}
	}
	return items, false
}

// firstOfEach sorts items by identity, and drops their duplicates.
func firstOfEach(items []item) []item {
	slices.SortStableFunc(items, func(a, b item) int { return bytes.Compare(a.identity, b.identity) })
	return slices.CompactFunc(items, func(a, b item) bool { return bytes.Equal(a.identity, b.identity) })
}

func (c *concat) join(items []item) ([]byte, error) {
	var text []byte
	for i, it := range items {
		if i > 0 {
			text = append(text, c.Separator...)
		}
		if text = append(text, it.text...); len(text) <= c.limit {
			continue
		}
		end := c.limit
		for c.result.Kind == column.Text && end > 0 && !utf8.RuneStart(text[end]) {
			end--
		}
		return text[:end], c.env.Complain(errCutByGroupConcat, "Row %d was cut by GROUP_CONCAT(), at group_concat_max_len", i+1)
	}
	return text, nil
}

// keyer makes keys that compare as bytes in the order of their values, NULL first.
// None is the start of another, so they can be joined and inverted.
type keyer struct {
	ofBytes func(dst, value []byte) []byte
	scratch []byte
}

func (k *keyer) append(dst []byte, v *column.Vector, i int) []byte {
	if v.IsNull(i) {
		return append(dst, 0)
	}
	dst = append(dst, 1)
	switch v.Type.Form() {
	case column.FloatForm:
		bits := math.Float64bits(v.FloatAt(i) + 0) // which makes -0 zero
		return binary.BigEndian.AppendUint64(dst, bits^(uint64(int64(bits)>>63)|1<<63))
	case column.WideForm:
		x, digits := v.WideAt(i), [32]byte{}
		if x.FillBytes(digits[:]); x.Sign() < 0 {
			for j := range digits {
				digits[j] ^= 0xff
			}
		}
		return append(append(dst, byte(x.Sign()+1)), digits[:]...)
	case column.BytesForm:
		value := v.BytesAt(i)
		if k.ofBytes != nil {
			k.scratch = k.ofBytes(k.scratch[:0], value)
			value = k.scratch
		}
		for _, c := range value {
			if dst = append(dst, c); c == 0 {
				dst = append(dst, 0xff)
			}
		}
		return append(dst, 0, 0)
	}
	if v.Type.Kind == column.Uint {
		return binary.BigEndian.AppendUint64(dst, uint64(v.IntAt(i)))
	}
	return binary.BigEndian.AppendUint64(dst, uint64(v.IntAt(i))^1<<63)
}
