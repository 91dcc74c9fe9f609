package types

import (
	"bytes"
	"context"
	"fmt"
	"time"
	"unsafe"

	"github.com/dolthub/go-mysql-server/sql"
	gms "github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
	querypb "github.com/dolthub/vitess/go/vt/proto/query"

	"github.com/sketchsql/sketchsql/engine/internal/zone"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Codec converts between go-mysql-server's values of one SQL type and ours. It is safe for concurrent use.
type Codec struct {
	SQL  sql.Type
	Type column.Type
	base querypb.Type
	zone *time.Location // of the clock that a TIMESTAMP is read on; nil for UTC
}

// NewCodec returns the codec of t.
func NewCodec(t sql.Type) (*Codec, error) {
	held, err := FromSQL(t)
	if err != nil {
		return nil, err
	}
	return &Codec{SQL: t, Type: held.Type, base: t.Type()}, nil
}

// Codec returns the codec of t.
func (t Type) Codec() *Codec { return &Codec{SQL: t.SQL(), Type: t.Type, base: t.Wire} }

// In returns a codec for which go-mysql-server's TIMESTAMP values are the wall
// clock of loc. Held values are always instants. Other types are not affected.
func (c *Codec) In(loc *time.Location) *Codec {
	if c.Type.Kind != column.Timestamp || loc == time.UTC && c.zone == nil {
		return c
	}
	zoned := *c
	zoned.zone = loc
	return &zoned
}

// ToValue converts what an expression or a row of the codec's type holds.
// Expressions do not always return the Go type that they declare, so anything
// convertible is accepted. The result may share bytes with v: do not modify them.
func (c *Codec) ToValue(ctx context.Context, v any) (column.Value, error) {
	out := column.Value{Type: c.Type}
	if v == nil || c.Type.Kind == column.Null {
		out.Null = true
		return out, nil
	}
	var err error
	switch c.Type.Kind {
	case column.Int, column.Uint:
		out.Int, err = c.toInt(ctx, v)
	case column.Float:
		out.Float, err = toFloat(ctx, v)
	case column.Decimal:
		return c.toDecimal(v)
	case column.Text, column.Binary:
		out.Bytes, err = c.toBytes(ctx, v)
	case column.JSON:
		out.Bytes, err = toJSON(ctx, v)
	case column.Time:
		var span gms.Timespan
		span, err = gms.Time.ConvertToTimespan(v)
		out.Int = span.AsMicroseconds()
	default:
		var t time.Time
		t, err = convert[time.Time](ctx, c.SQL, v)
		if c.zone != nil && !t.Equal(gms.ZeroTime) {
			t = zone.Instant(t.UTC(), c.zone)
		}
		if out.Int = t.UnixMicro(); c.Type.Kind == column.Date {
			out.Int = DayOf(out.Int)
		}
	}
	return out, err
}

// convert returns v as the Go type of t.
func convert[T any](ctx context.Context, t sql.Type, v any) (T, error) {
	out, ok := v.(T)
	if ok {
		return out, nil
	}
	converted, inRange, err := t.Convert(ctx, v)
	if err != nil {
		return out, err
	}
	if inRange != sql.InRange {
		return out, sql.ErrValueOutOfRange.New(v, t)
	}
	if converted, err = sql.UnwrapAny(ctx, converted); err != nil {
		return out, err
	}
	if out, ok = converted.(T); !ok {
		return out, fmt.Errorf("%v is not a value of type %s", v, t)
	}
	return out, nil
}

func (c *Codec) toInt(ctx context.Context, v any) (int64, error) {
	switch n := v.(type) {
	case int64:
		return n, nil
	case int32:
		return int64(n), nil
	case int16:
		return int64(n), nil
	case int8:
		return int64(n), nil
	case int:
		return int64(n), nil
	case uint32:
		return int64(n), nil
	case uint16:
		return int64(n), nil
	case uint8:
		return int64(n), nil
	}
	if c.Type.Kind == column.Uint {
		n, err := convert[uint64](ctx, c.SQL, v)
		return int64(n), err
	}
	return convert[int64](ctx, gms.Int64, v)
}

func toFloat(ctx context.Context, v any) (float64, error) {
	if f, ok := v.(float32); ok {
		return float64(f), nil
	}
	return convert[float64](ctx, gms.Float64, v)
}

func (c *Codec) toBytes(ctx context.Context, v any) ([]byte, error) {
	switch s := v.(type) {
	case string:
		return stringBytes(s), nil
	case []byte:
		return s, nil
	case gms.GeometryValue:
		return s.Serialize(), nil
	}
	switch t := c.SQL.(type) {
	case sql.EnumType:
		index, err := convert[uint16](ctx, t, v)
		label, _ := t.At(int(index))
		return stringBytes(label), err
	case sql.SetType:
		bits, err := convert[uint64](ctx, t, v)
		if err != nil {
			return nil, err
		}
		labels, err := t.BitsToString(bits)
		return stringBytes(labels), err
	}
	if c.base == sqltypes.Vector {
		return convert[[]byte](ctx, c.SQL, v)
	}
	return convert[[]byte](ctx, gms.LongBlob, v)
}

func stringBytes(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }

// FromValue returns v, which has the codec's Type, as go-mysql-server holds it.
// The result shares no memory with v.
func (c *Codec) FromValue(v column.Value) any {
	if v.Null || c.Type.Kind == column.Null {
		return nil
	}
	switch c.Type.Form() {
	case column.IntForm:
		return c.fromInt(v.Int)
	case column.FloatForm:
		return c.fromFloat(v.Float)
	case column.BytesForm:
		return c.fromBytes(v.Bytes)
	default:
		return wideDecimal(v.Wide, c.Type.Scale)
	}
}

// At is FromValue of row i of v, but quicker.
func (c *Codec) At(v *column.Vector, i int) any {
	if v.IsNull(i) || c.Type.Kind == column.Null {
		return nil
	}
	switch c.Type.Form() {
	case column.IntForm:
		return c.fromInt(v.IntAt(i))
	case column.FloatForm:
		return c.fromFloat(v.FloatAt(i))
	case column.BytesForm:
		return c.fromBytes(v.BytesAt(i))
	default:
		return wideDecimal(v.WideAt(i), c.Type.Scale)
	}
}

func (c *Codec) fromInt(n int64) any {
	switch c.base {
	case sqltypes.Int8:
		return int8(n)
	case sqltypes.Int16, sqltypes.Year:
		return int16(n)
	case sqltypes.Int24, sqltypes.Int32:
		return int32(n)
	case sqltypes.Uint8:
		return uint8(n)
	case sqltypes.Uint16:
		return uint16(n)
	case sqltypes.Uint24, sqltypes.Uint32:
		return uint32(n)
	case sqltypes.Uint64, sqltypes.Bit:
		return uint64(n)
	case sqltypes.Decimal:
		return narrowDecimal(n, c.Type.Scale)
	case sqltypes.Date:
		return time.Unix(n*(Day/Second), 0).UTC()
	case sqltypes.Datetime, sqltypes.Timestamp:
		t := time.UnixMicro(n).UTC()
		if c.zone != nil && !t.Equal(gms.ZeroTime) {
			return zone.Wall(t, c.zone)
		}
		return t
	case sqltypes.Time:
		return gms.Timespan(n)
	default:
		return n
	}
}

func (c *Codec) fromFloat(f float64) any {
	if c.base == sqltypes.Float32 {
		return float32(f)
	}
	return f
}

func (c *Codec) fromBytes(b []byte) any {
	switch c.base {
	case sqltypes.Char, sqltypes.VarChar, sqltypes.Text:
		return string(b)
	case sqltypes.Enum:
		if t, ok := c.SQL.(sql.EnumType); ok {
			return uint16(max(t.IndexOf(string(b)), 0))
		}
		return string(b)
	case sqltypes.Set:
		return c.parsed(string(b), string(b))
	case sqltypes.TypeJSON:
		if doc, err := ParseJSON(context.Background(), b); err == nil {
			return doc
		}
		return gms.JSONDocument{Val: string(b)}
	case sqltypes.Geometry:
		return c.parsed(bytes.Clone(b), nil)
	default:
		return append([]byte{}, b...)
	}
}

// parsed converts a stored spelling. What ToValue wrote always converts; for
// anything else there is the fallback.
func (c *Codec) parsed(spelling, fallback any) any {
	v, _, err := c.SQL.Convert(context.Background(), spelling)
	if err != nil {
		return fallback
	}
	return v
}
