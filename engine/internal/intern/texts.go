package intern

import (
	"errors"
	"math/bits"

	"github.com/zeebo/xxh3"

	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/large"
)

var errTooLarge = errors.New("the distinct values of one key come to more than 2 GiB")

// texts numbers byte strings. The zero value is empty.
type texts struct {
	// A slot is the top half of a hash, then the number plus one.
	slots   []uint64
	shift   uint
	data    []byte
	offsets []int32
	sink    uint64
	frozen  bool
}

func (t *texts) len() int { return max(len(t.offsets)-1, 0) }

func (t *texts) bytes() int64 { return int64(8*len(t.slots) + cap(t.data) + 4*cap(t.offsets)) }

// add gives the next number to key, without making it findable.
func (t *texts) add(key []byte) uint32 {
	if len(t.offsets) == 0 {
		t.offsets = append(t.offsets, 0)
	}
	t.data = append(large.Grow(t.data, len(key)), key...)
	t.offsets = append(large.Grow(t.offsets, 1), int32(len(t.data)))
	return uint32(len(t.offsets) - 2)
}

// number sets ids[i] to the number of data[offsets[i]:offsets[i+1]].
func (t *texts) number(data []byte, offsets []int32, ids []uint32) error {
	if !t.frozen && len(t.data)+int(offsets[len(ids)]-offsets[0]) > column.MaxBytes {
		return errTooLarge
	}
	var hashes [lookahead]uint64
	for len(ids) > 0 {
		n := min(len(ids), lookahead)
		for len(t.slots) == 0 || !t.frozen && 2*(t.len()+n) > len(t.slots) {
			t.grow()
		}
		for i := range n {
			hashes[i] = xxh3.Hash(data[offsets[i]:offsets[i+1]]) >> 32 << 32
		}
		if len(t.slots) > cachedSlots {
			t.touch(hashes[:n])
		}
		for i, h := range hashes[:n] {
			ids[i] = t.probe(h, data[offsets[i]:offsets[i+1]])
		}
		offsets, ids = offsets[n:], ids[n:]
	}
	return nil
}

// touch loads what the probes will need, one level of indirection at a time, so
// that the cache misses of a level overlap.
func (t *texts) touch(hashes []uint64) {
	var found [lookahead]uint32
	sink := t.sink
	for i, h := range hashes {
		found[i] = uint32(t.slots[h>>(t.shift&63)])
	}
	for i := range hashes {
		found[i] = uint32(t.offsets[max(found[i], 1)-1])
	}
	for _, at := range found[:len(hashes)] {
		if int(at) < len(t.data) {
			sink += uint64(t.data[at])
		}
	}
	t.sink = sink
}

func (t *texts) probe(hash uint64, key []byte) uint32 {
	mask := uint64(len(t.slots) - 1)
	for at := hash >> (t.shift & 63); ; at = (at + 1) & mask {
		s := t.slots[at]
		if s == 0 && t.frozen {
			return Absent
		} else if s == 0 {
			id := t.add(key)
			t.slots[at] = hash | uint64(id+1)
			return id
		}
		if id := uint32(s) - 1; s>>32 == hash>>32 && string(t.data[t.offsets[id]:t.offsets[id+1]]) == string(key) {
			return id
		}
	}
}

func (t *texts) grow() {
	old := t.slots
	size := max(2*len(old), 16)
	t.slots, t.shift = large.Make[uint64](size, size), uint(64-bits.TrailingZeros(uint(size)))
	for _, s := range old {
		if s != 0 {
			at := s >> t.shift
			for t.slots[at] != 0 {
				at = (at + 1) & uint64(size-1)
			}
			t.slots[at] = s
		}
	}
}
