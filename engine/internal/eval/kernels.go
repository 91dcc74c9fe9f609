package eval

import "github.com/sketchsql/sketchsql/internal/column"

// compressSlack is the room past the last kept row that compress may write.
const compressSlack = 16

// compress writes to out those of rows whose verdict is 1, and counts them.
func compress(out []uint32, verdicts []byte, rows Rows) int {
	done, kept := compressBlocks(out, verdicts, rows)
	if rows == nil {
		for i := done; i < len(verdicts); i++ {
			out[kept] = uint32(i)
			kept += int(verdicts[i])
		}
		return kept
	}
	for i := done; i < len(verdicts); i++ {
		out[kept] = rows[i]
		kept += int(verdicts[i])
	}
	return kept
}

// within sets each verdict to whether its value, of the given width in data, is
// from lo to lo+span. It wraps around, so one comparison also serves for the
// outside of a range.
func within(verdicts, data []byte, width int, lo int64, span uint64) {
	done := withinBlocks(verdicts, data, width, lo, span)
	switch verdicts, data = verdicts[done:], data[done*width:]; width {
	case 1:
		withinEach(verdicts, column.View[int8](data), lo, span)
	case 2:
		withinEach(verdicts, column.View[int16](data), lo, span)
	case 4:
		withinEach(verdicts, column.View[int32](data), lo, span)
	default:
		withinEach(verdicts, column.View[int64](data), lo, span)
	}
}

func withinEach[T int8 | int16 | int32 | int64](verdicts []byte, values []T, lo int64, span uint64) {
	for i, x := range values[:len(verdicts)] {
		verdicts[i] = column.Bit(uint64(int64(x)-lo) <= span)
	}
}
