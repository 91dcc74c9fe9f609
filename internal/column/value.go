package column

import (
	"bytes"
	"cmp"
	"math/big"
)

// Value is one SQL value. The field that Type.Form names holds it.
type Value struct {
	Type  Type
	Null  bool
	Int   int64
	Float float64
	Bytes []byte
	Wide  *big.Int
}

// NullValue returns the NULL of type t.
func NullValue(t Type) Value { return Value{Type: t, Null: true} }

// IntValue returns a signed integer.
func IntValue(n int64) Value { return Value{Type: Type{Kind: Int}, Int: n} }

// FloatValue returns a DOUBLE.
func FloatValue(f float64) Value { return Value{Type: Type{Kind: Float}, Float: f} }

// TextValue returns a text.
func TextValue(s string) Value { return Value{Type: Type{Kind: Text}, Bytes: []byte(s)} }

// BinaryValue returns a byte string that shares b.
func BinaryValue(b []byte) Value { return Value{Type: Type{Kind: Binary}, Bytes: b} }

// Clone returns a value that shares no bytes with the vector v came from.
func (v Value) Clone() Value {
	v.Bytes = bytes.Clone(v.Bytes)
	return v
}

// Compare orders two values of one type: NULL first, and text by its bytes.
func Compare(a, b Value) int {
	switch {
	case a.Null && b.Null:
		return 0
	case a.Null:
		return -1
	case b.Null:
		return 1
	case a.Type.Kind == Uint:
		return cmp.Compare(uint64(a.Int), uint64(b.Int))
	}
	switch a.Type.Form() {
	case FloatForm:
		return cmp.Compare(a.Float, b.Float)
	case BytesForm:
		return bytes.Compare(a.Bytes, b.Bytes)
	case WideForm:
		return a.Wide.Cmp(b.Wide)
	default:
		return cmp.Compare(a.Int, b.Int)
	}
}

// Zero returns the zero or empty value of type t.
func Zero(t Type) Value {
	if t.Form() == WideForm {
		return Value{Type: t, Wide: new(big.Int)}
	}
	return Value{Type: t}
}

// Bit returns 1 for true and 0 for false, with no branch.
func Bit(b bool) byte {
	if b {
		return 1
	}
	return 0
}

// BoolValue returns a condition as the integer that it is.
func BoolValue(b bool) Value { return IntValue(int64(Bit(b))) }
