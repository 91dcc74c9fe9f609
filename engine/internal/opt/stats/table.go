package stats

import (
	"cmp"
	"context"
	"slices"

	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// Table describes the parts that one statement sees of a table, to one goroutine. A column
// that cannot be read is described as unknown: the scan reports the fault, if it gets that far.
type Table struct {
	cache *Cache
	parts []scan.Part
	// stored counts deleted rows too.
	stored, live int
	distinct     map[int]float64
	samples      map[int]*column.Vector
}

// Table describes parts.
func (c *Cache) Table(parts []scan.Part) *Table {
	t := &Table{cache: c, distinct: map[int]float64{}, samples: map[int]*column.Vector{}}
	for _, part := range parts {
		if part.Rows() == 0 {
			continue
		}
		t.parts = append(t.parts, part)
		t.stored, t.live = t.stored+part.Rows(), t.live+part.Rows()
		if deleted := part.Deleted(); deleted != nil {
			t.live -= int(deleted.GetCardinality())
		}
	}
	return t
}

// Rows counts the rows.
func (t *Table) Rows() int { return t.live }

// NotNull reports whether it is certain that no value of a column is NULL.
func (t *Table) NotNull(col int) bool {
	return !slices.ContainsFunc(t.parts, func(part scan.Part) bool {
		s := part.Stats(col)
		return !s.Counted || s.Nulls > 0
	})
}

// Unique reports whether it is certain that no two values of a column of integers are
// equal, and that none is NULL. It can tell only if they rise within each part.
func (t *Table) Unique(col int) bool {
	ranges := make([][2]int64, len(t.parts))
	for i, part := range t.parts {
		s := part.Stats(col)
		if s.Bounded && !s.Sorted {
			return false
		}
		v, err := part.Column(col)
		switch {
		case err != nil || v.Type.Form() != column.IntForm:
			return false
		case s.Sorted && !t.cache.rising(v), !s.Sorted && !rises(v):
			return false
		}
		ranges[i] = [2]int64{v.IntAt(0), v.IntAt(v.Len - 1)}
	}
	slices.SortFunc(ranges, func(a, b [2]int64) int { return cmp.Compare(a[0], b[0]) })
	for i := 1; i < len(ranges); i++ {
		if ranges[i][0] <= ranges[i-1][1] {
			return false
		}
	}
	return true
}

// Distinct estimates the different values of a column. It reads the parts that have no sketch yet.
func (t *Table) Distinct(ctx context.Context, col int) float64 {
	if t.live <= 1 {
		return 1
	}
	d, ok := t.distinct[col]
	if !ok {
		d = float64(t.live)
		if n, err := t.count(ctx, col); err == nil {
			d = max(1, min(d, n))
		}
		t.distinct[col] = d
	}
	return d
}

func (t *Table) count(ctx context.Context, col int) (float64, error) {
	all, err := newSketch()
	if err != nil {
		return 0, err
	}
	for _, part := range t.parts {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		v, err := part.Column(col)
		if err != nil {
			return 0, err
		}
		s, err := t.cache.sketch(v)
		if err != nil {
			return 0, err
		}
		if err := all.Merge(s); err != nil {
			return 0, err
		}
	}
	return float64(all.Count().Value), nil
}

// Share estimates the share of rows in which a column of signed integers lies from lo
// to hi, taking the values of each part to be spread evenly.
func (t *Table) Share(col int, lo, hi int64) float64 {
	rows := 0.0
	for _, part := range t.parts {
		share := 0.5
		if s := part.Stats(col); s.Bounded {
			inside := float64(min(hi, s.Max.Int)) - float64(max(lo, s.Min.Int)) + 1
			share = max(inside, 0) / (float64(s.Max.Int) - float64(s.Min.Int) + 1)
		}
		rows += share * float64(part.Rows())
	}
	return rows / float64(max(t.stored, 1))
}
