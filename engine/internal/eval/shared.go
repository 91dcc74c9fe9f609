package eval

import (
	"math"

	"github.com/sketchsql/sketchsql/engine/internal/intern"
	"github.com/sketchsql/sketchsql/internal/column"
)

// shared computes an expression that has several uses at most once for each row, and only
// for the rows that some use asks for.
type shared struct {
	m       *machine
	compute value
	round   int
	// whole is the values of all the round's rows, if those were asked for first.
	whole *column.Vector
	// Otherwise the values so far are in a pile, as computing more overwrites them.
	known   *pile
	places  []uint32 // by row of the frame
	missing Sieve
}

const unknown = math.MaxUint32

// share compiles one use of n.
func (m *machine) share(n *node) value {
	s := m.shared[n]
	if s == nil {
		if m.shared == nil {
			m.shared = map[*node]*shared{}
		}
		s = &shared{m: m, compute: m.remember(n)}
		m.shared[n] = s
	}
	var taker column.Taker
	var at []uint32
	return func(f *Frame, rows Rows) (*column.Vector, error) {
		switch v, err := s.extend(f, rows); {
		case v != nil || err != nil:
			return v, err
		case s.whole == nil:
			return taker.Take(&s.known.Vector, placesOf(&at, s.places, rows)), nil
		case m.rows == nil:
			return taker.Take(s.whole, rows), nil
		}
		return taker.Take(s.whole, placesOf(&at, m.roundPlaces(f), rows)), nil
	}
}

// extend computes those of rows that are not known. It returns the values of rows, if it has just those.
func (s *shared) extend(f *Frame, rows Rows) (v *column.Vector, err error) {
	all, missing := rows.Count(f) == s.m.count, rows
	switch first := s.round != s.m.round; {
	case first && all:
		s.round = s.m.round
		s.whole, err = s.compute(f, rows)
		return s.whole, err
	case first:
		s.round, s.whole = s.m.round, nil
		intern.Fill(column.Resize(&s.places, f.Len), unknown)
		if s.known != nil {
			s.known.cut(0)
		}
	case s.whole != nil && all:
		return s.whole, nil
	case s.whole != nil:
		return nil, nil
	default:
		verdicts := s.missing.Verdicts(rows.Count(f))
		for i := range verdicts {
			verdicts[i] = column.Bit(s.places[rows.At(i)] == unknown)
		}
		if missing = s.missing.Keep(rows); missing.None() {
			return nil, nil
		}
	}
	if v, err = s.compute(f, missing); err != nil {
		return nil, err
	}
	if s.known == nil {
		s.known = newPile(s.m.Env, v.Type)
	}
	number(s.places, missing, s.known.Len)
	if err := s.known.add(v); err != nil || v.Len < rows.Count(f) {
		return nil, err
	}
	return v, nil
}

func (m *machine) roundPlaces(f *Frame) []uint32 {
	if m.placed != m.round {
		m.placed = m.round
		number(column.Resize(&m.places, f.Len), m.rows, 0)
	}
	return m.places
}

// number gives rows the places from first on.
func number(places []uint32, rows Rows, first int) {
	if rows == nil {
		for i := range places {
			places[i] = uint32(first + i)
		}
	}
	for i, r := range rows {
		places[r] = uint32(first + i)
	}
}

// placesOf lists the places of rows.
func placesOf(scratch *[]uint32, places []uint32, rows Rows) []uint32 {
	if rows == nil {
		return places
	}
	out := column.Resize(scratch, len(rows))
	for i, r := range rows {
		out[i] = places[r]
	}
	return out
}
