package exec

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/exec/store"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// paced returns op as the input of some expressions. If those make texts, which may be of any
// length, it passes on only as many rows at a time as make about store.BatchBytes.
func (op *operator) paced(exprs ...[]*plan.Expr) *operator {
	for _, some := range exprs {
		if slices.ContainsFunc(some, func(e *plan.Expr) bool { return e.MakesText }) {
			return op.then(op.columns, pace)
		}
	}
	return op
}

// pace starts with one row, and goes by the texts that the rows before have made.
func pace(l *lane, next push) push {
	const growth = 16
	step := 1
	var listed []uint32
	return func(f *eval.Frame, rows eval.Rows) error {
		for lo, n := 0, rows.Count(f); lo < n; {
			some, count := rows, min(step, n-lo)
			if rows != nil {
				some = rows[lo : lo+count]
			} else if count < n {
				some = store.Count(&listed, lo, count)
			}
			f.Made = 0
			if err := next(f, some); err != nil {
				return err
			}
			step = max(min(store.BatchBytes*count/(f.Made+count), growth*step, batchRows), 1)
			if lo += count; lo < n {
				if err := l.check(); err != nil {
					return err
				}
			}
		}
		return nil
	}
}
