package column

import (
	"encoding/binary"
	"math"
)

// MaxBytes is the most that one variable-width vector holds, as Arrow's offsets
// are 32 bits. Callers start a new vector before Builder.Size would pass it.
const MaxBytes = math.MaxInt32

// Builder makes a vector a value at a time. It never makes a dictionary.
type Builder struct {
	v Vector
}

// NewBuilder returns an empty builder of type t.
func NewBuilder(t Type) *Builder {
	b := &Builder{v: Vector{Type: t, Width: 8}}
	switch t.Form() {
	case BytesForm:
		b.v.Width, b.v.Offsets = 0, []int32{0}
	case WideForm:
		b.v.Width = wideWidth
	}
	return b
}

// Len returns the number of rows so far.
func (b *Builder) Len() int { return b.v.Len }

// Size returns the bytes of the rows so far.
func (b *Builder) Size() int { return len(b.v.Data) + 4*len(b.v.Offsets) + len(b.v.Valid) }

// Vector returns the rows so far. The pointer is always the same, and sees rows
// appended later; Reset invalidates its contents.
func (b *Builder) Vector() *Vector { return &b.v }

// Reset empties the builder and keeps its memory.
func (b *Builder) Reset() {
	b.v.Len, b.v.Valid, b.v.Data = 0, nil, b.v.Data[:0]
	if b.v.Width == 0 {
		b.v.Offsets = b.v.Offsets[:1]
	}
}

// AppendInt adds a row to an IntForm builder.
func (b *Builder) AppendInt(n int64) {
	b.v.Data = binary.LittleEndian.AppendUint64(b.v.Data, uint64(n))
	b.endRow()
}

// AppendFloat adds a row to a FloatForm builder.
func (b *Builder) AppendFloat(f float64) { b.AppendInt(int64(math.Float64bits(f))) }

// AppendBytes copies a row into a BytesForm builder.
func (b *Builder) AppendBytes(s []byte) {
	b.v.Data = append(b.v.Data, s...)
	b.v.Offsets = append(b.v.Offsets, int32(len(b.v.Data)))
	b.endRow()
}

// AppendNull adds a NULL.
func (b *Builder) AppendNull() {
	v := &b.v
	if v.Valid == nil {
		v.Valid = make([]byte, (v.Len+7)/8, v.Len/8+1)
		for i := range v.Valid {
			v.Valid[i] = 0xff
		}
	}
	if v.Width == 0 {
		v.Offsets = append(v.Offsets, int32(len(v.Data)))
	} else {
		v.Data = append(v.Data, make([]byte, v.Width)...)
	}
	i := v.Len
	b.endRow()
	v.Valid[i>>3] &^= 1 << (i & 7)
}

// Append adds a value of the builder's type.
func (b *Builder) Append(x Value) {
	if x.Null {
		b.AppendNull()
		return
	}
	switch b.v.Type.Form() {
	case IntForm:
		b.AppendInt(x.Int)
	case FloatForm:
		b.AppendFloat(x.Float)
	case BytesForm:
		b.AppendBytes(x.Bytes)
	case WideForm:
		b.v.Data = appendWide(b.v.Data, x.Wide)
		b.endRow()
	}
}

// endRow counts a row as valid. Bits past the last row are always set.
func (b *Builder) endRow() {
	if b.v.Valid != nil && b.v.Len&7 == 0 {
		b.v.Valid = append(b.v.Valid, 0xff)
	}
	b.v.Len++
}

// AppendRows copies rows lo to hi of v.
func (b *Builder) AppendRows(v *Vector, lo, hi int) {
	if appendWhole(&b.v, v, lo, hi) {
		return
	}
	form := b.v.Type.Form()
	for i := lo; i < hi; i++ {
		switch {
		case v.IsNull(i):
			b.AppendNull()
		case form == IntForm:
			b.AppendInt(v.IntAt(i))
		case form == FloatForm:
			b.AppendFloat(v.FloatAt(i))
		case form == BytesForm:
			b.AppendBytes(v.BytesAt(i))
		default:
			b.Append(Value{Wide: v.WideAt(i)})
		}
	}
}

// appendWhole copies the rows in one piece, if they have dst's shape.
func appendWhole(dst, v *Vector, lo, hi int) bool {
	if v.Dict != nil || v.Valid != nil || v.Width != dst.Width {
		return false
	}
	if v.Width > 0 {
		dst.Data = append(dst.Data, v.Data[lo*v.Width:hi*v.Width]...)
	} else {
		shift, first := int32(len(dst.Data))-v.Offsets[lo], len(dst.Offsets)
		dst.Data = append(dst.Data, v.Data[v.Offsets[lo]:v.Offsets[hi]]...)
		dst.Offsets = append(dst.Offsets, v.Offsets[lo+1:hi+1]...)
		for i := first; i < len(dst.Offsets); i++ {
			dst.Offsets[i] += shift
		}
	}
	// A builder keeps the bits past its last row set.
	for dst.Len += hi - lo; dst.Valid != nil && 8*len(dst.Valid) < dst.Len; {
		dst.Valid = append(dst.Valid, 0xff)
	}
	return true
}
