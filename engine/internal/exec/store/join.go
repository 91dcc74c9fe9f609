package store

import (
	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/engine/internal/intern"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/large"
)

// join makes one column of chunks that have n rows in all.
func join(t column.Type, chunks []*column.Vector, n int, lease *budget.Lease) (*Column, error) {
	c := &Column{Type: t}
	reserve := func(bytes int64) error {
		c.bytes += bytes
		return lease.Reserve(bytes)
	}
	var v *column.Vector
	var err error
	switch {
	case t.Form() != column.BytesForm:
		v, err = joinNumbers(t, chunks, n, reserve)
	case repeats(chunks, n):
		v, err = joinCodes(t, chunks, n, reserve)
	default:
		return c, c.joinTexts(chunks, reserve)
	}
	if err != nil {
		return nil, err
	}
	v.Valid = joinValid(chunks, n)
	c.parts = []*column.Vector{v}
	return c, nil
}

func joinValid(chunks []*column.Vector, n int) (valid []byte) {
	at := 0
	for _, v := range chunks {
		for i := 0; v.Valid != nil && i < v.Len; i++ {
			if i&7 == 0 && v.Valid[i>>3] == 0xff {
				i += 7
			} else if v.IsNull(i) {
				if valid == nil {
					valid = make([]byte, (n+7)/8)
					intern.Fill(valid, 0xff)
				}
				valid[(at+i)>>3] &^= 1 << ((at + i) & 7)
			}
		}
		at += v.Len
	}
	return valid
}

func fixed(t column.Type, n, width int) *column.Vector {
	words := (n*width + 7) / 8
	return &column.Vector{Type: t, Len: n, Width: width, Data: column.AsBytes(large.Make[uint64](words, words))[:n*width]}
}

// joinNumbers gives all rows the width of the widest chunk.
func joinNumbers(t column.Type, chunks []*column.Vector, n int, reserve func(int64) error) (*column.Vector, error) {
	width := 1
	if t.Kind == column.Float {
		width = 4
	}
	for _, v := range chunks {
		if v.Dict != nil {
			v = v.Dict
		}
		width = max(width, v.Width)
	}
	if err := reserve(int64(n*width + n/8)); err != nil {
		return nil, err
	}
	out, at := fixed(t, n, width), 0
	var taker column.Taker
	var codes []uint32
	var ints []int64
	var floats []float64
	for _, v := range chunks {
		to := out.Data[at*width : (at+v.Len)*width]
		if at += v.Len; v.Dict != nil && v.Dict.Len == 0 {
			continue
		} else if v.Dict != nil {
			v = taker.Take(v.Dict, v.Codes(&codes))
		}
		switch {
		case v.Width == width:
			copy(to, v.Data)
		case t.Kind == column.Float:
			copy(column.View[float64](to), v.Floats(&floats))
		case width == 2:
			narrow(column.View[int16](to), v.Ints(&ints))
		case width == 4:
			narrow(column.View[int32](to), v.Ints(&ints))
		case width == 8:
			narrow(column.View[int64](to), v.Ints(&ints))
		default:
			for i := range v.Len {
				value, wide := v.Data[i*v.Width:(i+1)*v.Width], to[i*width:(i+1)*width]
				intern.Fill(wide[copy(wide, value):], byte(int8(value[v.Width-1])>>7))
			}
		}
	}
	return out, nil
}

func narrow[T int16 | int32 | int64](to []T, from []int64) {
	for i, x := range from {
		to[i] = T(x)
	}
}

// repeats reports whether the chunks have dictionaries that are smaller than their rows.
func repeats(chunks []*column.Vector, n int) bool {
	var last *column.Vector
	entries, bytes := 0, int64(0)
	for _, v := range chunks {
		if v.Dict == nil {
			entries, bytes = entries+v.Len, bytes+TextBytes(v)
		} else if v.Dict != last {
			last, entries, bytes = v.Dict, entries+v.Dict.Len, bytes+TextBytes(v.Dict)
		}
	}
	return 2*entries < n && bytes < column.MaxBytes/2
}

// joinCodes gives the chunks one dictionary.
func joinCodes(t column.Type, chunks []*column.Vector, n int, reserve func(int64) error) (*column.Vector, error) {
	if err := reserve(int64(4*n + n/8)); err != nil {
		return nil, err
	}
	entries, out, at := intern.NewTable(intern.Equality{Type: t}), fixed(t, n, 4), 0
	for _, v := range chunks {
		ids, err := entries.Number(v)
		if err != nil {
			return nil, err
		}
		at += copy(column.View[uint32](out.Data)[at:], ids)
	}
	out.Dict = entries.Keys()
	// The entry that stands for NULL is an empty text.
	out.Dict.Distinct, out.Dict.Valid = out.Dict.Valid == nil, nil
	if out.Dict.Len <= 1<<8 {
		codes := column.View[uint32](out.Data)
		out.Width, out.Data = 1, make([]byte, n)
		for i, code := range codes {
			out.Data[i] = byte(code)
		}
	}
	return out, reserve(Size(out.Dict) - int64(n*(4-out.Width)))
}

// joinTexts copies the chunks to as few vectors as hold them.
func (c *Column) joinTexts(chunks []*column.Vector, reserve func(int64) error) error {
	for first := true; first || len(chunks) > 0; first = false {
		count, n, bytes := 0, 0, int64(0)
		for _, v := range chunks {
			size := TextBytes(v)
			if size > column.MaxBytes {
				return ErrTooLong
			} else if bytes+size > column.MaxBytes {
				break
			}
			count, n, bytes = count+1, n+v.Len, bytes+size
		}
		if err := reserve(bytes + int64(4*n+n/8)); err != nil {
			return err
		}
		out := &column.Vector{Type: c.Type, Len: n, Valid: joinValid(chunks[:count], n)}
		out.Data, out.Offsets = large.Make[byte](0, int(bytes)), large.Make[int32](1, n+1)
		for _, v := range chunks[:count] {
			appendTexts(out, v)
		}
		c.parts, chunks = append(c.parts, out), chunks[count:]
	}
	c.entries = new(*c.parts[0])
	c.entries.Valid = nil
	return nil
}

func appendTexts(out, v *column.Vector) {
	if v.Dict == nil && v.Len > 0 {
		shift := int32(len(out.Data)) - v.Offsets[0]
		out.Data = append(out.Data, v.Data[v.Offsets[0]:v.Offsets[v.Len]]...)
		for _, end := range v.Offsets[1 : v.Len+1] {
			out.Offsets = append(out.Offsets, end+shift)
		}
		return
	}
	for i := range v.Len {
		if !v.IsNull(i) {
			out.Data = append(out.Data, v.BytesAt(i)...)
		}
		out.Offsets = append(out.Offsets, int32(len(out.Data)))
	}
}
