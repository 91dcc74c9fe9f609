package view

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/exec"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// expire deletes from the view of a stream the groups that n gives, and counts
// them. columns are n's for those of the view, and hidden is the view's stored table.
func (v *view) expire(ctx *sql.Context, hidden *catalog.Table, n plan.Node, columns []plan.Column) (int64, error) {
	env := catalog.Env(ctx)
	wanted := slice.Map(v.shown, func(output int) plan.Column { return columns[output] })
	if len(wanted) == 0 {
		wanted = columns[:1]
	}
	keys := newPile(env.Memory)
	defer keys.release()
	if err := (exec.Executor{Env: env}).Run(n, wanted, keys.add); err != nil || keys.batch() == nil {
		return 0, err
	}
	if err := claim(ctx, hidden); err != nil {
		return 0, err
	}
	v.state.noteDeletion()
	return int64(keys.batch().Len()), v.remove(v.within(env), v.rows, scan.OfBatch(keys.batch()), nil)
}

// claim applies to a table the rules for every write.
func claim(ctx *sql.Context, t *catalog.Table) error {
	_, err := t.Writer(ctx)
	return err
}
