package eval

import (
	"sort"

	"github.com/sketchsql/sketchsql/engine/internal/intern"
	"github.com/sketchsql/sketchsql/internal/column"
)

const (
	// fewRows is the batch that is too short to start remembering for.
	fewRows = 8
	// memoBytes is the size at which a memo starts over, and memoShare how many of
	// its size the budget must have room for.
	memoBytes = 24 << 20
	memoShare = 16
	// trialRows is the rows after which a memo gives up, if nearly all of them were new.
	trialRows = 1 << 16
)

// memo computes an expression once for each different combination of its keys' buckets, at
// the first row that has it. The results are a dictionary, and the rows its codes.
type memo struct {
	m      *machine
	result column.Type
	direct value
	keys   []memoKey

	seen    *intern.Tuples
	results *pile
	asked   int
	useless bool

	vectors                      []*column.Vector
	starts, firsts, fresh, codes []uint32
	coder                        coder
}

type memoKey struct {
	key
	value         value
	slot          int // of a column
	ints, buckets []int64
	vector        column.Vector
}

func (m *machine) memo(n *node, direct value) value {
	o := &memo{m: m, result: n.Type.Type, direct: direct}
	for _, k := range n.keys {
		slot := m.slot(k.Column.ID)
		if slot < 0 && !n.isCostly() {
			return direct
		}
		o.keys = append(o.keys, memoKey{key: k, value: m.value(k.Expr), slot: slot})
	}
	return o.values
}

// pays reports whether the memo is worth asking, and makes room in it.
func (o *memo) pays(f *Frame, n int) bool {
	if o.useless || o.seen == nil && n < fewRows {
		return false
	}
	for i := range o.keys {
		if k := &o.keys[i]; k.coded && f.Columns[k.slot].Dict == nil {
			return false
		}
	}
	if o.seen != nil {
		size := o.seen.Bytes() + int64(o.results.size())
		full := size > memoBytes || size > smallBytes && o.m.Env.Memory.Fits(memoShare*size) != nil
		o.useless = full && 2*o.seen.Len() > o.asked || o.asked >= trialRows && o.seen.Len() > o.asked/10*9
		if !full && !o.useless {
			return true
		}
		o.seen, o.results = nil, nil
	}
	if o.useless {
		return false
	}
	eqs := make([]intern.Equality, len(o.keys))
	for i := range o.keys {
		eqs[i] = intern.Equality{Type: o.keys[i].Type.Type, Bitwise: true}
	}
	o.seen, o.results, o.asked, o.coder.dict = intern.NewTuples(eqs), newPile(o.m.Env, o.result), 0, nil
	o.vectors = make([]*column.Vector, len(eqs))
	return true
}

func (o *memo) values(f *Frame, rows Rows) (*column.Vector, error) {
	n := rows.Count(f)
	if !o.pays(f, n) {
		return o.direct(f, rows)
	}
	o.asked += n
	// In an ordered column, the first row of each run of a bucket stands for it.
	k, sample := &o.keys[0], rows
	byRuns := len(o.keys) == 1 && k.grain.Unit > 1 && f.Stats != nil && f.Stats[k.slot].Sorted
	if byRuns {
		sample = o.findRuns(f.Columns[k.slot], rows, n)
	}
	codes, err := o.lookUp(f, sample)
	if err != nil {
		o.seen = nil
		return nil, err
	}
	if byRuns {
		runs := codes
		codes = column.Resize(&o.codes, n)
		for i, code := range runs {
			intern.Fill(codes[o.starts[i]:o.starts[i+1]], code)
		}
	}
	return o.coder.vector(o.results, codes), nil
}

// findRuns sets starts to where in rows each run begins, and then n. It returns the first row of each.
func (o *memo) findRuns(v *column.Vector, rows Rows, n int) Rows {
	o.starts, o.firsts = o.starts[:0], o.firsts[:0]
	for at := 0; at < n; {
		o.starts, o.firsts = append(o.starts, uint32(at)), append(o.firsts, uint32(rows.At(at)))
		_, last := o.keys[0].grain.Bucket(v.IntAt(rows.At(at)))
		span := 16
		for at+span < n && v.IntAt(rows.At(at+span)) <= last {
			at, span = at+span, 4*span
		}
		at += sort.Search(min(span, n-at), func(i int) bool { return v.IntAt(rows.At(at+i)) > last })
	}
	o.starts = append(o.starts, uint32(n))
	return o.firsts
}

// lookUp returns the code of the result for each row.
func (o *memo) lookUp(f *Frame, rows Rows) (_ []uint32, err error) {
	for i := range o.keys {
		k := &o.keys[i]
		if o.vectors[i], err = k.value(f, rows); err != nil {
			return nil, err
		}
		if k.grain.Unit > 1 {
			o.vectors[i] = k.bucket(o.vectors[i])
		}
	}
	known := o.seen.Len()
	codes, err := o.seen.Number(o.vectors)
	if err != nil || o.seen.Len() == known {
		return codes, err
	}
	o.fresh = intern.Firsts(o.fresh[:0], codes, known)
	for i, at := range o.fresh {
		o.fresh[i] = uint32(rows.At(int(at)))
	}
	v, err := o.direct(f, o.fresh)
	if err != nil {
		return nil, err
	}
	return codes, o.results.add(v)
}

// bucket replaces each value by a number for its bucket. Those of neighbours are close, so that an array finds them.
func (k *memoKey) bucket(v *column.Vector) *column.Vector {
	out := column.Resize(&k.buckets, v.Len)
	first, last, id := int64(1), int64(0), int64(0)
	for i, x := range v.Ints(&k.ints) {
		if x < first || x > last {
			first, last, id = k.grain.numbered(x)
		}
		out[i] = id
	}
	k.vector = column.Vector{Type: v.Type, Len: v.Len, Valid: v.Valid, Width: 8, Data: column.AsBytes(out)}
	return &k.vector
}
