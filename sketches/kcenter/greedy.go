package kcenter

import (
	"math"
	"slices"
)

func squaredDistance(a, b []float64) float64 {
	var sum float64
	for i, x := range a {
		sum += (x - b[i]) * (x - b[i])
	}
	return sum
}

// farthestFirst takes the first given points as centres, then adds the point that
// is farthest from all centres until there are k, or every point is one. It also
// returns their radius.
func (s *Sketch) farthestFirst(points []float64, dims, k, given int) (centers [][]float64, radius float64) {
	nearest := slices.Repeat([]float64{math.Inf(1)}, len(points)/dims)
	for next := 0; len(centers) < min(k, len(nearest)); {
		if len(centers) < given {
			next = len(centers)
		}
		center := slices.Clone(points[next*dims:][:dims])
		centers, radius = append(centers, center), 0
		for i, d := range nearest {
			if fresh := squaredDistance(center, points[i*dims:][:dims]); fresh < d {
				d, nearest[i] = fresh, fresh
			}
			if d > radius {
				next, radius = i, d
			}
		}
		if radius == 0 || s.stopped(len(nearest)) {
			break
		}
	}
	return centers, math.Sqrt(radius)
}
