package eval

import (
	"math/bits"
	"unsafe"

	"github.com/sketchsql/sketchsql/internal/simd"
)

// blocks returns how many of n rows the vector kernels take, 16 at a time.
func blocks(n int) int {
	if simd.Active() == simd.Portable {
		return 0
	}
	return n &^ 15
}

func compressBlocks(out []uint32, verdicts []byte, rows Rows) (done, kept int) {
	if done = blocks(len(verdicts)); done == 0 {
		return 0, 0
	}
	_ = out[done+compressSlack-1]
	if rows != nil {
		_ = rows[done-1]
	}
	if simd.Active() == simd.AVX2 {
		return done, compress256(&out[0], &verdicts[0], unsafe.SliceData(rows), done)
	}
	return done, compress512(&out[0], &verdicts[0], unsafe.SliceData(rows), done)
}

func withinBlocks(verdicts, data []byte, width int, lo int64, span uint64) (done int) {
	if done = blocks(len(verdicts)); done == 0 {
		return 0
	}
	_ = data[done*width-1]
	if simd.Active() == simd.AVX2 {
		within256(&verdicts[0], &data[0], done, width, lo, span)
	} else {
		within512(&verdicts[0], &data[0], done, width, lo, span)
	}
	return done
}

// setLanes lists, for each mask of eight lanes, those that it has.
var setLanes [256][8]byte

func init() {
	for mask := range setLanes {
		for rest, n := uint(mask), 0; rest != 0; rest, n = rest&(rest-1), n+1 {
			setLanes[mask][n] = byte(bits.TrailingZeros(rest))
		}
	}
}

//go:noescape
func compress256(out *uint32, verdicts *byte, rows *uint32, n int) int

//go:noescape
func within256(verdicts, data *byte, n, width int, lo int64, span uint64)

//go:noescape
func compress512(out *uint32, verdicts *byte, rows *uint32, n int) int

//go:noescape
func within512(verdicts, data *byte, n, width int, lo int64, span uint64)
