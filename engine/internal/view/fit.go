package view

import (
	"fmt"
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// misfit says why a view does not answer a question.
type misfit string

func (m misfit) Error() string { return string(m) }

func misfitf(format, part string) error { return misfit(fmt.Sprintf(format, part)) }

// fit is the attempt to answer one question from one view.
type fit struct {
	*question
	view *view
	name string // the view's, as the user may know it
	rows *partsTable

	// met has the chain's conditions that partial rows need not pass: the view's own, and the cut's.
	met map[*plan.Expr]bool
	cut *cut
	// finishes has, by aggregation, nil for one that runs on the partial rows as it is.
	finishes []*finish
	// steady lists what must have one value on all the rows behind a partial row.
	steady []*plan.Expr

	steadiness map[*plan.Expr]steadiness
}

// steadiness is why an expression has one value on the rows behind a partial row.
type steadiness uint8

const (
	unsteady steadiness = iota
	byProof             // of a part that is byGrain
	byGrain             // a function of one time, if prove finds so
	byKeys              // a function of the view's keys
)

func newFit(q *question, v *view, name string) *fit {
	return &fit{question: q, view: v, name: name, met: map[*plan.Expr]bool{}, steadiness: map[*plan.Expr]steadiness{}}
}

// try returns a misfit unless the view gives the same answer as the table.
func (f *fit) try() (err error) {
	if err := f.tryFilters(); err != nil {
		return err
	}
	if err := f.trySteps(); err != nil {
		return err
	}
	for _, key := range f.grouping.Keys {
		if e := f.inline(key.Expr); !f.settle(e) {
			return misfitf("does not group by %s", e.String())
		}
	}
	for _, item := range f.grouping.Carried {
		// Where rows are subtracted, a witness may be from one that is gone.
		if e := f.inline(item.Expr); !f.witnessed(e) || f.mayBeStale() && !f.settle(e) {
			return misfitf("does not keep %s", e.String())
		}
	}
	for _, a := range f.grouping.Aggregations {
		if err := f.tryAggregation(f.inlined(a)); err != nil {
			return err
		}
	}
	f.rows = &partsTable{name: f.name}
	if f.rows.parts, err = f.view.rows.Parts(); err != nil {
		return err
	}
	for _, e := range f.atoms() {
		if f.steadinessOf(e) == byGrain {
			if err := f.prove(e); err != nil {
				return err
			}
		}
	}
	if f.cut != nil {
		return f.placeCut()
	}
	return nil
}

func (f *fit) mayBeStale() bool { return f.view.subtracts && !f.view.stream }

func (f *fit) tryFilters() error {
	missing := slices.Clone(f.view.filterShapes)
	for _, condition := range f.conditions() {
		e := f.inline(condition)
		var left []*plan.Expr
		for _, part := range plan.Conjuncts(e) {
			if shape := f.shapes.of(part); indexOfShape(f.view.filterShapes, shape) >= 0 {
				missing = slices.DeleteFunc(missing, func(s *plan.Expr) bool { return sameShape(s, shape) })
			} else if f.steadinessOf(part) != unsteady || !f.addToCut(part) {
				left = append(left, part)
			}
		}
		if f.met[condition] = len(left) == 0; len(left) > 0 && !f.settle(e) {
			return misfitf("cannot apply the filter %s", e.String())
		}
	}
	if len(missing) > 0 {
		return misfit("has a filter that the query lacks")
	}
	return nil
}

// trySteps checks that the chain's projections and subqueries may run once for each partial row.
func (f *fit) trySteps() error {
	for _, step := range f.steps {
		exprs := plan.Exprs(step)
		if i := slices.IndexFunc(exprs, (*plan.Expr).Volatile); i >= 0 {
			return misfitf("cannot compute %s for each row", exprs[i].String())
		}
		join, ok := step.(*plan.Join)
		if !ok {
			continue
		}
		outer := plan.Outer(join.Right)
		for _, c := range join.Left.Columns() {
			if outer.Has(c.ID) {
				exprs = append(exprs, plan.Ref(c))
			}
		}
		for _, e := range exprs {
			if e = f.inline(e); !f.settle(e) {
				return misfitf("cannot apply a subquery to %s", e.String())
			}
		}
		if len(outer) > 0 && plan.Volatile(join.Right) {
			return misfit("cannot run a subquery for each row")
		}
	}
	return nil
}

func (f *fit) tryAggregation(a plan.Aggregation) error {
	if finish, ok := f.view.finishOf(f.env, f.shapes, a, f.view.stream); ok {
		f.finishes = append(f.finishes, &finish)
		return nil
	}
	// If a ignores repeats and reads only keys, each partial row may stand for its
	// rows. One that takes rows out may not.
	name := a.Func.Name
	ignoresRepeats := name == "min" || name == "max" || a.Call.Distinct && name != "group_concat"
	if !ignoresRepeats || f.mayBeStale() || slices.ContainsFunc(a.Args, func(e *plan.Expr) bool { return f.steadinessOf(e) != byKeys }) {
		return misfitf("does not keep %s", callText(a))
	}
	f.finishes, f.steady = append(f.finishes, nil), append(f.steady, a.Args...)
	return nil
}

// witnessOf returns the witness of a column of the question, or nil.
func (f *fit) witnessOf(id plan.ID) *witness { return f.view.witnessAt(indexOf(f.scan.Fields, id)) }

// witnessed reports whether partial rows have the columns of the table that e reads.
func (f *fit) witnessed(e *plan.Expr) bool {
	return !slices.ContainsFunc(e.Reads, func(id plan.ID) bool { return f.table.Has(id) && f.witnessOf(id) == nil })
}

// settle notes that e must be steady, or returns false if it cannot be.
func (f *fit) settle(e *plan.Expr) bool {
	if f.steadinessOf(e) == unsteady {
		return false
	}
	f.steady = append(f.steady, e)
	return true
}

func (f *fit) steadinessOf(e *plan.Expr) steadiness {
	s, ok := f.steadiness[e]
	if !ok {
		s = f.findSteadiness(e)
		f.steadiness[e] = s
	}
	return s
}

func (f *fit) findSteadiness(e *plan.Expr) steadiness {
	switch {
	case e.Volatile():
		return unsteady
	case !e.Reads.Meets(f.table) || f.isKey(e):
		return byKeys
	case e.Form == plan.ColumnForm:
		return unsteady
	}
	ofArgs := byKeys
	for _, arg := range e.Args {
		ofArgs = min(ofArgs, f.steadinessOf(arg))
	}
	if ofArgs == byKeys {
		return byKeys
	}
	if w := f.witnessOf(e.Reads[0]); len(e.Reads) == 1 && w != nil && w.min != 0 && w.unit > 1 && eval.GrainOf(e, e.Reads[0]).Unit%w.unit == 0 {
		return byGrain
	}
	return min(ofArgs, byProof)
}

func (f *fit) isKey(e *plan.Expr) bool { return indexOfShape(f.view.keyShapes, f.shapes.of(e)) >= 0 }

// atoms lists the functions of the table alone, of which all that must be steady is made.
func (f *fit) atoms() (atoms []*plan.Expr) {
	r := plan.NewRewriter(func(e *plan.Expr) *plan.Expr {
		switch {
		case !e.Reads.Meets(f.table):
		case !e.Reads.Within(f.table) || f.steadinessOf(e) == byProof:
			return nil
		case !slices.ContainsFunc(atoms, func(atom *plan.Expr) bool { return plan.Equal(atom, e) }):
			atoms = append(atoms, e)
		}
		return e
	})
	for _, e := range f.steady {
		r.Rewrite(e)
	}
	return atoms
}
