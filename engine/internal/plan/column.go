// Package plan has the relational nodes and the expressions of a statement. A column
// is a number that is unique in its statement. Nodes and expressions are never
// modified once built, and their equality is structural.
package plan

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// ID numbers a column. Zero is none.
type ID int32

// Column is a column of a node's rows.
type Column struct {
	ID   ID
	Type types.Type
	// Name is for EXPLAIN and messages only.
	Name string
}

// IDs gives out the columns of one statement.
type IDs struct{ last ID }

// New returns a column that no node has yet.
func (ids *IDs) New(name string, t types.Type) Column {
	ids.last++
	return Column{ID: ids.last, Type: t, Name: name}
}

// Set is a set of columns, in rising order. It is never modified.
type Set []ID

// SetOf returns the set of the given columns.
func SetOf(columns ...Column) Set {
	s := make(Set, len(columns))
	for i, c := range columns {
		s[i] = c.ID
	}
	return s.settle()
}

func (s Set) settle() Set {
	slices.Sort(s)
	return slices.Compact(s)
}

// Has reports whether id is in s.
func (s Set) Has(id ID) bool {
	_, found := slices.BinarySearch(s, id)
	return found
}

// Within reports whether other has every column of s.
func (s Set) Within(other Set) bool {
	return !slices.ContainsFunc(s, func(id ID) bool { return !other.Has(id) })
}

// Meets reports whether s and other have a column in common.
func (s Set) Meets(other Set) bool { return slices.ContainsFunc(s, other.Has) }

// Union returns the columns that are in s or in other.
func (s Set) Union(other Set) Set {
	if len(s) == 0 {
		return other
	}
	if other.Within(s) {
		return s
	}
	return slices.Concat(s, other).settle()
}

// Without returns the columns of s that are not in other.
func (s Set) Without(other Set) Set { return slices.DeleteFunc(slices.Clone(s), other.Has) }

// Intersect returns the columns that are in both.
func (s Set) Intersect(other Set) Set {
	return slices.DeleteFunc(slices.Clone(s), func(id ID) bool { return !other.Has(id) })
}
