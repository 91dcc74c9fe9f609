// Package kcenter picks K of a stream's points as centres, such that no point is
// far from its nearest centre. Distances are Euclidean.
//
// # Guarantee
//
// Nothing is random. The reported radius always covers every point, and the
// reported lower bound never exceeds the best radius that any K centres have.
// Over one stream the radius is at most this many times the best:
//
//	Greedy     2                     holds every point
//	Doubling   8                     holds K centres
//	Guha       2(1+ε)/(1-ε)          holds K centres for each of ln(1/ε)/ln(1+ε) thresholds
//
// Greedy keeps its factor through merges. For the other two, each level of
// merging adds the factor once more at worst: merging any number of unmerged
// sketches into one gives twice the factor. They hold up to 1,000 points as they
// are, and answer as Greedy does until then. There are no deletions.
//
// # Bytes
//
// The payload, inside the envelope that every sketch has, whose kind is the method:
//
//	k | dimensions | epsilon (8) | no exact phase (1) | total | has covers (1)
//	without covers: count × point
//	with them: lower bound (8), and per cover: has a threshold (1) | its exponent |
//	           count × (centre | low corner | high corner | squared reach (8))
//
// Unmarked numbers are varints. A point is eight bytes for each dimension.
package kcenter

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/sketchsql/sketchsql/sketches"
	"github.com/sketchsql/sketchsql/sketches/internal/option"
)

// Method is an algorithm.
type Method uint8

// The methods.
const (
	Guha     Method = iota // parallel thresholds, after Guha (2009)
	Doubling               // Charikar, Chekuri, Feder and Motwani (1997)
	Greedy                 // farthest point first, after Gonzalez (1985)
)

func (m Method) String() string {
	if m > Greedy {
		return fmt.Sprintf("method %d", uint8(m))
	}
	return [...]string{"guha", "doubling", "greedy"}[m]
}

// The limits. MaxCoordinate keeps squared distances finite.
const (
	MaxK          = 10_000
	MaxDimensions = 4096
	MaxCoordinate = 1e140
)

const exactLimit = 1000

// Options configure a sketch. K and Dimensions have no default.
type Options struct {
	K          int
	Dimensions int
	Method     Method
	Epsilon    float64 // for Guha; default 0.1, and from 0.001 to 0.5
	NoExact    bool    // turns off the exact phase
}

// Sketch summarises points. Make one with New or UnmarshalBinary.
type Sketch struct {
	opts   Options
	total  int64
	points []float64 // every point, until there are covers
	covers []cover
	lower  float64 // the best radius is at least this
	stop   func() bool
}

// StopWhen makes the long calls of the sketch ask stop now and then, and end early once it returns
// true. The sketch is then of no use.
func (s *Sketch) StopWhen(stop func() bool) { s.stop = stop }

// stopped asks whether to stop, if the step in hand takes that many distances and is long enough.
func (s *Sketch) stopped(distances int) bool { return s.stop != nil && distances >= 1<<9 && s.stop() }

// Clustering is the answer.
type Clustering struct {
	Centers [][]float64 // at most K of the points, in lexical order
	Radius  float64     // every point is this close to a centre
	Lower   float64     // no K centres have a smaller radius
}

// New returns an empty sketch.
func New(opts Options) (*Sketch, error) {
	opts.Epsilon = cmp.Or(opts.Epsilon, 0.1)
	if err := cmp.Or(
		option.Between("k", opts.K, 1, MaxK), option.Between("the number of dimensions", opts.Dimensions, 1, MaxDimensions),
		option.Between("epsilon", opts.Epsilon, 0.001, 0.5), option.Between("the method", int(opts.Method), 0, int(Greedy)),
	); err != nil {
		return nil, err
	}
	s := &Sketch{opts: opts}
	if _, covers := s.ladder(); int64(covers)*int64(opts.K)*int64(3*opts.Dimensions+1) > sketches.MaxBytes/8 {
		return nil, fmt.Errorf("%w: k %d in %d dimensions at epsilon %g", sketches.ErrTooLarge, opts.K, opts.Dimensions, opts.Epsilon)
	}
	return s, nil
}

// ladder returns the ratio between neighbouring thresholds, and how many are
// tried at once. Cover i takes the exponents that are i modulo that number.
func (s *Sketch) ladder() (ratio float64, covers int) {
	if s.opts.Method != Guha {
		return 2, 1
	}
	return 1 + s.opts.Epsilon, int(math.Ceil(-math.Log(s.opts.Epsilon) / math.Log1p(s.opts.Epsilon)))
}

// Options returns the options in force.
func (s *Sketch) Options() Options { return s.opts }

// Total returns the number of points added.
func (s *Sketch) Total() int64 { return s.total }

// Exact reports whether the sketch still holds every point.
func (s *Sketch) Exact() bool { return s.covers == nil }

// Size returns the bytes of memory held, or for covers the most that they will hold.
func (s *Sketch) Size() int {
	perCover := int(unsafe.Sizeof(cover{})) + 8*(s.opts.K+1)*(3*s.opts.Dimensions+1)
	return int(unsafe.Sizeof(*s)) + 8*cap(s.points) + len(s.covers)*perCover
}

// Add adds one point.
func (s *Sketch) Add(point []float64) error {
	if len(point) != s.opts.Dimensions {
		return fmt.Errorf("a point has %d coordinates, not %d", len(point), s.opts.Dimensions)
	}
	return s.AddBatch(point)
}

// AddBatch adds points whose coordinates follow one another. After an error the
// sketch is unchanged.
func (s *Sketch) AddBatch(points []float64) error {
	if len(points)%s.opts.Dimensions != 0 {
		return fmt.Errorf("%d coordinates do not make points of %d", len(points), s.opts.Dimensions)
	}
	if err := checkCoordinates(points); err != nil {
		return err
	}
	s.total += int64(len(points) / s.opts.Dimensions)
	s.add(points)
	return nil
}

func checkCoordinates(points []float64) error {
	for _, x := range points {
		if !(math.Abs(x) <= MaxCoordinate) {
			return fmt.Errorf("the coordinate %g is out of range: the limit is ±%g", x, MaxCoordinate)
		}
	}
	return nil
}

func (s *Sketch) add(points []float64) {
	if s.Exact() {
		if s.opts.Method == Greedy || s.total == 0 || !s.opts.NoExact && s.total <= exactLimit {
			if len(s.points)+len(points) > cap(s.points) { // append would grow by a mere quarter
				s.points = slices.Grow(s.points, max(len(s.points), len(points)))
			}
			s.points = append(s.points, points...)
			return
		}
		s.spill()
	}
	s.addToCovers(points)
}

func (s *Sketch) spill() {
	_, n := s.ladder()
	s.covers = make([]cover, n)
	for i := range s.covers {
		s.covers[i] = cover{dims: s.opts.Dimensions, exponent: i}
		s.addPoints(&s.covers[i], s.points)
	}
	s.points = nil
}

// Merge adds the points of other, which it only reads. It keeps the smaller K.
func (s *Sketch) Merge(other *Sketch) error {
	a, b := s.opts, other.opts
	err := cmp.Or(option.Same("method", a.Method, b.Method), option.Same("number of dimensions", a.Dimensions, b.Dimensions))
	if err == nil && a.Method == Guha {
		err = option.Same("epsilon", a.Epsilon, b.Epsilon)
	}
	if err == nil && other.total > math.MaxInt64-s.total {
		err = sketches.ErrOverflow
	}
	if err != nil {
		return err
	}
	s.total += other.total
	if s == other && !s.Exact() {
		return nil
	}
	s.opts.K, s.opts.NoExact = min(a.K, b.K), a.NoExact || b.NoExact
	if s.Exact() && !other.Exact() {
		s.spill()
	}
	s.lower = max(s.lower, other.lower)
	for i := range s.covers {
		if s.shrink(&s.covers[i]); !other.Exact() {
			s.mergeCover(&s.covers[i], &other.covers[i])
		}
	}
	s.add(other.points)
	return nil
}

// Centers returns the centres, and how good they are.
func (s *Sketch) Centers() Clustering {
	var out Clustering
	if s.Exact() {
		out.Centers, out.Radius = s.farthestFirst(s.points, s.opts.Dimensions, s.opts.K, 1)
		out.Lower = out.Radius / 2
	} else {
		best := slices.MinFunc(s.covers, func(a, b cover) int { return cmp.Compare(a.reach, b.reach) })
		// The best cover may have centres to spare, and the others have candidates.
		candidates := best.appendCenters(nil)
		for i := range s.covers {
			candidates = s.covers[i].appendCenters(candidates)
		}
		out.Centers, _ = s.farthestFirst(candidates, s.opts.Dimensions, s.opts.K, best.len())
		out.Radius = math.Sqrt(best.reach)
		out.Lower = min(s.lower, out.Radius)
	}
	slices.SortFunc(out.Centers, slices.Compare)
	return out
}
