package compat

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/parse/lex"
)

// maxTokens keeps a statement within what the grammar, which recurses, can read.
const maxTokens = 200_000

// token is one of our lexer's, spelled so that the grammar reads it alike whatever the sql_mode.
type token struct {
	lex.Token
	start, end int // in the user's text
}

// reading is a statement as the grammar is given it: with no comments, and with a
// placeholder for each expression of a table's definition.
type reading struct {
	text   string
	mode   parse.Mode
	tokens []token
	// expressions has the text for each placeholder.
	expressions []string
	ignored     []string
	standIn     bool // a column was made up
}

func read(text string, mode parse.Mode) (*reading, error) {
	r := &reading{text: text, mode: mode}
	l := lex.New(text, mode.Lexical())
	for t := l.Next(); t.Kind != lex.End; t = l.Next() {
		start := l.Offset() - len(t.Text)
		switch {
		case len(r.tokens) == maxTokens:
			return nil, syntaxError(fmt.Sprintf("the limit for this kind of statement is %d tokens", maxTokens))
		case t.Is("?"):
			return nil, syntaxError("a placeholder cannot stand in this kind of statement")
		case t.Kind == lex.String:
			t.Text = "'" + stringEscapes.Replace(l.Value(t)) + "'"
		case t.Kind == lex.Name && t.Text[0] == '"':
			t.Text = QuoteName(l.Value(t))
		}
		r.tokens = append(r.tokens, token{t, start, l.Offset()})
	}
	if r.definesTable() {
		if err := r.readDefinition(); err != nil {
			return nil, err
		}
	}
	r.quoteNames()
	return r, nil
}

var stringEscapes = strings.NewReplacer(`\`, `\\`, `'`, `''`)

// QuoteName puts a name in backquotes.
func QuoteName(name string) string { return "`" + strings.ReplaceAll(name, "`", "``") + "`" }

func (r *reading) String() string { return join(r.tokens) }

func join(tokens []token) string {
	var out strings.Builder
	for i, t := range tokens {
		if i > 0 && t.start > tokens[i-1].end {
			out.WriteByte(' ')
		}
		out.WriteString(t.Text)
	}
	return out.String()
}

// at returns a token, or the zero one outside the statement.
func (r *reading) at(i int) token {
	if i < 0 || i >= len(r.tokens) {
		return token{}
	}
	return r.tokens[i]
}

func (t token) isAny(words ...string) bool { return slices.ContainsFunc(words, t.Is) }

// has reports whether the words come one after the other.
func (r *reading) has(words ...string) bool {
	for i := range r.tokens {
		if slices.EqualFunc(r.tokens[i:min(i+len(words), len(r.tokens))], words, token.Is) {
			return true
		}
	}
	return false
}

func (r *reading) definesTable() bool {
	return r.at(0).isAny("create", "alter") && (r.at(1).isAny("table", "index") || r.at(2).isAny("table", "index"))
}

// mariadbTypes gives a type that holds the text of each type that only MariaDB has.
var mariadbTypes = map[string]string{"uuid": "char(36)", "inet4": "varchar(15)", "inet6": "varchar(45)"}

// readDefinition takes out of a table's definition its expressions, its partitions, and
// the lengths of YEAR and TIME. A TIME always holds microseconds.
func (r *reading) readDefinition() error {
	var kept []token
	for i, depth := 0, 0; i < len(r.tokens); i++ {
		t, last := r.tokens[i], r.at(i-1)
		switch {
		case t.Is("(") && last.isAny("default", "as", "check", "(", ","):
			end := r.closer(i)
			if err := r.takeExpression(i+1, end); err != nil {
				return err
			}
			t.Text, t.end, i = "(?)", r.at(end).end, end
		case t.Is("("):
			depth++
		case t.Is(")"):
			depth--
		case t.isAny("year", "time") && !last.isAny("(", ",", "key", "index", "table", "references", "on", "exists") &&
			r.at(i+1).Is("(") && len(r.at(i+2).Text) == 1 && r.at(i+2).Kind == lex.Integer && r.at(i+2).Text <= "6" && r.at(i+3).Is(")"):
			if i += 3; t.Is("time") && r.at(i-1).Text != "6" {
				r.ignored = append(r.ignored, "the precision of a TIME has no effect: it holds microseconds")
			}
		case t.Is("convert") && r.at(i+1).Is("to"):
			r.ignored = append(r.ignored, "CONVERT TO changes only the table's default: MODIFY a column to convert it")
		case t.Kind == lex.Word && last.Kind == lex.Name && depth == 1 && mariadbTypes[t.Text] != "":
			t.Text = mariadbTypes[t.Text]
		case t.Is("invisible") && !last.isAny("(", ",", ".", "table", "exists", "add", "drop", "column", "modify", "change", "to", "after"):
			r.ignored = append(r.ignored, "INVISIBLE has no effect")
		case t.Is("partition") && depth == 0 && r.at(i+1).Is("by"):
			if r.at(0).Is("alter") {
				return unsupported("PARTITION BY in ALTER TABLE")
			}
			r.ignored, r.tokens = append(r.ignored, "PARTITION BY is left out: the table has no partitions"), kept
			return nil
		}
		kept = append(kept, t)
	}
	r.tokens = kept
	return nil
}

// closer returns the bracket that closes one, or the end of the statement.
func (r *reading) closer(open int) int {
	for i, depth := open, 0; i < len(r.tokens); i++ {
		if r.tokens[i].Is("(") {
			depth++
		} else if r.tokens[i].Is(")") {
			if depth--; depth == 0 {
				return i
			}
		}
	}
	return len(r.tokens)
}

// takeExpression checks the expression between two tokens. It is stored without its sql_mode.
func (r *reading) takeExpression(from, to int) error {
	if to == len(r.tokens) {
		return syntaxError("a bracket is not closed")
	}
	text := join(r.tokens[from:to])
	stored, err := parse.ExprOf(text, parse.Mode{})
	if err != nil {
		return err
	}
	if r.mode != (parse.Mode{}) {
		meant, err := parse.ExprOf(r.text[r.tokens[from-1].end:r.tokens[to].start], r.mode)
		if err == nil && !reflect.DeepEqual(meant, stored) {
			return unsupported("an expression in a table's definition whose meaning depends on sql_mode")
		}
	}
	text, err = parse.Spell(text)
	r.expressions = append(r.expressions, text)
	return err
}

// plainNames are the words that the grammar reserves, and MySQL does not.
var plainNames = strings.Fields(`copy encrypted exclusive inplace member next now off plan shared std stddev stddev_pop stddev_samp
	substr substring system_time transactional var_pop var_samp variance vector yes bit_and bit_or bit_xor`)

// quoteNames quotes those of plainNames that are not a call, an option or an option's value.
func (r *reading) quoteNames() {
	for i, t := range r.tokens {
		last, next := r.at(i-1), r.at(i+1)
		if t.Kind != lex.Word && t.Kind != lex.Name || !slices.Contains(plainNames, strings.ToLower(t.Text)) {
			continue
		}
		isCall := next.Is("(") && !last.isAny("table", "exists", "references", "on", ".")
		if !isCall && !next.Is("=") && !last.isAny("=", "lock", "algorithm") && (!t.Is("vector") || !next.isAny("index", "key")) {
			r.tokens[i].Text = QuoteName(t.Text)
		}
	}
}

// defineNoColumns gives CREATE TABLE name the list of columns that the grammar wants, if it has none.
func (r *reading) defineNoColumns() {
	at := slices.IndexFunc(r.tokens, func(t token) bool { return t.Is("table") }) + 1
	if r.at(at).Is("if") {
		at += 3 // IF NOT EXISTS
	}
	if r.at(at + 1).Is(".") {
		at += 2
	}
	if r.standIn = at < len(r.tokens) && !r.at(at+1).Is("("); r.standIn {
		r.tokens[at].Text += " (c INT)"
	}
}
