package exact

import (
	"github.com/sketchsql/sketchsql/engine/internal/intern"
	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
)

// CountDistinct counts the different rows of inputs in which none is NULL.
func CountDistinct(eqs []intern.Equality) agg.Func {
	return &function{bigint, agg.Traits{OrderFree: true}, func() agg.Groups {
		if len(eqs) == 1 && eqs[0].Type.Form() == column.IntForm {
			return new(intSets)
		}
		return &distinct{values: intern.NewTuples(eqs), inner: Count().New()}
	}}
}

// Distinct gives f each different value of a group once. eq is not a collation.
func Distinct(eq intern.Equality, f agg.Func) agg.Func {
	return &function{f.Result(), agg.Traits{OrderFree: f.Traits().OrderFree}, func() agg.Groups {
		return &distinct{values: intern.NewTuples([]intern.Equality{eq}), inner: f.New(), kept: column.NewBuilder(eq.Type)}
	}}
}

type distinct struct {
	values *intern.Tuples
	pairs  intern.Ints // of group and value
	// grouped is false while every value is in group 0, so that no pairs are needed.
	grouped bool
	inner   agg.Groups
	kept    *column.Builder // each value by its number, if inner reads values

	present                 present
	keys                    []int64
	ids, rows, groups, vals []uint32
	taker                   column.Taker
}

func (d *distinct) Grow(n int) { d.inner.Grow(n) }

func (d *distinct) Flush() error {
	d.values.Forget()
	return d.inner.Flush()
}

func (d *distinct) Bytes() int64 { return d.values.Bytes() + d.pairs.Bytes() + d.inner.Bytes() }

func (d *distinct) Result(group uint32) (column.Value, error) { return d.inner.Result(group) }

func (d *distinct) Add(rows int, groups []uint32, inputs []*column.Vector) error {
	if rows, groups, inputs = d.present.of(rows, groups, inputs); rows == 0 {
		return nil
	}
	if groups != nil {
		d.startPairs()
	}
	known := d.values.Len()
	ids, err := d.values.Number(inputs)
	if err != nil {
		return err
	}
	if d.keep(inputs[0], ids, known); !d.grouped {
		return d.pass(d.firstGroup(known))
	}
	keys := column.Resize(&d.keys, rows)
	for i, id := range ids {
		keys[i] = intern.Pair(agg.GroupOf(groups, i), id)
	}
	return d.addPairs(keys)
}

// firstGroup pairs group 0 with each value from a number on.
func (d *distinct) firstGroup(from int) []int64 {
	pairs := make([]int64, d.values.Len()-from)
	for i := range pairs {
		pairs[i] = intern.Pair(0, uint32(from+i))
	}
	return pairs
}

func (d *distinct) startPairs() {
	if !d.grouped {
		d.grouped = true
		d.pairs.Number(d.firstGroup(0), column.Resize(&d.ids, d.values.Len()))
	}
}

// keep stores the values of v whose numbers are new.
func (d *distinct) keep(v *column.Vector, ids []uint32, known int) {
	if d.kept != nil {
		d.rows = intern.Firsts(d.rows[:0], ids, known)
		for _, row := range d.rows {
			d.kept.Append(v.Value(int(row)))
		}
	}
}

func (d *distinct) addPairs(keys []int64) error {
	known := d.pairs.Len()
	d.pairs.Number(keys, column.Resize(&d.ids, len(keys)))
	return d.pass(d.pairs.Keys()[known:])
}

// pass gives new pairs to the inner aggregate.
func (d *distinct) pass(fresh []int64) error {
	if len(fresh) == 0 {
		return nil
	}
	groups, values := column.Resize(&d.groups, len(fresh)), column.Resize(&d.vals, len(fresh))
	for i, pair := range fresh {
		groups[i], values[i] = intern.Unpair(pair)
	}
	var inputs []*column.Vector
	if d.kept != nil {
		inputs = append(inputs, d.taker.Take(d.kept.Vector(), values))
	}
	return d.inner.Add(len(fresh), groups, inputs)
}

func (d *distinct) Merge(other agg.Groups, from, to []uint32) error {
	o, known := other.(*distinct), d.values.Len()
	if o.grouped || len(from) != 1 || from[0] != 0 || to[0] != 0 {
		d.startPairs()
	}
	ids, err := d.values.Absorb(o.values)
	if err != nil {
		return err
	}
	if o.kept != nil {
		d.keep(o.kept.Vector(), ids, known)
	}
	if !d.grouped {
		return d.pass(d.firstGroup(known))
	}
	pairs := o.pairs.Keys()
	if !o.grouped {
		pairs = o.firstGroup(0)
	}
	var target []uint32 // by group of other: the group here plus one
	for i, g := range from {
		target = append(target, make([]uint32, max(int(g)+1-len(target), 0))...)
		target[g] = to[i] + 1
	}
	keys := make([]int64, 0, len(pairs))
	for _, pair := range pairs {
		if g, value := intern.Unpair(pair); int(g) < len(target) && target[g] != 0 {
			keys = append(keys, intern.Pair(target[g]-1, ids[value]))
		}
	}
	return d.addPairs(keys)
}
