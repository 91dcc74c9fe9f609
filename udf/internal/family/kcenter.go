package family

import (
	"encoding/json"
	"fmt"

	"github.com/sketchsql/sketchsql/sketches"
	"github.com/sketchsql/sketchsql/sketches/kcenter"
	"github.com/sketchsql/sketchsql/udf/internal/entry"
	"github.com/sketchsql/sketchsql/udf/internal/feed"
	"github.com/sketchsql/sketchsql/udf/internal/option"
)

func kcenterFamily(id uint8, method kcenter.Method) *entry.Family[*kcenter.Sketch] {
	return &entry.Family[*kcenter.Sketch]{
		Kind:     entry.Kind{ID: id, Name: "k-center", Method: method.String(), Form: feed.Points},
		Add:      func(s *kcenter.Sketch, b *feed.Batch) error { return s.AddBatch(b.Points) },
		Size:     (*kcenter.Sketch).Size,
		Merge:    (*kcenter.Sketch).Merge,
		StopWhen: (*kcenter.Sketch).StopWhen,
		Encode:   (*kcenter.Sketch).AppendBinary,
		Decode: func(data []byte) (*kcenter.Sketch, error) {
			s, err := unmarshal[kcenter.Sketch](data)
			if err == nil && s.Options().Method != method {
				err = fmt.Errorf("%w: it names two methods", sketches.ErrCorrupt)
			}
			return s, err
		},
		Info: func(s *kcenter.Sketch) entry.Info {
			o, c := s.Options(), s.Centers()
			parameters := map[string]float64{"k": float64(o.K), "dimensions": float64(o.Dimensions), "best_radius_at_least": c.Lower}
			if method == kcenter.Guha {
				parameters["epsilon"] = o.Epsilon
			}
			return entry.Info{Parameters: parameters, Total: s.Total(), HasTotal: true, Exact: c.Lower == c.Radius}
		},
		Reads: []entry.Read[*kcenter.Sketch]{{Reader: "SKETCH_CENTERS", Answer: func(s *kcenter.Sketch, _ *entry.Query) (entry.Answer, error) {
			c := s.Centers()
			text, err := json.Marshal(struct {
				Centers [][]float64 `json:"centers"`
				Radius  float64     `json:"radius"`
			}{append([][]float64{}, c.Centers...), c.Radius})
			return entry.JSON(text), err
		}}},
	}
}

func init() {
	entry.AddAggregate(entry.Aggregate{
		Name: "APPROX_KCENTER", Reader: "SKETCH_CENTERS", Default: "guha",
		Params: []entry.Param{
			{Name: "k", Role: entry.Setting, Range: option.Range{Min: 1, Max: kcenter.MaxK, Whole: true}},
			{Name: "c", Role: entry.Coordinates},
		},
		Help: `At most k of the points, and a Euclidean radius around them that covers every point, as JSON {"centers", "radius"}. ` +
			"For guha and doubling, each level of merging can add the method's factor once more, and a scan on several cores is one level. " +
			"SKETCH_INFO gives a radius that no k centers can beat.",
		Example: "SELECT APPROX_KCENTER(2, ms, user_id) FROM visits",
	})
	epsilon := option.Spec{Name: "epsilon", Range: option.Range{Min: 0.001, Max: 0.5}, Default: 0.1}
	for _, m := range []struct {
		id              uint8
		method          kcenter.Method
		options         []option.Spec
		guarantee, size string
	}{
		{27, kcenter.Guha, []option.Spec{epsilon, entry.Exact}, "radius within 2.45 times the best", "25 × k clusters"},
		{26, kcenter.Doubling, []option.Spec{entry.Exact}, "radius within 8 times the best", "k clusters"},
		{25, kcenter.Greedy, []option.Spec{entry.Exact}, "radius within 2 times the best", "every point"},
	} {
		family := kcenterFamily(m.id, m.method)
		entry.AddFamily(family)
		entry.AddMethod(entry.Method{
			Aggregate: "APPROX_KCENTER", Name: m.method.String(), Options: m.options, Guarantee: m.guarantee, Size: m.size,
			Plan: func(c *entry.Config) (entry.Plan, error) {
				return family.Plan(func() (*kcenter.Sketch, error) {
					return kcenter.New(kcenter.Options{
						K: c.Int("k"), Dimensions: c.Dimensions, Method: m.method, Epsilon: c.Float("epsilon"), NoExact: c.NoExact(),
					})
				})
			},
		})
	}
}
