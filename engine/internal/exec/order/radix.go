package order

import "math/bits"

const (
	// fewItems are sorted by insertion, and cachedItems from their lowest digit up.
	fewItems, cachedItems = 40, 1 << 15
	digitBits             = 11
	buckets               = 1 << digitBits
)

// radixSort orders items by their bits lo to hi, and keeps the order of ties. The bits above are
// the same in all, and those below already rise. spare is as long as items.
func radixSort(items, spare []uint64, lo, hi uint) {
	if len(items) <= fewItems {
		insertionSort(items)
		return
	}
	var differ uint64
	for _, x := range items {
		differ |= x ^ items[0]
	}
	if differ >>= lo; differ == 0 {
		return
	}
	lo, hi = lo+uint(bits.TrailingZeros64(differ)), min(hi, lo+uint(bits.Len64(differ)))
	width := min(uint(bits.Len(uint(len(items))))-1, digitBits)
	var ends [buckets]uint32
	if passes := (hi - lo + width - 1) / width; passes == 1 || passes <= 3 && len(items) <= cachedItems {
		width = (hi - lo + passes - 1) / passes
		from, to := items, spare
		for shift := lo; shift < hi; shift += width {
			distribute(from, to, shift, width, &ends)
			from, to = to, from
		}
		if passes%2 == 1 {
			copy(items, spare)
		}
		return
	}
	width = min(width, 8)
	distribute(items, spare, hi-width, width, &ends)
	copy(items, spare)
	start := uint32(0)
	for _, end := range ends[:1<<width] {
		if end-start > 1 {
			radixSort(items[start:end], spare[start:end], lo, hi-width)
		}
		start = end
	}
}

// distribute copies items in the order of one digit, and sets where each value of it ends.
func distribute(from, to []uint64, shift, width uint, ends *[buckets]uint32) {
	clear(ends[:1<<width])
	count(from, shift, width, ends)
	start := uint32(0)
	for i, n := range ends[:1<<width] {
		ends[i], start = start, start+n
	}
	scatter(from, to, shift, width, ends)
}

func count(items []uint64, shift, width uint, counts *[buckets]uint32) {
	mask := uint64(1)<<width - 1
	for _, x := range items {
		counts[x>>(shift&63)&mask%buckets]++
	}
}

func scatter(from, to []uint64, shift, width uint, next *[buckets]uint32) {
	mask := uint64(1)<<width - 1
	for _, x := range from {
		at := &next[x>>(shift&63)&mask%buckets]
		to[*at] = x
		*at++
	}
}

func insertionSort(items []uint64) {
	for i := 1; i < len(items); i++ {
		x, at := items[i], i
		for ; at > 0 && items[at-1] > x; at-- {
			items[at] = items[at-1]
		}
		items[at] = x
	}
}
