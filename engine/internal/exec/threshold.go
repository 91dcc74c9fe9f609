package exec

import (
	"bytes"
	"math"
	"sync/atomic"

	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/exec/order"
	"github.com/sketchsql/sketchsql/engine/internal/intern"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// top tells the operators below that only the first rows by a column are wanted, and their ties.
type top struct {
	column     plan.ID
	count      int
	descending bool
}

// threshold is the first key of the last row that a top-n has kept. A row that comes after it is not
// wanted. It is safe for concurrent use.
type threshold struct {
	typ        types.Type
	descending bool
	last       atomic.Pointer[mark]
}

// mark is a value as it compares: numbers by rank, which rises in the order, and others by key.
type mark struct {
	null bool
	rank uint64
	key  []byte
}

func (t *threshold) ranked() bool {
	return t.typ.Form() == column.IntForm || t.typ.Form() == column.FloatForm
}

// ranks returns numbers that rise as the rows of v do in the order, but for NULL.
func (t *threshold) ranks(v *column.Vector, scratch *[]int64) (ranks []int64, flip uint64) {
	if flip = order.Flip(t.typ.Type, t.descending); t.typ.Kind != column.Float {
		return v.Ints(scratch), flip
	}
	ranks = column.Resize(scratch, v.Len)
	for i := range ranks {
		if !v.IsNull(i) {
			ranks[i] = order.FloatRank(v.FloatAt(i))
		}
	}
	return ranks, flip
}

func (t *threshold) before(a, b *mark) bool {
	if a.null || b.null {
		return a.null != b.null && a.null != t.descending
	}
	if t.ranked() {
		return a.rank < b.rank
	}
	sign := bytes.Compare(a.key, b.key)
	return sign != 0 && sign < 0 != t.descending
}

// offer moves the threshold to the one row of v, if that comes before it.
func (t *threshold) offer(v *column.Vector) {
	m := &mark{null: v.IsNull(0)}
	if !m.null && t.ranked() {
		ranks, flip := t.ranks(v, new([]int64))
		m.rank = uint64(ranks[0]) ^ flip
	} else if !m.null {
		m.key = order.AppendKey(nil, v, 0, t.typ.OrderKey())
	}
	for old := t.last.Load(); (old == nil || t.before(m, old)) && !t.last.CompareAndSwap(old, m); {
		old = t.last.Load()
	}
}

// span is for a bound on a key of signed integers.
func (t *threshold) span() (lo, hi int64) {
	m := t.last.Load()
	if m == nil || m.null {
		return math.MinInt64, math.MaxInt64
	}
	x := int64(m.rank ^ order.Flip(t.typ.Type, t.descending))
	if t.descending {
		return x, math.MaxInt64
	}
	return math.MinInt64, x
}

// judge tests rows against a threshold, for one lane.
type judge struct {
	*threshold
	collate func(dst, value []byte) []byte
	sieve   eval.Sieve
	ints    []int64
	key     []byte
}

// keep returns those of rows that do not come after the threshold. v has their first keys.
func (j *judge) keep(v *column.Vector, rows eval.Rows) eval.Rows {
	last := j.last.Load()
	if last == nil {
		return rows
	}
	verdicts := j.sieve.Verdicts(v.Len)
	switch {
	case last.null:
		intern.Fill(verdicts, column.Bit(j.descending))
	case j.ranked():
		ranks, flip := j.ranks(v, &j.ints)
		most := last.rank
		for i, x := range ranks[:len(verdicts)] {
			verdicts[i] = column.Bit(uint64(x)^flip <= most)
		}
	default:
		for i := range verdicts {
			if !v.IsNull(i) {
				j.key = order.AppendKey(j.key[:0], v, i, j.collate)
				verdicts[i] = column.Bit(!j.before(last, &mark{key: j.key}))
			}
		}
	}
	for i := 0; v.Valid != nil && i < v.Len; i++ {
		if v.IsNull(i) {
			verdicts[i] = column.Bit(last.null || !j.descending)
		}
	}
	return j.sieve.Keep(rows)
}
