package view

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/engine/internal/exec/store"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
	"github.com/sketchsql/sketchsql/storage"
)

// partsTable is a plan.Table of parts that are at hand.
type partsTable struct {
	name  string
	parts []scan.Part
}

func (t *partsTable) Name() string                      { return t.name }
func (t *partsTable) Parts() ([]scan.Part, bool, error) { return t.parts, true, nil }

func (t *partsTable) Read(_ context.Context, _ []int, visit func([]scan.Part) error) error {
	return visit(t.parts)
}

// tableOf returns the rows that a stored table has now.
func tableOf(stored *storage.Table) (*partsTable, error) {
	parts, err := stored.Parts()
	return &partsTable{stored.Name(), parts}, err
}

// pile collects copies of batches, and counts them against a budget.
type pile struct {
	lease    *budget.Lease
	builders []*column.Builder
}

func newPile(memory *budget.Account) *pile { return &pile{lease: memory.Lease()} }

func (p *pile) add(rows column.Batch) error {
	size := 0
	for i, v := range rows {
		if i == len(p.builders) {
			p.builders = append(p.builders, column.NewBuilder(v.Type))
		}
		for row := range v.Len {
			p.builders[i].Append(v.Value(row))
		}
		size += p.builders[i].Size()
	}
	return p.lease.Resize(int64(size))
}

// batch returns the rows so far, or nil if there are none.
func (p *pile) batch() column.Batch {
	if p.builders == nil {
		return nil
	}
	return slice.Map(p.builders, (*column.Builder).Vector)
}

func (p *pile) release() { p.lease.Release() }

// bufferedBytes is about the most that storage holds of appended rows: a segment
// that is being written, and the next.
const bufferedBytes = 256 << 20

// appender adds partial rows to a view, and counts what storage holds of them. A
// state can be a thousand times the size of its group while that is aggregated.
type appender struct {
	rows  *storage.Table
	lease *budget.Lease
	bytes int64
}

func newAppender(env *fn.Env, rows *storage.Table) *appender {
	return &appender{rows: rows, lease: env.Memory.Lease()}
}

func (a *appender) add(rows column.Batch) error {
	for _, v := range rows {
		a.bytes += store.Size(v)
	}
	if err := a.lease.Resize(min(a.bytes, bufferedBytes)); err != nil {
		return err
	}
	return a.rows.Append(rows)
}

func (a *appender) release() { a.lease.Release() }

// picked is some rows of a part, whether or not they are deleted.
type picked struct {
	part      scan.Part
	positions []uint32
}

func (p *picked) Rows() int                { return len(p.positions) }
func (p *picked) Deleted() *roaring.Bitmap { return nil }
func (p *picked) Stats(int) scan.Stats     { return scan.Stats{} }

func (p *picked) Column(col int) (taken *column.Vector, err error) {
	err = storage.Guard(func() error {
		v, err := p.part.Column(col)
		if err == nil {
			taken = new(column.Taker).Take(v, p.positions)
		}
		return err
	})
	return taken, err
}

// eachRow calls visit for each live row of parts, with the given columns.
func eachRow(parts []scan.Part, columns []int, visit func(row int, vectors []*column.Vector) error) error {
	return storage.Guard(func() (err error) {
		vectors := make([]*column.Vector, len(columns))
		for _, part := range parts {
			for j, col := range columns {
				if vectors[j], err = part.Column(col); err != nil {
					return err
				}
			}
			deleted := part.Deleted()
			for row := range part.Rows() {
				if deleted != nil && deleted.Contains(uint32(row)) {
					continue
				}
				if err := visit(row, vectors); err != nil {
					return err
				}
			}
		}
		return nil
	})
}
