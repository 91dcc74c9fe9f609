// Package stats describes tables to the optimiser, with no ANALYZE and no declared keys.
// Rows, ranges and NULLs come from the parts' own statistics, distinct counts from a
// small HyperLogLog of each column of each part, and selectivity from a sample of rows.
package stats

import (
	"math"
	"runtime"
	"sync"
	"weak"

	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/sketches/hll"
)

// Cache keeps what is known of a column of a part, for as long as its vector lives.
// It is safe for concurrent use. A nil Cache keeps nothing.
type Cache struct {
	entries sync.Map // of weak.Pointer[column.Vector] to *entry
}

// NewCache returns an empty cache.
func NewCache() *Cache { return &Cache{} }

type entry struct {
	mu sync.Mutex
	// sketch is of the first rows values. A vector that is still being written to grows.
	sketch *hll.Sketch
	rows   int
	// rising is set once checked is.
	checked, rising bool
}

func (c *Cache) entry(v *column.Vector) *entry {
	if c == nil {
		return &entry{}
	}
	key := weak.Make(v)
	e, found := c.entries.Load(key)
	if !found {
		if e, found = c.entries.LoadOrStore(key, &entry{}); !found {
			runtime.AddCleanup(v, func(key weak.Pointer[column.Vector]) { c.entries.Delete(key) }, key)
		}
	}
	return e.(*entry)
}

// newSketch returns a sketch of 2 KB, with a standard error of 2.3%.
func newSketch() (*hll.Sketch, error) { return hll.New(hll.Options{Precision: 11, NoExact: true}) }

// sketch returns a sketch of v's values, which the caller must not modify.
func (c *Cache) sketch(v *column.Vector) (*hll.Sketch, error) {
	e := c.entry(v)
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.sketch == nil || e.rows != v.Len {
		s, err := newSketch()
		if err != nil {
			return nil, err
		}
		addValues(s, v)
		e.sketch, e.rows = s, v.Len
	}
	return e.sketch, nil
}

// blockRows is a multiple of 8, as Vector.Slice needs.
const blockRows = 4096

func addValues(s *hll.Sketch, v *column.Vector) {
	if v.Dict != nil && v.Dict.Len <= v.Len {
		v = v.Dict // its unused entries are few
	}
	form := v.Type.Form()
	if form == column.IntForm && v.Valid == nil {
		var scratch []int64
		for lo := 0; lo < v.Len; lo += blockRows {
			block := v.Slice(lo, min(lo+blockRows, v.Len))
			s.AddBatch(column.View[uint64](column.AsBytes(block.Ints(&scratch))))
		}
		return
	}
	for i := range v.Len {
		switch {
		case v.IsNull(i):
		case form == column.IntForm:
			s.AddUint64(uint64(v.IntAt(i)))
		case form == column.FloatForm:
			s.AddUint64(math.Float64bits(v.FloatAt(i)))
		case form == column.BytesForm:
			s.Add(v.BytesAt(i))
		default:
			s.AddUint64(uint64(v.WideAt(i).Int64()))
		}
	}
}

// rising is rises for a vector that never changes.
func (c *Cache) rising(v *column.Vector) bool {
	e := c.entry(v)
	e.mu.Lock()
	defer e.mu.Unlock()
	if !e.checked {
		e.checked, e.rising = true, rises(v)
	}
	return e.rising
}

// rises reports whether no integer of v is NULL, and each is greater than the one before.
func rises(v *column.Vector) bool {
	for i := range v.Len {
		if v.IsNull(i) || i > 0 && v.IntAt(i) <= v.IntAt(i-1) {
			return false
		}
	}
	return true
}
