package json

import (
	"errors"
	"math"
	"unicode/utf8"

	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/jsondoc"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Why a JSON value is not one of a SQL type.
var (
	errWrongKind = errors.New("the value is of another kind")
	errTooLarge  = errors.New("the value is out of range")
)

// converter makes SQL values of JSON ones, as JSON_VALUE and JSON_TABLE do: unlike a
// cast, it refuses what does not fit. It is for one goroutine.
type converter struct {
	to   types.Type
	cast *types.Conversion
	// numberOf is set for an ENUM.
	numberOf func([]byte) uint64
}

func newConverter(env *fn.Env, to types.Type) *converter {
	c := &converter{to: to, cast: env.Conversion(types.JSON, to)}
	c.cast.Complain = func(code int, _ string, _ ...any) error {
		if code == types.ErrOutOfRange {
			return errTooLarge
		}
		return errWrongKind
	}
	if to.Wire == sqltypes.Enum {
		c.numberOf = to.Numberer()
	}
	return c
}

// convert takes a value in normal form, whose bytes the result may share.
func (c *converter) convert(value []byte) (column.Value, error) {
	out, kind := column.Value{Type: c.to.Type, Bytes: value}, jsondoc.KindOf(value)
	switch {
	case kind == jsondoc.Null:
		return column.NullValue(c.to.Type), nil
	case c.to.Kind == column.JSON:
		return out, nil
	case c.to.IsString():
		if kind == jsondoc.String {
			out.Bytes = jsondoc.Unquote(value)
		}
		return out, c.checkString(out.Bytes)
	case kind.Nests(), c.to.IsTemporal() && kind != jsondoc.String:
		return out, errWrongKind
	case c.to.IsInteger():
		return c.integer(value, kind)
	}
	return c.cast.Apply(out)
}

func (c *converter) checkString(s []byte) error {
	if c.numberOf != nil && c.numberOf(s) == 0 {
		return errWrongKind
	}
	if most := int64(c.to.Length); int64(len(s)) > most && (c.to.Kind == column.Binary || int64(utf8.RuneCount(s)) > most) {
		return errTooLarge
	}
	return nil
}

func (c *converter) integer(value []byte, kind jsondoc.Kind) (out column.Value, err error) {
	out.Type = c.to.Type
	var size uint64
	var negative bool
	switch {
	case kind == jsondoc.Boolean:
		if value[0] == 't' {
			size = 1
		}
	case kind == jsondoc.String:
		var clean bool
		text := jsondoc.Unquote(value)
		if size, negative, clean = types.ParseInt(text); !clean || len(text) == 0 {
			return out, errWrongKind
		}
	case jsondoc.IsInteger(value):
		size, negative, _ = types.ParseInt(value)
	default:
		f, _ := types.ParseFloat(value)
		if f = math.RoundToEven(f); math.Abs(f) >= 1<<64 {
			return out, errTooLarge
		}
		size, negative = uint64(math.Abs(f)), f < 0
	}
	below, above := limits(c.to)
	if out.Int = int64(size); negative {
		out.Int, above = -out.Int, below
	}
	if size > above {
		return out, errTooLarge
	}
	return out, nil
}

// limits returns how far below and above zero an integer type goes.
func limits(t types.Type) (below, above uint64) {
	bits := 64
	switch t.Wire {
	case sqltypes.Year:
		return 0, 2155
	case sqltypes.Bit:
		bits = int(t.Length)
	case sqltypes.Int8, sqltypes.Uint8:
		bits = 8
	case sqltypes.Int16, sqltypes.Uint16:
		bits = 16
	case sqltypes.Int24, sqltypes.Uint24:
		bits = 24
	case sqltypes.Int32, sqltypes.Uint32:
		bits = 32
	}
	if sqltypes.IsSigned(t.Wire) {
		return 1 << (bits - 1), 1<<(bits-1) - 1
	}
	return 0, math.MaxUint64 >> (64 - bits)
}
