package view

import (
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// Observe follows a statement's writes to a table that has views.
func (m *Manager) Observe(ctx *sql.Context, t *catalog.Table) (catalog.Observer, error) {
	views, err := m.viewsOf(ctx, t)
	stream := t.Engine() == streamName
	switch {
	case err != nil:
		return nil, err
	case len(views) == 0 && stream:
		return nil, fmt.Errorf("the stream %s has no materialized view, so this write would be lost", t.Name())
	case len(views) == 0:
		return nil, nil
	}
	u := &upkeep{stream: stream}
	for _, v := range views {
		env := v.within(catalog.Env(ctx))
		u.changes = append(u.changes, &change{view: v, env: env, out: newAppender(env, v.rows)})
	}
	return u, nil
}

// upkeep brings the views of one table in step with one statement.
type upkeep struct {
	changes []*change
	stream  bool
	offered bool // rows were appended
}

// change is what the statement has done to one view. A feed starts with its first row.
type change struct {
	*view
	env            *fn.Env
	added, removed *feed
	// touched has the keys of the groups that lost a row, unless the view subtracts.
	touched *pile
	out     *appender
	kept    bool
}

// A first batch of under fewRows is most likely a statement's last, and not worth a feed.
const fewRows = 256

func (u *upkeep) KeepsRows() bool { return !u.stream }

func (u *upkeep) Appended(ctx *sql.Context, rows column.Batch) error {
	first := !u.offered
	u.offered = true
	return u.each(ctx, func(c *change) error {
		switch {
		case first && rows.Len() == 1:
			return c.buildOne(c.env, rows, c.store)
		case first && rows.Len() < fewRows:
			return c.build.run(c.env, c.build.input(&partsTable{c.table, []scan.Part{scan.OfBatch(rows)}}), c.store)
		case c.added == nil:
			c.added = c.build.feed(c.env, c.table, c.store)
		}
		return c.added.add(scan.OfBatch(rows))
	})
}

func (u *upkeep) Deleted(ctx *sql.Context, part scan.Part, positions []uint32) error {
	rows := &picked{part: part, positions: positions}
	return u.each(ctx, func(c *change) error {
		if c.removed == nil && c.subtracts {
			c.removed = c.subtract.feed(c.env, c.table, c.store)
		} else if c.removed == nil {
			c.touched = newPile(c.env.Memory)
			c.removed = c.touch.feed(c.env, c.table, c.touched.add)
		}
		return c.removed.add(rows)
	})
}

func (u *upkeep) Truncated(ctx *sql.Context) error {
	u.Close()
	return u.each(ctx, func(c *change) error {
		forgetLoads(catalog.SessionOf(ctx).Txn(), c.rows)
		return c.rows.Truncate()
	})
}

func (u *upkeep) End(ctx *sql.Context) error {
	kept := false
	err := u.each(ctx, func(c *change) error {
		if err := c.added.finish(); err != nil {
			return err
		}
		kept = kept || c.kept
		if err := c.removed.finish(); err != nil || c.touched == nil || c.touched.batch() == nil {
			return err
		}
		return c.rebuild(scan.OfBatch(c.touched.batch()))
	})
	if err == nil && u.stream && u.offered && !kept {
		err = fmt.Errorf("no view of the stream %s keeps any of these rows, so they would be lost", u.changes[0].base.Name())
	}
	return err
}

func (u *upkeep) Close() {
	for _, c := range u.changes {
		c.added.close()
		c.removed.close()
		c.out.release()
		if c.touched != nil {
			c.touched.release()
		}
		c.added, c.removed, c.touched = nil, nil, nil
	}
}

func (u *upkeep) each(ctx *sql.Context, do func(*change) error) error {
	for _, c := range u.changes {
		if err := do(c); err != nil {
			return fmt.Errorf("materialized view %s: %w", nameFor(ctx, c.rows), err)
		}
	}
	return nil
}

func (c *change) store(partialRows column.Batch) error {
	c.kept = true
	return c.out.add(partialRows)
}
