package exact

import (
	"math/bits"
	"slices"

	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/large"
)

// intSets is COUNT(DISTINCT) of one integer or time: a hash set for each group.
type intSets struct {
	cells[intSet]
	held    int64
	present present
	ints    []int64
	hashes  [128]uint64
	sink    uint64

	waiting []uint32 // the groups that may have pending hashes
	sorted  []uint64
}

const (
	// A set of stagedSlots has outgrown the processor's map of pages, so its hashes
	// wait and are then inserted one region of regionSlots after another.
	stagedSlots, regionSlots = 1 << 18, 1 << 12
	maxPending, maxRegions   = 1 << 20, 1 << 11
)

// intSet holds hashes, which stand for the values as the hash is a bijection.
// An index is the top bits of a hash, so growing and merging walk in order.
type intSet struct {
	slots   []uint64
	pending *[]uint64 // nil until the set is large
	n       int       // hashes in slots
	shift   uint8
	zero    bool // holds the hash 0, which marks an empty slot
}

func scramble(x int64) uint64 {
	h := uint64(x) * 0x9e3779b97f4a7c15
	return (h ^ h>>32) * 0xd6e8feb86659fd93
}

// insert needs a free slot.
func (s *intSet) insert(h uint64) {
	if h == 0 {
		s.zero = true
		return
	}
	for at := h >> (s.shift & 63); s.slots[at] != h; at = (at + 1) & uint64(len(s.slots)-1) {
		if s.slots[at] == 0 {
			s.slots[at] = h
			s.n++
			return
		}
	}
}

// reserve makes room for n hashes in all.
func (x *intSets) reserve(s *intSet, n int) {
	if 3*n <= 2*len(s.slots) {
		return
	}
	old, width := s.slots, bits.Len(uint(n+n/2))
	s.slots, s.shift, s.n = large.Make[uint64](1<<width, 1<<width), uint8(64-width), 0
	x.held += int64(8 * (len(s.slots) - len(old)))
	s.insertAll(old)
	if s.pending == nil && len(s.slots) >= stagedSlots {
		s.pending = new([]uint64)
	}
}

func (s *intSet) insertAll(slots []uint64) {
	for _, h := range slots {
		if h != 0 {
			s.insert(h)
		}
	}
}

func (x *intSets) Bytes() int64 { return x.cells.Bytes() + x.held + int64(8*cap(x.sorted)) }

func (x *intSets) Add(rows int, groups []uint32, inputs []*column.Vector) error {
	if rows, groups, inputs = x.present.of(rows, groups, inputs); rows == 0 {
		return nil
	}
	values := inputs[0].Ints(&x.ints)
	for lo := 0; lo < rows; lo += len(x.hashes) {
		hashes, sink := x.hashes[:min(len(x.hashes), rows-lo)], x.sink
		// Loading the slots in a loop of their own lets the cache misses overlap.
		for i := range hashes {
			h, s := scramble(values[lo+i]), &x.of[agg.GroupOf(groups, lo+i)]
			if hashes[i] = h; s.slots != nil && s.pending == nil {
				sink += s.slots[h>>(s.shift&63)]
			}
		}
		x.sink = sink
		for i, h := range hashes {
			group := agg.GroupOf(groups, lo+i)
			s := &x.of[group]
			if s.pending == nil {
				if 3*(s.n+1) > 2*len(s.slots) {
					x.reserve(s, s.n+1)
				}
				s.insert(h)
			} else if p := *s.pending; len(p) > 0 && len(p) < cap(p) {
				*s.pending = append(p, h)
			} else {
				x.stage(group, h)
			}
		}
	}
	return nil
}

// stage makes h the first pending hash of a group.
func (x *intSets) stage(group uint32, h uint64) {
	s := &x.of[group]
	if len(*s.pending) == 0 {
		x.waiting = append(x.waiting, group)
	}
	x.drain(s)
	if size := min(len(s.slots)/8, maxPending); size > cap(*s.pending) {
		x.held += int64(8 * (size - cap(*s.pending)))
		*s.pending = large.Make[uint64](0, size)
	}
	*s.pending = append(*s.pending, h)
}

func (x *intSets) drain(s *intSet) {
	pending := *s.pending
	*s.pending = pending[:0]
	if len(pending) == 0 {
		return
	}
	// The table must not grow on the way: see Merge.
	x.reserve(s, s.n+len(pending))
	regions := min(len(s.slots)/regionSlots, maxRegions)
	shift := (64 - bits.TrailingZeros(uint(regions))) & 63
	var ends [maxRegions]uint32
	for _, h := range pending {
		ends[h>>shift%maxRegions]++
	}
	start := uint32(0)
	for i, n := range ends[:regions] {
		ends[i], start = start, start+n
	}
	x.sorted = large.Grow(x.sorted[:0], len(pending))[:len(pending)]
	for _, h := range pending {
		end := &ends[h>>shift%maxRegions]
		x.sorted[*end] = h
		*end++
	}
	for hashes := range slices.Chunk(x.sorted, len(x.hashes)) {
		sink := x.sink
		for _, h := range hashes {
			sink += s.slots[h>>(s.shift&63)]
		}
		x.sink = sink
		for _, h := range hashes {
			s.insert(h)
		}
	}
}

func (x *intSets) Flush() error {
	for _, group := range x.waiting {
		x.drain(&x.of[group])
	}
	x.waiting = x.waiting[:0]
	return nil
}

func (x *intSets) Merge(other agg.Groups, from, to []uint32) error {
	for i, g := range from {
		s, o := &x.of[to[i]], &other.(*intSets).of[g]
		// Hashes arrive in order, so a table that grew on the way would be
		// crowded at its start. Count the new ones, and grow first.
		fresh := 0
		for _, h := range o.slots {
			if h != 0 && !s.holds(h) {
				fresh++
			}
		}
		x.reserve(s, s.n+fresh)
		if fresh > 0 {
			s.insertAll(o.slots)
		}
		s.zero = s.zero || o.zero
	}
	return nil
}

func (s *intSet) holds(h uint64) bool {
	if s.slots == nil {
		return false
	}
	at := h >> (s.shift & 63)
	for s.slots[at] != 0 && s.slots[at] != h {
		at = (at + 1) & uint64(len(s.slots)-1)
	}
	return s.slots[at] == h
}

func (x *intSets) Result(group uint32) (column.Value, error) {
	s := &x.of[group]
	if s.zero {
		return column.IntValue(int64(s.n) + 1), nil
	}
	return column.IntValue(int64(s.n)), nil
}
