package udf

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"

	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/udf/internal/entry"
	"github.com/sketchsql/sketchsql/udf/internal/feed"
)

// Aggregate is an aggregate function bound to its arguments. It is immutable,
// and implements agg.Func.
type Aggregate struct {
	function *Function
	inputs   []int
	result   column.Type
	state    bool   // the result is the state
	seed     uint64 // as given
	plan     entry.Plan
	spec     feed.Spec
	question []column.Value // the reader's arguments
}

// Inputs returns the positions of the arguments that accumulators take as
// vectors, in order. The value and the weight are among them even if constant.
func (a *Aggregate) Inputs() []int { return slices.Clone(a.inputs) }

// Result returns the type of the answer.
func (a *Aggregate) Result() column.Type { return a.result }

// isMerge reports whether the aggregate is SKETCH_MERGE, which has no plan.
func (a *Aggregate) isMerge() bool { return a.function.aggregate == nil }

func (a *Aggregate) merges() bool { return a.isMerge() || !a.function.aggregate.NoState }

// Traits returns the shortcuts that the aggregate allows.
func (a *Aggregate) Traits() agg.Traits {
	// With deletions, whether a sketch leaves its exact phase depends on order.
	deletes := a.spec.Deletes && a.spec.Weighted
	return agg.Traits{OrderFree: a.plan.Kind.OrderFree && !deletes, NoMerge: !a.merges()}
}

// New returns accumulators for no groups yet.
func (a *Aggregate) New() agg.Groups {
	if a.isMerge() {
		return a.mergeGroups()
	}
	job := &entry.Job{Spec: a.spec, State: a.state, Finish: a.finish}
	g := namedGroups{a.plan.Groups(job), a.function, &job.Watch}
	if counter, ok := g.Groups.(agg.Counter); ok {
		return namedCounter{g, counter}
	}
	return g
}

// finish makes the result from the sketch of a group.
func (a *Aggregate) finish(sketch entry.Sketch) (column.Value, error) {
	if a.state {
		return encode(&entry.State{Domain: a.spec.Domain, Seed: a.seed, Sketch: sketch})
	}
	if anyNull(a.question) {
		return column.NullValue(a.result), nil
	}
	query := entry.Query{Domain: a.spec.Domain, Seed: a.spec.Seed, Args: a.question}
	answer, err := sketch.Read(a.function.aggregate.Reader, &query)
	return answer.Value(a.result, a.spec.Domain), err
}

func encode(s *entry.State) (column.Value, error) {
	data, err := s.Encode()
	return column.BinaryValue(data), err
}

func anyNull(values []column.Value) bool {
	return slices.ContainsFunc(values, func(v column.Value) bool { return v.Null })
}

// State returns the _STATE twin, over the same inputs, unless the sketch does
// not merge. A twin, and SKETCH_MERGE, is its own.
func (a *Aggregate) State() (agg.Func, bool) {
	if !a.merges() {
		return nil, false
	}
	return a.twin(), true
}

func (a *Aggregate) twin() *Aggregate {
	twin := *a
	twin.state, twin.result = true, entry.Blob
	return &twin
}

// StateKey identifies the family and parameters of the state: aggregates with
// equal keys build equal states from equal inputs. It is empty if State fails.
func (a *Aggregate) StateKey() string {
	switch {
	case a.isMerge():
		return "merge"
	case !a.merges():
		return ""
	}
	empty, err := a.twin().finish(a.plan.Empty())
	if err != nil {
		return ""
	}
	return fmt.Sprintf("%s:%.16x", a.plan.Kind.Method, sha256.Sum256(empty.Bytes))
}

// Accepts reports whether the states of other, over the same inputs, can give
// this aggregate's answer.
func (a *Aggregate) Accepts(other *Aggregate) bool {
	hint := a.plan.Kind.Hint
	if a.state || hint == "" || a.plan.Kind != other.plan.Kind {
		return a.merges() && a.StateKey() == other.StateKey()
	}
	mine, theirs := a.plan.Empty().Info(), other.plan.Empty().Info()
	mine.Parameters[hint] = theirs.Parameters[hint]
	return a.spec.Domain == other.spec.Domain && a.spec.Seed == other.spec.Seed && mine.Exact == theirs.Exact && maps.Equal(mine.Parameters, theirs.Parameters)
}

// FromStates returns an aggregate over one binary input, of states that it
// Accepts, which gives what this one gives for the rows behind them.
func (a *Aggregate) FromStates() agg.Func { return fromStates{a} }

// Negated returns what State does, with the sign of every weight changed, if
// the sketch is linear. Merging such a state takes its rows out of another.
func (a *Aggregate) Negated() (agg.Func, bool) {
	if !a.plan.Kind.Linear {
		return nil, false
	}
	negated := a.twin()
	negated.spec.Negate = true
	return negated, true
}

// namedGroups adds the function's name to errors.
type namedGroups struct {
	agg.Groups
	function *Function
	watch    *entry.Watch
}

// Watch implements agg.Watched.
func (g namedGroups) Watch(check func() error) { g.watch.Check = check }

// named returns the error that stopped the work as it is.
func (g namedGroups) named(err error) error { return g.watch.Or(g.function.named(err)) }

// namedCounter is namedGroups of accumulators that are a Counter.
type namedCounter struct {
	namedGroups
	agg.Counter
}

func (g namedGroups) unnamed() agg.Groups { return g.Groups }

func (g namedGroups) Add(rows int, groups []uint32, inputs []*column.Vector) error {
	return g.named(g.Groups.Add(rows, groups, inputs))
}

func (g namedGroups) Flush() error { return g.named(g.Groups.Flush()) }

func (g namedGroups) Merge(other agg.Groups, from, to []uint32) error {
	return g.named(g.Groups.Merge(other.(interface{ unnamed() agg.Groups }).unnamed(), from, to))
}

func (g namedGroups) Result(group uint32) (column.Value, error) {
	v, err := g.Groups.Result(group)
	return v, g.named(err)
}
