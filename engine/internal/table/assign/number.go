package assign

import (
	"bytes"
	"math"
	"math/big"
	"strconv"

	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/jsondoc"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

const spaces = " \t\n\v\f\r"

// SmallNumber reads a text that is only a sign, up to 18 digits and a point, as an integer or a decimal.
func SmallNumber(text []byte, v *column.Value) bool {
	text, negative := bytes.CutPrefix(text, []byte("-"))
	n, scale, ok := smallNumber(text)
	if !ok {
		return false
	}
	if negative {
		n = -n
	}
	if *v = column.IntValue(n); scale > 0 {
		v.Type = column.Type{Kind: column.Decimal, Precision: column.MaxNarrowPrecision, Scale: uint8(scale)}
	}
	return true
}

// smallNumber reads up to 18 digits and a point as a count of 10^-scale.
func smallNumber(text []byte) (n int64, scale int, ok bool) {
	digits := len(text)
	for i, ch := range text {
		switch {
		case ch-'0' <= 9:
			n = 10*n + int64(ch-'0')
		case ch == '.' && digits == len(text):
			digits, scale = digits-1, len(text)-1-i
		default:
			return 0, 0, false
		}
	}
	return n, scale, digits > 0 && digits <= column.MaxNarrowPrecision
}

// beginsWithNumber reports whether any of a text is read as a number.
func beginsWithNumber(text []byte) bool {
	text = bytes.TrimLeft(text, spaces)
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		text = text[1:]
	}
	text = bytes.TrimPrefix(text, []byte("."))
	return len(text) > 0 && text[0]-'0' <= 9
}

// anyNumber holds what a time, a label or a hexadecimal literal is as a number.
var anyNumber = types.Decimal(20, types.MaxFraction)

// numeric makes v a number, or a text that is still to be read as one. Its Type says which.
func (c *Converter) numeric(v *column.Value, from *types.Type) *Problem {
	switch {
	case from.IsNumber():
	case from.Numeral && len(v.Bytes) > 8:
		*v = column.FloatValue(math.MaxFloat64)
		return outOfRange
	case from.IsTemporal() && c.to.IsInteger():
		c.as(v, from, types.BigInt)
	case from.IsTemporal():
		c.as(v, from, anyNumber)
	case from.Numeral, from.HasLabels():
		c.as(v, from, types.Unsigned)
	case from.Kind == column.JSON:
		switch jsondoc.KindOf(v.Bytes) {
		case jsondoc.Number:
			if _, *v, _ = types.ParseNumber(v.Bytes); v.Type.Kind == column.Decimal && c.to.Kind != column.Decimal {
				*v = column.FloatValue(types.BigToFloat(types.Big(*v), int(v.Type.Scale)))
			}
		case jsondoc.String:
			c.buf = jsondoc.AppendUnquoted(c.buf[:0], v.Bytes)
			*v = column.BinaryValue(c.buf)
		default:
			if !c.as(v, from, types.BigInt) {
				return notNumber
			}
		}
	}
	return nil
}

// Limits returns the range of an integer type that is held as column.Int.
func Limits(t *types.Type) (least, most int64) {
	switch t.Wire {
	case sqltypes.Int8:
		return math.MinInt8, math.MaxInt8
	case sqltypes.Uint8:
		return 0, math.MaxUint8
	case sqltypes.Int16:
		return math.MinInt16, math.MaxInt16
	case sqltypes.Uint16:
		return 0, math.MaxUint16
	case sqltypes.Int24:
		return -1 << 23, 1<<23 - 1
	case sqltypes.Uint24:
		return 0, 1<<24 - 1
	case sqltypes.Int32:
		return math.MinInt32, math.MaxInt32
	case sqltypes.Uint32:
		return 0, math.MaxUint32
	}
	return math.MinInt64, math.MaxInt64
}

// integer is a whole number by its sign and size. over says that the size needs more than 64 bits.
type integer struct {
	size           uint64
	negative, over bool
}

func integerOf(n int64) integer {
	if n < 0 {
		return integer{size: -uint64(n), negative: true}
	}
	return integer{size: uint64(n)}
}

func integerOfBig(n *big.Int) integer {
	return integer{size: new(big.Int).Abs(n).Uint64(), negative: n.Sign() < 0, over: n.BitLen() > 64}
}

// whole rounds what numeric made of a value.
func whole(v *column.Value) (n integer, p *Problem) {
	isText := v.Type.Form() == column.BytesForm
	if isText && !SmallNumber(v.Bytes, v) {
		count, scale, clean := types.ParseDecimal(v.Bytes)
		switch {
		case !beginsWithNumber(v.Bytes):
			p = always(Warning, wrongForField("integer", v.Bytes))
		case !clean:
			p = truncated
		}
		return integerOfBig(types.ShiftBig(count, -scale, types.HalfAway)), p
	}
	switch {
	case v.Type.Kind == column.Int:
		return integerOf(v.Int), nil
	case v.Type.Kind == column.Uint:
		return integer{size: uint64(v.Int)}, nil
	case v.Type.Kind == column.Float:
		f := math.RoundToEven(v.Float)
		return integer{size: uint64(math.Abs(f)), negative: f < 0, over: !(math.Abs(f) < 1<<64)}, nil
	case v.Type.Form() == column.IntForm:
		near, _ := types.Shift(v.Int, -int(v.Type.Scale), types.HalfAway)
		n = integerOf(near)
		n.negative = n.negative || v.Int < 0 && !isText // no unsigned column takes the decimal -0.4
		return n, nil
	}
	n = integerOfBig(types.ShiftBig(v.Wide, -int(v.Type.Scale), types.HalfAway))
	n.negative = v.Wide.Sign() < 0
	return n, nil
}

func (c *Converter) toInteger(v *column.Value, from *types.Type) *Problem {
	switch c.to.Wire {
	case sqltypes.Bit:
		return c.toBits(v, from)
	case sqltypes.Year:
		return c.toYear(v, from)
	}
	first := c.numeric(v, from)
	n, p := whole(v)
	least, most := Limits(&c.to)
	top := uint64(most)
	if c.to.Kind == column.Uint {
		least, top = 0, math.MaxUint64
	}
	switch {
	case n.negative && (least == 0 || n.over || n.size > -uint64(least)):
		v.Int, p = least, outOfRange
	case n.negative:
		v.Int = int64(-n.size)
	case n.over || n.size > top:
		v.Int, p = int64(top), outOfRange
	default:
		v.Int = int64(n.size)
	}
	return either(first, p)
}

func either(first, second *Problem) *Problem {
	if first != nil {
		return first
	}
	return second
}

// toBits takes a string as its bytes.
func (c *Converter) toBits(v *column.Value, from *types.Type) *Problem {
	var n integer
	if from.Form() == column.BytesForm && !from.HasLabels() {
		given := bytes.TrimLeft(v.Bytes, "\x00")
		for _, b := range given {
			n.size = n.size<<8 | uint64(b)
		}
		n.over = len(given) > 8
	} else {
		c.numeric(v, from)
		if n, _ = whole(v); n.negative && from.Kind == column.Decimal {
			v.Int = 0
			return outOfRange
		} else if n.negative {
			n.size = -n.size
		}
	}
	top := uint64(math.MaxUint64) >> (64 - c.to.Length)
	if v.Int = int64(n.size); n.over || n.size > top {
		v.Int = int64(top)
		return tooManyBits
	}
	return nil
}

func (c *Converter) toYear(v *column.Value, from *types.Type) *Problem {
	var first *Problem
	if from.IsTemporal() {
		c.as(v, from, types.Date)
		year, _, _ := types.Civil(v.Int)
		*v = column.IntValue(int64(year))
	} else {
		first = c.numeric(v, from)
	}
	// A text is the year zero only if it has four digits.
	short := v.Type.Form() == column.BytesForm && len(v.Bytes) != 4 && beginsWithNumber(v.Bytes)
	n, p := whole(v)
	switch v.Int = int64(n.size); {
	case n.negative || n.over || n.size >= 100 && n.size <= 1900 || n.size > 2155:
		v.Int, p = 0, outOfRange
	case n.size < 100 && (n.size > 0 || short):
		v.Int = int64(types.FullYear(int(n.size)))
	}
	return either(first, p)
}

func (c *Converter) toFloat(v *column.Value, from *types.Type) *Problem {
	p := c.numeric(v, from)
	switch {
	case v.Type.Kind == column.Float:
	case v.Type.Kind == column.Uint:
		v.Float = float64(uint64(v.Int))
	case v.Type.Form() == column.IntForm:
		v.Float = types.DecimalToFloat(v.Int, int(v.Type.Scale))
	case v.Type.Form() == column.WideForm:
		v.Float = types.BigToFloat(v.Wide, int(v.Type.Scale))
	default:
		var clean bool
		if v.Float, clean = types.ParseFloat(v.Bytes); !clean && math.Abs(v.Float) == math.MaxFloat64 {
			p = outOfRange
		} else if !clean || len(v.Bytes) == 0 {
			p = truncated
		}
	}
	limit := math.MaxFloat64
	if c.to.Wire == sqltypes.Float32 {
		limit = math.MaxFloat32
	}
	if math.IsNaN(v.Float) {
		v.Float, p = 0, outOfRange
	} else if math.Abs(v.Float) > limit {
		v.Float, p = math.Copysign(limit, v.Float), outOfRange
	}
	if c.to.Wire == sqltypes.Float32 {
		v.Float = float64(float32(v.Float))
	}
	return p
}

func (c *Converter) toDecimal(v *column.Value, from *types.Type) *Problem {
	p := c.numeric(v, from)
	if v.Type.Kind == column.Float {
		if math.IsNaN(v.Float) || math.IsInf(v.Float, 0) {
			*v = column.Zero(c.to.Type)
			return outOfRange
		}
		c.buf = strconv.AppendFloat(c.buf[:0], v.Float, 'g', -1, 64)
		*v = column.BinaryValue(c.buf)
	}
	if v.Type.Form() == column.BytesForm && !SmallNumber(v.Bytes, v) {
		count, scale, clean := types.ParseDecimal(v.Bytes)
		if !beginsWithNumber(v.Bytes) {
			p = always(Warning, wrongForField("decimal", v.Bytes))
		} else if !clean && from.Kind != column.Float {
			p = &Problem{Warning, wrongForField("decimal", v.Bytes), truncatedCondition}
		}
		return either(p, c.fitDecimal(v, count, scale))
	}
	by := int(c.to.Scale) - int(v.Type.Scale)
	if v.Type.Form() == column.IntForm && c.to.Form() == column.IntForm && v.Type.Kind != column.Uint {
		limit := types.Pow10(int(c.to.Precision))
		if n, ok := types.Shift(v.Int, by, types.HalfAway); ok && -limit < n && n < limit {
			if by < 0 && v.Int%types.Pow10(-by) != 0 {
				p = either(p, rounded)
			}
			v.Int = n
			return p
		}
	}
	return either(p, c.fitDecimal(v, types.Big(*v), int(v.Type.Scale)))
}

// fitDecimal sets v to the column's value that is nearest to a count of 10^-scale.
func (c *Converter) fitDecimal(v *column.Value, count *big.Int, scale int) (p *Problem) {
	by := int(c.to.Scale) - scale
	near := types.ShiftBig(count, by, types.HalfAway)
	if limit := types.BigPow10(int(c.to.Precision)); near.CmpAbs(limit) >= 0 {
		if near, p = new(big.Int).Sub(limit, big.NewInt(1)), outOfRange; count.Sign() < 0 {
			near.Neg(near)
		}
	} else if by < 0 && types.ShiftBig(near, -by, types.HalfAway).Cmp(count) != 0 {
		p = rounded
	}
	*v, _ = types.FromBig(c.to.Type, near)
	return p
}
