package aggregate

import (
	"bytes"
	"math"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/large"
)

// MySQL's errors for bit operations on bytes, and its limit.
const (
	errUnequalOperands = 3513
	errLongOperands    = 3514
	longestOperand     = 511
)

// bitwise is BIT_AND, BIT_OR or BIT_XOR of integers.
type bitwise byte

func init() {
	for name, op := range map[string]bitwise{"bit_and": '&', "bit_or": '|', "bit_xor": '^'} {
		register(name, op.bind)
	}
}

func (op bitwise) bind(_ *fn.Env, call fn.AggregateCall) (*fn.Aggregate, error) {
	arg := call.Args[0]
	if arg.Type.Kind == column.Binary && !arg.Type.Numeral {
		if arg.Type.Length > longestOperand {
			return nil, mysql.NewSQLError(errLongOperands, mysql.SSUnknownSQLState,
				"Aggregate bitwise functions cannot accept arguments longer than %d bytes; consider using the SUBSTRING() function", longestOperand)
		}
		result := types.Binary(int64(arg.Type.Length))
		return bound(call, result, nil, distinctIf(call, result, op.ofBytes(result))), nil
	}
	param := types.BigInt
	if arg.Type.Kind != column.Int && arg.Type.Kind != column.Float {
		param = types.Unsigned
	}
	return bound(call, types.Unsigned, []types.Type{param}, distinctIf(call, param, op)), nil
}

// empty is the result for no rows.
func (op bitwise) empty() uint64 {
	if op == '&' {
		return math.MaxUint64
	}
	return 0
}

func (op bitwise) apply(a, b uint64) uint64 {
	switch op {
	case '&':
		return a & b
	case '|':
		return a | b
	}
	return a ^ b
}

func (op bitwise) ofBytes(t types.Type) agg.Func {
	empty := column.BinaryValue(bytes.Repeat([]byte{byte(op.empty())}, int(t.Length)))
	return &folder{empty: empty, traits: op.Traits(), fold: func(into *column.Value, v column.Value) error {
		if len(v.Bytes) != len(into.Bytes) {
			return mysql.NewSQLError(errUnequalOperands, mysql.SSUnknownSQLState, "Binary operands of bitwise operators must be of equal length")
		}
		for i, c := range v.Bytes {
			into.Bytes[i] = byte(op.apply(uint64(into.Bytes[i]), uint64(c)))
		}
		return nil
	}}
}

func (bitwise) Result() column.Type { return types.Unsigned.Type }
func (bitwise) Traits() agg.Traits  { return agg.Traits{OrderFree: true} }
func (op bitwise) New() agg.Groups  { return &words{op: op} }

// words holds each result XOR that of no rows, so that a new group is zero.
type words struct {
	op   bitwise
	of   []uint64
	ints []int64
}

func (w *words) Grow(n int)   { w.of = large.Extend(w.of, n) }
func (w *words) Flush() error { return nil }
func (w *words) Bytes() int64 { return 8 * int64(cap(w.of)) }

func (w *words) Add(_ int, groups []uint32, inputs []*column.Vector) error {
	v, empty := inputs[0], w.op.empty()
	for i, x := range v.Ints(&w.ints) {
		if !v.IsNull(i) {
			word := &w.of[agg.GroupOf(groups, i)]
			*word = w.op.apply(*word^empty, uint64(x)) ^ empty
		}
	}
	return nil
}

func (w *words) Merge(other agg.Groups, from, to []uint32) error {
	o, empty := other.(*words), w.op.empty()
	for i, g := range from {
		w.of[to[i]] = w.op.apply(w.of[to[i]]^empty, o.of[g]^empty) ^ empty
	}
	return nil
}

func (w *words) Result(group uint32) (column.Value, error) {
	return column.Value{Type: types.Unsigned.Type, Int: int64(w.of[group] ^ w.op.empty())}, nil
}
