package plan

import (
	"context"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// Node is a relational operator. Its rows are in order: every operator but Sort, Window
// and Join keeps that of its input, and groups come in the order of their first rows.
type Node interface {
	// Columns lists the columns of its rows. The caller does not modify the list.
	Columns() []Column
}

// Table is rows that a plan reads.
type Table interface {
	Name() string
	// Parts returns the rows that the statement sees, if they can be had without reading
	// them. They are valid until the statement ends.
	Parts() (parts []scan.Part, ok bool, err error)
	// Read is for a table with no Parts, such as a file. It passes the rows to visit, in
	// order, with at least the given columns. They are valid during the call only.
	Read(ctx context.Context, columns []int, visit func([]scan.Part) error) error
}

// Scan reads a table.
type Scan struct {
	Table Table
	// Fields has each column of the table, in order.
	Fields []Column
	// Position, if it has an ID, is a BIGINT: the index of a row's part, shifted
	// left by 32 bits, plus its place in that part.
	Position Column
	// Heavy says that a row is much work, as a stored sketch is, so that a few rows
	// are worth spreading over cores.
	Heavy bool
}

// Values is rows that are written out. Each expression is held as its column is.
type Values struct {
	Fields []Column
	Rows   [][]*Expr
}

// OneRow returns the input of a SELECT without FROM.
func OneRow() *Values { return &Values{Rows: [][]*Expr{nil}} }

// Filter keeps the rows for which every condition is true. They are tested in order.
type Filter struct {
	Input      Node
	Conditions []*Expr
}

// Item is a column and how it is computed.
type Item struct {
	Column Column
	Expr   *Expr
}

// Pass returns the Item that passes a column on under the same ID.
func Pass(c Column) Item { return Item{c, Ref(c)} }

// Project computes its items from each row. One that nothing above reads is not computed,
// unless it is volatile.
type Project struct {
	Input Node
	Items []Item
}

// Aggregation is a bound call of an aggregate. Args are all its arguments, cast to its Params.
type Aggregation struct {
	Column Column
	Func   *fn.Func
	Call   fn.AggregateCall
	Bound  *fn.Aggregate
	Args   []*Expr
}

// Aggregate gives a row for each group of equal keys, and without keys always one row.
// DISTINCT is an Aggregate with keys only.
type Aggregate struct {
	Input Node
	Keys  []Item
	// Bytewise keeps apart keys that SQL holds equal but that are spelled differently.
	Bytewise bool
	// Carried are taken from the first row of each group.
	Carried      []Item
	Aggregations []Aggregation
	// Level, if it has an ID, asks for WITH ROLLUP: a grouping by each prefix of the keys, longest
	// first. It is a BIGINT: the length of the prefix. The other keys are NULL.
	Level Column
}

// JoinKind says which rows a Join gives.
type JoinKind uint8

// A pair of rows matches if every condition in On is true.
const (
	Inner JoinKind = iota
	Left           // also each left row without a match, with NULLs
	Full           // Left, and each right row without a match
	Semi           // the left rows that have a match, with only their own columns
	Anti           // the left rows that have none
	// Mark gives each left row once, with its own columns and Flag. That is the OR of Test
	// over its matches, so true, false or NULL. A nil Test is true, as for EXISTS.
	Mark
	// Single gives each left row once, with its first match or NULLs, and Flag, which is true if there
	// were several. Raising that error is left to the expression that reads the value.
	Single
)

// Join combines two inputs. The executor hashes on the conditions in On, and in a Test,
// that are = or <=> between one side and the other.
type Join struct {
	Kind        JoinKind
	Left, Right Node
	On          []*Expr
	Test        *Expr
	Flag        Column
	// Lateral allows Right to read the columns of Left. It is then run for each left row.
	// A subquery is a lateral join until the optimiser unnests it.
	Lateral bool
	// BuildLeft holds Left in memory and streams Right, instead of the reverse. It is
	// for Left, Semi and Anti joins that are not lateral.
	BuildLeft bool
}

// SortKey is a key of an order. NULL is the least value.
type SortKey struct {
	Expr       *Expr
	Descending bool
}

// Sort orders its rows, and keeps the order of ties. Below a Limit it keeps only the first rows.
type Sort struct {
	Input Node
	Keys  []SortKey
}

// Limit skips Offset rows and gives up to Count. Their sum is at most math.MaxInt64.
type Limit struct {
	Input         Node
	Offset, Count int64
}

// Window adds a column for each call. Its rows come by partition, and in Order.
type Window struct {
	Input     Node
	Partition []*Expr
	Order     []SortKey
	Calls     []WindowCall
}

// WindowCall is an aggregate over a frame, or if Positional is set a window function.
// That takes its Column, Func and Args from the Aggregation.
type WindowCall struct {
	Aggregation
	Positional *fn.Window
	Frame      Frame
}

// Frame is the rows around the current one that a call sees.
type Frame struct {
	// Range counts peers of the order as one, and measures by its key. Otherwise rows are counted.
	Range      bool
	Start, End Edge
}

// EdgeKind says where an end of a frame lies.
type EdgeKind uint8

// The kinds of Edge.
const (
	Unbounded EdgeKind = iota
	CurrentRow
	Offset
)

// Edge is an end of a frame.
type Edge struct {
	Kind EdgeKind
	// Rows is the Offset in a frame of rows. It is negative for PRECEDING.
	Rows int64
	// Limit is the Offset in a range: the value that the order's one key has at the edge, such
	// as key - 5 for 5 PRECEDING in a rising order. Key is that key, held as Limit is.
	Key, Limit *Expr
}

// Union is UNION ALL. The other set operations are bound to an Aggregate above one.
type Union struct {
	Inputs []Node
	Fields []Column
	// From lists, for each input, its column for each field. They are held alike.
	From [][]Column
}

// With computes Shared at most once, when a Read of it in Input first needs it. Shared
// may read outer columns only if those are outer to the With too.
type With struct {
	Relation      *Relation
	Shared, Input Node
}

// Relation identifies the rows of a With, or those of the last round of a Recursive.
type Relation struct{ Name string }

// Read gives the rows of an enclosing With or Recursive. Fields match, by position, the
// columns of the With's Shared or of the Recursive.
type Read struct {
	Relation *Relation
	Fields   []Column
}

// Recursive gives the rows of Start, and then those of Step on the rows of the round before, until
// there are none. The columns of both match Fields by position, and are held alike.
type Recursive struct {
	Relation    *Relation
	Start, Step Node
	Fields      []Column
	// Distinct drops each row that was given before.
	Distinct bool
	// MaxRounds is cte_max_recursion_depth.
	MaxRounds int64
}

// Expand gives, for each row of its input, that row beside each row of a table function.
type Expand struct {
	Input  Node
	Func   *fn.Table
	Args   []*Expr
	Fields []Column
	// Outer keeps, with NULLs, a row for which the function gives none.
	Outer bool
}
