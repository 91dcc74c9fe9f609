package view

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
)

// question is a grouping of one table, which a view may answer.
type question struct {
	env      *fn.Env
	ids      *plan.IDs
	grouping *plan.Aggregate
	chain
	table  plan.Set // the scan's columns
	shapes *shaper
}

// Answers returns the function for opt.Optimizer.Views, for the statement of ctx.
// If views are not to be used, it only says so.
func (m *Manager) Answers(ctx *sql.Context, ids *plan.IDs, useViews bool) func(*plan.Aggregate) (plan.Node, []string, error) {
	return func(n *plan.Aggregate) (plan.Node, []string, error) {
		c, other := chainOf(n.Input)
		if other != nil {
			return nil, nil, nil
		}
		t, ok := c.scan.Table.(*catalog.Table)
		if !ok {
			return nil, nil, nil
		}
		views, unopened := m.viewsOf(ctx, t)
		stream := t.Engine() == streamName
		var reasons []string
		switch {
		case unopened != nil && stream:
			return nil, nil, unopened
		case unopened != nil && len(views) == 0:
			reasons = []string{unopened.Error()}
		case len(views) == 0 && !stream:
			return nil, nil, nil
		case len(views) == 0:
			reasons = []string{"it has no materialized view"}
		case !useViews:
			reasons = []string{"sketchsql_use_views is OFF"}
		default:
			c.flatten()
			env := catalog.Env(ctx)
			q := &question{env, ids, n, c, plan.SetOf(c.scan.Columns()...), newShaper(c.scan.Fields, env.Zone == time.UTC)}
			answer, notes, err := q.answer(ctx, views)
			if reasons = notes; answer != nil || err != nil {
				return answer, notes, err
			}
		}
		if stream && len(views) > 0 {
			reasons = append(reasons, "its materialized views are: "+listNames(ctx, views))
		}
		if stream {
			return nil, nil, unanswered(t, strings.Join(reasons, "; "))
		}
		return nil, []string{"view: none, because " + strings.Join(reasons, "; ")}, nil
	}
}

// answer returns a plan on the best view and a note of it, or else why each does not fit.
func (q *question) answer(ctx *sql.Context, views []*view) (_ plan.Node, notes []string, _ error) {
	if !views[0].stream {
		// A stream's oldest view has seen the most, and a table's smallest is the quickest.
		slices.SortStableFunc(views, func(a, b *view) int { return cmp.Compare(a.rows.Rows(), b.rows.Rows()) })
	}
	for _, v := range views {
		f := newFit(q, v, nameFor(ctx, v.rows))
		var no misfit
		switch err := f.try(); {
		case err == nil:
			n, err := f.plan()
			return n, []string{f.describe()}, err
		case !errors.As(err, &no):
			return nil, nil, err
		case f.name == hiddenName:
			no = "does not fit" // why not would tell of its definition
		}
		notes = append(notes, f.name+" "+string(no))
	}
	return nil, notes, nil
}

func (f *fit) describe() string {
	if f.cut != nil && f.cut.scans {
		return fmt.Sprintf("view: %s, with a scan of the edges of the range of %s", f.name, f.cut.column.Name)
	}
	return "view: " + f.name
}

// plan returns the question's own nodes, on partial rows in the place of the table's.
func (f *fit) plan() (plan.Node, error) {
	// The witnesses take the place of the table's columns.
	stored := f.view.fields(f.ids)
	for i, w := range f.view.witnesses {
		stored[i] = f.scan.Fields[w.place]
	}
	rows, err := f.partialRows(stored)
	if err != nil {
		return nil, err
	}
	grouping := *f.grouping
	grouping.Input, grouping.Aggregations = f.replay(rows, stored), slices.Clone(grouping.Aggregations)
	out := &plan.Project{Items: slice.Map(grouping.Columns(), plan.Pass)}
	for i, finish := range f.finishes {
		if finish == nil {
			continue
		}
		item := &out.Items[len(grouping.Keys)+len(grouping.Carried)+i]
		if grouping.Aggregations[i], item.Expr, err = finish.over(f.env, f.ids, stored, item.Column); err != nil {
			return nil, err
		}
	}
	out.Input = f.view.existing(f.ids, &grouping, stored)
	return out, nil
}

// replay puts the chain's steps above partial rows, less the conditions that those
// have met and the items that they cannot give.
func (f *fit) replay(n plan.Node, stored []plan.Column) plan.Node {
	partials := slice.Map(f.needed(), func(col int) plan.Item { return plan.Pass(stored[col]) })
	for _, step := range f.steps {
		switch step := step.(type) {
		case *plan.Filter:
			n = filtered(n, slices.DeleteFunc(conjuncts(step.Conditions), func(e *plan.Expr) bool { return f.met[e] })...)
		case *plan.Project:
			items := slices.DeleteFunc(slices.Clone(step.Items), func(item plan.Item) bool { return !f.witnessed(f.inline(item.Expr)) })
			n = &plan.Project{Input: n, Items: append(items, partials...)}
		case *plan.Join:
			n = plan.WithInputs(step, []plan.Node{n, step.Right})
		}
	}
	return n
}

// needed lists the stored columns of the partials that the answer reads.
func (f *fit) needed() []int {
	columns := []int{f.view.rowsColumn()}
	for _, finish := range f.finishes {
		if finish != nil {
			columns = append(columns, finish.columns...)
		}
	}
	slices.Sort(columns)
	return slices.Compact(columns)
}
