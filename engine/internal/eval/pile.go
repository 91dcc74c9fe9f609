package eval

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// pile is vectors of one type, end to end, with no dictionary. Decimals are 8 bytes wide
// until one needs more.
type pile struct {
	column.Vector
	env    *fn.Env
	words  []int64
	valid  []byte
	ints   []int64
	floats []float64
}

// wideWords is the words of the widest decimal.
const wideWords = 4

func newPile(env *fn.Env, t column.Type) *pile {
	p := &pile{env: env, Vector: column.Vector{Type: t, Width: 8}}
	if t.Form() == column.BytesForm {
		p.Width, p.Offsets = 0, []int32{0}
	}
	return p
}

func (p *pile) size() int { return len(p.Data) + 4*len(p.Offsets) }

// cut keeps the first n rows.
func (p *pile) cut(n int) {
	if p.Len = n; p.Width == 0 {
		p.Data, p.Offsets = p.Data[:p.Offsets[n]], p.Offsets[:n+1]
	} else {
		p.words = p.words[:n*p.Width/8]
		p.Data = column.AsBytes(p.words)
	}
	if p.Valid == nil {
		return
	}
	// Bits past the last row are always set.
	if p.valid = p.valid[:(n+7)/8]; n%8 != 0 {
		p.valid[n/8] |= 0xff << (n % 8)
	}
	if p.Valid = p.valid; !slices.ContainsFunc(p.valid, func(b byte) bool { return b != 0xff }) {
		p.Valid, p.valid = nil, p.valid[:0]
	}
}

func (p *pile) add(v *column.Vector) error {
	if p.Width == 0 {
		if err := p.addTexts(v); err != nil {
			return err
		}
	} else {
		p.addNumbers(v)
		p.Data = column.AsBytes(p.words)
	}
	first := p.Len
	if p.Len += v.Len; v.Valid == nil && p.Valid == nil {
		return nil
	}
	for len(p.valid) < (p.Len+7)/8 {
		p.valid = append(p.valid, 0xff)
	}
	p.Valid = p.valid
	for i := 0; v.Valid != nil && i < v.Len; i += 8 {
		nulls := uint(^v.Valid[i/8]) & (1<<min(v.Len-i, 8) - 1) << (first % 8)
		if p.valid[(first+i)/8] &^= byte(nulls); nulls > 0xff {
			p.valid[(first+i)/8+1] &^= byte(nulls >> 8)
		}
	}
	return nil
}

func (p *pile) addNumbers(v *column.Vector) {
	form := p.Type.Form()
	if form == column.FloatForm {
		p.words = append(p.words, column.View[int64](column.AsBytes(v.Floats(&p.floats)))...)
		return
	}
	if form == column.IntForm {
		p.words = append(p.words, v.Ints(&p.ints)...)
		return
	}
	if p.Width == 8 {
		if ints, fit := types.Narrow(v, &p.ints); fit {
			p.words = append(p.words, ints...)
			return
		}
		narrow := p.words
		p.Width, p.words = 8*wideWords, nil
		for i := range narrow {
			p.addWide(narrow[i : i+1])
		}
	}
	for i := range v.Len {
		switch from, at := v, i; {
		case v.IsNull(i):
			p.addWide([]int64{0})
		case types.FitsAt(v, i):
			p.addWide([]int64{v.IntAt(i)})
		default:
			if v.Dict != nil {
				from, at = v.Dict, v.CodeAt(i)
			}
			p.addWide(column.View[int64](from.Data[at*from.Width : (at+1)*from.Width]))
		}
	}
}

func (p *pile) addWide(words []int64) {
	p.words = append(p.words, words...)
	for range wideWords - len(words) {
		p.words = append(p.words, words[len(words)-1]>>63)
	}
}

func (p *pile) addTexts(v *column.Vector) error {
	if v.Dict == nil {
		start, end := v.Offsets[0], v.Offsets[v.Len]
		if err := allows(p.env, len(p.Data)+int(end-start)); err != nil {
			return err
		}
		shift := int32(len(p.Data)) - start
		for _, offset := range v.Offsets[1 : v.Len+1] {
			p.Offsets = append(p.Offsets, offset+shift)
		}
		p.Data = append(p.Data, v.Data[start:end]...)
		return nil
	}
	for i := range v.Len {
		if !v.IsNull(i) {
			text := v.BytesAt(i)
			if size := len(p.Data) + len(text); size > cap(p.Data) {
				if err := allows(p.env, size); err != nil {
					return err
				}
			}
			p.Data = append(p.Data, text...)
		}
		p.Offsets = append(p.Offsets, int32(len(p.Data)))
	}
	return nil
}

func allows(env *fn.Env, bytes int) error {
	if bytes <= smallBytes {
		return nil
	}
	return env.Allows(bytes)
}

// coder makes vectors whose dictionary is a pile that is never cut.
type coder struct {
	dict  *column.Vector
	valid []byte
	out   column.Vector
}

func (c *coder) vector(entries *pile, codes []uint32) *column.Vector {
	if c.dict == nil || c.dict.Len != entries.Len {
		if c.dict == nil {
			c.dict = new(column.Vector)
		}
		*c.dict = entries.Vector
		c.dict.Valid = nil
	}
	c.out = column.Vector{Type: entries.Type, Len: len(codes), Width: 4, Data: column.AsBytes(codes), Dict: c.dict}
	if entries.Valid != nil {
		c.out.Valid = column.TakeValid(&c.valid, entries.Valid, codes)
	}
	return &c.out
}
