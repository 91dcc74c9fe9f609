package feed

import (
	"math"
	"slices"
	"sync"

	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/large"
)

const (
	// maxHistogram is the most cells of a histogram.
	maxHistogram = 1 << 21
	// cellsPerRow is how many empty cells can be passed over in the time that
	// counting a row saves.
	cellsPerRow = 128
	// minHistogramRows keeps windows, which flush often, away.
	minHistogramRows = 256
)

// spareCells holds empty cells, so that the many lanes of a long scan share a few.
var spareCells sync.Pool

// Histogram counts the rows of each group and value, for values that are narrow
// integers or dictionary codes. A row costs it one increment, and the sketch is
// then touched once for each value. It suits a Spec with Sums and no weights.
type Histogram struct {
	spec    *Spec
	encoder *Encoder
	sink    func(group uint32, c *Counts) error

	dict       *column.Vector // nil when counting integers
	base, span int            // cell group*span + value - base belongs to the pair
	cells      []uint32
	held       int  // rows in the cells
	offered    int  // rows since the last Flush, counted here or not
	refused    bool // the values since the last Flush need too many cells

	taker           column.Taker
	present, owners []uint32
	counts          Counts
}

// NewHistogram returns a histogram that passes each group's counts to sink.
func NewHistogram(spec *Spec, sink func(group uint32, c *Counts) error) *Histogram {
	h := &Histogram{spec: spec, encoder: NewEncoder(spec), sink: sink}
	h.counts.of = h
	return h
}

// Add counts n rows of v, whose groups are below groupCount, or else reports that
// it took none of them.
func (h *Histogram) Add(n, groupCount int, groups []uint32, v *column.Vector) (taken bool, err error) {
	narrow := v.Dict != nil || v.Type.Form() == column.IntForm && v.Width <= 4
	if h.offered += n; !narrow || h.refused || n < minHistogramRows || v.Type.Kind == column.Null {
		return false, nil
	}
	if groups == nil {
		groupCount = 1
	}
	if rows := Present(&h.present, n, []*column.Vector{v}); rows != nil {
		v, groups, n = h.taker.Take(v, rows), Gather(&h.owners, groups, rows), len(rows)
	}
	if n == 0 {
		return true, nil
	}
	if v.Dict == h.dict && h.span > 0 && groupCount*h.span <= maxHistogram && h.held < maxTallied && h.count(n, groupCount, groups, v) {
		return true, nil
	}
	if err := h.drain(); err != nil {
		return false, err
	}
	return h.cover(n, groupCount, groups, v) && h.count(n, groupCount, groups, v), nil
}

// cover chooses cells for the values of v, and reports whether they are worth it.
func (h *Histogram) cover(n, groupCount int, groups []uint32, v *column.Vector) bool {
	var lo, hi int
	switch {
	case v.Dict != nil:
		hi = v.Dict.Len - 1
	case groups == nil && v.Width == 2:
		lo, hi = math.MinInt16, math.MaxInt16
	default:
		lo, hi = extremes(v, n)
		// Growing the last span by a good margin keeps the number of drains small.
		if h.dict == nil && h.span > 0 && groupCount*h.span < maxHistogram {
			lo, hi = min(lo, h.base), max(hi, h.base+h.span-1)
		}
		margin := max(0, min((hi-lo+1)/4, (maxHistogram/groupCount-(hi-lo+1))/2))
		lo, hi = lo-margin, hi+margin
	}
	h.dict, h.base, h.span = v.Dict, lo, hi-lo+1
	h.refused = h.span > maxHistogram/groupCount
	if h.refused || groupCount*h.span/cellsPerRow > h.offered {
		h.span = 0
	}
	return h.span > 0
}

func extremes(v *column.Vector, n int) (lo, hi int) {
	switch v.Width {
	case 1:
		return math.MinInt8, math.MaxInt8
	case 2:
		values := column.View[int16](v.Data)[:n]
		return int(slices.Min(values)), int(slices.Max(values))
	default:
		values := column.View[int32](v.Data)[:n]
		return int(slices.Min(values)), int(slices.Max(values))
	}
}

// count counts all the rows, or none if a value has no cell.
func (h *Histogram) count(n, groupCount int, groups []uint32, v *column.Vector) (ok bool) {
	// Cells beyond the length are zero too, so no more are drained than are in use.
	if h.cells == nil {
		if spare, ok := spareCells.Get().(*[]uint32); ok {
			h.cells = *spare
		}
	}
	if need := groupCount * h.span; need > cap(h.cells) {
		h.cells = large.Extend(h.cells, need)
	} else {
		h.cells = h.cells[:max(need, len(h.cells))]
	}
	switch coded := v.Dict != nil; {
	case coded && v.Width == 1:
		ok = countValues(h, v.Data[:n], groups)
	case coded && v.Width == 2:
		ok = countValues(h, column.View[uint16](v.Data)[:n], groups)
	case coded:
		ok = countValues(h, column.View[uint32](v.Data)[:n], groups)
	case v.Width == 1:
		ok = countValues(h, column.View[int8](v.Data)[:n], groups)
	case v.Width == 4:
		ok = countValues(h, column.View[int32](v.Data)[:n], groups)
	case groups == nil && h.base == math.MinInt16 && h.span == 1<<16:
		countShorts((*[1 << 16]uint32)(h.cells), column.View[int16](v.Data)[:n])
		ok = true
	default:
		ok = countValues(h, column.View[int16](v.Data)[:n], groups)
	}
	if ok {
		h.held += n
	}
	return ok
}

func countValues[T column.Number](h *Histogram, values []T, groups []uint32) bool {
	done := step(h.cells, h.base, h.span, values, groups, 1)
	if done < len(values) {
		step(h.cells, h.base, h.span, values[:done], groups, math.MaxUint32)
	}
	return done == len(values)
}

// step adds by to the cell of each value, up to the first that has none.
func step[T column.Number](cells []uint32, base, span int, values []T, groups []uint32, by uint32) int {
	if groups == nil {
		cells = cells[:span]
		for i, value := range values {
			at := uint(int(value) - base)
			if at >= uint(len(cells)) {
				return i
			}
			cells[at] += by
		}
		return len(values)
	}
	groups = groups[:len(values)]
	for i, value := range values {
		at := int(value) - base
		if uint(at) >= uint(span) {
			return i
		}
		cells[int(groups[i])*span+at] += by
	}
	return len(values)
}

// countShorts is step where every value has a cell, so nothing is checked.
func countShorts(cells *[1 << 16]uint32, values []int16) {
	for ; len(values) >= 8; values = values[8:] {
		cells[int(values[0])-math.MinInt16]++
		cells[int(values[1])-math.MinInt16]++
		cells[int(values[2])-math.MinInt16]++
		cells[int(values[3])-math.MinInt16]++
		cells[int(values[4])-math.MinInt16]++
		cells[int(values[5])-math.MinInt16]++
		cells[int(values[6])-math.MinInt16]++
		cells[int(values[7])-math.MinInt16]++
	}
	for _, value := range values {
		cells[int(value)-math.MinInt16]++
	}
}

func (h *Histogram) drain() (err error) {
	for start := 0; h.held > 0 && err == nil && start < len(h.cells); start += h.span {
		h.counts.Cells = h.cells[start : start+h.span]
		if nextUsed(h.counts.Cells, 0) < h.span {
			err = h.sink(uint32(start/h.span), &h.counts)
		}
	}
	if h.held > 0 {
		clear(h.cells)
	}
	h.cells, h.held = h.cells[:0], 0
	return err
}

// Flush passes on the counts, and forgets the dictionary.
func (h *Histogram) Flush() error {
	err := h.drain()
	h.dict, h.span, h.offered, h.refused = nil, 0, 0, false
	if h.cells != nil {
		spareCells.Put(new(h.cells))
		h.cells = nil
	}
	return err
}

// Bytes returns the memory of the cells.
func (h *Histogram) Bytes() int64 { return 4 * int64(cap(h.cells)) }
