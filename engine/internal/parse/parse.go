// Package parse reads MySQL's queries and data changes, and the statements on materialized
// views, into one tree. It knows nothing of the catalog. Of any other statement it only
// finds the end.
//
// A tree is never modified, so it can be bound many times. Its strings are parts of the
// text: clone one that is kept for long. It is at most 1,000 levels deep, so a walk may recurse.
package parse

// Mode is the parts of sql_mode that change how a text is read.
type Mode struct {
	AnsiQuotes, PipesAsConcat, NoBackslashEscapes, HighNotPrecedence, RealAsFloat bool
}

// Parsed is the first statement of a text.
type Parsed struct {
	Statement Statement
	// Text is the statement, and Rest what follows its semicolon.
	Text, Rest   string
	Placeholders int
	// Hints are those of the statement's /*+ comments */.
	Hints []Hint
}

// Hint is an optimizer hint. Name is in lower case, and Args is what its brackets hold.
type Hint struct{ Name, Args string }
