package order

import (
	"bytes"
	"cmp"
	"math/bits"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/large"
)

// AppendKey appends bytes that compare as row i of v does, a text or a decimal of any width.
// collate is the OrderKey of its type.
func AppendKey(dst []byte, v *column.Vector, i int, collate func(dst, value []byte) []byte) []byte {
	switch {
	case v.Type.Form() != column.BytesForm:
		if v.Dict != nil {
			v, i = v.Dict, v.CodeAt(i)
		}
		const widest = 32
		value, start := v.Data[i*v.Width:(i+1)*v.Width], len(dst)
		for at := widest - 1; at >= 0; at-- {
			if at < len(value) {
				dst = append(dst, value[at])
			} else {
				dst = append(dst, byte(int8(value[len(value)-1])>>7))
			}
		}
		dst[start] ^= 0x80
		return dst
	case collate != nil:
		return collate(dst, v.BytesAt(i))
	}
	return append(dst, v.BytesAt(i)...)
}

// rankValues returns integers that are in the order of v's texts or wide decimals.
func rankValues(env *fn.Env, t types.Type, v *column.Vector) (*column.Vector, error) {
	entries, collate := v, t.OrderKey()
	if v.Dict != nil {
		entries = v.Dict
	}
	s := &textSorter{env: env, text: entries.BytesAt, rowBits: uint(bits.Len(uint(entries.Len)))}
	if collate != nil || entries.Width > 0 {
		var keys []byte
		ends := make([]int, entries.Len+1)
		for i := range entries.Len {
			if !entries.IsNull(i) {
				keys = AppendKey(keys, entries, i, collate)
			}
			if ends[i+1] = len(keys); i%block == 0 {
				if err := cmp.Or(env.Stopped(), env.Memory.Fits(int64(cap(keys)))); err != nil {
					return nil, err
				}
			}
		}
		s.text = func(i int) []byte { return keys[ends[i]:ends[i+1]] }
	}
	items := large.Make[uint64](entries.Len, entries.Len)
	for i := range items {
		items[i] = uint64(i)
	}
	s.ranks = large.Make[int32](entries.Len, entries.Len)
	if err := s.sort(items, large.Make[uint64](len(items), len(items))); err != nil {
		return nil, err
	}
	if v.Dict != nil {
		byEntry := s.ranks
		s.ranks = large.Make[int32](v.Len, v.Len)
		for i := 0; i < v.Len && len(byEntry) > 0; i++ {
			s.ranks[i] = byEntry[v.CodeAt(i)]
		}
	}
	return &column.Vector{Type: word, Len: v.Len, Valid: v.Valid, Width: 4, Data: column.AsBytes(s.ranks)}, nil
}

// textSorter sorts texts a few bytes at a time. An item is those bytes, how many of them
// the text has, and its row.
type textSorter struct {
	env     *fn.Env
	text    func(row int) []byte
	rowBits uint
	ranks   []int32
	rank    int32
}

// run is items whose texts agree in their first bytes.
type run struct {
	lo, hi, agreed int
	equal          bool
}

func (s *textSorter) sort(items, spare []uint64) error {
	const lengthBits = 3
	mask, step := uint64(1)<<s.rowBits-1, int(min(64-s.rowBits-lengthBits, 56)/8)
	for stack := []run{{hi: len(items), equal: len(items) < 2}}; len(stack) > 0; {
		r := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		some := items[r.lo:r.hi]
		if r.equal {
			for _, x := range some {
				s.ranks[x&mask] = s.rank
			}
			s.rank++
			continue
		}
		if err := s.env.Stopped(); err != nil {
			return err
		}
		r.agreed += s.shared(some, mask, r.agreed)
		for i, x := range some {
			text := s.text(int(x & mask))[r.agreed:]
			text, digits := text[:min(len(text), step)], uint64(0)
			for _, b := range text {
				digits = digits<<8 | uint64(b)
			}
			some[i] = (digits<<(8*(step-len(text)))<<lengthBits|uint64(len(text)))<<s.rowBits | x&mask
		}
		radixSort(some, spare[r.lo:r.hi], s.rowBits, 64)
		for hi := r.hi; hi > r.lo; {
			lo, digits := hi-1, items[hi-1]>>s.rowBits
			for lo > r.lo && items[lo-1]>>s.rowBits == digits {
				lo--
			}
			stack, hi = append(stack, run{lo, hi, r.agreed + step, hi-lo == 1 || int(digits&(1<<lengthBits-1)) < step}), lo
		}
	}
	return nil
}

// shared returns how many more bytes all the texts have in common.
func (s *textSorter) shared(items []uint64, mask uint64, agreed int) int {
	common := s.text(int(items[0] & mask))[agreed:]
	for i := 1; i < len(items) && len(common) > 0; i++ {
		text := s.text(int(items[i] & mask))[agreed:]
		if !bytes.HasPrefix(text, common) {
			n := 0
			for n < len(text) && text[n] == common[n] {
				n++
			}
			common = common[:n]
		}
	}
	return len(common)
}
