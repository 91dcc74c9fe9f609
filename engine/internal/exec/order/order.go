// Package order sorts rows without comparing them.
//
// Each key becomes an unsigned code of as few bits as its values need. An item is one word:
// as many of those bits as fit, above the number of the row. Items are sorted by radix, and
// those that tie are sorted again by the next bits.
package order

import (
	"math/bits"
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/exec/crew"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/internal/large"
)

// RowBytes is about what sorting takes for each row, of which Sorted keeps a quarter.
const RowBytes = 20

// Sorted is rows in order. It is safe for concurrent use.
type Sorted struct {
	// Rows lists their positions. Ties keep their order.
	Rows []uint32
	keys [][]*code
}

// field is some bits of a code.
type field struct {
	*code
	shift, width uint
}

type sorter struct {
	env     *fn.Env
	rowBits uint
	words   [][]field // what the items hold, round by round
}

// Sort orders n rows.
func Sort(env *fn.Env, keys []Key, n int) (*Sorted, error) {
	out := &Sorted{Rows: large.Make[uint32](n, n), keys: make([][]*code, len(keys))}
	err := crew.Each(len(keys), n, func(i int) (err error) {
		out.keys[i], err = encode(env, keys[i])
		return err
	})
	if err != nil {
		return nil, err
	}
	codes := slices.Concat(out.keys...)
	// Ties keep the order of the rows, so a last key that rises anyway has nothing to add.
	for len(codes) > 0 && codes[len(codes)-1].rising {
		codes = codes[:len(codes)-1]
	}
	if len(codes) == 0 {
		for i := range out.Rows {
			out.Rows[i] = uint32(i)
		}
		return out, nil
	}
	s := &sorter{env: env, rowBits: uint(bits.Len(uint(n)))}
	s.pack(codes)
	return out, s.sort(out.Rows)
}

func (s *sorter) pack(codes []*code) {
	var room uint
	for _, c := range codes {
		for left := c.bits; left > 0; {
			if room == 0 {
				s.words, room = append(s.words, nil), 64-s.rowBits
			}
			width := min(left, room)
			left, room = left-width, room-width
			s.words[len(s.words)-1] = append(s.words[len(s.words)-1], field{c, left, width})
		}
	}
}

// scratch is the room of one goroutine.
type scratch struct {
	rows  [block]uint32
	codes [block]uint64
}

// fill puts the bits of a round above the rows that items hold, and returns the end of those bits.
func (s *sorter) fill(items []uint64, round int, room *scratch) (top uint) {
	mask := uint64(1)<<s.rowBits - 1
	for some := range slices.Chunk(items, block) {
		rows := room.rows[:len(some)]
		for i := range some {
			some[i] &= mask
			rows[i] = uint32(some[i])
		}
		top = s.rowBits
		for _, f := range slices.Backward(s.words[round]) {
			f.read(rows, room.codes[:])
			for i, x := range room.codes[:len(some)] {
				some[i] |= x >> (f.shift & 63) & (1<<(f.width&63) - 1) << (top & 63)
			}
			top += f.width
		}
	}
	return top
}

// sort parts the items by their first digit on all cores, and then gives each part to one.
func (s *sorter) sort(rows []uint32) error {
	n := len(rows)
	items, spare := large.Make[uint64](n, n), large.Make[uint64](n, n)
	top := s.rowBits
	for _, f := range s.words[0] {
		top += f.width
	}
	width := min(top-s.rowBits, uint(bits.Len(uint(n>>14))), 9)
	shares := make([][buckets]uint32, max(min(crew.Cores(), n>>14), 1))
	share := func(i int) (lo, hi int) { return i * n / len(shares), (i + 1) * n / len(shares) }
	err := crew.Run(len(shares), func(i int) error {
		lo, hi := share(i)
		for row := lo; row < hi; row++ {
			spare[row] = uint64(row)
		}
		s.fill(spare[lo:hi], 0, new(scratch))
		count(spare[lo:hi], top-width, width, &shares[i])
		return s.env.Stopped()
	})
	if err != nil {
		return err
	}
	starts, at := make([]uint32, 1<<width+1), uint32(0)
	for digit := range 1 << width {
		for i := range shares {
			shares[i][digit], at = at, at+shares[i][digit]
		}
		starts[digit+1] = at
	}
	err = crew.Run(len(shares), func(i int) error {
		lo, hi := share(i)
		scatter(spare[lo:hi], items, top-width, width, &shares[i])
		return nil
	})
	if err != nil {
		return err
	}
	return crew.Each(1<<width, n, func(digit int) error {
		lo, hi := starts[digit], starts[digit+1]
		s.finish(items[lo:hi], spare[lo:hi], 0, top-width, new(scratch))
		for i, x := range items[lo:hi] {
			rows[int(lo)+i] = uint32(x & (1<<(s.rowBits&63) - 1))
		}
		return s.env.Stopped()
	})
}

// finish sorts items that hold the bits of a round, and their ties by the rounds after it.
func (s *sorter) finish(items, spare []uint64, round int, top uint, room *scratch) {
	radixSort(items, spare, s.rowBits, top)
	for lo := 0; round+1 < len(s.words) && lo < len(items); {
		hi := lo + 1
		for hi < len(items) && (items[hi]^items[lo])>>(s.rowBits&63) == 0 {
			hi++
		}
		if hi-lo > 1 {
			s.finish(items[lo:hi], spare[lo:hi], round+1, s.fill(items[lo:hi], round+1, room), room)
		}
		lo = hi
	}
}

// Changes sets marks[i] if the row at place lo+i differs from the one before in any of the
// keys from first to before last. It leaves the other marks as they are.
func (o *Sorted) Changes(first, last, lo int, marks []bool) {
	var codes [block + 1]uint64
	if lo == 0 && len(marks) > 0 {
		lo, marks[0], marks = 1, true, marks[1:]
	}
	for _, c := range slices.Concat(o.keys[first:last]...) {
		for at := 0; at < len(marks); at += block {
			some := marks[at:min(at+block, len(marks))]
			c.read(o.Rows[lo+at-1:lo+at+len(some)], codes[:])
			for i := range some {
				some[i] = codes[i] != codes[i+1] || some[i]
			}
		}
	}
}
