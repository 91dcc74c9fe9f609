package view

import (
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/exec/store"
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
	split := newPile(env.Memory)
	defer split.release()
	err := m.change(id, func(rows *storage.Table) error {
		if !t.due(rows.Rows(), rows.Bytes()) {
			return nil
		}
		t.rows, t.bytes = rows.Rows(), rows.Bytes()
		table, err := tableOf(rows)
		if err != nil {
			return err
		}
		return def.census.run(env, def.census.input(table), split.add)
	})
	if err != nil || split.batch() == nil {
		return err
	}
	return m.consolidate(env, def, t, id, scan.OfBatch(split.batch()))
}

// consolidate leaves one partial row for each of some groups that has rows. It
// merges and commits as many at a time as the budget allows.
func (m *Manager) consolidate(env *fn.Env, def *Definition, t *tidiness, id storage.TableID, keys scan.Part) error {
	left := store.Count(new([]uint32), 0, keys.Rows())
	for step := len(left); len(left) > 0; step = min(step, len(left)) {
		err := m.change(id, func(rows *storage.Table) error {
			err := def.mergeGroups(env, rows, &picked{keys, left[:step]})
			if err == nil {
				t.rows, t.bytes = rows.Rows(), rows.Bytes()
			}
			return err
		})
		switch {
		case err == nil:
			left = left[step:]
		case budget.Exceeded(err) && step > 1:
			step = (step + 3) / 4
		default:
			return err
		}
	}
	return nil
}

// change gives a view's stored table, unless it is gone, to a transaction of its own.
func (m *Manager) change(id storage.TableID, work func(rows *storage.Table) error) error {
	tx := m.store.Begin()
	defer tx.Rollback()
	rows, ok := tx.TableByID(id)
	if !ok {
		return nil
	}
	if err := work(rows); err != nil || !tx.Dirty() {
		return err
	}
	return tx.Commit()
}

func (d *Definition) mergeGroups(env *fn.Env, rows *storage.Table, keys scan.Part) error {
	table, err := tableOf(rows)
	if err == nil {
		err = d.remove(env, rows, keys, nil)
	}
	if err != nil {
		return err
	}
	out := newAppender(env, rows)
	defer out.release()
	return d.merge.run(env, d.among(d.merge.input(table), keys), out.add)
}
