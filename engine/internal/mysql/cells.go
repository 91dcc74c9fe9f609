package mysql

import (
	"encoding/binary"
	"math"
	"strconv"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// cell appends row i of v, which is not NULL, to a packet.
type cell func(out []byte, v *column.Vector, i int) []byte

// maxShort is the longest value whose length takes one byte.
const maxShort = 250

func appendSized(out, value []byte) []byte {
	switch n := uint64(len(value)); {
	case n <= maxShort:
		out = append(out, byte(n))
	case n < 1<<16:
		out = append(out, 0xfc, byte(n), byte(n>>8))
	case n < 1<<24:
		out = append(out, 0xfd, byte(n), byte(n>>8), byte(n>>16))
	default:
		out = binary.LittleEndian.AppendUint64(append(out, 0xfe), n)
	}
	return append(out, value...)
}

// Encoder returns what turns UTF-8 into another character set, or nil if nothing need change.
func Encoder(set sql.CharacterSetID) func(text []byte) []byte {
	switch set {
	case sql.CharacterSet_Unspecified, sql.CharacterSet_binary, sql.CharacterSet_utf8mb4, sql.CharacterSet_utf8mb3:
		return nil
	default:
		return set.Encoder().EncodeReplaceUnknown
	}
}

func textCell(t types.Type, set sql.CharacterSetID) cell {
	switch encode := Encoder(set); {
	case encode != nil && (t.Kind == column.Text || t.Kind == column.JSON):
		return func(out []byte, v *column.Vector, i int) []byte { return appendSized(out, encode(v.BytesAt(i))) }
	case t.Kind == column.Text || t.Kind == column.Binary:
		return func(out []byte, v *column.Vector, i int) []byte { return appendSized(out, v.BytesAt(i)) }
	case t.Kind == column.Int && t.Wire != sqltypes.Year && t.Wire != sqltypes.Bit:
		return func(out []byte, v *column.Vector, i int) []byte {
			at := len(out)
			out = strconv.AppendInt(append(out, 0), v.IntAt(i), 10)
			out[at] = byte(len(out) - at - 1)
			return out
		}
	}
	var scratch []byte
	return func(out []byte, v *column.Vector, i int) []byte {
		scratch = t.AppendText(scratch[:0], v, i)
		return appendSized(out, scratch)
	}
}

// binaryCell returns nil for a type that is sent as its text.
func binaryCell(t types.Type) cell {
	switch t.Wire {
	case sqltypes.Int8, sqltypes.Uint8:
		return integerCell(1)
	case sqltypes.Int16, sqltypes.Uint16, sqltypes.Year:
		return integerCell(2)
	case sqltypes.Int24, sqltypes.Uint24, sqltypes.Int32, sqltypes.Uint32:
		return integerCell(4)
	case sqltypes.Int64, sqltypes.Uint64:
		return integerCell(8)
	case sqltypes.Float32:
		return func(out []byte, v *column.Vector, i int) []byte {
			return binary.LittleEndian.AppendUint32(out, math.Float32bits(float32(v.FloatAt(i))))
		}
	case sqltypes.Float64:
		return func(out []byte, v *column.Vector, i int) []byte {
			return binary.LittleEndian.AppendUint64(out, math.Float64bits(v.FloatAt(i)))
		}
	case sqltypes.Date:
		return func(out []byte, v *column.Vector, i int) []byte { return appendDateTime(out, v.IntAt(i)*types.Day) }
	case sqltypes.Datetime, sqltypes.Timestamp:
		return func(out []byte, v *column.Vector, i int) []byte { return appendDateTime(out, v.IntAt(i)) }
	case sqltypes.Time:
		return func(out []byte, v *column.Vector, i int) []byte { return appendTime(out, v.IntAt(i)) }
	default:
		return nil
	}
}

func integerCell(width int) cell {
	return func(out []byte, v *column.Vector, i int) []byte {
		return binary.LittleEndian.AppendUint64(out, uint64(v.IntAt(i)))[:len(out)+width]
	}
}

// appendDateTime leaves out the trailing parts that are zero, as appendTime does.
func appendDateTime(out []byte, micros int64) []byte {
	year, month, day := types.Civil(types.DayOf(micros))
	if month == 0 {
		return append(out, 0)
	}
	at, clock := len(out), types.TimeOf(micros)
	if out = append(out, 0, byte(year), byte(year>>8), byte(month), byte(day)); clock != 0 {
		out = appendClock(out, clock)
	}
	out[at] = byte(len(out) - at - 1)
	return out
}

func appendTime(out []byte, micros int64) []byte {
	at := len(out)
	if out = append(out, 0); micros == 0 {
		return out
	}
	var negative byte
	if micros < 0 {
		negative, micros = 1, -micros
	}
	out = appendClock(binary.LittleEndian.AppendUint32(append(out, negative), uint32(micros/types.Day)), micros%types.Day)
	out[at] = byte(len(out) - at - 1)
	return out
}

func appendClock(out []byte, micros int64) []byte {
	h, m, s, fraction := types.Clock(micros)
	if out = append(out, byte(h), byte(m), byte(s)); fraction != 0 {
		out = binary.LittleEndian.AppendUint32(out, uint32(fraction))
	}
	return out
}
