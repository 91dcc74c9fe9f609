package view

import (
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/internal/scan"
	"github.com/sketchsql/sketchsql/storage"
)

// deletionPause is how long consolidation holds back after a statement has
// deleted partial rows: its transaction may still be open, and would conflict.
const deletionPause = 30 * time.Second

// tidiness says when a view's partial rows are due for merging.
type tidiness struct {
	busy sync.Mutex
	// The size of the view after it was last merged, guarded by busy.
	rows, bytes  int64
	lastDeletion atomic.Int64
}

func (t *tidiness) noteDeletion() { t.lastDeletion.Store(time.Now().UnixNano()) }

// due waits until the new partial rows cost about as much to read as merging
// them costs to write, so that the work per write stays constant.
func (t *tidiness) due(rows, bytes int64) bool {
	patience := int64(1)
	if time.Since(time.Unix(0, t.lastDeletion.Load())) < deletionPause {
		patience = 8
	}
	t.rows, t.bytes = min(t.rows, rows), min(t.bytes, bytes)
	return rows-t.rows > patience*(256+t.rows/2+t.bytes/4096) || bytes-t.bytes > patience*(4<<20+t.bytes/2)
}

// Committed consolidates the views that are due. It runs before the commit is
// acknowledged, so writers cannot outrun it, and a connection never conflicts
// with the consolidation of its own writes.
func (m *Manager) Committed(ctx *sql.Context, written []storage.TableID) {
	for _, id := range written {
		def, state := m.known(id)
		if def == nil || !state.busy.TryLock() {
			continue
		}
		env := def.within(catalog.Env(ctx))
		err := m.tidy(env, def, &state.tidiness, id)
		state.busy.Unlock()
		if err != nil && !errors.Is(err, storage.ErrConflict) && env.Stopped() == nil {
			m.logger.Warn("a materialized view could not be consolidated", "table", def.table, "error", err)
		}
	}
}

func (m *Manager) tidy(env *fn.Env, def *Definition, t *tidiness, id storage.TableID) error {
	tx := m.store.Begin()
	defer tx.Rollback()
	rows, ok := tx.TableByID(id)
	if !ok || !t.due(rows.Rows(), rows.Bytes()) {
		return nil
	}
	before := rows.Rows()
	err := def.consolidate(env, tx, rows)
	if t.rows, t.bytes = rows.Rows(), rows.Bytes(); err != nil {
		t.rows = before
	}
	if err != nil || !tx.Dirty() {
		return err
	}
	return tx.Commit()
}

// consolidate leaves one partial row for each group that has rows. Groups that
// have one already are not rewritten. It merges as many at a time as the budget allows.
func (d *Definition) consolidate(env *fn.Env, tx *storage.Txn, rows *storage.Table) error {
	table, err := tableOf(rows)
	if err != nil {
		return err
	}
	split := newPile(env.Memory)
	defer split.release()
	if err := d.census.run(env, d.census.input(table), split.add); err != nil || split.batch() == nil {
		return err
	}
	keys, left := scan.OfBatch(split.batch()), make([]uint32, split.batch().Len())
	for i := range left {
		left[i] = uint32(i)
	}
	for step := len(left); len(left) > 0; step = min(step, len(left)) {
		before := tx.Savepoint()
		switch err := d.mergeGroups(env, rows, &picked{keys, left[:step]}); {
		case err == nil:
			left = left[step:]
		case budget.Exceeded(err) && step > 1:
			tx.RollbackTo(before)
			step = (step + 3) / 4
		default:
			return err
		}
	}
	return nil
}

func (d *Definition) mergeGroups(env *fn.Env, rows *storage.Table, keys scan.Part) error {
	table, err := tableOf(rows)
	if err == nil {
		err = d.remove(env, rows, keys, nil)
	}
	if err != nil {
		return err
	}
	return d.merge.run(env, d.among(d.merge.input(table), keys), rows.Append)
}
