package kcenter

import "math"

// cover is the clustering for one threshold r. Its centres are more than 2r apart,
// so K+1 of them prove that the best radius exceeds r. The threshold then climbs,
// and the old clusters are clustered again. It starts at zero, so that repeats of
// a point need no special case.
type cover struct {
	dims     int
	exponent int     // r is the ladder's ratio to this power, once span is above zero
	span     float64 // (2r)²
	reach    float64 // the largest reach of a cluster
	clusters []float64
}

// cluster is a centre, the low and high corners of a box around its points, and
// its reach: a bound on their squared distance from the centre. The box often
// gives a better bound than the triangle inequality when clusters join.
type cluster []float64

func (c cluster) dims() int         { return len(c) / 3 }
func (c cluster) center() []float64 { return c[:c.dims()] }
func (c cluster) low() []float64    { return c[c.dims() : 2*c.dims()] }
func (c cluster) high() []float64   { return c[2*c.dims() : 3*c.dims()] }
func (c cluster) reach() *float64   { return &c[len(c)-1] }

// roundUp covers the rounding of a bound that is not one plain distance.
const roundUp = 1 + 1e-12

// corner returns the squared distance from the centre to the far corner of a box.
func (c cluster) corner(low, high []float64) (sum float64) {
	for i, x := range c[:len(low)] {
		d := max(x-low[i], high[i]-x)
		sum += d * d
	}
	return sum
}

// widen adds points that lie in a box, and within the squared distance reach.
func (c cluster) widen(low, high []float64, reach float64) {
	for i := range low {
		c.low()[i], c.high()[i] = min(c.low()[i], low[i]), max(c.high()[i], high[i])
	}
	*c.reach() = max(*c.reach(), reach)
}

// join adds the points of other, whose centre is at this squared distance.
func (c cluster) join(other cluster, distance float64) {
	through := math.Sqrt(distance) + math.Sqrt(*other.reach())
	c.widen(other.low(), other.high(), min(c.corner(other.low(), other.high()), through*through*roundUp))
}

func (c *cover) stride() int      { return 3*c.dims + 1 }
func (c *cover) len() int         { return len(c.clusters) / c.stride() }
func (c *cover) at(i int) cluster { return c.clusters[i*c.stride():][:c.stride()] }

func (c *cover) appendCenters(dst []float64) []float64 {
	for i := range c.len() {
		dst = append(dst, c.at(i).center()...)
	}
	return dst
}

// nearest returns the offset of the first cluster within the squared distance
// enough of p, or else that of the nearest, and its squared distance.
func (c *cover) nearest(p []float64, enough float64) (offset int, distance float64) {
	distance = math.Inf(1)
	for at, stride := 0, c.stride(); at < len(c.clusters); at += stride {
		d := squaredDistance(p, c.clusters[at:][:len(p)])
		if d <= enough {
			return at, d
		}
		if d < distance {
			offset, distance = at, d
		}
	}
	return offset, distance
}

func (s *Sketch) addPoints(c *cover, points []float64) {
	dims := c.dims
	for ; len(points) > 0 && !s.stopped(len(c.clusters)); points = points[dims:] {
		p := points[:dims]
		// Any centre will do that leaves the radius as it is.
		at, distance := c.nearest(p, c.reach)
		if distance > c.reach && distance > c.span {
			c.clusters = append(append(append(append(c.clusters, p...), p...), p...), 0)
			s.shrink(c)
			continue
		}
		low, high, reach := c.clusters[at+dims:][:dims], c.clusters[at+2*dims:][:dims], &c.clusters[at+3*dims]
		for i, x := range p {
			if x < low[i] {
				low[i] = x
			} else if x > high[i] {
				high[i] = x
			}
		}
		if distance > *reach {
			*reach, c.reach = distance, max(c.reach, distance)
		}
	}
}

// insert adds a cluster, which may lie in the spare capacity of the cover.
func (c *cover) insert(other cluster) {
	at, distance := c.nearest(other.center(), 0)
	if distance > c.span {
		at = len(c.clusters)
		c.clusters = append(c.clusters, other...)
	} else {
		cluster(c.clusters[at:][:len(other)]).join(other, distance)
	}
	c.reach = max(c.reach, c.clusters[at+len(other)-1])
}

func (s *Sketch) spanOf(exponent int) float64 {
	ratio, _ := s.ladder()
	r := math.Pow(ratio, float64(exponent))
	return max(4*r*r, math.SmallestNonzeroFloat64)
}

// raise moves a cover to a higher threshold.
func (s *Sketch) raise(c *cover, exponent int) {
	old := *c
	c.exponent, c.span, c.clusters = exponent, s.spanOf(exponent), c.clusters[:0]
	for i := range old.len() {
		if c.insert(old.at(i)); s.stopped(len(c.clusters)) {
			return
		}
	}
}

// shrink raises the threshold until at most K clusters remain.
func (s *Sketch) shrink(c *cover) {
	for c.len() > s.opts.K {
		closest := math.Inf(1)
		for i := range s.opts.K + 1 {
			if s.stopped(i) {
				return
			}
			for j := range i {
				closest = min(closest, squaredDistance(c.at(i).center(), c.at(j).center()))
			}
		}
		// Two of these K+1 points share the nearest centre of any clustering.
		lower := math.Sqrt(closest) / 2
		s.lower = max(s.lower, lower)

		// Climb to this cover's first threshold that the bound does not rule out.
		ratio, step := s.ladder()
		wanted := math.Log(max(lower, 1e-170)) / math.Log(ratio)
		steps := int(math.Ceil((wanted - float64(c.exponent)) / float64(step)))
		if c.span > 0 {
			steps = max(steps, 1)
		}
		s.raise(c, c.exponent+steps*step)
	}
}

func (s *Sketch) mergeCover(c, other *cover) {
	if other.span > c.span {
		s.raise(c, other.exponent)
	}
	for i := range other.len() {
		c.insert(other.at(i))
		if s.shrink(c); s.stopped(len(c.clusters)) {
			return
		}
	}
}
