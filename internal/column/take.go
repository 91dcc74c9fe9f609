package column

// Taker copies chosen rows out of vectors, reusing its memory between calls.
type Taker struct {
	out     Vector
	words   []uint64
	valid   []byte
	bytes   []byte
	offsets []int32
}

// Take returns the given rows of v, in v's shape and with v's dictionary. The
// result is valid until the next call.
func (t *Taker) Take(v *Vector, rows []uint32) *Vector {
	t.out = Vector{Type: v.Type, Len: len(rows), Width: v.Width, Dict: v.Dict}
	if v.Valid != nil {
		t.out.Valid = TakeValid(&t.valid, v.Valid, rows)
	}
	if v.Width == 0 {
		t.takeBytes(v, rows)
		return &t.out
	}
	size := len(rows) * v.Width
	data := AsBytes(Resize(&t.words, (size+7)/8))[:size]
	switch v.Width {
	case 1:
		lookup(data, v.Data, rows)
	case 2:
		lookup(View[uint16](data), View[uint16](v.Data), rows)
	case 4:
		lookup(View[uint32](data), View[uint32](v.Data), rows)
	case 8:
		lookup(View[uint64](data), View[uint64](v.Data), rows)
	default:
		for i, r := range rows {
			copy(data[i*v.Width:(i+1)*v.Width], v.Data[int(r)*v.Width:])
		}
	}
	t.out.Data = data
	return &t.out
}

// TakeValid returns, in scratch, the given bits of a validity bitmap. It returns nil if all are set.
func TakeValid(scratch *[]byte, valid []byte, rows []uint32) []byte {
	out, all := Resize(scratch, (len(rows)+7)/8), byte(0xff)
	for i := range out {
		some := rows[8*i : min(8*i+8, len(rows))]
		bits := byte(0xff)
		for j := len(some) - 1; j >= 0; j-- {
			bits = bits<<1 | valid[some[j]>>3]>>(some[j]&7)&1
		}
		out[i] = bits
		all &= bits
	}
	if all == 0xff {
		return nil
	}
	return out
}

func (t *Taker) takeBytes(v *Vector, rows []uint32) {
	offsets := Resize(&t.offsets, len(rows)+1)
	offsets[0], t.bytes = 0, t.bytes[:0]
	// Neighbours are copied together. from and to bound the bytes that wait.
	var from, to, size int32
	for i, r := range rows {
		start, end := v.Offsets[r], v.Offsets[r+1]
		if start != to {
			t.bytes, from = append(t.bytes, v.Data[from:to]...), start
		}
		to, size = end, size+end-start
		offsets[i+1] = size
	}
	t.bytes = append(t.bytes, v.Data[from:to]...)
	t.out.Data, t.out.Offsets = t.bytes, offsets
}
