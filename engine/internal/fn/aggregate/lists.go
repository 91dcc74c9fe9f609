package aggregate

import (
	"encoding/binary"
	"slices"
	"unsafe"

	"github.com/sketchsql/sketchsql/engine/internal/intern"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/large"
)

// item is what a row adds to a list. Items with equal identities are duplicates.
type item struct{ text, order, identity []byte }

func (it item) appendTo(dst []byte) []byte {
	for _, field := range [...][]byte{it.text, it.order, it.identity} {
		dst = append(binary.AppendUvarint(dst, uint64(len(field))), field...)
	}
	return dst
}

func decodeItems(items []item, data []byte) []item {
	next := func() (field []byte) {
		size, n := binary.Uvarint(data)
		field, data = data[n:n+int(size)], data[n+int(size):]
		return field
	}
	for len(data) > 0 {
		items = append(items, item{text: next(), order: next(), identity: next()})
	}
	return items
}

// lister is an aggregate that joins an item from each row.
type lister struct {
	result column.Type
	// newReader returns, for one goroutine, a function that fills in the item of row i,
	// or reports that it has none. The item's fields come empty.
	newReader func() func(it *item, inputs []*column.Vector, i int) (bool, error)
	// settle, if set, puts items in their order and drops those that cannot count
	// any more. It reports whether later ones cannot either.
	settle func(items []item) (kept []item, full bool)
	// join makes the result of settled items, of which there is at least one.
	join func(items []item) ([]byte, error)
	// distinct says that a row adds nothing if its group has had one just like it.
	distinct bool
}

func (l *lister) Result() column.Type { return l.result }
func (l *lister) Traits() agg.Traits  { return agg.Traits{} }
func (l *lister) New() agg.Groups     { return &lists{lister: l, read: l.newReader()} }

// list holds the items of a group, in the order of their rows since it was last settled.
type list struct {
	data    []byte
	settled int // len(data) just after that
	full    bool
}

type lists struct {
	*lister
	read  func(it *item, inputs []*column.Vector, i int) (bool, error)
	of    []list
	held  int64
	item  item
	items []item
	// recent has the groups and inputs of some of the rows so far.
	recent *intern.Tuples
	rows   []uint32
}

func (l *lists) Grow(n int) { l.of = large.Extend(l.of, n) }

func (l *lists) Flush() error {
	l.recent = nil
	return nil
}

func (l *lists) Bytes() int64 {
	return l.held + int64(cap(l.of))*int64(unsafe.Sizeof(list{})) + int64(cap(l.items))*int64(unsafe.Sizeof(item{}))
}

func (l *lists) Add(rows int, groups []uint32, inputs []*column.Vector) error {
	if err := l.choose(rows, groups, inputs); err != nil {
		return err
	}
	for _, row := range l.rows {
		i := int(row)
		g := &l.of[agg.GroupOf(groups, i)]
		if g.full {
			continue
		}
		l.item = item{l.item.text[:0], l.item.order[:0], l.item.identity[:0]}
		if ok, err := l.read(&l.item, inputs, i); err != nil {
			return err
		} else if ok {
			l.store(g, l.item.appendTo(g.data))
		}
	}
	return nil
}

// recentBytes is the size at which the recent rows are forgotten, and fewRows a batch too short to look for them.
const recentBytes, fewRows = 1 << 20, 64

// choose lists the rows of a batch, without those that are known to add nothing.
func (l *lists) choose(rows int, groups []uint32, inputs []*column.Vector) error {
	if !l.distinct || rows < fewRows {
		for i := range column.Resize(&l.rows, rows) {
			l.rows[i] = uint32(i)
		}
		return nil
	}
	if groups == nil {
		groups = make([]uint32, rows)
	}
	vectors := append(slices.Clip(inputs), &column.Vector{Type: types.BigInt.Type, Len: rows, Width: 4, Data: column.AsBytes(groups[:rows])})
	if l.recent == nil {
		eqs := make([]intern.Equality, len(vectors))
		for i, v := range vectors {
			eqs[i] = intern.Equality{Type: v.Type, Bitwise: true}
		}
		l.recent = intern.NewTuples(eqs)
	}
	known := l.recent.Len()
	ids, err := l.recent.Number(vectors)
	if l.rows = intern.Firsts(l.rows[:0], ids, known); l.recent.Bytes() > recentBytes {
		l.recent = nil
	}
	return err
}

// settleSlack keeps short lists from being settled for every few rows.
const settleSlack = 2048

// store gives a list its longer data, and settles it each time that it doubles.
func (l *lists) store(g *list, data []byte) {
	if l.settle != nil && len(data) > 2*g.settled+settleSlack {
		l.items, g.full = l.settle(decodeItems(l.items[:0], data))
		data = make([]byte, 0, len(data))
		for _, it := range l.items {
			data = it.appendTo(data)
		}
		g.settled = len(data)
	}
	l.held += int64(cap(data) - cap(g.data))
	g.data = data
}

func (l *lists) Merge(other agg.Groups, from, to []uint32) error {
	o := other.(*lists)
	for i, group := range from {
		if g := &l.of[to[i]]; !g.full {
			l.store(g, append(g.data, o.of[group].data...))
		}
	}
	return nil
}

func (l *lists) Result(group uint32) (column.Value, error) {
	if l.items = decodeItems(l.items[:0], l.of[group].data); len(l.items) == 0 {
		return column.NullValue(l.result), nil
	}
	if l.settle != nil {
		l.items, _ = l.settle(l.items)
	}
	text, err := l.join(l.items)
	return column.Value{Type: l.result, Bytes: text}, err
}
