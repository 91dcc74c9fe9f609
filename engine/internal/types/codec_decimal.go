package types

import (
	"math/big"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	gms "github.com/dolthub/go-mysql-server/sql/types"

	"github.com/sketchsql/sketchsql/internal/column"
)

// toDecimal rounds v to the codec's scale, half away from zero.
func (c *Codec) toDecimal(v any) (column.Value, error) {
	out := column.Value{Type: c.Type}
	d, ok := v.(*apd.Decimal)
	var err error
	if !ok {
		if d, err = gms.InternalDecimalType.ConvertToDecimal(v); err != nil {
			return out, err
		}
	}
	if d == nil {
		out.Null = true
		return out, nil
	}
	if d.Form != apd.Finite {
		return out, sql.ErrValueOutOfRange.New(v, c.SQL)
	}
	if scale := int32(c.Type.Scale); d.Exponent != -scale {
		rounded := new(apd.Decimal)
		if _, err = rounding.Quantize(rounded, d, -scale); err != nil {
			return out, sql.ErrValueOutOfRange.New(v, c.SQL)
		}
		d = rounded
	}
	switch {
	case c.Type.Form() == column.IntForm && d.Coeff.IsInt64():
		if out.Int = d.Coeff.Int64(); d.Negative {
			out.Int = -out.Int
		}
	case c.Type.Form() == column.WideForm && d.Coeff.BitLen() <= wideBits:
		if out.Wide = d.Coeff.MathBigInt(); d.Negative {
			out.Wide.Neg(out.Wide)
		}
	default:
		return out, sql.ErrValueOutOfRange.New(v, c.SQL)
	}
	return out, nil
}

var rounding = apd.Context{Precision: 100, MaxExponent: apd.MaxExponent, MinExponent: apd.MinExponent, Traps: apd.DefaultTraps, Rounding: apd.RoundHalfUp}

func narrowDecimal(n int64, scale uint8) *apd.Decimal { return apd.New(n, -int32(scale)) }

func wideDecimal(n *big.Int, scale uint8) *apd.Decimal {
	return apd.NewWithBigInt(new(apd.BigInt).SetMathBigInt(n), -int32(scale))
}
