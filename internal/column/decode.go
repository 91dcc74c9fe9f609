package column

// Ints returns every row of an IntForm vector as int64. The result shares the
// vector's memory when it can, and uses scratch otherwise. Do not modify it.
func (v *Vector) Ints(scratch *[]int64) []int64 {
	if v.Dict == nil && v.Width == 8 {
		return View[int64](v.Data)[:v.Len]
	}
	out := Resize(scratch, v.Len)
	switch {
	case v.Dict != nil && v.Dict.Len == 0:
		clear(out)
	case v.Dict != nil && v.Dict.Width == 8:
		decode(out, View[int64](v.Dict.Data), v)
	case v.Dict == nil && v.Width == 1:
		widen(out, View[int8](v.Data))
	case v.Dict == nil && v.Width == 2:
		widen(out, View[int16](v.Data))
	case v.Dict == nil && v.Width == 4:
		widen(out, View[int32](v.Data))
	default:
		for i := range out {
			out[i] = v.IntAt(i)
		}
	}
	return out
}

// Floats is Ints for a FloatForm vector.
func (v *Vector) Floats(scratch *[]float64) []float64 {
	if v.Dict == nil && v.Width == 8 {
		return View[float64](v.Data)[:v.Len]
	}
	out := Resize(scratch, v.Len)
	switch {
	case v.Dict == nil:
		widen(out, View[float32](v.Data))
	case v.Dict.Len == 0:
		clear(out)
	case v.Dict.Width == 8:
		decode(out, View[float64](v.Dict.Data), v)
	default:
		for i := range out {
			out[i] = v.FloatAt(i)
		}
	}
	return out
}

// Codes is Ints for the codes of a dictionary vector.
func (v *Vector) Codes(scratch *[]uint32) []uint32 {
	if v.Width == 4 {
		return View[uint32](v.Data)[:v.Len]
	}
	out := Resize(scratch, v.Len)
	if v.Width == 1 {
		widen(out, v.Data)
	} else {
		widen(out, View[uint16](v.Data))
	}
	return out
}

func widen[D, S Number](dst []D, src []S) {
	src = src[:len(dst)]
	for i, x := range src {
		dst[i] = D(x)
	}
}

// decode sets dst to the entries that v's codes name.
func decode[T Number](dst, entries []T, v *Vector) {
	switch v.Width {
	case 1:
		lookup(dst, entries, v.Data)
	case 2:
		lookup(dst, entries, View[uint16](v.Data))
	default:
		lookup(dst, entries, View[uint32](v.Data))
	}
}

func lookup[T Number, I uint8 | uint16 | uint32](dst, table []T, at []I) {
	at = at[:len(dst)]
	for i, j := range at {
		dst[i] = table[j]
	}
}
