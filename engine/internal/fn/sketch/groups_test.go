package sketch

import (
	"errors"
	"testing"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
)

func TestALongResultCanBeStopped(t *testing.T) {
	f, _ := fn.Lookup("approx_kcenter")
	bound, err := f.Aggregate(nil, fn.AggregateCall{Args: []fn.Arg{
		{Type: types.BigInt, Const: new(column.IntValue(1000))}, {Type: types.BigInt}, {Type: types.LongText, Const: new(column.TextValue("method=greedy"))},
	}})
	if err != nil {
		t.Fatal(err)
	}
	points := make([]int64, 100_000)
	for i := range points {
		points[i] = int64(i)
	}
	var stop error
	groups := bound.Func.New()
	groups.(agg.Watched).Watch(func() error { return stop })
	groups.Grow(1)
	if err := errors.Join(groups.Add(len(points), nil, []*column.Vector{column.OfInts(types.BigInt.Type, points)}), groups.Flush()); err != nil {
		t.Fatal(err)
	}
	stop = errors.New("killed")
	if _, err := groups.Result(0); !errors.Is(err, stop) {
		t.Errorf("the result came with %v", err)
	}
}
