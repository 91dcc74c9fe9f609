package catalog

import (
	"math"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/table"
	"github.com/sketchsql/sketchsql/engine/internal/table/assign"
)

var _ sql.AutoIncrementTable = (*Table)(nil)

// PeekNextAutoIncrementValue implements sql.AutoIncrementTable.
func (t *Table) PeekNextAutoIncrementValue(*sql.Context) (uint64, error) {
	if t.rules.AutoIncrement < 0 {
		return 0, sql.ErrNoAutoIncrementCol
	}
	counter, largest := &t.rules.Columns[t.rules.AutoIncrement].Type, uint64(math.MaxUint64)
	if counter.Wire != sqltypes.Uint64 {
		_, most := assign.Limits(counter)
		largest = uint64(most)
	}
	return min(t.stored.Counter(), largest-1) + 1, nil
}

// GetNextAutoIncrementValue implements sql.AutoIncrementTable. Values are made by package table.
func (t *Table) GetNextAutoIncrementValue(*sql.Context, any) (uint64, error) { return 0, errNoEditor }

// AutoIncrementSetter implements sql.AutoIncrementTable.
func (t *Table) AutoIncrementSetter(*sql.Context) sql.AutoIncrementSetter { return counterSetter{t} }

type counterSetter struct{ t *Table }

func (c counterSetter) AcquireAutoIncrementLock(*sql.Context) (func(), error) { return func() {}, nil }
func (c counterSetter) Close(*sql.Context) error                              { return nil }

// SetAutoIncrementValue sets the next value, but never to one that a row has.
func (c counterSetter) SetAutoIncrementValue(ctx *sql.Context, next uint64) error {
	t := c.t
	if err := t.beginChange(ctx); err != nil || t.rules.AutoIncrement < 0 {
		return err
	}
	last := max(next, 1) - 1
	if last < t.stored.Counter() {
		parts, err := t.stored.Parts()
		if err != nil {
			return err
		}
		used, err := table.LargestCounter(ctx, parts, t.rules.AutoIncrement)
		if err != nil {
			return err
		}
		last = max(last, used)
	}
	return t.stored.SetCounter(last)
}
