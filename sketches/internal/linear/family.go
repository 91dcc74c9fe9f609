// Package linear is what the linear sketches share: the total weight, the exact
// phase, the buffer that sums equal keys, merging, and the frame of their bytes.
// A family supplies only its Body.
package linear

import (
	"fmt"
	"math/bits"

	"github.com/sketchsql/sketchsql/sketches"
	"github.com/sketchsql/sketchsql/sketches/internal/wire"
)

// ExactKeys is the usual size of the exact phase.
const ExactKeys = 1000

// HeavyBuffer is the Buffer of a family whose update touches many counters.
const HeavyBuffer = 1 << 15

// spareKeys makes the usual exact phase up to a power of two.
const spareKeys = 24

// MinDelta is the least chance of failure that a sketch can be sized for.
const MinDelta = 1e-12

// Params size a sketch. Those that a family does not use are zero. Raising
// Epsilon or Delta, or lowering K, must give a body that the finer one folds into.
type Params struct {
	Epsilon, Delta float64
	P              float64
	K              int
	Seed           uint64
	NoExact        bool
}

// Body is the part of a sketch that is a linear function of the totals.
type Body interface {
	// Add adds weights[i], or 1 if weights is nil, to keys[i].
	Add(keys []uint64, weights []int64)
	// Combine adds sign (1 or -1) times other, which is of the same family and at
	// least as fine. It only reads other.
	Combine(other Body, sign int64)
	Write(w *wire.Writer)
	Size() int
}

// Checked is a Body whose counters can overflow.
type Checked interface{ Overflowed() bool }

// Strict is a Body whose answers assume that no total is below zero.
type Strict interface{ HasNegative() bool }

// Family describes one kind of linear sketch.
type Family struct {
	Kind wire.Kind
	// Size checks the parameters, and returns the bytes of a full body.
	Size func(Params) (float64, error)
	New  func(Params) Body
	// Read decodes what Body.Write wrote. It must check that the bytes can back an
	// allocation before making it.
	Read func(*wire.Reader, Params) Body
	// ExactKeys is the most keys that stay exact.
	ExactKeys int
	// Buffer is how many distinct keys to sum before the body sees them. At zero,
	// batches go straight to the body.
	Buffer int
	// Strict says that the body is Strict.
	Strict bool
}

// config is a family with checked parameters. Sketches share it.
type config struct {
	*Family
	Params
	exact int         // the most keys that are answered from the table
	hold  int         // the most keys in the table before a body is worth its memory
	stop  func() bool // see StopWhen
}

func configure(f *Family, p Params) (*config, error) {
	size, err := f.Size(p)
	if err != nil {
		return nil, err
	}
	if size > sketches.MaxBytes {
		return nil, fmt.Errorf("%w: %v needs %.3g MiB, and the limit is %d MiB: %s",
			sketches.ErrTooLarge, f.Kind, size/(1<<20), sketches.MaxBytes>>20, p.remedy())
	}
	// A table with its index takes about 64 bytes a key over its life. The keys past
	// the exact ones pay for looking, at the limit, for totals that have cancelled.
	cheap := 1 << bits.Len(uint(min(size/64, 1<<15))) / 2
	c := &config{Family: f, Params: p, hold: max(f.ExactKeys+max(spareKeys, f.ExactKeys/42), f.Buffer, cheap)}
	if !p.NoExact {
		c.exact = f.ExactKeys
	}
	return c, nil
}

func (p Params) remedy() string {
	switch {
	case p.K == 0:
		return "raise epsilon"
	case p.Epsilon == 0:
		return "lower k"
	}
	return "raise epsilon or lower k"
}

// CheckDelta returns an error unless Delta is in range.
func (p Params) CheckDelta() error {
	if !(p.Delta >= MinDelta && p.Delta < 1) {
		return fmt.Errorf("%w: delta is %g, and must be at least %g and below 1", sketches.ErrOption, p.Delta, MinDelta)
	}
	return nil
}

// CheckAccuracy returns an error unless Epsilon and Delta are in range.
func (p Params) CheckAccuracy() error {
	if !(p.Epsilon > 0 && p.Epsilon < 1) {
		return fmt.Errorf("%w: epsilon is %g, and must be above 0 and below 1", sketches.ErrOption, p.Epsilon)
	}
	return p.CheckDelta()
}

// CheckK returns an error unless K is from 1 to most.
func (p Params) CheckK(most int) error {
	if p.K < 1 || p.K > most {
		return fmt.Errorf("%w: k is %d, and must be from 1 to %d", sketches.ErrOption, p.K, most)
	}
	return nil
}

// meet returns the finest parameters that both sketches can be brought to.
func meet(a, b Params) (Params, error) {
	switch {
	case a.Seed != b.Seed:
		return a, fmt.Errorf("%w: the seeds differ, %d and %d", sketches.ErrIncompatible, a.Seed, b.Seed)
	case a.P != b.P:
		return a, fmt.Errorf("%w: p differs, %g and %g", sketches.ErrIncompatible, a.P, b.P)
	}
	a.Epsilon, a.Delta = max(a.Epsilon, b.Epsilon), max(a.Delta, b.Delta)
	a.K, a.NoExact = min(a.K, b.K), a.NoExact || b.NoExact
	return a, nil
}
