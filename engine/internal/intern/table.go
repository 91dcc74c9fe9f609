package intern

import (
	"cmp"
	"math"

	"github.com/sketchsql/sketchsql/internal/column"
)

// Equality says which values of a type are one.
type Equality struct {
	Type column.Type
	// SortKey, if set, gives equal keys to equal texts.
	SortKey func(dst, text []byte) []byte
	// Bitwise keeps 0.0 and -0.0 apart.
	Bitwise bool
}

// Verbatim reports whether Table.Keys gives the values themselves.
func (e Equality) Verbatim() bool {
	form := e.Type.Form()
	return form == column.IntForm || form == column.BytesForm && e.SortKey == nil || form == column.FloatForm && e.Bitwise
}

// Table numbers the values of one type. NULL is one of them.
type Table struct {
	eq    Equality
	ints  Ints
	texts texts
	null  uint32 // the number of NULL plus one, or zero

	codes codeCache

	ids, valid, validIDs []uint32
	words                []int64
	floats               []float64
	keyData              []byte
	keyOffsets           []int32
	present              column.Taker
}

// NewTable returns an empty table.
func NewTable(eq Equality) *Table { return &Table{eq: eq} }

// Seal makes the index that Finder needs.
func (t *Table) Seal() { t.ints.Seal() }

// Finder returns, for one goroutine, a table that shares the values of a sealed one and adds none.
func (t *Table) Finder() *Table {
	finder := &Table{eq: t.eq, ints: t.ints.Finder(), texts: t.texts, null: cmp.Or(t.null, Absent+1)}
	finder.texts.frozen = true
	return finder
}

// Len returns the number of different values so far.
func (t *Table) Len() int { return t.ints.Len() + t.texts.len() }

// Bytes returns the memory held.
func (t *Table) Bytes() int64 { return t.ints.Bytes() + t.texts.bytes() + int64(4*cap(t.codes.next)) }

// Forget drops the dictionary of the last vector, which may then be unmapped.
func (t *Table) Forget() { t.codes.dict = nil }

func (t *Table) holdsInts() bool {
	form := t.eq.Type.Form()
	return form == column.IntForm || form == column.FloatForm
}

// Number returns the number of each row of v, valid until the next call.
func (t *Table) Number(v *column.Vector) ([]uint32, error) {
	ids := column.Resize(&t.ids, v.Len)
	if v.Valid == nil {
		return ids, t.numberValid(v, ids)
	}
	rows, beforeNull := t.valid[:0], -1
	for i := range v.Len {
		if !v.IsNull(i) {
			rows = append(rows, uint32(i))
		} else if beforeNull < 0 {
			beforeNull = len(rows)
		}
	}
	t.valid = rows
	if beforeNull < 0 {
		return ids, t.numberValid(v, ids)
	}
	// NULL takes its number in its turn, like any value.
	found := column.Resize(&t.validIDs, len(rows))
	if err := t.numberValid(t.present.Take(v, rows[:beforeNull]), found[:beforeNull]); err != nil {
		return nil, err
	}
	Fill(ids, t.numberNull())
	if err := t.numberValid(t.present.Take(v, rows[beforeNull:]), found[beforeNull:]); err != nil {
		return nil, err
	}
	for i, row := range rows {
		ids[row] = found[i]
	}
	return ids, nil
}

func (t *Table) numberNull() uint32 {
	if t.null == 0 && t.holdsInts() {
		t.null = t.ints.skip() + 1
	} else if t.null == 0 {
		t.null = t.texts.add(nil) + 1
	}
	return t.null - 1
}

func (t *Table) numberValid(v *column.Vector, ids []uint32) error {
	switch {
	case v.Len == 0:
		return nil
	case v.Dict != nil:
		return t.codes.number(t, v, ids)
	case t.eq.Type.Form() == column.IntForm:
		t.ints.Number(v.Ints(&t.words), ids)
		return nil
	case t.eq.Type.Form() == column.FloatForm:
		keys := column.Resize(&t.words, v.Len)
		for i, f := range v.Floats(&t.floats) {
			if f == 0 && !t.eq.Bitwise {
				f = 0
			}
			keys[i] = int64(math.Float64bits(f))
		}
		t.ints.Number(keys, ids)
		return nil
	case t.eq.Verbatim():
		return t.texts.number(v.Data, v.Offsets, ids)
	}
	t.keyData, t.keyOffsets = t.keyData[:0], append(t.keyOffsets[:0], 0)
	for i := range v.Len {
		if t.eq.Type.Form() == column.WideForm {
			t.keyData = appendTrimmed(t.keyData, v.Data[i*v.Width:(i+1)*v.Width])
		} else {
			t.keyData = t.eq.SortKey(t.keyData, v.BytesAt(i))
		}
		if len(t.keyData) > column.MaxBytes {
			return errTooLarge
		}
		t.keyOffsets = append(t.keyOffsets, int32(len(t.keyData)))
	}
	return t.texts.number(t.keyData, t.keyOffsets, ids)
}

// appendTrimmed appends a two's-complement integer without the bytes that only repeat its
// sign, so that its width does not show.
func appendTrimmed(dst, n []byte) []byte {
	for len(n) > 1 && n[len(n)-1] == byte(int8(n[len(n)-2])>>7) {
		n = n[:len(n)-1]
	}
	return append(dst, n...)
}

// Keys returns the value of each number, if the equality is Verbatim. It shares
// the table's memory.
func (t *Table) Keys() *column.Vector {
	v := &column.Vector{Type: t.eq.Type, Len: t.Len()}
	if t.holdsInts() {
		v.Width, v.Data = 8, column.AsBytes(t.ints.keys)
	} else if v.Data, v.Offsets = t.texts.data, t.texts.offsets; v.Len == 0 {
		v.Offsets = []int32{0}
	}
	if t.null != 0 {
		v.Valid = make([]byte, (v.Len+7)/8)
		Fill(v.Valid, 0xff)
		v.Valid[(t.null-1)/8] &^= 1 << ((t.null - 1) % 8)
	}
	return v
}

// Absorb adds the values of other, and returns the number that each has here.
func (t *Table) Absorb(other *Table) ([]uint32, error) {
	ids := make([]uint32, other.Len())
	absorb := func(lo, hi int) error {
		if lo == hi {
			return nil
		}
		if t.holdsInts() {
			t.ints.Number(other.ints.keys[lo:hi], ids[lo:hi])
			return nil
		}
		return t.texts.number(other.texts.data, other.texts.offsets[lo:], ids[lo:hi])
	}
	if other.null != 0 {
		if err := absorb(0, int(other.null-1)); err != nil {
			return nil, err
		}
		ids[other.null-1] = t.numberNull()
	}
	return ids, absorb(int(other.null), len(ids))
}

// Fill sets every element of s to x.
func Fill[T column.Number](s []T, x T) {
	if len(s) == 0 {
		return
	}
	s[0] = x
	for done := 1; done < len(s); done *= 2 {
		copy(s[done:], s[:done])
	}
}
