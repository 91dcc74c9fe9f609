package exec

import (
	"errors"

	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/exec/store"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// enough ends a run whose further rows are not wanted. Each run has its own, as they nest.
type enough struct{ _ byte }

func (*enough) Error() string { return "no more rows are wanted" }

// until passes the rows of op to visit, in order, until that returns false.
func (c *compiler) until(op *operator, visit func(f *eval.Frame, rows eval.Rows) (more bool, err error)) error {
	stop := new(enough)
	err := op.run(pipe{sink: &stream{compiler: c, emit: func(f *eval.Frame, rows eval.Rows) error {
		more, err := visit(f, rows)
		if err == nil && !more {
			return stop
		}
		return err
	}}})
	if errors.Is(err, stop) {
		return nil
	}
	return err
}

// maxTop is the most rows for which a top-n beats sorting them all.
const maxTop = 1 << 18

func (c *compiler) limit(n *plan.Limit, need plan.Set) *operator {
	if sort, ok := n.Input.(*plan.Sort); ok && !c.serial && len(sort.Keys) > 0 && n.Count > 0 && n.Offset+n.Count <= maxTop {
		return c.topN(n, sort, need)
	}
	in := c.compile(n.Input, need)
	kept := among(in.columns, need)
	in = in.pick(slots(in.columns, kept), kept)
	return &operator{kept, func(out pipe) error {
		if n.Count == 0 {
			return nil
		}
		return out.feed(sequence(func(next push) error {
			skip, left := n.Offset, n.Count
			var listed []uint32
			return c.until(in, func(f *eval.Frame, rows eval.Rows) (bool, error) {
				count := int64(rows.Count(f))
				lo := min(skip, count)
				hi := lo + min(left, count-lo)
				switch skip, left = skip-lo, left-(hi-lo); {
				case lo == hi:
					return true, nil
				case rows != nil:
					rows = rows[lo:hi]
				case hi-lo < count:
					rows = store.Count(&listed, int(lo), int(hi-lo))
				}
				return left > 0, next(f, rows)
			})
		}))
	}}
}
