package view

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

var errNoGrouping = errors.New("it must be a SELECT with an aggregate or GROUP BY")

func errClause(clause string) error {
	return fmt.Errorf("it has %s; a view groups one table, and queries on the view may add the rest", clause)
}

func errChanges(what string) error { return fmt.Errorf("%s is not deterministic", what) }

// vetter refuses the SELECT of a new view by its tree, as the binder folds a
// variable or the clock into a constant.
type vetter struct{ binder *bind.Binder }

func (v vetter) query(q *parse.Query) error {
	if len(q.OrderBy) > 0 || q.Limit != nil {
		return errClause("ORDER BY or LIMIT")
	}
	if q.With != nil {
		for _, cte := range q.With.Tables {
			if err := v.query(cte.Query); err != nil {
				return err
			}
		}
	}
	switch body := q.Body.(type) {
	case *parse.Query:
		return v.query(body)
	case *parse.Select:
		return v.selection(body)
	case *parse.SetOp:
		return errClause("UNION or another set operation")
	}
	return errNoGrouping
}

func (v vetter) selection(s *parse.Select) error {
	switch {
	case s.Having != nil:
		return errClause("HAVING")
	case s.Distinct:
		return errClause("DISTINCT")
	case s.Rollup:
		return errClause("ROLLUP")
	}
	switch from := s.From.(type) {
	case *parse.Join:
		return errClause("a join")
	case *parse.Derived:
		if err := v.query(from.Query); err != nil {
			return err
		}
	}
	exprs := []parse.Expr{s.Where}
	for _, item := range s.Items {
		exprs = append(exprs, item.Expr)
	}
	for _, key := range s.GroupBy {
		exprs = append(exprs, key.Expr)
	}
	return v.exprs(exprs...)
}

func (v vetter) exprs(all ...parse.Expr) error {
	for _, e := range all {
		if err := v.expr(e); err != nil {
			return err
		}
	}
	return nil
}

func (v vetter) expr(e parse.Expr) error {
	switch e := e.(type) {
	case *parse.Variable:
		return errChanges("the variable @" + e.Name)
	case *parse.Assign:
		return errChanges("the variable @" + e.Name)
	case *parse.Placeholder:
		return errChanges("a placeholder")
	case *parse.Subquery, *parse.Exists, *parse.Quantified:
		return errChanges("a subquery")
	case *parse.Call:
		if e.Over != nil {
			return errClause("a window function")
		}
		if err := v.exprs(e.Args...); err != nil || !v.changes(e) {
			return err
		}
		return errChanges(strings.ToUpper(e.Name) + "()")
	}
	return v.exprs(partsOf(e)...)
}

// changes reports whether e reads no column, and yet does not always have one value.
func (v vetter) changes(e parse.Expr) bool {
	bound, err := v.binder.Expr(e, "", nil, nil)
	return err == nil && bound.Depends > fn.OnZone
}

// vet refuses the calls on columns that do not always give the same, and notes
// whether the time zone matters.
func (d *Definition) vet() (err error) {
	all := slices.Concat(d.filters, itemExprs(d.keys), itemExprs(d.outputs))
	for _, a := range d.aggregations {
		all = append(all, a.Args...)
	}
	walk(all, func(e *plan.Expr) {
		if e.Form == plan.CallForm && e.Scalar.Depends > fn.OnZone {
			err = errChanges(strings.ToUpper(e.Func.Name) + "()")
		}
		d.zoned = d.zoned || e.Depends == fn.OnZone
	})
	return err
}
