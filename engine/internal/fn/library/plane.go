package library

import (
	"cmp"
	"math"
	"slices"

	gms "github.com/dolthub/go-mysql-server/sql/types"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
)

// shape is the parts of a geometry, by their dimension.
type shape struct {
	points   []gms.Point
	lines    []gms.LineString
	polygons []gms.Polygon
}

func (s *shape) add(g gms.GeometryValue) {
	switch g := g.(type) {
	case gms.Point:
		s.points = append(s.points, g)
	case gms.LineString:
		s.lines = append(s.lines, g)
	case gms.Polygon:
		s.polygons = append(s.polygons, g)
	case gms.MultiPoint:
		s.points = append(s.points, g.Points...)
	case gms.MultiLineString:
		s.lines = append(s.lines, g.Lines...)
	case gms.MultiPolygon:
		s.polygons = append(s.polygons, g.Polygons...)
	case gms.GeomColl:
		for _, part := range g.Geoms {
			s.add(part)
		}
	}
}

type segment struct{ a, b gms.Point }

func segments(lines ...gms.LineString) (all []segment) {
	for _, l := range lines {
		for i := 1; i < len(l.Points); i++ {
			all = append(all, segment{l.Points[i-1], l.Points[i]})
		}
	}
	return all
}

// outline has each point of s as a segment of no length, its lines, and the edges of its polygons.
func (s *shape) outline() []segment {
	all := segments(s.lines...)
	for _, p := range s.points {
		all = append(all, segment{p, p})
	}
	for _, p := range s.polygons {
		all = append(all, segments(p.Lines...)...)
	}
	return all
}

func (s segment) length() float64 { return math.Hypot(s.b.X-s.a.X, s.b.Y-s.a.Y) }

// side is twice the area of the triangle with p, and positive if p lies to the left.
func (s segment) side(p gms.Point) float64 {
	return (s.b.X-s.a.X)*(p.Y-s.a.Y) - (s.b.Y-s.a.Y)*(p.X-s.a.X)
}

func (s segment) distanceTo(p gms.Point) float64 {
	along := func(from, to gms.Point) float64 { return (p.X-from.X)*(to.X-from.X) + (p.Y-from.Y)*(to.Y-from.Y) }
	if along(s.a, s.b) > 0 && along(s.b, s.a) > 0 {
		return math.Abs(s.side(p)) / s.length()
	}
	return min(segment{p, s.a}.length(), segment{p, s.b}.length())
}

func length(_ *fn.Env, shapes []shape) (any, error) {
	var sum float64
	for _, s := range segments(shapes[0].lines...) {
		sum += s.length()
	}
	return sum, nil
}

// mass is a total weight, and its moments about the origin.
type mass struct{ weight, x, y float64 }

func (m *mass) add(weight, x, y float64) {
	m.weight, m.x, m.y = m.weight+weight, m.x+weight*x, m.y+weight*y
}

// surface weighs the polygons, whichever way their rings run. Its moments are three times too large.
func (s *shape) surface() (all mass) {
	for _, p := range s.polygons {
		for i, ring := range p.Lines {
			var m mass
			for _, edge := range segments(ring) {
				m.add(edge.side(gms.Point{})/2, edge.a.X+edge.b.X, edge.a.Y+edge.b.Y)
			}
			sign := math.Copysign(1, m.weight)
			if i > 0 { // a hole
				sign = -sign
			}
			all = mass{all.weight + sign*m.weight, all.x + sign*m.x, all.y + sign*m.y}
		}
	}
	return all
}

func area(_ *fn.Env, shapes []shape) (any, error) { return shapes[0].surface().weight, nil }

// centroid is that of the parts of the highest dimension.
func centroid(_ *fn.Env, shapes []shape) (any, error) {
	s := shapes[0]
	m := s.surface()
	if m.weight *= 3; m.weight == 0 {
		m = mass{}
		for _, e := range s.outline() {
			m.add(e.length(), (e.a.X+e.b.X)/2, (e.a.Y+e.b.Y)/2)
		}
	}
	if m.weight == 0 {
		for _, e := range s.outline() {
			m.add(1, e.a.X, e.a.Y)
		}
	}
	if m.weight == 0 {
		return nil, nil
	}
	return gms.Point{X: m.x / m.weight, Y: m.y / m.weight}, nil
}

// convexHull is Andrew's monotone chain.
func convexHull(_ *fn.Env, shapes []shape) (any, error) {
	var points []gms.Point
	for _, s := range shapes[0].outline() {
		points = append(points, s.a, s.b)
	}
	slices.SortFunc(points, func(a, b gms.Point) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) })
	switch points = slices.Compact(points); len(points) {
	case 0:
		return nil, nil
	case 1:
		return points[0], nil
	}
	hull := []gms.Point{points[0]}
	for range 2 { // the lower half, and back along the upper
		start := len(hull)
		for _, p := range points[1:] {
			for len(hull) > start && (segment{hull[len(hull)-2], hull[len(hull)-1]}).side(p) <= 0 {
				hull = hull[:len(hull)-1]
			}
			hull = append(hull, p)
		}
		slices.Reverse(points)
	}
	if len(hull) == 3 {
		return gms.LineString{Points: hull[:2]}, nil
	}
	return gms.Polygon{Lines: []gms.LineString{{Points: hull}}}, nil
}

// covers reports whether p lies inside a polygon of s: a ray from it crosses an odd number of edges.
func (s *shape) covers(p gms.Point) bool {
	return slices.ContainsFunc(s.polygons, func(polygon gms.Polygon) (inside bool) {
		for _, ring := range polygon.Lines {
			for i := 1; i < len(ring.Points); i++ {
				if e := (segment{ring.Points[i-1], ring.Points[i]}); (e.a.Y > p.Y) != (e.b.Y > p.Y) && (e.side(p) > 0) == (e.b.Y > e.a.Y) {
					inside = !inside
				}
			}
		}
		return inside
	})
}

func distance(env *fn.Env, shapes []shape) (any, error) {
	outlines := [2][]segment{shapes[0].outline(), shapes[1].outline()}
	if len(outlines[0]) == 0 || len(outlines[1]) == 0 {
		return nil, nil
	}
	least := math.Inf(1)
	for k, outline := range outlines {
		for _, s := range outline {
			if err := env.Stopped(); err != nil || shapes[1-k].covers(s.a) {
				return 0.0, err
			}
			for _, t := range outlines[1-k] {
				if s.side(t.a)*s.side(t.b) < 0 && t.side(s.a)*t.side(s.b) < 0 {
					return 0.0, nil
				}
				least = min(least, s.distanceTo(t.a), s.distanceTo(t.b))
			}
		}
	}
	return least, nil
}
