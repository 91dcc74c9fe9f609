// Package parse reads MySQL's queries and data changes, SET, and the statements on
// materialized views, into one tree. It knows nothing of the catalog. Of any other statement it only
// finds the end.
//
// A tree is never modified, so it can be bound many times. Its strings are parts of the
// text: clone one that is kept for long. It is at most 1,000 levels deep, so a walk may recurse.
package parse

import (
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/parse/lex"
)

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
	// Assigns says that an expression assigns to a variable.
	Assigns bool
	// Hints are those of the statement's /*+ comments */.
	Hints []Hint
	// Locks says that it has FOR UPDATE or the like.
	Locks bool
}

// Hint is an optimizer hint. Name is in lower case, and Args is what its brackets hold.
type Hint struct{ Name, Args string }

// ModeOf returns the Mode of a value of sql_mode.
func ModeOf(sqlMode string) (m Mode) {
	for part := range strings.SplitSeq(strings.ToUpper(sqlMode), ",") {
		m.AnsiQuotes = m.AnsiQuotes || part == "ANSI_QUOTES" || part == "ANSI"
		m.PipesAsConcat = m.PipesAsConcat || part == "PIPES_AS_CONCAT" || part == "ANSI"
		m.RealAsFloat = m.RealAsFloat || part == "REAL_AS_FLOAT" || part == "ANSI"
		m.NoBackslashEscapes = m.NoBackslashEscapes || part == "NO_BACKSLASH_ESCAPES"
		m.HighNotPrecedence = m.HighNotPrecedence || part == "HIGH_NOT_PRECEDENCE"
	}
	return m
}

// Lexical returns the part of m that the lexer needs.
func (m Mode) Lexical() lex.Mode {
	return lex.Mode{AnsiQuotes: m.AnsiQuotes, NoBackslashEscapes: m.NoBackslashEscapes}
}

// First parses the first statement of a script.
func First(script string, mode Mode) (parsed Parsed, err error) {
	defer catch(&err)
	p := newParser(script, mode)
	s := p.statement()
	if p.key != ";" && p.token.Kind != lex.End {
		p.unexpected("")
	}
	return Parsed{
		Statement: s, Text: strings.TrimSpace(script[:p.start()]), Rest: script[p.lexer.Offset():],
		Placeholders: p.placeholders, Assigns: len(p.assigned) > 0, Hints: p.hints, Locks: p.locks,
	}, nil
}

// QueryOf parses a text that is one query, such as the definition of a view.
func QueryOf(text string, mode Mode) (q *Query, err error) {
	defer catch(&err)
	p := newParser(text, mode)
	q = p.query()
	p.accept(";")
	p.end()
	return q, nil
}

// ExprOf parses a text that is one expression, such as a stored default or check.
func ExprOf(text string, mode Mode) (e Expr, err error) {
	defer catch(&err)
	p := newParser(text, mode)
	e = p.expr()
	p.end()
	return e, nil
}
