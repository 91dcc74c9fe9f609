package lex

import "strings"

// Value returns what a String, a Name or a Variable spells, and the text of any other token.
func (l *Lexer) Value(t Token) string {
	s := t.Text
	if t.Kind == Variable || t.Kind == String && s[0]|0x20 == 'n' {
		s = s[1:]
	}
	if s == "" || s[0] != '\'' && s[0] != '"' && s[0] != '`' {
		return s
	}
	quote := s[0]
	if s = s[1 : len(s)-1]; !t.Escaped {
		return s
	}
	var out strings.Builder
	out.Grow(len(s))
	for i := 0; i < len(s); i++ {
		c := s[i]
		if c == quote {
			i++
		} else if c == '\\' && t.Kind != Name && !l.mode.NoBackslashEscapes {
			i++
			if c = s[i]; c == '_' || c == '%' {
				out.WriteByte('\\') // it is kept for LIKE
			} else if at := strings.IndexByte("0bnrtZ", c); at >= 0 {
				c = "\x00\b\n\r\t\x1a"[at]
			}
		}
		out.WriteByte(c)
	}
	return out.String()
}

// Split cuts a script after its first statement. The semicolon is in neither part.
func Split(script string, mode Mode) (first, rest string) {
	for l := New(script, mode); ; {
		switch t := l.Next(); {
		case t.Kind == End:
			return script, ""
		case t.Is(";"):
			return script[:l.Offset()-1], script[l.Offset():]
		}
	}
}

// IsBlank reports whether text holds only spaces, comments and semicolons.
func IsBlank(text string) bool {
	for l := New(text, Mode{}); ; {
		if t := l.Next(); !t.Is(";") {
			return t.Kind == End
		}
	}
}

// Placeholders counts the question marks that stand for values.
func Placeholders(text string, mode Mode) int {
	n := 0
	for l := New(text, mode); ; {
		switch t := l.Next(); {
		case t.Kind == End:
			return n
		case t.Is("?"):
			n++
		}
	}
}

// Redact returns about the first limit bytes of a statement, on one line, with no
// comments and with '?' for every string. A password is always a string.
func Redact(text string, limit int, mode Mode) string {
	var out strings.Builder
	for l, end := New(text, mode), 0; ; end = l.Offset() {
		t := l.Next()
		if t.Kind == End {
			return out.String()
		}
		if end > 0 && l.Offset()-len(t.Text) > end {
			out.WriteByte(' ')
		}
		if t.Kind == String || t.Kind == Unterminated {
			t.Text = "'?'"
		}
		if out.Len()+len(t.Text) > limit {
			return out.String() + "..."
		}
		out.WriteString(t.Text)
	}
}
