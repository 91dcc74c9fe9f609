// Package lex cuts SQL into tokens. It allocates nothing and never recurses, so it is
// quick and safe on text of any size.
package lex

import "strings"

// Kind is a kind of token.
type Kind uint8

// The kinds.
const (
	End      Kind = iota
	Word          // a keyword or a bare name
	Name          // in quotes, or beside a dot, and so never a keyword
	Integer       // digits
	Decimal       // digits with a point
	Float         // a number with an exponent
	String        // in quotes, perhaps after N
	Hex           // 0x1F or X'1F'
	Bits          // 0b1 or B'1'
	Variable      // @name, whose name may be in quotes
	Symbol
	Unterminated // a quote or a comment that does not end
)

// Token is a piece of the text. Quotes are part of it.
type Token struct {
	Text string
	Kind Kind
	// Escaped says that what its quotes hold is not its value as it stands.
	Escaped bool
}

// Is reports whether the token is a keyword or a symbol, in any case.
func (t Token) Is(text string) bool {
	return (t.Kind == Word || t.Kind == Symbol) && len(t.Text) == len(text) && strings.EqualFold(t.Text, text)
}

// Mode is the parts of sql_mode that change what a token is.
type Mode struct{ AnsiQuotes, NoBackslashEscapes bool }

// Lexer gives the tokens of a text. It skips comments, except that what a /*! comment */
// holds is SQL. A copy of a Lexer looks ahead.
type Lexer struct {
	text string
	at   int
	mode Mode
	// Hint is what the last /*+ comment */ held.
	Hint string

	conditional bool // inside a /*! comment
	afterDot    int  // where the last dot between names ended
}

// New returns a lexer at the start of text.
func New(text string, mode Mode) Lexer { return Lexer{text: text, mode: mode, afterDot: -1} }

// Offset returns where the last token ended.
func (l *Lexer) Offset() int { return l.at }

// Next returns the next token.
func (l *Lexer) Next() Token {
	if l.at >= len(l.text) || mayBeBlank[l.text[l.at]] {
		if !l.skipBlanks() {
			l.at = len(l.text)
			return Token{Kind: Unterminated}
		}
		if l.at == len(l.text) {
			return Token{}
		}
	}
	start, t := l.at, Token{Kind: Symbol}
	switch c := l.text[start]; {
	case c == '(' || c == ')' || c == ',':
		l.at++
	case start == l.afterDot && isWordByte(c):
		l.word()
		t.Kind = Name
	case isDigit(c) || c == '.' && isDigit(l.peek(1)) && !l.followsName():
		t.Kind = l.number()
	case c == '\'' || c == '"' && !l.mode.AnsiQuotes:
		t = l.quoted(String)
	case c == '`' || c == '"':
		t = l.quoted(Name)
	case isWordByte(c):
		t = l.wordOrPrefix()
	case c == '@':
		t = l.variable()
	default:
		l.symbol()
	}
	t.Text = l.text[start:l.at]
	return t
}

// Separator takes and returns a comma or a closing bracket that comes at once, or else returns 0.
func (l *Lexer) Separator() byte {
	if c := l.peek(0); c == ',' || c == ')' {
		l.at++
		return c
	}
	return 0
}

func (l *Lexer) peek(ahead int) byte {
	if l.at+ahead < len(l.text) {
		return l.text[l.at+ahead]
	}
	return 0
}

func (l *Lexer) followsName() bool {
	return l.at > 0 && (isWordByte(l.text[l.at-1]) || l.text[l.at-1] == '`')
}

func (l *Lexer) symbol() {
	for _, long := range [...]string{"<=>", "->>", "<=", ">=", "<>", "!=", "<<", ">>", "&&", "||", ":=", "->"} {
		if strings.HasPrefix(l.text[l.at:], long) {
			l.at += len(long)
			return
		}
	}
	if l.at++; l.text[l.at-1] == '.' {
		l.afterDot = l.at
	}
}

func (l *Lexer) quoted(kind Kind) Token {
	text, quote, t := l.text, l.text[l.at], Token{Kind: kind}
	escape := byte('\\')
	if kind == Name || l.mode.NoBackslashEscapes {
		escape = quote
	}
	for i := l.at + 1; i < len(text); i++ {
		switch c := text[i]; {
		case c != quote && c != escape:
		case c != quote || i+1 < len(text) && text[i+1] == quote:
			i, t.Escaped = i+1, true
		default:
			l.at = i + 1
			return t
		}
	}
	l.at = len(text)
	return Token{Kind: Unterminated}
}

func (l *Lexer) wordOrPrefix() Token {
	if l.peek(1) == '\'' {
		if i := strings.IndexByte("nxb", l.peek(0)|0x20); i >= 0 {
			l.at++
			return l.quoted([...]Kind{String, Hex, Bits}[i])
		}
	}
	if l.word(); l.peek(0) == '.' && isWordByte(l.peek(1)) {
		return Token{Kind: Name}
	}
	return Token{Kind: Word}
}

// variable reads a user's variable, or the symbol @@.
func (l *Lexer) variable() Token {
	l.at++
	switch c := l.peek(0); {
	case c == '@':
		l.at++
	case c == '\'' || c == '"' || c == '`':
		return l.quoted(Variable)
	case isWordByte(c):
		for isWordByte(l.peek(0)) || l.peek(0) == '.' {
			l.at++
		}
		return Token{Kind: Variable}
	}
	return Token{Kind: Symbol}
}

func (l *Lexer) digits() {
	at := l.at
	for at < len(l.text) && isDigit(l.text[at]) {
		at++
	}
	l.at = at
}

// number reads a number, or a name that begins with a digit.
func (l *Lexer) number() Kind {
	start, kind := l.at, Integer
	if l.digits(); l.peek(0) == '.' {
		l.at++
		l.digits()
		kind = Decimal
	}
	if !isWordByte(l.peek(0)) {
		return kind
	}
	if sign := l.peek(1); l.peek(0)|0x20 == 'e' && (isDigit(sign) || (sign == '+' || sign == '-') && isDigit(l.peek(2))) {
		l.at += 2
		l.digits()
		return Float
	}
	if kind == Decimal {
		return kind
	}
	l.word()
	switch word := l.text[start:l.at]; {
	case len(word) > 2 && word[:2] == "0x" && strings.TrimLeft(word[2:], "0123456789abcdefABCDEF") == "":
		return Hex
	case len(word) > 2 && word[:2] == "0b" && strings.TrimLeft(word[2:], "01") == "":
		return Bits
	default:
		return Word
	}
}

func (l *Lexer) word() {
	for isWordByte(l.peek(0)) {
		l.at++
	}
}

func isDigit(c byte) bool { return c-'0' <= 9 }

func isWordByte(c byte) bool {
	return c|0x20-'a' < 26 || isDigit(c) || c == '_' || c == '$' || c >= 0x80
}
