package lookup

import (
	"math"
	"math/bits"

	"github.com/sketchsql/sketchsql/engine/internal/intern"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/large"
)

// index numbers a fixed set of integers from zero.
//
// Keys that lie close together are a bitmap, and the number of one is the count of bits
// before it. That takes a quarter of a byte for each possible key, so it stays in the cache
// where an array would not. Any others are a hash table behind a Bloom filter.
type index struct {
	count  int
	lo, hi int64
	// ranks has a word for each 32 keys from lo: their bits, and above them the count before.
	ranks []uint64

	hashed intern.Ints
	filter []uint64
	shift  uint
}

// newIndex returns the index of keys, and sets ids to their numbers.
func newIndex(keys []int64, ids []uint32) *index {
	x := new(index)
	x.lo, x.hi = extremes(keys)
	if span := uint64(x.hi - x.lo); span <= uint64(max(128*len(keys), min(1<<16*len(keys), 1<<23), 1)) {
		x.rank(keys, ids, int(span>>5+1))
		return x
	}
	x.hashed.Number(keys, ids)
	x.hashed.Seal()
	x.count = x.hashed.Len()
	size := 1 << bits.Len(uint(x.count/6+1))
	x.filter, x.shift = large.Make[uint64](size, size), uint(64-bits.TrailingZeros(uint(size)))
	for _, key := range x.hashed.Keys() {
		h := scatter(key)
		x.filter[h>>x.shift] |= pattern(h)
	}
	return x
}

func extremes(keys []int64) (lo, hi int64) {
	if len(keys) == 0 {
		return 0, 0
	}
	lo, hi = math.MaxInt64, math.MinInt64
	for _, key := range keys {
		lo, hi = min(lo, key), max(hi, key)
	}
	return lo, hi
}

func scatter(key int64) uint64 {
	hi, lo := bits.Mul64(uint64(key), 0x9e3779b97f4a7c15)
	return hi*0xd6e8feb86659fd93 ^ lo
}

func pattern(h uint64) uint64 { return 1<<(h>>8&63) | 1<<(h>>14&63) | 1<<(h>>20&63) }

func (x *index) rank(keys []int64, ids []uint32, words int) {
	// The last word is empty, and stands for every key outside.
	ranks, lo := large.Make[uint64](words+1, words+1), x.lo
	for _, key := range keys {
		at := uint64(key - lo)
		ranks[at>>5] |= 1 << (at & 31)
	}
	for i, w := range ranks {
		ranks[i] |= uint64(x.count) << 32
		x.count += bits.OnesCount64(w)
	}
	for i, key := range keys {
		ids[i] = rankOf(ranks, uint64(key-lo))
	}
	x.ranks = ranks
}

func rankOf(ranks []uint64, at uint64) uint32 {
	w := ranks[at>>5]
	return uint32(w>>32) + uint32(bits.OnesCount32(uint32(w)&(1<<(at&31)-1)))
}

func (x *index) bytes() int64 { return int64(8*(len(x.ranks)+len(x.filter))) + x.hashed.Bytes() }

// finder searches an index for one goroutine.
type finder struct {
	*index
	table      intern.Ints
	at, ids    []uint32
	ints, kept []int64
}

func (x *index) finder() *finder { return &finder{index: x, table: x.hashed.Finder()} }

// find returns the rows of v that are in the index and, if wanted, their numbers. It takes no
// account of NULL.
func (f *finder) find(v *column.Vector, wantIDs bool) (at, ids []uint32) {
	at = column.Resize(&f.at, v.Len)
	switch {
	case f.ranks == nil:
		return f.findHashed(v.Ints(&f.ints), at)
	case v.Dict == nil && v.Width == 4:
		return findRanked(f, column.View[int32](v.Data)[:v.Len], at, wantIDs)
	case v.Dict == nil && v.Width == 2:
		return findRanked(f, column.View[int16](v.Data)[:v.Len], at, wantIDs)
	}
	return findRanked(f, v.Ints(&f.ints), at, wantIDs)
}

func findRanked[T int16 | int32 | int64](f *finder, keys []T, at []uint32, wantIDs bool) (_, ids []uint32) {
	ranks, lo := f.ranks, f.lo
	if f.count > 0 && uint64(f.hi-lo) == uint64(f.count-1) {
		ids = column.Resize(&f.ids, len(keys))
		n := findInRun(keys, lo, uint64(f.count), at, ids)
		return at[:n], ids[:n]
	}
	if at = at[:findInBitmap(keys, lo, ranks, at)]; !wantIDs {
		return at, nil
	}
	ids = column.Resize(&f.ids, len(at))
	for j, i := range at {
		ids[j] = rankOf(ranks, uint64(int64(keys[i])-lo))
	}
	return at, ids
}

// findInRun is for an index that has every key of its range.
//
//go:noinline
func findInRun[T int16 | int32 | int64](keys []T, lo int64, count uint64, at, ids []uint32) (n int) {
	for i, key := range keys {
		id := uint64(int64(key) - lo)
		at[n], ids[n] = uint32(i), uint32(id)
		_, inside := bits.Sub64(id, count, 0)
		n += int(inside)
	}
	return n
}

// The loop has a function of its own so that its variables stay in registers.
//
//go:noinline
func findInBitmap[T int16 | int32 | int64](keys []T, lo int64, ranks []uint64, at []uint32) (n int) {
	last := uint64(len(ranks) - 1)
	for i, key := range keys {
		bit := uint64(int64(key) - lo)
		at[n] = uint32(i)
		n += int(uint32(ranks[min(bit>>5, last)]) >> (bit & 31) & 1)
	}
	return n
}

func (f *finder) findHashed(keys []int64, at []uint32) (_, ids []uint32) {
	kept, filter, shift, n := column.Resize(&f.kept, len(keys)), f.filter, f.shift&63, 0
	for i, key := range keys {
		h := scatter(key)
		at[n], kept[n] = uint32(i), key
		_, passes := bits.Sub64(pattern(h)&^filter[h>>shift], 1, 0)
		n += int(passes)
	}
	ids = column.Resize(&f.ids, n)
	f.table.Number(kept[:n], ids)
	n = 0
	for j, id := range ids {
		at[n], ids[n] = at[j], id
		if id != intern.Absent {
			n++
		}
	}
	return at[:n], ids[:n]
}

// number returns the number of each key, and -1 for one that is not in the index.
func (f *finder) number(keys []int64, out *[]int64) []int64 {
	at, ids := f.find(column.OfInts(word, keys), true)
	numbers := column.Resize(out, len(keys))
	intern.Fill(numbers, -1)
	for j, i := range at {
		numbers[i] = int64(ids[j])
	}
	return numbers
}
