// Package norm estimates the p-norm of the totals of a stream with deletions, for
// p up to 2: the pth root of the sum of |total|^p. For p = 0 it estimates the
// number of keys whose total is not zero.
//
// # Guarantee
//
// With probability 1 - Delta the estimate is within Epsilon times the truth, as far
// as the hash is random. Up to 1,000 distinct keys are counted exactly.
//
// For p above 0 this is Indyk's sketch. Every counter is the sum of all totals,
// each times a p-stable variate (Cauchy for p = 1) that is derived from the key.
// Such a sum is distributed as the norm times one variate, so the median size of
// the counters measures the norm. Variates are integers and counters are wide, so
// deletions cancel exactly. There are 1,905 counters for p = 1 by default, and
// below that their number, and the cost of an update, grow as 1/p^2.
//
// For p = 0 a key falls in level j with probability 2^-(j+1), and there in one cell,
// which holds a fingerprint of its totals. The share of cells that are not zero
// tells the keys in a level, and the levels that are not too full are scaled up.
// Among a handful of keys two may share a cell, so Upper allows for a few more.
//
// # Deletions
//
// The sketch is linear: a negative weight deletes, sketches add and subtract, and
// totals may be negative.
//
// # Bytes
//
// They are laid out as package countmin shows, with 8 bytes for a p above 0 after
// delta. In the place of the counters:
//
//	p > 0  for each counter, a count of 64-bit words and those as zigzag varints,
//	       low word first, without the words that only repeat the sign
//	p = 0  a varint with a bit for each level in use, then those levels' cells in
//	       runs of 8: a byte that marks those not zero, and 8 bytes for each
package norm

import (
	"cmp"
	"math"

	"github.com/sketchsql/sketchsql/sketches"
	"github.com/sketchsql/sketchsql/sketches/internal/grid"
	"github.com/sketchsql/sketchsql/sketches/internal/linear"
)

// MinP is the least P above 0. Below it a norm soon passes the range of float64.
const MinP = 0.05

// Options size a sketch. A field left zero, other than P, takes its default.
type Options struct {
	P       float64 // 0, or from MinP to 2
	Epsilon float64 // the relative error; 0.1
	Delta   float64 // the chance of a larger error; sketches.DefaultDelta
	Seed    uint64  // sketches.DefaultSeed
	NoExact bool    // turns off the exact phase
}

type core = linear.Core

// Sketch measures the totals of 64-bit keys. Besides the methods listed here it has
// those of sketches.Linear. Make one with New or UnmarshalBinary.
type Sketch struct{ core }

// New returns an empty sketch.
func New(o Options) (*Sketch, error) {
	family := &stableFamily
	if o.P == 0 {
		family = &supportFamily
	}
	c, err := linear.New(family, linear.Params{
		P: o.P, Epsilon: cmp.Or(o.Epsilon, 0.1), Delta: cmp.Or(o.Delta, sketches.DefaultDelta), Seed: o.Seed, NoExact: o.NoExact,
	})
	return linear.Made(&Sketch{c}, err)
}

// StopWhen makes the long calls of the sketch ask stop now and then, and end early once it returns
// true. The sketch is then of no use.
func (s *Sketch) StopWhen(stop func() bool) { linear.StopWhen(&s.core, stop) }

// Options returns the options in force.
func (s *Sketch) Options() Options {
	p := linear.ParamsOf(&s.core)
	return Options{P: p.P, Epsilon: p.Epsilon, Delta: p.Delta, Seed: p.Seed, NoExact: p.NoExact}
}

// Norm estimates the norm of the totals.
func (s *Sketch) Norm() sketches.Estimate[float64] {
	o := s.Options()
	table, body := linear.View(&s.core)
	switch body := body.(type) {
	case *projections:
		return linear.Relative(body.norm(), o.Epsilon)
	case *support:
		e := linear.Relative(body.keys(), o.Epsilon)
		if e.Value > 0 {
			e.Upper += float64(grid.MinRows(0.01, o.Delta))
		}
		return e
	}
	if o.P == 0 {
		return sketches.Exact(float64(table.Len()))
	}
	var sum float64
	for _, total := range table.Totals() {
		sum += math.Pow(math.Abs(float64(total)), o.P)
	}
	return sketches.Exact(math.Pow(sum, 1/o.P))
}

// Merge adds other's totals to s, which takes the lower precision of the two.
// P and the seeds must be equal.
func (s *Sketch) Merge(other *Sketch) error { return linear.Combine(&s.core, &other.core, 1) }

// Subtract is Merge with other's totals negated.
func (s *Sketch) Subtract(other *Sketch) error { return linear.Combine(&s.core, &other.core, -1) }

// UnmarshalBinary replaces s with the sketch that MarshalBinary wrote.
func (s *Sketch) UnmarshalBinary(data []byte) error {
	return linear.Decode(&s.core, &stableFamily, data, &supportFamily)
}
