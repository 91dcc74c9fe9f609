package parse

import (
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/parse/lex"
)

// Spell returns an expression as a table's definition shows it: the names of columns are
// quoted, other words are in lower case, and an operation is in brackets. Tools that read
// a definition find its columns by those quotes.
func Spell(text string) (_ string, err error) {
	defer catch(&err)
	p := newParser(text, Mode{})
	p.columnEnds = map[int]bool{}
	p.expr()
	p.end()

	var out strings.Builder
	done, depth, isOperation := 0, 0, false
	l := lex.New(text, lex.Mode{})
	for t := l.Next(); t.Kind != lex.End; t = l.Next() {
		// Only a value, a call or a pair of brackets has no operator outside all brackets.
		isOperation = isOperation || depth == 0 && done > 0 && !t.Is("(") && t.Kind != lex.String
		out.WriteString(text[done : l.Offset()-len(t.Text)])
		switch done = l.Offset(); {
		case p.columnEnds[done]:
			t.Text = "`" + strings.ReplaceAll(l.Value(t), "`", "``") + "`"
		case t.Kind == lex.Word:
			t.Text = strings.ToLower(t.Text)
		case t.Is("("):
			depth++
		case t.Is(")"):
			depth--
		}
		out.WriteString(t.Text)
	}
	if isOperation {
		return "(" + out.String() + ")", nil
	}
	return out.String(), nil
}
