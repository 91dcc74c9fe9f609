package family

import (
	"github.com/sketchsql/sketchsql/sketches/norm"
	"github.com/sketchsql/sketchsql/udf/internal/entry"
	"github.com/sketchsql/sketchsql/udf/internal/feed"
	"github.com/sketchsql/sketchsql/udf/internal/option"
)

var stableNormFamily, zeroNormFamily = newNormFamily(13, "stable"), newNormFamily(14, "levels")

func newNormFamily(id uint8, method string) *entry.Family[*norm.Sketch] {
	family := linearFamily(entry.Kind{ID: id, Name: "norm", Method: method, Form: feed.Words}, func(s *norm.Sketch) map[string]float64 {
		o := s.Options()
		return map[string]float64{"p": o.P, "epsilon": o.Epsilon, "delta": o.Delta}
	}, readReal("SKETCH_NORM", (*norm.Sketch).Norm))
	family.StopWhen = (*norm.Sketch).StopWhen
	return family
}

func init() {
	entry.AddFamily(stableNormFamily)
	entry.AddFamily(zeroNormFamily)
	entry.AddAggregate(entry.Aggregate{
		Name: "APPROX_NORM", Params: []entry.Param{entry.X, {Name: "p", Role: entry.Setting, Range: option.Range{Max: 2}}, entry.W},
		Reader: "SKETCH_NORM", Default: "stable",
		Help: "The p-norm of the items' totals, for p from 0.05 to 2: with p = 1, the sum of their sizes. " +
			"p = 0 counts the items whose total is not zero. A negative weight deletes, and totals may be negative. " +
			"Below p = 1, time and size grow as 1/p^2.",
		Example: "SELECT APPROX_NORM(user_id, 1, w) FROM visits",
	})
	entry.AddMethod(entry.Method{
		Aggregate: "APPROX_NORM", Name: "stable", Options: accuracyOptions(0.1),
		Guarantee: "within 10%", Size: "30 KiB for p = 1; up to 1 MiB for p = 0",
		Plan: func(c *entry.Config) (entry.Plan, error) {
			family := stableNormFamily
			if c.Float("p") == 0 {
				family = zeroNormFamily
			}
			return family.CountedPlan(copiesOf(norm.New(norm.Options{
				P: c.Float("p"), Epsilon: c.Float("epsilon"), Delta: c.Float("delta"), Seed: c.Seed, NoExact: c.NoExact(),
			})), nil)
		},
	})
}
