package types

import (
	"math"
	"math/big"
	"strconv"

	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/jsondoc"
	"github.com/sketchsql/sketchsql/internal/column"
)

// ErrDataOutOfRange is MySQL's number for a result that its type cannot hold.
const ErrDataOutOfRange = 1690

// OutOfRange is the error for a result that its type cannot hold.
func OutOfRange(typeName, where string) error {
	return mysql.NewSQLError(ErrDataOutOfRange, "22003", "%s value is out of range in '%.200s'", typeName, where)
}

// numeric returns v as a number, or as a text that is still to be read as one.
func (c *Conversion) numeric(v column.Value) column.Value {
	switch from := c.From; {
	case from.IsNumber():
		v.Type = from.Type
	case from.IsTemporal():
		return c.timeAsNumber(v.Int)
	case from.Numeral:
		if len(v.Bytes) > 8 {
			c.complain(ErrTruncated, "Truncated incorrect BINARY value: 'x'%.64x''", v.Bytes)
			return column.IntValue(0)
		}
		n := column.Value{Type: Unsigned.Type}
		for _, b := range v.Bytes {
			n.Int = n.Int<<8 | int64(b)
		}
		return n
	case from.HasLabels():
		if c.number == nil {
			c.number = from.Numberer()
		}
		return column.Value{Type: Unsigned.Type, Int: int64(c.number(v.Bytes))}
	case from.Kind == column.JSON:
		return c.jsonAsNumber(v)
	}
	return v
}

func (c *Conversion) jsonAsNumber(v column.Value) column.Value {
	switch jsondoc.KindOf(v.Bytes) {
	case jsondoc.Number:
		_, n, _ := ParseNumber(v.Bytes)
		if n.Type.Kind == column.Decimal && c.To.Kind != column.Decimal {
			f, _ := ParseFloat(v.Bytes)
			return column.FloatValue(f)
		}
		return n
	case jsondoc.String:
		return column.BinaryValue(c.unquoted(v))
	case jsondoc.Boolean:
		if v.Bytes[0] == 't' {
			return column.IntValue(1)
		}
	default:
		c.complain(errJSONForCast, "Invalid JSON value for CAST to %s", c.To)
	}
	return column.IntValue(0)
}

// timeAsNumber gives YYYYMMDD, hhmmss.ffffff or YYYYMMDDhhmmss.ffffff.
func (c *Conversion) timeAsNumber(x int64) column.Value {
	digits := func(date int64) int64 {
		y, m, d := Civil(date)
		return int64(y*10000 + m*100 + d)
	}
	if c.From.Kind == column.Date {
		return column.IntValue(digits(x))
	}
	if c.From.Kind == column.Timestamp {
		x = c.wall(x)
	}
	if c.To.IsInteger() {
		x = roundTime(x, Second, c.From.Kind)
	}
	whole, sign := int64(0), x>>63|1
	if c.From.Kind != column.Time {
		whole, sign, x = digits(DayOf(x))*1e6, 1, TimeOf(x)
	}
	h, m, s, micros := Clock(x)
	if whole += h*10000 + m*100 + s; micros == 0 {
		return column.IntValue(sign * whole)
	}
	n := ShiftBig(big.NewInt(sign*whole), MaxFraction, HalfAway)
	return column.Value{Type: Decimal(14, MaxFraction).Type, Wide: n.Add(n, big.NewInt(sign*micros))}
}

func (c *Conversion) toInteger(v column.Value) (int64, bool) {
	if c.To.Wire == sqltypes.Year && c.Explicit {
		return c.toYear(v)
	}
	n := c.numeric(v)
	unsigned := c.To.Kind == column.Uint
	switch n.Type.Kind {
	case column.Int:
		return n.Int, true
	case column.Uint:
		return c.fromUnsigned(uint64(n.Int)), true
	case column.Float:
		return RoundToInt(n.Float), true
	case column.Decimal:
		whole := ShiftBig(Big(n), -int(n.Type.Scale), HalfAway)
		switch {
		case whole.IsInt64():
			return whole.Int64(), true
		case unsigned && whole.IsUint64():
			return int64(whole.Uint64()), true
		}
		if c.truncated("DECIMAL", v); whole.Sign() < 0 {
			return math.MinInt64, true
		} else if unsigned {
			return -1, true
		}
		return math.MaxInt64, true
	}
	size, negative, clean := ParseInt(n.Bytes)
	if !clean || negative && size > 1<<63 {
		c.truncated("INTEGER", v)
	}
	if negative {
		return int64(-min(size, 1<<63)), true
	}
	return c.fromUnsigned(size), true
}

func (c *Conversion) fromUnsigned(n uint64) int64 {
	if c.Explicit || c.To.Kind == column.Uint {
		return int64(n)
	}
	return int64(min(n, math.MaxInt64))
}

// RoundToInt returns the integer nearest to f, and of two the even one.
func RoundToInt(f float64) int64 {
	switch {
	case f >= 1<<63:
		return math.MaxInt64
	case f < -1<<63:
		return math.MinInt64
	}
	return int64(math.RoundToEven(f))
}

func (c *Conversion) toYear(v column.Value) (int64, bool) {
	var year int64
	if c.From.IsTemporal() {
		m, ok := c.moment(v)
		y, _, _ := Civil(DayOf(m.Micros))
		if year = int64(y); !ok {
			return 0, false
		}
	} else {
		n := c.numeric(v)
		isText := n.Type.Form() == column.BytesForm
		if isText && len(spell(n.Bytes).whole) == 0 {
			c.complain(ErrWrongValue, "Incorrect YEAR value: '%.128s'", n.Bytes)
			return 0, false
		}
		whole := Conversion{From: Of(n.Type), To: BigInt, Complain: c.Complain}
		if n, c.err = whole.Apply(n); n.Int > 0 && n.Int < 100 || n.Int == 0 && isText {
			n.Int = int64(FullYear(int(n.Int)))
		}
		year = n.Int
	}
	if year != 0 && (year < 1901 || year > 2155) {
		c.truncated("YEAR", v)
		return 0, false
	}
	return year, true
}

func (c *Conversion) toFloat(v column.Value) (f float64) {
	switch n := c.numeric(v); {
	case n.Type.Kind == column.Float:
		f = n.Float
	case n.Type.Kind == column.Uint:
		f = float64(uint64(n.Int))
	case n.Type.Form() == column.IntForm:
		f = DecimalToFloat(n.Int, int(n.Type.Scale))
	case n.Type.Form() == column.WideForm:
		f = BigToFloat(n.Wide, int(n.Type.Scale))
	default:
		var clean bool
		if f, clean = ParseFloat(n.Bytes); !clean {
			c.truncated("DOUBLE", v)
		}
	}
	if c.To.Wire != sqltypes.Float32 {
		return f
	}
	if math.Abs(f) > math.MaxFloat32 {
		c.err = OutOfRange("DOUBLE", "cast("+string(c.text(v))+" as float)")
	}
	return float64(float32(f))
}

// exact returns v as a count of 10^-scale.
func (c *Conversion) exact(v column.Value) (count *big.Int, scale int) {
	n := c.numeric(v)
	switch n.Type.Form() {
	case column.FloatForm:
		c.buf = strconv.AppendFloat(c.buf[:0], n.Float, 'e', -1, 64)
		count, scale, _ = ParseDecimal(c.buf)
	case column.BytesForm:
		var clean bool
		if count, scale, clean = ParseDecimal(n.Bytes); !clean {
			c.truncated("DECIMAL", v)
		}
	default:
		count, scale = Big(n), int(n.Type.Scale)
	}
	return count, scale
}

// toDecimal gives the nearest value that fits, as MySQL does.
func (c *Conversion) toDecimal(v column.Value) column.Value {
	count, scale := c.exact(v)
	count = ShiftBig(count, int(c.To.Scale)-scale, HalfAway)
	limit := BigPow10(int(c.To.Precision))
	out, held := FromBig(c.To.Type, count)
	// The type in which two decimals meet may want more digits than a DECIMAL can declare.
	if count.CmpAbs(limit) < 0 || held && !c.Explicit && c.To.Precision == MaxPrecision {
		return out
	}
	c.complain(ErrOutOfRange, "Out of range value for %s", c.To)
	nearest := new(big.Int).Sub(limit, BigPow10(0))
	if count.Sign() < 0 {
		nearest.Neg(nearest)
	}
	out, _ = FromBig(c.To.Type, nearest)
	return out
}
