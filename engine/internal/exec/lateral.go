package exec

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/column"
)

// lateralRows is the fewest left rows of a lateral join that get a lane.
const lateralRows = 64

// lateral runs the right side anew for each left row, with that row's values as constants.
type lateral struct {
	*compiler
	*plan.Join
	outer []plan.Column // the left columns that are read
	added []plan.Column // the columns beside those of the left
	// side is the right rows that match. It gives Test, if there is one, or else the wanted columns.
	side   plan.Node
	wanted []plan.Column
}

// varies reports whether the right side of a lateral join may give other rows for each left row.
func varies(n *plan.Join) bool {
	return plan.Outer(n.Right).Meets(plan.SetOf(n.Left.Columns()...)) || plan.Volatile(n.Right) ||
		slices.ContainsFunc(plan.Exprs(n), (*plan.Expr).Volatile)
}

func (c *compiler) lateral(n *plan.Join, need plan.Set) *operator {
	j := &lateral{compiler: c, Join: n, side: n.Right}
	if len(n.On) > 0 {
		j.side = &plan.Filter{Input: j.side, Conditions: n.On}
	}
	switch {
	case n.Test != nil:
		j.wanted = []plan.Column{n.Flag}
		j.side = &plan.Project{Input: j.side, Items: []plan.Item{{Column: n.Flag, Expr: n.Test}}}
	case n.Kind == plan.Inner || n.Kind == plan.Left || n.Kind == plan.Single:
		j.wanted = among(n.Right.Columns(), need)
		j.added = j.wanted
	}
	if n.Flag.ID != 0 {
		j.added = append(slices.Clip(j.added), n.Flag)
	}
	c.wantAll(n.Right)
	reads := plan.Outer(j.side)
	left := c.compile(n.Left, need.Union(reads))
	kept := among(left.columns, need)
	j.outer = among(left.columns, reads)
	keptAt, outerAt := slots(left.columns, kept), slots(left.columns, j.outer)
	s := func(l *lane, next push) push {
		out := newWidener(keptAt, j.added, next)
		return func(f *eval.Frame, rows eval.Rows) error {
			for i := range rows.Count(f) {
				owner, values := rows.At(i), make(map[plan.ID]*plan.Expr, len(outerAt))
				for k, slot := range outerAt {
					values[j.outer[k].ID] = plan.Constant(j.outer[k].Type, f.Columns[slot].Value(owner).Clone())
				}
				err := l.check()
				if err == nil {
					err = j.apply(values, func(row []column.Value) error { return out.put(f, owner, row) })
				}
				if err != nil {
					return err
				}
			}
			return out.flush(f)
		}
	}
	return &operator{slices.Concat(kept, j.added), func(out pipe) error { return left.run(out.before(s).heavy(lateralRows)) }}
}

// bind returns a copy of n with constants in the place of outer columns.
func (j *lateral) bind(n plan.Node, r *plan.Rewriter, forget *[]func()) plan.Node {
	bound := plan.MapExprs(plan.MapInputs(n, func(input plan.Node) plan.Node { return j.bind(input, r, forget) }), r.Rewrite)
	if j.Profile != nil {
		*forget = append(*forget, j.Profile.alias(bound, n))
	}
	return bound
}

// matches passes the wanted values of each matching right row to visit, until that returns false.
func (j *lateral) matches(values map[plan.ID]*plan.Expr, visit func(row []column.Value) (more bool, err error)) error {
	var forget []func()
	side := j.arranged(j.bind(j.side, plan.Substitute(values), &forget), j.wanted)
	var row []column.Value
	err := j.until(side, func(f *eval.Frame, rows eval.Rows) (more bool, err error) {
		for i := range rows.Count(f) {
			row = valuesAt(row, f.Columns, rows.At(i))
			if more, err = visit(row); !more || err != nil {
				break
			}
		}
		return more, err
	})
	for _, f := range forget {
		f()
	}
	return err
}

// apply puts what the join adds to one left row, for each row that it gives.
func (j *lateral) apply(values map[plan.ID]*plan.Expr, put func(row []column.Value) error) error {
	count, mark := 0, column.BoolValue(false)
	var first []column.Value
	err := j.matches(values, func(row []column.Value) (bool, error) {
		switch count++; {
		case j.Kind == plan.Inner || j.Kind == plan.Left:
			return true, put(row)
		case j.Kind == plan.Single && count == 1:
			for _, v := range row {
				first = append(first, v.Clone())
			}
			return true, nil
		case j.Test != nil && (row[0].Null || row[0].Int == 0):
			mark.Null = mark.Null || row[0].Null
			return true, nil
		}
		mark = column.BoolValue(true)
		return false, nil
	})
	switch {
	case err != nil:
		return err
	case j.Kind == plan.Mark:
		return put([]column.Value{mark})
	case j.Kind == plan.Single:
		for len(first) < len(j.wanted) {
			first = append(first, column.Value{Null: true})
		}
		return put(append(first, mark))
	case count > 0 && j.Kind == plan.Semi, count == 0 && (j.Kind == plan.Anti || j.Kind == plan.Left):
		return put(nil)
	}
	return nil
}
