package exact

import (
	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
)

var bigint = column.Type{Kind: column.Int}

// Count counts the rows in which no input is NULL.
func Count() agg.Func {
	return &function{bigint, agg.Traits{OrderFree: true, Small: true}, func() agg.Groups { return new(counts) }}
}

// AddCounts adds up an input of counts. No rows give zero.
func AddCounts() agg.Func {
	return &function{bigint, agg.Traits{OrderFree: true, Small: true}, func() agg.Groups { return &counts{weighted: true} }}
}

type counts struct {
	cells[int64]
	weighted bool
	present  present
	scratch  []int64
}

func (c *counts) Add(rows int, groups []uint32, inputs []*column.Vector) error {
	rows, groups, inputs = c.present.of(rows, groups, inputs)
	switch of := c.of; {
	case rows == 0:
	case c.weighted:
		for i, n := range inputs[0].Ints(&c.scratch) {
			of[agg.GroupOf(groups, i)] += n
		}
	case groups == nil:
		of[0] += int64(rows)
	case uniform(groups[:rows]):
		of[groups[0]] += int64(rows)
	default:
		for _, g := range groups[:rows] {
			of[g]++
		}
	}
	return nil
}

// uniform reports whether all rows are of one group, as they mostly are when
// the key is a bucket of an ordered time.
func uniform(groups []uint32) bool {
	return string(column.AsBytes(groups[1:])) == string(column.AsBytes(groups[:len(groups)-1]))
}

func (c *counts) Merge(other agg.Groups, from, to []uint32) error {
	o := other.(*counts)
	for i, g := range from {
		c.of[to[i]] += o.of[g]
	}
	return nil
}

func (c *counts) Result(group uint32) (column.Value, error) { return column.IntValue(c.of[group]), nil }

// Count implements agg.Counter.
func (c *counts) Count(group uint32) (int64, bool) { return c.of[group], true }

// Results implements agg.Lister.
func (c *counts) Results(groups []uint32) *column.Vector {
	out := make([]int64, len(groups))
	for i, g := range groups {
		out[i] = c.of[g]
	}
	return column.OfInts(bigint, out)
}
