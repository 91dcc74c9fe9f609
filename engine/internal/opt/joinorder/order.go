package joinorder

import (
	"math"
	"math/bits"
)

// exhaustive is the most relations whose every order is tried, which takes 3^n steps.
const exhaustive = 10

// Order returns a tree of all the relations.
func (g *Graph) Order() *Tree {
	s := newSearch(g)
	if len(g.Relations) <= exhaustive {
		return s.best()
	}
	return s.greedy()
}

// fewRows is a size at which it does not matter which side is held in memory. Such joins
// keep the sides, and so the order of rows, that they were written with.
const fewRows = 64

// Reverses reports whether a join should hold its left side in memory rather than its right.
func Reverses(left, right float64) bool { return right > left && right > fewRows }

// cachedRows is the size from which a hash table outgrows the fast caches.
const cachedRows = 1 << 14

// side is an input of a join.
type side struct {
	rows float64
	// probe is the cost of a look into a hash table of it.
	probe float64
}

func sideOf(rows float64) side {
	return side{max(rows, 1), 1 + 0.35*math.Log2(max(rows/cachedRows, 1))}
}

// cost is the work of a join, apart from giving its rows, in probes of a small table.
func cost(left, right side, hashed, reversible bool) float64 {
	if reversible && right.rows > left.rows {
		left, right = right, left
	}
	if !hashed {
		return 2 * left.rows * right.rows
	}
	return left.rows*right.probe + right.rows*(2+2*right.probe)
}

func (s *search) leaf(i int) *Tree {
	return &Tree{Relation: i, Set: Set{}.With(i), Rows: s.Relations[i].Rows}
}

func (s *search) join(left, right *Tree, rows float64) *Tree {
	if right.Left != nil || s.Relations[right.Relation].Attachment == nil {
		if right.Set.first() < left.Set.first() {
			left, right = right, left
		}
		if Reverses(left.Rows, right.Rows) {
			left, right = right, left
		}
	}
	return &Tree{Left: left, Right: right, Set: left.Set.Union(right.Set), Rows: max(rows, 1)}
}

// subset is the best way found to join some relations.
type subset struct {
	side
	// product is the rows before they are rounded up to one.
	product, cost float64
	neighbours    uint64
	right         int // the relations on the right of the last join
}

func (s *search) best() *Tree {
	table := make([]subset, 1<<len(s.Relations))
	table[0].product = 1
	for set := 1; set < len(table); set++ {
		last := bits.Len(uint(set)) - 1
		rest, t := set&^(1<<last), &table[set]
		t.product = s.grow(Set{uint64(rest)}, table[rest].product, last)
		t.side, t.neighbours, t.cost = sideOf(t.product), table[rest].neighbours|s.neighbours[last][0], math.Inf(1)
		if rest == 0 && s.Relations[last].Attachment == nil {
			t.cost = 0
		}
		try := func(right int, cost float64) {
			if cost += t.rows; cost < t.cost {
				t.cost, t.right = cost, right
			}
		}
		for i := last; i >= 0; i-- {
			left := set &^ (1 << i)
			if a := s.Relations[i].Attachment; a != nil && left != set && left != 0 && a.Needs.Within(Set{uint64(left)}) {
				try(1<<i, table[left].cost+cost(table[left].side, sideOf(s.Relations[i].Rows), a.Hashed, a.Reversible))
			}
		}
		for left := rest; left > 0; left = (left - 1) & rest {
			if l, r := &table[left], &table[set^left]; l.cost+r.cost < t.cost {
				try(set^left, l.cost+r.cost+cost(l.side, r.side, r.neighbours&uint64(left) != 0, true))
			}
		}
	}
	var build func(set int) *Tree
	build = func(set int) *Tree {
		if set&(set-1) == 0 {
			return s.leaf(bits.TrailingZeros(uint(set)))
		}
		return s.join(build(set^table[set].right), build(table[set].right), table[set].rows)
	}
	return build(len(table) - 1)
}

// greedy starts from the smallest relation, and adds the one that leaves the fewest rows.
// It takes a join without keys only if there is no other.
func (s *search) greedy() *Tree {
	start := 0
	for i, r := range s.Relations {
		if r.Attachment == nil && r.Rows < s.Relations[start].Rows {
			start = i
		}
	}
	tree := s.leaf(start)
	for range len(s.Relations) - 1 {
		next, nextRows, nextHashed := -1, 0.0, false
		for i, r := range s.Relations {
			a := r.Attachment
			if tree.Set.Has(i) || a != nil && !a.Needs.Within(tree.Set) {
				continue
			}
			hashed := a != nil && a.Hashed || a == nil && s.neighbours[i].meets(tree.Set)
			if nextHashed && !hashed {
				continue
			}
			if rows := s.grow(tree.Set, tree.Rows, i); next < 0 || hashed != nextHashed || rows < nextRows {
				next, nextRows, nextHashed = i, rows, hashed
			}
		}
		tree = s.join(tree, s.leaf(next), nextRows)
	}
	return tree
}
