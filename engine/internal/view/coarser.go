package view

import (
	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/column"
)

const (
	// maxProofBuckets limits the evaluations that one proof may take.
	maxProofBuckets = 100_000
	// checkEvery is the partial rows after which a loop asks whether to stop.
	checkEvery = 1 << 16
)

// eachRange calls visit with the least and the most value of a witness behind each
// partial row that has any. It fails if a row stands for NULL and for values.
func (f *fit) eachRange(w *witness, visit func(lo, hi int64) error) error {
	return eachRow(f.rows.parts, []int{w.min, w.max, w.count, f.view.rowsColumn()}, func(row int, v []*column.Vector) error {
		if row%checkEvery == 0 && f.env.Stopped() != nil {
			return f.env.Stopped()
		}
		switch count := v[2].IntAt(row); {
		case count == 0 && v[0].IsNull(row):
			return nil
		case count == v[3].IntAt(row):
			return visit(v[0].IntAt(row), v[1].IntAt(row))
		}
		return misfitf("has NULL and other values of %s in one group", w.Name)
	})
}

// prove checks that e, a function of one time, is the same on every bucket that
// a partial row reaches. Months from days need no evaluation; quarters from
// months need one for each day.
func (f *fit) prove(e *plan.Expr) error {
	id := e.Reads[0]
	w, grain := f.witnessOf(id), eval.GrainOf(e, id)
	finer := func() error { return misfitf("has groups that %s would split", e.String()) }
	var evaluate eval.Evaluator
	var starts []int64
	evaluations, proven := 0, map[[2]int64]bool{}
	return f.eachRange(w, func(lo, hi int64) error {
		lo, end := grain.Bucket(lo)
		if hi <= end {
			return nil
		}
		if hi, _ = grain.Bucket(hi); proven[[2]int64{lo, hi}] {
			return nil
		}
		starts = starts[:0]
		for at := lo; at <= hi; at = end + 1 {
			if evaluations++; evaluations > maxProofBuckets {
				return finer()
			}
			starts = append(starts, at)
			_, end = grain.Bucket(at)
		}
		if evaluate == nil {
			evaluate = eval.Compiler{Env: f.env}.Values(eval.Layout{id}, []*plan.Expr{e})()
		}
		values, err := evaluate(&eval.Frame{Len: len(starts), Columns: []*column.Vector{column.OfInts(w.Type.Type, starts)}}, nil)
		if err != nil {
			return finer() // the table may not have the time that fails
		}
		for i := range starts {
			if column.Compare(values[0].Value(i), values[0].Value(0)) != 0 {
				return finer()
			}
		}
		proven[[2]int64{lo, hi}] = true
		return nil
	})
}
