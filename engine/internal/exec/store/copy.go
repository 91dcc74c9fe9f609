package store

import (
	"bytes"

	"github.com/sketchsql/sketchsql/internal/column"
)

// Count returns, in buf, n positions in a row.
func Count(buf *[]uint32, from, n int) []uint32 {
	rows := column.Resize(buf, n)
	for i := range rows {
		rows[i] = uint32(from + i)
	}
	return rows
}

// Nulls returns n NULLs.
func Nulls(t column.Type, n int) *column.Vector {
	v := &column.Vector{Type: t, Len: n, Valid: make([]byte, (n+7)/8)}
	if t.Form() == column.BytesForm {
		v.Offsets = make([]int32, n+1)
	} else {
		v.Width, v.Data = 8, column.AsBytes(make([]int64, n))
	}
	return v
}

// Copy returns the given rows of v, or all if rows is nil, in memory of their own
// but for the dictionary.
func Copy(v *column.Vector, rows []uint32) *column.Vector {
	if rows != nil && v.Width > 0 {
		return new(*new(column.Taker).Take(v, rows))
	}
	if v.Width == 0 {
		return copyTexts(v, rows)
	}
	out, size := *v, v.Len*v.Width
	out.Data = column.AsBytes(make([]uint64, (size+7)/8))[:size]
	copy(out.Data, v.Data)
	out.Valid = copyValid(v, nil)
	return &out
}

// Flatten is Copy with no dictionary.
func Flatten(v *column.Vector, rows []uint32) *column.Vector {
	if v.Dict == nil {
		return Copy(v, rows)
	}
	if rows != nil {
		v = new(column.Taker).Take(v, rows)
	}
	if v.Dict.Len == 0 {
		return Nulls(v.Type, v.Len)
	}
	out := Copy(v.Dict, v.Codes(new([]uint32)))
	out.Type, out.Valid, out.Distinct = v.Type, copyValid(v, nil), false
	return out
}

func copyValid(v *column.Vector, rows []uint32) []byte {
	if v.Valid == nil {
		return nil
	}
	if rows == nil {
		return bytes.Clone(v.Valid[:(v.Len+7)/8])
	}
	return column.TakeValid(new([]byte), v.Valid, rows)
}

func copyTexts(v *column.Vector, rows []uint32) *column.Vector {
	out := &column.Vector{Type: v.Type, Len: v.Len, Valid: copyValid(v, rows)}
	if rows == nil {
		first := v.Offsets[0]
		out.Data, out.Offsets = bytes.Clone(v.Data[first:v.Offsets[v.Len]]), make([]int32, v.Len+1)
		for i := range out.Offsets {
			out.Offsets[i] = v.Offsets[i] - first
		}
		return out
	}
	out.Len, out.Offsets = len(rows), make([]int32, len(rows)+1)
	for i, r := range rows {
		out.Offsets[i+1] = out.Offsets[i] + v.Offsets[r+1] - v.Offsets[r]
	}
	out.Data = make([]byte, out.Offsets[out.Len])
	for i, r := range rows {
		copy(out.Data[out.Offsets[i]:], v.Data[v.Offsets[r]:v.Offsets[r+1]])
	}
	return out
}

// vectorBytes is what a vector takes beside its values.
const vectorBytes = 128

// Size returns the bytes of v, without its dictionary.
func Size(v *column.Vector) int64 {
	if v.Width > 0 {
		return int64(vectorBytes + v.Len*v.Width + v.Len/8)
	}
	return int64(vectorBytes+4*v.Len+v.Len/8) + TextBytes(v)
}

// TextBytes returns the bytes of all the values of a vector of texts, as if it had no dictionary.
func TextBytes(v *column.Vector) (total int64) {
	switch {
	case v.Len == 0 || v.Type.Form() != column.BytesForm || v.Dict != nil && v.Dict.Len == 0:
		return 0
	case v.Dict == nil:
		return int64(v.Offsets[v.Len] - v.Offsets[0])
	}
	for i := range v.Len {
		code := v.CodeAt(i)
		total += int64(v.Dict.Offsets[code+1] - v.Dict.Offsets[code])
	}
	return total
}

// Longest returns a length that no value of v passes, or if that is above enough, that of the longest.
func Longest(v *column.Vector, enough int) (longest int) {
	texts := v
	if v.Dict != nil {
		texts = v.Dict
	}
	if total := TextBytes(texts); total <= int64(enough) {
		return int(total)
	}
	for i := range v.Len {
		at := i
		if v.Dict != nil {
			at = v.CodeAt(i)
		}
		longest = max(longest, int(texts.Offsets[at+1]-texts.Offsets[at]))
	}
	return longest
}
