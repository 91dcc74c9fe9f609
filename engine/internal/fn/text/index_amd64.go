package text

import "github.com/sketchsql/sketchsql/internal/simd"

func candidates(s []byte, last int, head, tail byte) (at, size int, mask uint32) {
	const block = 32
	n := (len(s) - last) &^ (block - 1)
	if n <= 0 || simd.Active() == simd.Portable {
		return candidatesInWords(s, last, head, tail)
	}
	if at, mask = candidates256(&s[0], n, last, head, tail); mask == 0 {
		return 0, n, 0
	}
	return at, block, mask
}

// candidates256 looks at the first n positions, a positive multiple of 32.
//
//go:noescape
func candidates256(s *byte, n, last int, head, tail byte) (at int, mask uint32)
