package parse

// Query is a whole query: a body, with what comes before and after it.
type Query struct {
	With    *With
	Body    Body
	OrderBy []Order
	Limit   *Limit
	// Locked are the tables of FOR UPDATE OF.
	Locked []Name
}

// Body is a *Select, a *SetOp, a *Values, or a *Query in brackets. That last is only kept
// where it has clauses that cannot be merged with those outside. TABLE t is a Select of *.
type Body interface{ body() }

// With is a WITH clause.
type With struct {
	Recursive bool
	Tables    []CTE
}

// CTE is one table of a With.
type CTE struct {
	Name    string
	Columns []string
	Query   *Query
}

// Limit is LIMIT. Each part is an Integer *Literal or a *Placeholder. Offset may be nil.
type Limit struct{ Offset, Count Expr }

// SetKind is a set operation.
type SetKind uint8

// The kinds.
const (
	Union SetKind = iota
	Intersect
	Except
)

// SetOp applies its steps to First, from left to right. An INTERSECT among other
// operations binds tighter, and so is a SetOp of its own.
type SetOp struct {
	First Body
	Steps []SetStep
}

// SetStep is one operation of a SetOp.
type SetStep struct {
	Kind  SetKind
	All   bool
	Right Body
}

// Values is VALUES ROW(...), ROW(...). The rows have equal lengths.
type Values struct{ Rows [][]Expr }

// Select is one SELECT, without its ORDER BY and LIMIT.
type Select struct {
	Distinct bool
	// StraightJoin asks that the tables be joined in the order written.
	StraightJoin bool
	Items        []Item
	// From is nil without FROM, and for FROM DUAL.
	From  Table
	Where Expr
	// GroupBy's keys are never Descending, unless it is written.
	GroupBy []Order
	Rollup  bool
	Having  Expr
	Windows []NamedWindow
}

// Item is a selected expression, or with a nil Expr a star.
type Item struct {
	Expr Expr
	// Name names the column: it is the alias if Aliased, or else what MySQL makes of the text.
	Name    string
	Aliased bool
	// Text is the expression as it was written.
	Text string
	// Star qualifies a star, or is empty.
	Star Name
}

// NamedWindow is an entry of a WINDOW clause.
type NamedWindow struct {
	Name   string
	Window *Window
}

// Name is that of a table or a view. Database is empty for the current one.
type Name struct{ Database, Name string }

// Table is something to read rows from.
type Table interface{ table() }

// TableRef names a table, a view or a CTE. Alias may be empty.
type TableRef struct {
	Name
	Alias string
	// Indexes are those that its hints name.
	Indexes []string
}

// Derived is a query in FROM. Columns renames its columns, if it is not empty.
type Derived struct {
	Query   *Query
	Lateral bool
	Alias   string
	Columns []string
}

// JoinKind is a kind of Join.
type JoinKind uint8

// The kinds. A comma and CROSS JOIN are an InnerJoin.
const (
	InnerJoin JoinKind = iota
	LeftJoin
	RightJoin
	FullJoin
)

// Join joins two tables. It has at most one of Natural, On and Using.
type Join struct {
	Kind        JoinKind
	Left, Right Table
	Natural     bool
	On          Expr
	Using       []string
	// Straight is set for STRAIGHT_JOIN.
	Straight bool
}

// TableCall is a function in FROM other than JSON_TABLE. Name is in lower case.
type TableCall struct {
	Name  string
	Args  []Expr
	Alias string
}

// JSONTable is JSON_TABLE(Document, Path COLUMNS (...)).
type JSONTable struct {
	Document Expr
	Path     string
	Columns  []JSONColumn
	Alias    string
}

// JSONColumnKind is a kind of JSONColumn.
type JSONColumnKind uint8

// The kinds.
const (
	PathColumn       JSONColumnKind = iota // name type PATH path
	ExistsColumn                           // name type EXISTS PATH path
	OrdinalityColumn                       // name FOR ORDINALITY
	NestedColumns                          // NESTED PATH path COLUMNS (...)
)

// JSONColumn is an entry of COLUMNS.
type JSONColumn struct {
	Kind             JSONColumnKind
	Name             string
	Type             Type
	Path             string
	OnEmpty, OnError Fallback
	Nested           []JSONColumn
}

// Fallback is ERROR, DEFAULT value, or as the zero value NULL, before ON EMPTY or ON ERROR.
type Fallback struct {
	Error   bool
	Default Expr
}

func (*Query) body()  {}
func (*Select) body() {}
func (*SetOp) body()  {}
func (*Values) body() {}

func (*TableRef) table()  {}
func (*Derived) table()   {}
func (*Join) table()      {}
func (*TableCall) table() {}
func (*JSONTable) table() {}
