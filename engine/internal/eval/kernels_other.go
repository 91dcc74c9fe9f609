//go:build !amd64

package eval

func compressBlocks([]uint32, []byte, Rows) (done, kept int) { return 0, 0 }

func withinBlocks([]byte, []byte, int, int64, uint64) (done int) { return 0 }
