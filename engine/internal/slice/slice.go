// Package slice has what the standard package slices lacks.
package slice

// Map returns f of each element.
func Map[T, U any](all []T, f func(T) U) []U {
	out := make([]U, len(all))
	for i, x := range all {
		out[i] = f(x)
	}
	return out
}
