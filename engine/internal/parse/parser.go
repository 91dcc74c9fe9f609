package parse

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/parse/lex"
)

// The limits on a statement's shape that docs/limits.md states.
const (
	maxLevels  = 1000
	maxSelects = 63
	maxLinks   = 100_000
	// maxRecursion bounds the parser's own stack. A level with its brackets takes up to three steps.
	maxRecursion = 4 * maxLevels
)

// parser descends recursively with one token in hand. A fault unwinds it by a panic, which catch ends.
type parser struct {
	text  string
	mode  Mode
	lexer lex.Lexer
	token lex.Token
	// key is the token in lower case if it is a word or a symbol, and otherwise empty.
	key     string
	lastEnd int // of the token before

	// height is the levels of the tallest thing read since the last enter.
	height, recursion, selects, links int

	placeholders int
	hints        []Hint
	locks        bool
	// assigned has the user variables that := has named, and reads the uses of the others, by lower-case name.
	assigned map[string]bool
	reads    map[string][]*Variable
	// read is the statement, if it may have INTO and SQL_CALC_FOUND_ROWS.
	read *Read
	// closed are the joins that were in brackets.
	closed map[*Join]bool
	// columnEnds, if it is not nil, collects where the names of columns end.
	columnEnds map[int]bool
}

func newParser(text string, mode Mode) *parser {
	p := &parser{text: text, mode: mode, lexer: lex.New(text, mode.Lexical())}
	p.advance()
	return p
}

type fault struct{ err error }

func catch(err *error) {
	switch cause := recover().(type) {
	case nil:
	case fault:
		*err = cause.err
	default:
		panic(cause)
	}
}

func fail(number int, state, format string, args ...any) {
	panic(fault{mysql.NewSQLError(number, state, format, args...)})
}

func refuse(format string, args ...any) {
	fail(mysql.ERParseError, mysql.SSClientError, format, args...)
}

func unsupported(what string) {
	fail(mysql.ERNotSupportedYet, mysql.SSClientError, "%s is not supported", what)
}

// unexpected fails at the token in hand. wanted may be empty.
func (p *parser) unexpected(wanted string) {
	where := fmt.Sprintf(" near '%.60s'", strings.Trim(p.token.Text, "'"))
	switch p.token.Kind {
	case lex.End:
		where = ", the end of the statement"
	case lex.Unterminated:
		where, wanted = "", "the end of a quote or a comment"
	}
	if wanted != "" {
		where += ": expected " + wanted
	}
	refuse("syntax error at position %d%s", p.start()+1, where)
}

func (p *parser) advance() {
	p.lastEnd = p.lexer.Offset()
	p.take(p.lexer.Next())
}

// take puts in hand the token that the lexer has just given.
func (p *parser) take(t lex.Token) { p.token, p.key = t, keyOf(t) }

func keyOf(t lex.Token) string {
	switch t.Kind {
	case lex.Word:
		return strings.ToLower(t.Text)
	case lex.Symbol:
		return t.Text
	default:
		return ""
	}
}

// start returns where the token in hand begins.
func (p *parser) start() int { return p.lexer.Offset() - len(p.token.Text) }

func (p *parser) peek() lex.Token {
	ahead := p.lexer
	return ahead.Next()
}

// at reports whether the given words or symbols come next.
func (p *parser) at(first string, more ...string) bool {
	if p.key != first {
		return false
	}
	ahead := p.lexer
	for _, key := range more {
		if !ahead.Next().Is(key) {
			return false
		}
	}
	return true
}

// accept takes the given words or symbols if they all come next.
func (p *parser) accept(first string, more ...string) bool {
	if !p.at(first, more...) {
		return false
	}
	for range 1 + len(more) {
		p.advance()
	}
	return true
}

// acceptAny takes and returns one of the given words, or returns "".
func (p *parser) acceptAny(keys ...string) string {
	for _, key := range keys {
		if p.accept(key) {
			return key
		}
	}
	return ""
}

func (p *parser) expect(keys ...string) {
	for _, key := range keys {
		p.expectAny(key)
	}
}

func (p *parser) expectAny(keys ...string) string {
	key := p.acceptAny(keys...)
	if key == "" {
		p.unexpected(strings.ToUpper(strings.Join(keys, " or ")))
	}
	return key
}

func (p *parser) end() {
	if p.token.Kind != lex.End {
		p.unexpected("")
	}
}

// list reads one or more items with commas between them.
func list[T any](p *parser, item func() T) []T {
	items := []T{item()}
	for p.accept(",") {
		items = append(items, item())
	}
	return items
}

// bracketed reads a list in brackets, which may be empty if mayBeEmpty.
func bracketed[T any](p *parser, mayBeEmpty bool, item func() T) []T {
	if p.expect("("); mayBeEmpty && p.accept(")") {
		return []T{}
	}
	items := list(p, item)
	p.expect(")")
	return items
}

// value takes the token in hand, and returns what it spells.
func (p *parser) value() string {
	s := p.lexer.Value(p.token)
	p.advance()
	return s
}

// quoted reads a string. Strings side by side are one.
func (p *parser) quoted() string {
	if p.token.Kind != lex.String {
		p.unexpected("a string")
	}
	s := p.value()
	if p.token.Kind != lex.String {
		return s
	}
	whole := []byte(s)
	for p.token.Kind == lex.String {
		whole = append(whole, p.value()...)
	}
	return string(whole)
}

func (p *parser) integer() int {
	n, err := strconv.Atoi(p.token.Text)
	if p.token.Kind != lex.Integer || err != nil {
		p.unexpected("a whole number")
	}
	p.advance()
	return n
}

func tooDeep(format string, limit int) {
	refuse("the statement is nested too deeply: the limit is "+format, limit)
}

// enter begins a part of the tree. Its result is for leave.
func (p *parser) enter() (outside int) {
	if p.recursion++; p.recursion > maxRecursion {
		tooDeep("%d levels", maxLevels)
	}
	outside, p.height = p.height, 0
	return outside
}

func (p *parser) leave(outside int) {
	p.recursion--
	p.height = max(p.height, outside)
}

// level counts a node above all that was read since the last enter.
func (p *parser) level() {
	if p.height++; p.height > maxLevels {
		tooDeep("%d levels", maxLevels)
	}
}

// link counts an AND, an OR or a set operation.
func (p *parser) link() {
	if p.links++; p.links > maxLinks {
		tooDeep("%d ANDs, ORs and set operations", maxLinks)
	}
}
