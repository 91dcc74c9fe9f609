// Package intern numbers values and tuples densely, in order of first
// appearance. Its tables hold no pointers, so the collector never scans them.
package intern

import (
	"math"
	"math/bits"

	"github.com/sketchsql/sketchsql/internal/large"
)

// cachedSlots is the size past which a table no longer stays in the processor's
// cache, so that loading a run of slots ahead of their use pays.
const cachedSlots = 1 << 14

// cachedEntries is that size for an array.
const cachedEntries = 1 << 21

// lookahead is the length of such a run.
const lookahead = 128

// Absent is the number that a finder gives to a value that its table lacks.
const Absent = 1<<31 - 2

// Ints numbers 64-bit keys. The zero value is empty.
//
// For as long as the keys arrive in order, as times often do, it has no index. Keys that lie
// close together then get an array, and any others a hash table.
type Ints struct {
	keys    []int64
	skipped uint32 // the number that no key has plus one, or zero
	frozen  bool

	direct []uint32 // by key less base: the number plus one, or zero
	base   int64

	slots []intSlot
	shift uint
	sink  uint32 // keeps the loads ahead from being compiled away
}

type intSlot struct {
	lo, hi uint32 // the key, in halves so that a slot is 12 bytes
	next   uint32 // the number plus one; zero in an empty slot
}

func (s *intSlot) key() int64 { return int64(s.hi)<<32 | int64(s.lo) }

func mix(key int64) uint64 {
	hi, lo := bits.Mul64(uint64(key)^0x2d358dccaa6c78a5, 0x9e3779b97f4a7c15)
	return (hi ^ lo) * 0xd6e8feb86659fd93
}

// Len returns how many numbers were given out.
func (t *Ints) Len() int { return len(t.keys) }

// Keys returns the key of each number.
func (t *Ints) Keys() []int64 { return t.keys }

// Bytes returns the memory held.
func (t *Ints) Bytes() int64 { return int64(12*len(t.slots) + 4*len(t.direct) + 8*cap(t.keys)) }

// skip gives out a number that no key has, once.
func (t *Ints) skip() uint32 {
	t.Seal()
	t.keys = append(t.keys, 0)
	t.skipped = uint32(len(t.keys))
	return t.skipped - 1
}

// Seal makes the index that Finder needs.
func (t *Ints) Seal() {
	if t.slots == nil && t.direct == nil {
		t.index(nil)
	}
}

// Finder returns, for one goroutine, a table that shares the keys of a sealed one and adds none.
func (t *Ints) Finder() Ints {
	finder := *t
	finder.frozen = true
	return finder
}

// Number sets ids[i] to the number of keys[i].
func (t *Ints) Number(keys []int64, ids []uint32) {
	for len(keys) > 0 {
		var n int
		switch {
		case len(t.direct) > cachedEntries:
			n = t.numberAhead(keys, ids)
		case t.direct != nil:
			n = t.numberDirect(keys, ids)
		case t.slots != nil:
			n = t.numberHashed(keys, ids)
		default:
			n = t.numberOrdered(keys, ids)
		}
		if keys, ids = keys[n:], ids[n:]; len(keys) > 0 {
			t.index(keys)
		}
	}
}

// numberDirect numbers keys up to the first that the array has no place for.
func (t *Ints) numberDirect(keys []int64, ids []uint32) int {
	direct, base := t.direct, t.base
	ids = ids[:len(keys)]
	for i, key := range keys {
		at := uint64(key - base)
		switch inside := at < uint64(len(direct)); {
		case inside && direct[at] != 0:
			ids[i] = direct[at] - 1
		case t.frozen:
			ids[i] = Absent
		case inside:
			ids[i] = uint32(len(t.keys))
			t.keys = append(large.Grow(t.keys, 1), key)
			direct[at] = uint32(len(t.keys))
		default:
			return i
		}
	}
	return len(keys)
}

// numberAhead is numberDirect for a large array. Loading its entries in a loop with no
// branch lets their cache misses overlap.
func (t *Ints) numberAhead(keys []int64, ids []uint32) (done int) {
	for done < len(keys) {
		some := keys[done:min(done+lookahead, len(keys))]
		direct, base, sink := t.direct, t.base, uint32(0)
		for _, key := range some {
			sink += direct[min(uint64(key-base), uint64(len(direct)-1))]
		}
		t.sink = sink
		n := t.numberDirect(some, ids[done:])
		if done += n; n < len(some) {
			break
		}
	}
	return done
}

// numberHashed numbers keys for as long as the table has room.
func (t *Ints) numberHashed(keys []int64, ids []uint32) (done int) {
	for done < len(keys) {
		end := min(done+lookahead, len(keys))
		if !t.frozen && len(t.keys)+end-done > t.capacity() {
			break
		}
		if len(t.slots) > cachedSlots {
			t.touch(keys[done:end])
		}
		t.probe(keys[done:end], ids[done:end])
		done = end
	}
	return done
}

// numberOrdered numbers keys up to the first that is below the one before.
func (t *Ints) numberOrdered(keys []int64, ids []uint32) int {
	for i, key := range keys {
		if last := len(t.keys) - 1; last < 0 || key > t.keys[last] {
			t.keys = append(large.Grow(t.keys, 1), key)
		} else if key < t.keys[last] {
			return i
		}
		ids[i] = uint32(len(t.keys) - 1)
	}
	return len(keys)
}

// index makes room for the first of the coming keys, in the form that suits them all.
func (t *Ints) index(coming []int64) {
	lo, hi := int64(math.MaxInt64), int64(math.MinInt64)
	for id, key := range t.keys {
		if uint32(id+1) != t.skipped {
			lo, hi = min(lo, key), max(hi, key)
		}
	}
	for _, key := range coming {
		lo, hi = min(lo, key), max(hi, key)
	}
	span, margin := uint64(hi-lo), uint64(8)
	if t.direct != nil {
		margin = 2
	}
	// An array of a few megabytes beats hashing, once there are enough keys to repay clearing it.
	if span > uint64(8*(len(t.keys)+len(coming))+256) && (len(t.keys) < 2048 || span > 2<<20) {
		t.direct = nil
		t.grow(len(t.keys) + min(len(coming), lookahead))
		return
	}
	size := int(span + 1 + 2*(span/margin+1))
	t.slots, t.direct, t.base = nil, large.Make[uint32](size, size), lo-int64(span/margin+1)
	for id, key := range t.keys {
		if uint32(id+1) != t.skipped {
			t.direct[key-t.base] = uint32(id + 1)
		}
	}
}

// capacity keeps a small table sparse, as a probe that goes on costs a branch
// miss, and a large one dense, as memory is what costs there.
func (t *Ints) capacity() int {
	if len(t.slots) <= cachedSlots {
		return len(t.slots) / 4
	}
	return len(t.slots) / 8 * 5
}

func (t *Ints) touch(keys []int64) {
	slots, shift, sink := t.slots, t.shift&63, uint32(0)
	for _, key := range keys {
		sink += slots[mix(key)>>shift].next
	}
	t.sink = sink
}

func (t *Ints) probe(keys []int64, ids []uint32) {
	slots, shift := t.slots, t.shift&63
	mask := uint64(len(slots) - 1)
	for i, key := range keys {
		for at := mix(key) >> shift; ; at = (at + 1) & mask {
			s := &slots[at]
			if s.next == 0 && t.frozen {
				ids[i] = Absent
				break
			} else if s.next == 0 {
				t.keys = append(t.keys, key)
				*s = intSlot{uint32(key), uint32(key >> 32), uint32(len(t.keys))}
			} else if s.key() != key {
				continue
			}
			ids[i] = s.next - 1
			break
		}
	}
}

// grow moves the slots in order. An index is the top bits of a hash, so both
// tables are walked from start to end.
func (t *Ints) grow(need int) {
	old := t.slots
	size := max(2*len(old), 4<<bits.Len(uint(need)))
	if size > 2*cachedSlots {
		size = max(2*len(old), 1<<bits.Len(uint(need*8/5+8)), 2*cachedSlots)
	}
	t.slots, t.shift = large.Make[intSlot](size, size), uint(64-bits.TrailingZeros(uint(size)))
	for _, s := range old {
		if s.next != 0 {
			t.place(s)
		}
	}
	for id := 0; old == nil && id < len(t.keys); id++ {
		if key := t.keys[id]; uint32(id+1) != t.skipped {
			t.place(intSlot{uint32(key), uint32(key >> 32), uint32(id + 1)})
		}
	}
	if room := t.capacity(); len(old) > cachedSlots && cap(t.keys) < room {
		t.keys = append(large.Make[int64](0, room), t.keys...)
	}
}

func (t *Ints) place(s intSlot) {
	at := mix(s.key()) >> (t.shift & 63)
	for t.slots[at].next != 0 {
		at = (at + 1) & uint64(len(t.slots)-1)
	}
	t.slots[at] = s
}
