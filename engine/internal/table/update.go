package table

import (
	"slices"

	"github.com/RoaringBitmap/roaring/v2/roaring64"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
	"github.com/sketchsql/sketchsql/storage"
)

// updater changes the rows of one target of an UPDATE.
type updater struct {
	*changer
	target  *bind.Target
	parts   []scan.Part
	matched int64
	// seen has the rows that a join has matched, and is nil without a join.
	seen *roaring64.Bitmap
	// shared is set if another target is the same table.
	shared *sharedRows
}

// Update runs an UPDATE, with a writer for each target. Targets that are one table have one writer.
// It counts the rows that it changed, or if the client asked, those that it matched.
func (st *Statement) Update(u *bind.Change, writers []*Writer) (affected int64, _ error) {
	lease := st.env().Memory.Lease()
	defer lease.Release()
	var updaters []*updater
	var shared []*sharedRows
	for i, target := range u.Targets {
		parts, _, err := target.Relation.Table.Parts()
		if err != nil {
			return 0, err
		}
		up := &updater{changer: st.newChanger(writers[i], target.Assignments), target: target, parts: parts}
		if u.Joined {
			up.seen = roaring64.New()
		}
		if first := slices.Index(writers, writers[i]); first < i {
			if updaters[first].shared == nil {
				updaters[first].shared = &sharedRows{first: updaters[first], lease: lease, index: map[int64]int{}, assignments: updaters[first].assignments}
				shared = append(shared, updaters[first].shared)
			}
			up.shared = updaters[first].shared
			up.shared.assignments = slices.Concat(up.shared.assignments, up.assignments)
		}
		updaters = append(updaters, up)
	}
	err := st.Run(u.Node, u.Wanted(), func(b column.Batch) error {
		defer st.tell()
		for _, up := range updaters {
			width := 1 + len(up.target.Old) + len(up.assignments)
			changed, err := up.update(b[:width])
			if err != nil {
				return err
			}
			b, affected = b[width:], affected+int64(changed)
		}
		return nil
	})
	for _, s := range shared {
		if err == nil {
			err = s.write(&affected)
		}
	}
	for _, up := range updaters {
		st.Matched += up.matched
	}
	if st.Mode.foundRows {
		affected = st.Matched
	}
	return affected, err
}

func placeOf(parts []scan.Part, position int64) storage.Row {
	return storage.Row{Part: parts[position>>32], Position: uint32(position)}
}

// update takes the position of some rows, their columns, and the values of the assignments.
func (up *updater) update(b column.Batch) (changed int, err error) {
	if up.seen != nil {
		fresh := make([]uint32, 0, b.Len())
		for i := range b.Len() {
			if !b[0].IsNull(i) && up.seen.CheckedAdd(uint64(b[0].IntAt(i))) {
				fresh = append(fresh, uint32(i))
			}
		}
		if len(fresh) == 0 {
			return 0, nil
		} else if len(fresh) < b.Len() {
			b = take(b, fresh)
		}
	}
	positions, old := b[0], b[1:1+len(up.target.Old)]
	r := &rows{vectors: slices.Clone(old), n: b.Len(), first: up.matched}
	up.matched += int64(r.n)
	if err := up.assign(r, b[1+len(old):]); err != nil {
		return 0, err
	}
	if up.shared != nil {
		return 0, up.shared.add(positions, old, r.vectors, up.assigned)
	}
	changed, err = up.settle(old, r, func(i int) storage.Row { return placeOf(up.parts, positions.IntAt(i)) })
	if err != nil || up.Written == nil {
		return changed, err
	}
	// r has kept only the rows that differ.
	for at := 0; at < len(old) && r.from != nil; at++ {
		r.vectors[at] = overlay(old[at], r.from, r.vectors[at])
	}
	return changed, up.Written(r.vectors)
}

// sharedRows gathers the changes to a table that an UPDATE names twice, since a row
// can be replaced only once.
type sharedRows struct {
	first       *updater
	assignments []bind.Assignment
	lease       *budget.Lease
	index       map[int64]int
	rows        []sharedRow
}

type sharedRow struct {
	position  int64
	old, next []column.Value
}

// valueSize is about the size of a column.Value.
const valueSize = 64

func (s *sharedRows) add(positions *column.Vector, old, next column.Batch, assigned []bool) error {
	for i := range positions.Len {
		position := positions.IntAt(i)
		at, known := s.index[position]
		if !known {
			row := sharedRow{position: position, old: make([]column.Value, len(old))}
			for c, v := range old {
				row.old[c] = v.Value(i).Clone()
			}
			row.next = slices.Clone(row.old)
			at, s.index[position], s.rows = len(s.rows), len(s.rows), append(s.rows, row)
		}
		for c, v := range next {
			if assigned[c] {
				s.rows[at].next[c] = v.Value(i).Clone()
			}
		}
	}
	return s.lease.Reserve(plainSize(old) + plainSize(next) + int64(2*valueSize*len(old)*positions.Len))
}

func (s *sharedRows) write(affected *int64) error {
	defer s.first.tell()
	c := s.first.newChanger(s.first.w, s.assignments)
	for run := range slices.Chunk(s.rows, batchRows) {
		if err := c.env().Stopped(); err != nil {
			return err
		}
		old, next := c.def.newBuilders(), c.def.newBuilders()
		for _, row := range run {
			for at := range old {
				old[at].Append(row.old[at])
				next[at].Append(row.next[at])
			}
		}
		changed, err := c.settle(batchOf(old), &rows{vectors: batchOf(next), n: len(run)},
			func(i int) storage.Row { return placeOf(s.first.parts, run[i].position) })
		if err != nil {
			return err
		}
		*affected += int64(changed)
	}
	return nil
}
