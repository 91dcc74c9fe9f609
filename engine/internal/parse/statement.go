package parse

// Statement is one statement.
type Statement interface{ statement() }

// Read is a query as a statement. Locking clauses leave no trace: a query reads a snapshot.
type Read struct {
	Query         *Query
	CalcFoundRows bool
	Into          *Into
}

// Into is INTO @a, @b, INTO OUTFILE or INTO DUMPFILE.
type Into struct {
	Variables []string
	File      string
	Dump      bool
	Format    FileFormat
}

// FileFormat is the CHARACTER SET, FIELDS and LINES clauses, with MySQL's defaults filled in.
type FileFormat struct {
	Charset                     string
	FieldEnd, Enclosure, Escape string
	OptionallyEnclosed          bool
	LineStart, LineEnd          string
}

// Do is DO. Query selects its expressions.
type Do struct{ Query *Query }

// Insert is INSERT or REPLACE. It has one of Rows and Query. INSERT ... SET is Columns and one row.
type Insert struct {
	With            *With
	Replace, Ignore bool
	Table           Name
	// Columns is nil if there is no list, and empty for "()".
	Columns []string
	Rows    *Rows
	Query   *Query
	// RowAlias and ColumnAliases are those of VALUES (...) AS new (a, b).
	RowAlias      string
	ColumnAliases []string
	OnDuplicate   []Assignment
	Returning     []Item
}

// Assignment is column = value, where the value may be a *Default.
type Assignment struct {
	Column *Column
	Value  Expr
}

// Update is UPDATE, of one table if Table is a *TableRef.
type Update struct {
	With      *With
	Ignore    bool
	Table     Table
	Set       []Assignment
	Where     Expr
	OrderBy   []Order
	Limit     *Limit
	Returning []Item
}

// Delete is DELETE. Targets is empty in the form for one table, where From is a *TableRef.
type Delete struct {
	With      *With
	Ignore    bool
	Targets   []Name
	From      Table
	Where     Expr
	OrderBy   []Order
	Limit     *Limit
	Returning []Item
}

// Load is LOAD DATA.
type Load struct {
	Local           bool
	File            string
	Replace, Ignore bool
	Table           Name
	Format          FileFormat
	SkipLines       int64
	// Fields has a *Column or a user's *Variable for each field of a line, or is empty.
	Fields []Expr
	Set    []Assignment
}

// Explain is EXPLAIN of a *Read, an *Insert, an *Update or a *Delete.
type Explain struct {
	Analyze bool
	// Format is in lower case, or empty.
	Format    string
	Statement Statement
}

// CreateTableAs is CREATE TABLE ... [AS] query.
type CreateTableAs struct {
	Table                  Name
	Temporary, IfNotExists bool
	// Head is the statement before its query: a CREATE TABLE that may have no columns.
	Head            string
	Replace, Ignore bool
	Query           *Query
}

// CreateView is CREATE [OR REPLACE] [MATERIALIZED] VIEW, or ALTER VIEW.
type CreateView struct {
	View                          Name
	Materialized                  bool
	OrReplace, Alter, IfNotExists bool
	// Algorithm, Security and CheckOption are in lower case, or empty. Definer is as written.
	Algorithm, Definer, Security, CheckOption string
	Columns                                   []string
	Query                                     *Query
	// Text is the query as it was written.
	Text string
}

// DropMaterializedView is DROP MATERIALIZED VIEW.
type DropMaterializedView struct {
	View     Name
	IfExists bool
}

// ShowMaterializedViews is SHOW MATERIALIZED VIEWS [FROM database].
type ShowMaterializedViews struct{ Database string }

// ShowCreateMaterializedView is SHOW CREATE MATERIALIZED VIEW.
type ShowCreateMaterializedView struct{ View Name }

// Set is SET of variables. SET TRANSACTION sets transaction_isolation and transaction_read_only.
type Set struct{ Settings []Setting }

// Setting is one item of a Set.
type Setting struct {
	Kind SettingKind
	// Variable and Value are those of a SetVariable. The value of a system's variable may be
	// a bare *Default, and a bare word is a String.
	Variable Variable
	Value    Expr
	// Charset and Collation are those of NAMES and CHARACTER SET: in lower case, or empty for the default.
	Charset, Collation string
}

// SettingKind is a kind of Setting.
type SettingKind uint8

// The kinds.
const (
	SetVariable        SettingKind = iota
	SetNextTransaction             // a SetVariable that holds for one transaction
	SetNames
	SetCharacterSet
)

// Show is a SHOW with LIKE or WHERE. Head is the statement without that.
type Show struct {
	Head string
	// Like is a pattern for the first column. It or Where is set.
	Like, Where Expr
}

// Other is a statement for package compat. Only its end has been found.
type Other struct{}

// Empty is a statement of only blanks and comments.
type Empty struct{}

func (*Read) statement()                       {}
func (*Do) statement()                         {}
func (*Insert) statement()                     {}
func (*Update) statement()                     {}
func (*Delete) statement()                     {}
func (*Load) statement()                       {}
func (*Explain) statement()                    {}
func (*CreateTableAs) statement()              {}
func (*CreateView) statement()                 {}
func (*DropMaterializedView) statement()       {}
func (*ShowMaterializedViews) statement()      {}
func (*ShowCreateMaterializedView) statement() {}
func (*Set) statement()                        {}
func (*Show) statement()                       {}
func (*Other) statement()                      {}
func (*Empty) statement()                      {}
