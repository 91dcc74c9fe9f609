//go:build !amd64

package text

func candidates(s []byte, last int, head, tail byte) (at, size int, mask uint32) {
	return candidatesInWords(s, last, head, tail)
}
