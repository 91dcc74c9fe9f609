// Package agg is the contract between the aggregates and what runs them: the
// executor's groupings and windows, views and the SQLite extension.
package agg

import "github.com/sketchsql/sketchsql/internal/column"

// Func is an aggregate bound to its argument types and constants. It is
// immutable, and safe for concurrent use.
type Func interface {
	// Result is the type of the values that Groups.Result returns.
	Result() column.Type
	Traits() Traits
	// New returns accumulators for no groups yet.
	New() Groups
}

// Traits tell a caller which shortcuts leave the answer unchanged.
type Traits struct {
	// OrderFree means that the answer does not depend on the order of the rows,
	// nor on how they are split among Groups that are then merged.
	OrderFree bool
	// NoMerge means that Groups.Merge fails: one Groups must see every row.
	NoMerge bool
	// Small means that a state is a few words, and that Groups may merge from itself:
	// it then takes the pairs of groups in the order listed.
	Small bool
}

// Groups holds the state of one aggregate for groups numbered from zero. One
// goroutine uses it at a time, except as Merge says.
type Groups interface {
	// Grow makes groups 0 to n-1 exist. New ones are empty, and cost a few bytes.
	Grow(n int)

	// Add adds rows. Row i belongs to groups[i], or to group 0 when groups is
	// nil. inputs has one vector of that many rows for each argument that varies
	// by row, in any shape. They are valid only during the call, but their
	// dictionaries stay valid until the next Flush, so Add may count codes and
	// put off the rest.
	Add(rows int, groups []uint32, inputs []*column.Vector) error

	// Flush completes the work that Add put off, and forgets every dictionary.
	// Call it between the last Add and a Merge or Result.
	Flush() error

	// Merge adds group from[i] of other to group to[i], for each i. other comes
	// from the same Func. It is only read and nothing of it is kept, so several
	// goroutines may merge from it at once.
	Merge(other Groups, from, to []uint32) error

	// Result returns the answer for a group, in memory of its own. More rows may
	// be added afterwards.
	Result(group uint32) (column.Value, error)

	// Bytes estimates the memory held, in constant time.
	Bytes() int64
}

// Counter is a Groups that has a quicker way to some of its results, for a caller
// that compares many and keeps few.
type Counter interface {
	// Count returns the Int of a group's Result, which is then a BIGINT and not
	// NULL, or else false.
	Count(group uint32) (int64, bool)
}

// Lister is a Groups that can give many results at once.
type Lister interface {
	// Results returns the Result of each of groups in memory of its own, or nil if they
	// must be asked for one at a time. Several goroutines may call it at once.
	Results(groups []uint32) *column.Vector
}

// Watched is a Groups whose calls can take long, or much memory.
type Watched interface {
	// Watch sets a function that those calls ask now and then, and whose error ends them.
	// It may call Bytes.
	Watch(check func() error)
}

// GroupOf returns the group of a row, given the groups of an Add.
func GroupOf(groups []uint32, row int) uint32 {
	if groups == nil {
		return 0
	}
	return groups[row]
}
