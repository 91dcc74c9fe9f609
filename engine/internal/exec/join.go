package exec

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/exec/lookup"
	"github.com/sketchsql/sketchsql/engine/internal/exec/store"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
)

// joinRows is the fewest rows that get a lane when they are hashed, and loopRows when each meets every row.
const joinRows, loopRows = 1 << 15, 256

// join is a compiled Join. One side is held in memory, and the other probes it.
type join struct {
	*compiler
	node  *plan.Join
	probe *operator
	build *holding

	// The keys are the equalities between the sides: those of On, and then those of Test.
	keys      []lookup.Key
	probeKeys []*plan.Expr
	onKeys    int
	keyValues func() eval.Evaluator
	// rest is the other conditions of both, and nil if there are none.
	rest *condition
	// doubt selects the pairs that meet On, and for which Test is NULL. testIsKeys says that Test is nothing but keys.
	doubt      *condition
	testIsKeys bool

	out   sides
	flags bool
}

// sides is some columns of the two sides, by their places in the probing frames and in the held table.
type sides struct {
	columns      []plan.Column
	probe, build []int
}

// condition is a test of pairs of rows.
type condition struct {
	sides
	selector func() eval.Selector
}

func (c *compiler) join(n *plan.Join, need plan.Set) *operator {
	probed, held := n.Left, n.Right
	if n.BuildLeft {
		probed, held = held, probed
	}
	j := &join{compiler: c, node: n, flags: need.Has(n.Flag.ID)}
	heldColumns := plan.SetOf(held.Columns()...)
	var buildKeys []*plan.Expr
	split := func(conditions []*plan.Expr) (rest []*plan.Expr) {
		for _, e := range conditions {
			if probe, build, ok := equated(e, heldColumns); ok {
				j.probeKeys, buildKeys = append(j.probeKeys, probe), append(buildKeys, build)
				j.keys = append(j.keys, lookup.Key{Equality: equality(build.Type), NullsEqual: e.Op() == fn.NullSafeEqual})
			} else {
				rest = append(rest, e)
			}
		}
		return rest
	}
	onRest := split(n.On)
	rest, tested := onRest, onRest
	if j.onKeys = len(j.keys); n.Test != nil {
		testRest := split(plan.Conjuncts(n.Test))
		rest, tested, j.testIsKeys = slices.Concat(onRest, testRest), append(slices.Clip(onRest), n.Test), len(testRest) == 0
	}
	shown := need
	if !n.GivesRight() {
		if shown = need.Without(heldColumns); n.BuildLeft {
			shown = need.Intersect(heldColumns)
		}
	}
	read := shown.Union(plan.Reads(tested...))
	j.build = c.hold(n, held, read.Intersect(heldColumns), buildKeys)
	j.probe = c.compile(probed, read.Union(plan.Reads(j.probeKeys...)).Without(heldColumns)).paced(j.probeKeys)
	j.keyValues, j.out = c.eval.Values(eval.LayoutOf(j.probe.columns), j.probeKeys), j.sides(shown)
	if len(rest) > 0 {
		j.rest = j.condition(rest, nil)
	}
	if n.Test != nil {
		j.doubt = j.condition(onRest, n.Test)
	}
	columns := j.out.columns
	if j.flags {
		columns = append(slices.Clip(columns), n.Flag)
	}
	return &operator{columns, j.run}
}

// equated splits an equality between the two sides of a join.
func equated(e *plan.Expr, held plan.Set) (probe, build *plan.Expr, ok bool) {
	if e.Op() != fn.Equal && e.Op() != fn.NullSafeEqual || e.Volatile() {
		return nil, nil, false
	}
	if probe, build = e.Args[0], e.Args[1]; probe.Reads.Meets(held) {
		probe, build = build, probe
	}
	return probe, build, !probe.Reads.Meets(held) && build.Reads.Within(held) && probe.Type.Kind == build.Type.Kind
}

func (j *join) sides(columns plan.Set) sides {
	probe, build := among(j.probe.columns, columns), among(j.build.columns, columns)
	return sides{slices.Concat(probe, build), slots(j.probe.columns, probe), slots(j.build.columns, build)}
}

// condition selects the pairs for which every one of conditions is true, and unknown, if set, is NULL.
func (j *join) condition(conditions []*plan.Expr, unknown *plan.Expr) *condition {
	if unknown != nil {
		isNull, err := plan.Call(j.Env, "isnull", unknown)
		if err != nil {
			panic(err) // it takes any type
		}
		conditions = append(slices.Clip(conditions), isNull)
	}
	s := j.sides(plan.Reads(conditions...))
	return &condition{s, j.eval.Filter(eval.LayoutOf(s.columns), conditions)}
}

// held is the side in memory, for one run.
type held struct {
	*join
	rows  *store.Table
	table *lookup.Table
	// matched has a bit for each row that has met a partner, if those without one are wanted.
	matched []atomic.Uint32
	// nulls tells which rows have NULL in a key of Test, and is nil if none has.
	nulls []uint32
	// everyRow and nullRows find rows by the keys of On alone.
	everyRow, nullRows func() (*lookup.Table, error)
}

func (j *join) run(out pipe) error {
	lease := j.lease(j.node)
	defer lease.Release()
	kind, h := j.node.Kind, &held{join: j}
	var buildBounds []bound
	if kind == plan.Inner || j.node.BuildLeft {
		buildBounds = across(out.bounds, j.build.columns)
	}
	var err error
	if h.rows, err = j.build.load(lease, buildBounds); err != nil {
		return err
	}
	if err := j.Profile.spend(j.node, func() error { return h.index(lease) }); err != nil {
		return err
	}
	// These kinds have no use for a probing row without a partner.
	picky := kind == plan.Inner || kind == plan.Semi || j.node.BuildLeft
	if !picky || h.table.Len() > 0 {
		below := out.before(h.stage).heavy(joinRows)
		if len(j.keys) == 0 && h.rows.Len > 1 {
			below = below.heavy(max(loopRows, joinRows/h.rows.Len))
		}
		if kind != plan.Full && !j.node.BuildLeft {
			below.bounds = across(out.bounds, j.probe.columns)
		}
		if picky && !j.Plain {
			below.bounds = append(below.bounds, h.bounds()...)
		}
		if j.node.BuildLeft && kind != plan.Left {
			below.stage, below.sink = h.stage, &gather{j.compiler, j.node, agg.Traits{OrderFree: true}, nothing{}, func() collector { return nothing{} }}
		}
		if err := j.probe.run(below); err != nil {
			return err
		}
	}
	if h.matched == nil {
		return nil
	}
	return out.feed(j.Profile.source(j.node, h.leftOver()))
}

func (h *held) index(lease *budget.Lease) error {
	vectors, err := h.rows.Wholes(h.build.at)
	if err != nil {
		return err
	}
	build := func(keys int, only []uint32) (*lookup.Table, error) {
		// Building takes up to a word for each key and row, which is then garbage.
		if err := h.Env.Memory.Fits(int64(h.rows.Len) * int64(8*min(keys, 3))); err != nil {
			return nil, err
		}
		t, err := lookup.Build(h.keys[:keys], vectors[:keys], h.rows.Len, only)
		if err != nil {
			return nil, err
		}
		return t, lease.Reserve(t.Bytes())
	}
	if h.node.BuildLeft || h.node.Kind == plan.Full {
		h.matched = make([]atomic.Uint32, (h.rows.Len+31)/32)
	}
	if h.doubt != nil {
		h.nulls = withNull(vectors[h.onKeys:], nil)
		h.everyRow = sync.OnceValues(func() (*lookup.Table, error) { return build(h.onKeys, nil) })
		h.nullRows = sync.OnceValues(func() (*lookup.Table, error) { return build(h.onKeys, h.nulls) })
	}
	h.table, err = build(len(h.keys), nil)
	return err
}

// withNull appends the rows in which any of vectors is NULL.
func withNull(vectors []*column.Vector, rows []uint32) []uint32 {
	vectors = slices.DeleteFunc(slices.Clone(vectors), func(v *column.Vector) bool { return v.Valid == nil })
	for i := 0; len(vectors) > 0 && i < vectors[0].Len; i++ {
		if slices.ContainsFunc(vectors, func(v *column.Vector) bool { return v.IsNull(i) }) {
			rows = append(rows, uint32(i))
		}
	}
	return rows
}

// bounds tells the probing side which of its keys can match.
func (h *held) bounds() (bounds []bound) {
	for i, key := range h.probeKeys {
		if key.Form != plan.ColumnForm {
			continue
		}
		b := bound{column: key.Column.ID}
		if lo, hi, ok := h.table.Range(i); ok && spans(key.Type) {
			b.span = fixedSpan(lo, hi)
		}
		if len(h.keys) == 1 {
			b.keys = h.table
		}
		bounds = append(bounds, b)
	}
	return bounds
}

// leftOver returns the held rows that the join gives once all have been probed for.
func (h *held) leftOver() input {
	wanted, rows := uint32(column.Bit(h.node.Kind == plan.Semi)), []uint32{}
	for i := range h.rows.Len {
		if h.matched[i>>5].Load()>>(i&31)&1 == wanted {
			rows = append(rows, uint32(i))
		}
	}
	in := tableInput(h.rows, h.out.build, rows)
	open := in.open
	in.open = func(l *lane) reader {
		read := open(l)
		return func(x piece, next push) error {
			return read(x, func(f *eval.Frame, _ eval.Rows) error {
				padded := eval.Frame{Len: f.Len}
				for _, c := range h.out.columns[:len(h.out.probe)] {
					padded.Columns = append(padded.Columns, store.Nulls(c.Type.Type, f.Len))
				}
				padded.Columns = append(padded.Columns, f.Columns...)
				return next(&padded, nil)
			})
		}
	}
	return in
}

// nothing is the collector of a pipeline whose work is done by its stages.
type nothing struct{}

func (nothing) push(*eval.Frame, eval.Rows) error { return nil }
func (nothing) flush() error                      { return nil }
func (nothing) cost() int                         { return 0 }
func (nothing) absorb(collector) error            { return nil }
