// Package exact holds the accumulators of the exact aggregates: COUNT,
// SUM, AVG, MIN, MAX, the variances, and their DISTINCT forms.
package exact

import (
	"bytes"
	"unsafe"

	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/large"
)

// function is an agg.Func made of its parts.
type function struct {
	result column.Type
	traits agg.Traits
	groups func() agg.Groups
}

func (f *function) Result() column.Type { return f.result }
func (f *function) Traits() agg.Traits  { return f.traits }
func (f *function) New() agg.Groups     { return f.groups() }

// cells is the part of an accumulator that keeps one T for each group.
type cells[T any] struct{ of []T }

func (c *cells[T]) Grow(n int) { c.of = large.Extend(c.of, n) }

func (c *cells[T]) Flush() error { return nil }

func (c *cells[T]) Bytes() int64 {
	var zero T
	return int64(cap(c.of)) * int64(unsafe.Sizeof(zero))
}

// present drops the rows in which any input is NULL.
type present struct {
	rows, groups []uint32
	takers       []column.Taker
	inputs       []*column.Vector
}

func (p *present) of(rows int, groups []uint32, inputs []*column.Vector) (int, []uint32, []*column.Vector) {
	sifted := false
	for _, v := range inputs {
		if v.Valid == nil {
			continue
		}
		if !sifted {
			for i := range column.Resize(&p.rows, rows) {
				p.rows[i] = uint32(i)
			}
		}
		sifted = true
		kept := 0
		for _, r := range p.rows {
			p.rows[kept] = r
			kept += int(v.Valid[r>>3] >> (r & 7) & 1)
		}
		p.rows = p.rows[:kept]
	}
	if !sifted || len(p.rows) == rows {
		return rows, groups, inputs
	}
	if groups != nil {
		for i := range column.Resize(&p.groups, len(p.rows)) {
			p.groups[i] = groups[p.rows[i]]
		}
		groups = p.groups
	}
	if p.takers == nil {
		p.takers, p.inputs = make([]column.Taker, len(inputs)), make([]*column.Vector, len(inputs))
	}
	for i, v := range inputs {
		p.inputs[i] = p.takers[i].Take(v, p.rows)
	}
	return len(p.rows), groups, p.inputs
}

func setNull(v *column.Vector, row int) {
	if v.Valid == nil {
		v.Valid = bytes.Repeat([]byte{0xff}, (v.Len+7)/8)
	}
	v.Valid[row>>3] &^= 1 << (row & 7)
}
