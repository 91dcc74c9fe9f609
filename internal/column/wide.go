package column

import (
	"math/big"
	"slices"
)

// wideWidth is the width of Arrow's decimal256, which holds MySQL's 65 digits.
const wideWidth = 32

// decodeWide reads a little-endian two's-complement integer.
func decodeWide(b []byte) *big.Int {
	var buf [wideWidth]byte
	be := buf[:copy(buf[:], b)]
	slices.Reverse(be)
	if be[0] < 0x80 {
		return new(big.Int).SetBytes(be)
	}
	for i := range be {
		be[i] = ^be[i]
	}
	n := new(big.Int).SetBytes(be)
	return n.Not(n)
}

// appendWide writes n, which must fit, as a decimal256.
func appendWide(dst []byte, n *big.Int) []byte {
	var buf [wideWidth]byte
	if n.Sign() >= 0 {
		n.FillBytes(buf[:])
	} else {
		new(big.Int).Not(n).FillBytes(buf[:])
		for i := range buf {
			buf[i] = ^buf[i]
		}
	}
	slices.Reverse(buf[:])
	return append(dst, buf[:]...)
}

// IsWide reports whether the numbers of v are held in more than 64 bits.
func (v *Vector) IsWide() bool { return v.Width > 8 || v.Dict != nil && v.Dict.Width > 8 }
