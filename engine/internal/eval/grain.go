package eval

import (
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/zone"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Grain cuts the values of a column into buckets, in each of which an expression has one value.
type Grain struct {
	Unit int64 // 1 when every value is a bucket of its own
	// modern limits Unit to the years 1970 to 2037.
	modern bool
}

// Bucket returns the first and last values of the bucket of x.
func (g Grain) Bucket(x int64) (first, last int64) {
	first, last, _ = g.numbered(x)
	return first, last
}

// numbered also returns a number that no other bucket of times has.
func (g Grain) numbered(x int64) (first, last, id int64) {
	if id = x / g.Unit; id*g.Unit > x {
		id--
	}
	if first = id * g.Unit; g.modern && (first < fn.ModernFrom || first+g.Unit > fn.ModernTo) {
		return x, x, x + 1<<62
	}
	return first, first + g.Unit - 1, id
}

// GrainOf returns the coarsest grain of a column that it can prove for e. It matches no
// spelling of a bucket: it follows what each function keeps of a time.
func GrainOf(e *plan.Expr, id plan.ID) Grain { return new(grainFinder).of(e, id) }

type grainFinder struct{ known map[grainQuestion]Grain }

type grainQuestion struct {
	e    *plan.Expr
	id   plan.ID
	want int64
}

func (f *grainFinder) of(e *plan.Expr, id plan.ID) Grain {
	if g := f.within(e, id, 1); g.Unit > 1 {
		return g
	}
	return Grain{Unit: 1}
}

// within returns a grain in which e, cut down to a multiple of want, stays the same. A want
// of 1 means all of e, and a Unit of zero means any.
func (f *grainFinder) within(e *plan.Expr, id plan.ID, want int64) (g Grain) {
	switch kind := e.Type.Kind; {
	case !e.Reads.Has(id):
		return g
	case e.Form == plan.ColumnForm && (kind == column.DateTime || kind == column.Timestamp):
		return Grain{Unit: want}
	case e.Form == plan.ColumnForm || e.Volatile():
		return Grain{Unit: 1}
	}
	q := grainQuestion{e, id, want}
	if g, ok := f.known[q]; ok {
		return g
	}
	for i, arg := range e.Args {
		step := int64(1)
		if e.Form == plan.CallForm && e.Scalar.Keeps != nil && arg.Reads.Has(id) {
			step = e.Scalar.Keeps(i, want)
			g.modern = g.modern || step > 1 && e.Scalar.Modern
		}
		inner := f.within(arg, id, step)
		g = Grain{zone.CommonStep(g.Unit, inner.Unit), g.modern || inner.modern}
	}
	if f.known == nil {
		f.known = map[grainQuestion]Grain{}
	}
	f.known[q] = g
	return g
}
