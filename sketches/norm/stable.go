package norm

import (
	"bytes"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/sketchsql/sketchsql/sketches"
	"github.com/sketchsql/sketchsql/sketches/internal/grid"
	"github.com/sketchsql/sketchsql/sketches/internal/linear"
	"github.com/sketchsql/sketchsql/sketches/internal/rowhash"
	"github.com/sketchsql/sketchsql/sketches/internal/tally"
	"github.com/sketchsql/sketchsql/sketches/internal/wire"
)

var stableFamily = linear.Family{
	Kind: wire.Stable,
	Size: func(p linear.Params) (float64, error) {
		if !(p.P >= MinP && p.P <= 2) {
			return 0, fmt.Errorf("%w: p is %g, and must be 0, or from %g to 2", sketches.ErrOption, p.P, MinP)
		}
		return 8 * counterCount(p) * float64(counterWords(p.P)), p.CheckAccuracy()
	},
	New: func(p linear.Params) linear.Body { return newProjections(p) },
	Read: func(r *wire.Reader, p linear.Params) linear.Body {
		if float64(r.Len()) < 2*counterCount(p) {
			r.Failf("it claims %g counters in %d bytes", counterCount(p), r.Len())
			return nil
		}
		b := newProjections(p)
		for i := range b.count {
			b.counter(i).read(r)
		}
		return b
	},
	ExactKeys: linear.ExactKeys,
	Buffer:    linear.HeavyBuffer,
}

// team is the number of counters whose variates come from one hash.
const team = 64 / drawBits

// density is a lower bound on the chance that a variate's size lies from the median
// to 1 + epsilon times it, and on that for 1 - epsilon.
func density(p, epsilon float64) float64 {
	return min(0.31*p, 0.2+0.11*p) * math.Log1p(min(epsilon, 0.4))
}

// counterCount is enough that the share of counters on either side of a bound stays
// within density of a half. It is an odd number of teams.
func counterCount(p linear.Params) float64 {
	root := max(linear.Deviations(p.Delta), 1) / (2 * density(p.P, p.Epsilon))
	return team * (2*math.Ceil((root*root/team-1)/2) + 1)
}

// counterWords leaves room for the norm of 2^40 keys with 64-bit totals. A counter
// that wraps all the same is far above the median, and stays there.
func counterWords(p float64) int { return int(math.Ceil((84 + 40/p) / 64)) }

// projections is the body for p above 0.
type projections struct {
	p            float64
	hash         rowhash.Scrambler
	count, words int
	counters     []uint64
}

func newProjections(p linear.Params) *projections {
	b := &projections{p: p.P, hash: rowhash.NewScrambler(p.Seed, 0), count: int(counterCount(p)), words: counterWords(p.P)}
	b.counters = make([]uint64, b.count*b.words)
	return b
}

func (b *projections) counter(i int) wide { return b.counters[i*b.words : (i+1)*b.words] }

// runLength is the most updates that are projected at once.
const runLength = 512

// update is a hashed key with a weight.
type update struct {
	hash   uint64
	weight int64
}

func (b *projections) Add(keys []uint64, weights []int64) {
	b.AddUntil(keys, weights, func() bool { return false })
}

// AddUntil takes the keys in runs whose quick variates sum within 64 bits.
func (b *projections) AddUntil(keys []uint64, weights []int64, stop func() bool) {
	const heaviest = 1 << 32
	v, run, mass := variatesOf(b.p), make([]update, 0, runLength), uint64(0)
	for i, key := range keys {
		u := update{b.hash.Of(key), tally.WeightAt(weights, i)}
		size := grid.Magnitude(u.weight)
		if size > heaviest {
			b.project(v, []update{{u.hash, 1}}, u.weight, stop)
			continue
		}
		if len(run) == cap(run) || mass+size > heaviest {
			b.project(v, run, 1, stop)
			run, mass = run[:0], 0
		}
		run, mass = append(run, u), mass+size
	}
	b.project(v, run, 1, stop)
}

// draws returns the bits of one team's variates for a key. The salt is the team's.
func draws(hash, salt uint64) uint64 {
	hi, lo := bits.Mul64(hash^salt, bits.RotateLeft64(hash, 32)+salt)
	return hi ^ lo
}

// project adds factor times the updates to every counter.
func (b *projections) project(v *variates, run []update, factor int64, stop func() bool) {
	const stopEvery = 256 * team // a small p has a million counters
	salts := rowhash.NewSource(0, 0)
	var marks [runLength]byte
	for first := 0; first < b.count; first += team {
		if first%stopEvery == 0 && stop() {
			return
		}
		salt := salts.Next()
		sums := v.sumQuick(&marks, run, salt)
		for i := 0; ; i++ {
			skipped := bytes.IndexByte(marks[i:len(run)], 1)
			if skipped < 0 {
				break
			}
			i += skipped
			all := draws(run[i].hash, salt)
			for j := range sums {
				if draw := all >> (j * drawBits); v.quick[draw%(1<<drawBits)] == 1 {
					size := v.draw(draw, rowhash.Mix(all+uint64(j)))
					b.counter(first+j).addProduct(int64(size.mantissa), run[i].weight*factor, size.shift)
					sums[j] -= run[i].weight // the mark was summed as a variate
				}
			}
		}
		for j, sum := range sums {
			b.counter(first+j).addProduct(sum, factor, 0)
		}
	}
}

// sumPortable sums one team's quick variates, and marks the updates that need more.
func (v *variates) sumPortable(marks *[runLength]byte, run []update, salt uint64) [team]int64 {
	const mask = 1<<drawBits - 1
	var s0, s1, s2, s3, s4 int64
	for i, u := range run[:min(len(run), runLength)] {
		all := draws(u.hash, salt)
		x := int64(v.quick[all&mask])
		mark := x
		s0 += x * u.weight
		x = int64(v.quick[all>>drawBits&mask])
		s1, mark = s1+x*u.weight, mark|x
		x = int64(v.quick[all>>(2*drawBits)&mask])
		s2, mark = s2+x*u.weight, mark|x
		x = int64(v.quick[all>>(3*drawBits)&mask])
		s3, mark = s3+x*u.weight, mark|x
		x = int64(v.quick[all>>(4*drawBits)&mask])
		s4, mark = s4+x*u.weight, mark|x
		marks[i] = byte(mark & 1)
	}
	return [team]int64{s0, s1, s2, s3, s4}
}

func (b *projections) Combine(other linear.Body, sign int64) {
	for i := range b.count {
		b.counter(i).add(other.(*projections).counter(i), sign)
	}
}

func (b *projections) Write(w *wire.Writer) {
	for i := range b.count {
		b.counter(i).write(w)
	}
}

func (b *projections) Size() int { return 8 * len(b.counters) }

func (b *projections) norm() float64 {
	sizes := make([]float64, b.count)
	for i := range sizes {
		sizes[i] = b.counter(i).size()
	}
	slices.Sort(sizes)
	return sizes[b.count/2] / unit
}
