package types

import (
	"math"
	"math/big"
	"math/bits"
	"strconv"

	"github.com/sketchsql/sketchsql/internal/column"
)

// wideBits is the most bits of magnitude that a wide vector holds.
const wideBits = 255

var powers = [...]int64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18}

// Pow10 returns 10^n for n from 0 to 18.
func Pow10(n int) int64 { return powers[n] }

var bigPowers = func() (p [2*MaxPrecision + 1]*big.Int) {
	p[0] = big.NewInt(1)
	for i := 1; i < len(p); i++ {
		p[i] = new(big.Int).Mul(p[i-1], big.NewInt(10))
	}
	return p
}()

// BigPow10 returns 10^n, which the caller must not modify.
func BigPow10(n int) *big.Int {
	if n < len(bigPowers) {
		return bigPowers[n]
	}
	return new(big.Int).Exp(bigPowers[1], big.NewInt(int64(n)), nil)
}

// CountDigits returns the digits of n, at least one.
func CountDigits(n int64) int {
	digits := 1
	for n /= 10; n != 0; n /= 10 {
		digits++
	}
	return digits
}

// Multiply returns x*y, and whether it fits.
func Multiply(x, y int64) (int64, bool) {
	hi, lo := bits.Mul64(uint64(x), uint64(y))
	return int64(lo), int64(hi)-x>>63&y-y>>63&x == int64(lo)>>63
}

// Rounding says where a number goes when it loses digits.
type Rounding uint8

// The roundings.
const (
	HalfAway Rounding = iota
	TowardZero
	Down
	Up
)

// Shift returns n * 10^by, rounded if by is negative, and whether that fits.
func Shift(n int64, by int, mode Rounding) (int64, bool) {
	switch {
	case by > column.MaxNarrowPrecision || by < -column.MaxNarrowPrecision:
		wide := ShiftBig(big.NewInt(n), by, mode)
		return wide.Int64(), wide.IsInt64()
	case by >= 0:
		return Multiply(n, powers[by])
	}
	unit := powers[-by]
	q, r := n/unit, n%unit
	switch {
	case r > 0 && (mode == Up || mode == HalfAway && 2*r >= unit):
		q++
	case r < 0 && (mode == Down || mode == HalfAway && -2*r >= unit):
		q--
	}
	return q, true
}

// ShiftBig is Shift for any size. It may return n itself, so wide values are never modified.
func ShiftBig(n *big.Int, by int, mode Rounding) *big.Int {
	switch {
	case by == 0:
		return n
	case by > 0:
		return new(big.Int).Mul(n, BigPow10(by))
	}
	unit := BigPow10(-by)
	q, r := new(big.Int).QuoRem(n, unit, new(big.Int))
	sign := r.Sign()
	if sign > 0 && mode == Up || sign < 0 && mode == Down || mode == HalfAway && r.Lsh(r, 1).CmpAbs(unit) >= 0 {
		q.Add(q, r.SetInt64(int64(sign)))
	}
	return q
}

// Big returns an integer, or a decimal as a count of 10^-Scale. The caller must not modify it.
func Big(v column.Value) *big.Int {
	switch {
	case v.Type.Form() == column.WideForm:
		return v.Wide
	case v.Type.Kind == column.Uint:
		return new(big.Int).SetUint64(uint64(v.Int))
	}
	return big.NewInt(v.Int)
}

// FromBig is the inverse of Big. It reports whether a value of t can hold n, whatever its precision.
func FromBig(t column.Type, n *big.Int) (column.Value, bool) {
	switch {
	case t.Form() == column.WideForm:
		return column.Value{Type: t, Wide: n}, n.BitLen() <= wideBits
	case t.Kind == column.Uint:
		return column.Value{Type: t, Int: int64(n.Uint64())}, n.IsUint64()
	}
	return column.Value{Type: t, Int: n.Int64()}, n.IsInt64()
}

// Narrow returns the rows of a vector of integers or decimals as Vector.Ints does, if each one
// that is not NULL fits an int64. A loop on those may give an 8-byte vector of any decimal type.
func Narrow(v *column.Vector, scratch *[]int64) ([]int64, bool) {
	if v.Type.Kind == column.Uint || v.IsWide() {
		for i := range v.Len {
			if !v.IsNull(i) && !FitsAt(v, i) {
				return nil, false
			}
		}
	}
	return v.Ints(scratch), true
}

// FitsAt reports whether IntAt gives the value of row i of integers or decimals, as it does if higher words hold only the sign.
func FitsAt(v *column.Vector, i int) bool {
	if v.Type.Kind == column.Uint {
		return v.IntAt(i) >= 0
	}
	if v.Dict != nil {
		v, i = v.Dict, v.CodeAt(i)
	}
	if v.Width <= 8 {
		return true
	}
	words := column.View[int64](v.Data[i*v.Width : (i+1)*v.Width])
	for _, word := range words[1:] {
		if word != words[0]>>63 {
			return false
		}
	}
	return true
}

// DecimalToFloat returns the double nearest to a count of 10^-scale.
func DecimalToFloat(n int64, scale int) float64 {
	// One division of two exact doubles is rounded correctly.
	if scale == 0 || scale <= 22 && n >= -1<<53 && n <= 1<<53 {
		return float64(n) / math.Pow10(scale)
	}
	var buf [64]byte
	f, _ := strconv.ParseFloat(string(AppendDecimal(buf[:0], n, scale)), 64)
	return f
}

// BigToFloat is DecimalToFloat for any size.
func BigToFloat(n *big.Int, scale int) float64 {
	if n.IsInt64() {
		return DecimalToFloat(n.Int64(), scale)
	}
	f, _ := strconv.ParseFloat(string(appendWide(nil, n, scale)), 64)
	return f
}
