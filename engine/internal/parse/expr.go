package parse

// Expr is an expression. Brackets leave no node.
type Expr interface{ expr() }

// LiteralKind says how a Literal's text is read.
type LiteralKind uint8

// The kinds. A number's text is as written, and has no sign.
const (
	Null      LiteralKind = iota
	Bool                  // "1" or "0"
	Integer               // digits, perhaps too many for 64 bits
	Decimal               // digits with a point
	Float                 // with an exponent
	String                // the value, without quotes or escapes
	Hex                   // the bytes of X'..' or 0x..
	Bits                  // the bytes of B'..' or 0b..
	Date                  // the text of DATE '..'
	Time                  // the text of TIME '..'
	Timestamp             // the text of TIMESTAMP '..'
)

// Literal is a constant that is written out.
type Literal struct {
	Kind LiteralKind
	Text string
	// Charset is the introducer of a String, Hex or Bits, in lower case and without its "_".
	Charset string
}

// Placeholder is a question mark. The first has Index 0.
type Placeholder struct{ Index int }

// Column names a column, or the alias of a selected item.
type Column struct{ Database, Table, Name string }

// Scope says whose a Variable is.
type Scope uint8

// The scopes.
const (
	UserScope    Scope = iota // @x
	SystemScope               // @@x: the session's, or the global one if there is only that
	SessionScope              // @@session.x and @@local.x
	GlobalScope               // @@global.x
)

// Variable reads a variable. Name is as written, without "@" or scope.
type Variable struct {
	Scope Scope
	Name  string
	// Assigned says that the statement has a := for it, before or after.
	Assigned bool
}

// Assign is @Name := Value.
type Assign struct {
	Name  string
	Value Expr
}

// Call is a call of a function, an aggregate or a window function. Operators and
// forms with keywords are calls too, under their names in package fn: see operators.go.
type Call struct {
	// Name is in lower case. Database is set for db.f(x).
	Name, Database string
	Args           []Expr
	// Star is the * of COUNT(*). Args is then empty.
	Star     bool
	Distinct bool
	// OrderBy and Separator are GROUP_CONCAT's. Separator is "," unless one is given.
	OrderBy   []Order
	Separator string
	Over      *Window
}

// And is a run of two or more ANDs' operands.
type And struct{ Terms []Expr }

// Or is a run of two or more ORs' operands.
type Or struct{ Terms []Expr }

// Row is (a, b) or ROW(a, b). It may be an argument of a comparison, and of "in".
type Row struct{ Items []Expr }

// Case is CASE. Operand and Else may be nil.
type Case struct {
	Operand Expr
	Whens   []When
	Else    Expr
}

// When is a branch of a Case.
type When struct{ When, Then Expr }

// Type is a type as CAST, JSON_TABLE and JSON_VALUE name it.
type Type struct {
	// Name is in lower case, and one for all spellings: "signed", "unsigned", "char", "binary",
	// "decimal", "float", "double", "date", "time", "datetime", "year" or "json". JSON_TABLE also has
	// a column's types, such as "int", "tinyint", "varchar", "text", "timestamp" and "enum".
	Name string
	// Length and Scale are the numbers in brackets, or -1.
	Length, Scale int
	Unsigned      bool
	// Charset and Collation are in lower case, or empty.
	Charset, Collation string
	// Labels are those of an ENUM or a SET.
	Labels []string
}

// Cast is CAST(x AS type), CONVERT(x, type), and with the type "binary" BINARY x.
// CONVERT(x USING charset) is a Cast to "char" in that Charset.
type Cast struct {
	Value Expr
	Type  Type
}

// Collate is x COLLATE name. The name is in lower case.
type Collate struct {
	Value     Expr
	Collation string
}

// Subquery is a query that stands for a value, or for a Row if it has several columns.
type Subquery struct{ Query *Query }

// Exists is EXISTS (query).
type Exists struct{ Query *Query }

// Quantified is Left Op ANY (query), or with All, Left Op ALL (query). IN is "=" ANY, and
// NOT IN is "not" of that. Op is the name of a comparison.
type Quantified struct {
	Op    string
	All   bool
	Left  Expr
	Query *Query
}

// Default is DEFAULT(column), or with a nil Column the bare DEFAULT of an INSERT or an UPDATE.
type Default struct{ Column *Column }

// Inserted is VALUES(column) in ON DUPLICATE KEY UPDATE.
type Inserted struct{ Column *Column }

// Order is a key of ORDER BY. Position is n for the key n, which is then not a constant, and otherwise 0.
type Order struct {
	Expr       Expr
	Position   int
	Descending bool
}

// Window is what follows OVER, or AS in a WINDOW clause.
type Window struct {
	// Base names a window that this one builds on. Bare says that it is just that one: OVER w.
	Base      string
	Bare      bool
	Partition []Expr
	OrderBy   []Order
	Frame     *Frame
}

// Frame is ROWS or RANGE. Without BETWEEN, End is CurrentRow.
type Frame struct {
	Range      bool
	Start, End Edge
}

// EdgeKind says where an Edge lies. The kinds are in rising order.
type EdgeKind uint8

// The kinds.
const (
	UnboundedPreceding EdgeKind = iota
	Preceding
	CurrentRow
	Following
	UnboundedFollowing
)

// Edge is an end of a Frame. Unit is that of INTERVAL Offset Unit, in upper case, or empty.
type Edge struct {
	Kind   EdgeKind
	Offset Expr
	Unit   string
}

func (*Literal) expr()     {}
func (*Placeholder) expr() {}
func (*Column) expr()      {}
func (*Variable) expr()    {}
func (*Assign) expr()      {}
func (*Call) expr()        {}
func (*And) expr()         {}
func (*Or) expr()          {}
func (*Row) expr()         {}
func (*Case) expr()        {}
func (*Cast) expr()        {}
func (*Collate) expr()     {}
func (*Subquery) expr()    {}
func (*Exists) expr()      {}
func (*Quantified) expr()  {}
func (*Default) expr()     {}
func (*Inserted) expr()    {}
