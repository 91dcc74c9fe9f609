// Package entry is the table of SQL functions, and what an entry in it gives.
//
// An entry is one file of package family whose init function registers:
//
//   - a Family, which says how one kind of sketch adds, merges, is stored and
//     answers readers;
//   - an Aggregate for each SQL function that it introduces. The _STATE twin,
//     the checks of arguments and the reference follow from that;
//   - a Method, which lets an aggregate, its own or another's, use the family.
//
// Entries refer to aggregates and readers by name, so their order is free.
package entry

import (
	"cmp"

	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/udf/internal/feed"
)

// Kind is what is known of a family without its Go type.
type Kind struct {
	// ID is stored in states. It is the number of the sketch's wire kind.
	ID uint8
	// Name and Method are shown by SKETCH_INFO and in errors: "distinct", "hll".
	Name, Method string
	// Form is how the sketch takes values.
	Form feed.Form
	// Sums means that rows of one value may arrive as one row with the sum of
	// their weights, even where the aggregate takes no weight. A sketch of a set
	// can say so too, and ignore the weights.
	Sums bool
	// Linear means that weights may be negative, and that building or merging
	// never fails because a total is. Other sketches never see a negative weight.
	Linear bool
	// OrderFree means that, over inserts, neither the state's bytes nor its
	// answers depend on the order of rows and merges.
	OrderFree bool
	// Hint names a parameter that only helps to choose the others, so that states
	// which differ in it alone give the same answers.
	Hint string
}

// Family is a kind of sketch, of pointer type S.
type Family[S comparable] struct {
	Kind

	Add func(s S, b *feed.Batch) error
	// Settle, if set, completes buffered updates. It is called after Add and
	// before anything else.
	Settle func(s S) error
	// Size returns the memory held, in constant time.
	Size func(s S) int

	// Merge adds src to dst. It only reads src, and keeps nothing of it. Merge,
	// Encode, Decode and Info are nil for a sketch that has no state.
	Merge  func(dst, src S) error
	Encode func(s S, dst []byte) ([]byte, error)
	// Decode keeps nothing of data.
	Decode func(data []byte) (S, error)
	Info   func(s S) Info

	// Reads are the readers that the sketch answers. SKETCH_LOWER and
	// SKETCH_UPPER use the first with bounds that takes their arguments.
	Reads []Read[S]

	// The rest are optional.

	// StopWhen is for a sketch whose calls can take long. They end early once stop returns true.
	StopWhen func(s S, stop func() bool)
	// MergeEncoded is Merge of Decode, done faster.
	MergeEncoded func(dst S, data []byte) error
	// Subtract and Intersect change dst as Merge does.
	Subtract, Intersect func(dst, src S) error
	Jaccard, JoinSize   func(a, b S) (float64, error)
	// Rekey returns a copy with every key changed by a function that keeps their
	// order. It lets states of different numeric types merge, as DOUBLE.
	Rekey func(s S, change func(uint64) uint64) S
}

// Read is a family's answer to the reader of that name. It must not change
// what the sketch would go on to hold.
type Read[S comparable] struct {
	Reader string
	Answer func(s S, q *Query) (Answer, error)
}

// Info is a family's part of SKETCH_INFO.
type Info struct {
	Parameters map[string]float64
	// Total is the total weight, if HasTotal.
	Total    int64
	HasTotal bool
	Exact    bool
}

// Plan is a family with the parameters of one call.
type Plan struct {
	Kind Kind
	// Empty returns a sketch of no rows.
	Empty func() Sketch
	// Groups returns accumulators. An entry may replace it with its own.
	Groups func(job *Job) agg.Groups
}

// Job is what accumulators need of a bound aggregate.
type Job struct {
	Spec feed.Spec
	// State means that the result is the state rather than an answer.
	State bool
	// Finish makes the result of a group from its sketch.
	Finish func(Sketch) (column.Value, error)
	Watch
}

// Watch lets a caller end long work. The zero value never does.
type Watch struct {
	// Check, if set, returns an error when the work must end.
	Check func() error
	err   error
}

// Stopped asks Check, unless that has failed before.
func (w *Watch) Stopped() bool {
	if w.err == nil && w.Check != nil {
		w.err = w.Check()
	}
	return w.err != nil
}

// Or returns the error that stopped the work, or else err.
func (w *Watch) Or(err error) error { return cmp.Or(w.err, err) }

// Over has a sketch whose calls can take long ask the watch during them.
func (w *Watch) Over(s Sketch) {
	if s != nil && w.Check != nil {
		s.stopWhen(w.Stopped)
	}
}

// Plan returns the plan whose sketches come from create. It calls create once
// to check the parameters, and later calls must succeed too. An empty sketch's
// bytes must hold every parameter, for they identify the state to views.
func (f *Family[S]) Plan(create func() (S, error)) (Plan, error) {
	if _, err := create(); err != nil {
		return Plan{}, err
	}
	empty := func() S {
		s, _ := create()
		return s
	}
	return Plan{
		Kind:   f.Kind,
		Empty:  func() Sketch { return f.Wrap(empty()) },
		Groups: func(job *Job) agg.Groups { return newGroups(f, empty, job) },
	}, nil
}
