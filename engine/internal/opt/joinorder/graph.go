// Package joinorder finds a cheap order for joins, from numbers alone: by dynamic
// programming, or greedily when there are many.
package joinorder

import (
	"math"
	"math/bits"
)

// MaxRelations is the most relations of a Graph.
const MaxRelations = 256

// Set is a set of relations.
type Set [MaxRelations / 64]uint64

// With returns s and relation i.
func (s Set) With(i int) Set {
	s[i/64] |= 1 << (i % 64)
	return s
}

// Has reports whether relation i is in s.
func (s Set) Has(i int) bool { return s[i/64]>>(i%64)&1 != 0 }

// Union returns the relations that are in s or in other.
func (s Set) Union(other Set) Set {
	for i := range s {
		s[i] |= other[i]
	}
	return s
}

// Within reports whether other has every relation of s.
func (s Set) Within(other Set) bool { return s.Union(other) == other }

func (s Set) meets(other Set) bool {
	return s[0]&other[0]|s[1]&other[1]|s[2]&other[2]|s[3]&other[3] != 0
}

func (s Set) first() int {
	for i, word := range s {
		if word != 0 {
			return 64*i + bits.TrailingZeros64(word)
		}
	}
	return MaxRelations
}

// Graph is relations and the conditions between them. The first relation is not attached.
type Graph struct {
	Relations []Relation
	// Classes lists sets of columns that are all equal. A class has at most one in each relation.
	Classes    [][]Member
	Conditions []Condition
}

// Relation is an input of the joins.
type Relation struct {
	Rows float64
	// Attachment is set for the right side of a join that is not inner.
	Attachment *Attachment
}

// Attachment says that a relation is joined alone, on the right of some that include Needs.
type Attachment struct {
	// Needs has only earlier relations.
	Needs Set
	// Factor is the rows that the join gives for each left row.
	Factor float64
	// Hashed says that the join has keys, and Reversible that it may hold either side in memory.
	Hashed, Reversible bool
}

// Member is a column of a class.
type Member struct {
	Relation int
	// Domain is the number of values that it draws from, and Whole the rows of its table before any filter.
	Domain, Whole float64
}

// Condition is any other condition on several relations.
type Condition struct {
	Reads       Set
	Selectivity float64
	// Hashed says that it is an equality that a join can hash on.
	Hashed bool
}

// Tree is a relation, or a join that streams Left and holds Right in memory.
type Tree struct {
	Relation    int // if Left is nil
	Left, Right *Tree
	Set         Set
	Rows        float64
}

// search is a Graph, indexed by relation.
type search struct {
	*Graph
	classes    [][]membership
	conditions [][]Condition
	neighbours []Set
	composites [][]composite
}

type membership struct {
	class []Member
	own   Member
}

// composite corrects for a key of several columns between two relations. Those are not
// independent: there are no more combinations than the smaller table has rows.
type composite struct {
	other  int
	factor float64
}

func newSearch(g *Graph) *search {
	n := len(g.Relations)
	s := &search{g, make([][]membership, n), make([][]Condition, n), make([]Set, n), make([][]composite, n)}
	for _, class := range g.Classes {
		var all Set
		for _, m := range class {
			all = all.With(m.Relation)
		}
		for _, m := range class {
			s.classes[m.Relation] = append(s.classes[m.Relation], membership{class, m})
			s.neighbours[m.Relation] = s.neighbours[m.Relation].Union(all)
		}
	}
	for i := range n {
		for _, c := range g.Conditions {
			if c.Reads.Has(i) {
				if s.conditions[i] = append(s.conditions[i], c); c.Hashed {
					s.neighbours[i] = s.neighbours[i].Union(c.Reads)
				}
			}
		}
		if len(s.classes[i]) > 1 {
			s.findComposites(i)
		}
	}
	return s
}

func (s *search) findComposites(i int) {
	keys := make([]Key, len(s.Relations))
	for _, m := range s.classes[i] {
		for _, other := range m.class {
			keys[other.Relation].Add(max(m.own.Domain, other.Domain), min(m.own.Whole, other.Whole))
		}
	}
	for other, key := range keys {
		if other != i && key.product > key.Domain() {
			s.composites[i] = append(s.composites[i], composite{other, key.product / key.Domain()})
		}
	}
}

// Key is the columns that two relations are joined on. The zero value has none.
type Key struct{ product, widest, whole float64 }

// Add adds a pair of columns, given the larger of their domains and the smaller of their tables.
func (k *Key) Add(domain, whole float64) {
	k.product, k.widest, k.whole = min(max(k.product, 1)*domain, maxRows), max(k.widest, domain), max(k.whole, whole)
}

// Domain is the number of values that the key draws from.
func (k Key) Domain() float64 { return max(1, k.widest, min(k.product, k.whole)) }

// maxRows keeps products finite.
const maxRows = 1e60

// grow returns the rows of set and relation i, given those of set.
func (s *search) grow(set Set, rows float64, i int) float64 {
	if a := s.Relations[i].Attachment; a != nil {
		rows *= a.Factor
	} else {
		rows *= s.Relations[i].Rows
	}
	for _, m := range s.classes[i] {
		least := math.Inf(1)
		for _, other := range m.class {
			if set.Has(other.Relation) && other.Domain < least {
				least = other.Domain
			}
		}
		if !math.IsInf(least, 1) {
			rows /= max(least, m.own.Domain)
		}
	}
	factor := 1.0
	for _, c := range s.composites[i] {
		if set.Has(c.other) {
			factor = max(factor, c.factor)
		}
	}
	for _, c := range s.conditions[i] {
		if c.Reads.Within(set.With(i)) {
			rows *= c.Selectivity
		}
	}
	return min(rows*factor, maxRows)
}
