package parse

import (
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/parse/lex"
)

// reserved are the words that name nothing unless they are quoted or beside a dot. MySQL
// reserves more, which the grammar has no need of.
var reserved = setOf(`all alter and as asc between binary both by case check collate column create cross
	current_date current_time current_timestamp current_user default delete desc describe distinct distinctrow div drop
	else except exists explain false for force from grant group having ignore in index inner insert intersect interval
	into is join lateral leading left like limit localtime localtimestamp lock mod natural not null on or order outer
	over partition primary regexp replace returning right rlike select separator set show straight_join table then to
	trailing true union unique update use using utc_date utc_time utc_timestamp values when where window with xor`)

// reservedFunctions are those reserved words that a bracket makes a plain call.
var reservedFunctions = setOf("insert left mod replace right")

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

func (p *parser) atName() bool {
	return p.token.Kind == lex.Name || p.token.Kind == lex.Word && !reserved[p.key]
}

func (p *parser) name() string {
	if !p.atName() {
		p.unexpected("a name")
	}
	return p.value()
}

// anyName reads a name where no keyword could stand.
func (p *parser) anyName() string {
	if p.token.Kind == lex.Word {
		return p.value()
	}
	return p.name()
}

// label reads a name that may also be written as a string.
func (p *parser) label() string {
	if p.token.Kind == lex.String {
		return p.value()
	}
	return p.anyName()
}

// keyword reads the name of a character set, a collation or the like.
func (p *parser) keyword() string { return strings.ToLower(p.label()) }

// names reads a list of names in brackets, if one comes.
func (p *parser) names() []string {
	if p.key != "(" {
		return nil
	}
	return bracketed(p, false, p.anyName)
}

func (p *parser) tableName() Name {
	first := p.name()
	if p.at(".", "*") || !p.accept(".") {
		return Name{Name: first}
	}
	return Name{Database: first, Name: p.anyName()}
}

func (p *parser) column() *Column { return p.columnFrom(p.name()) }

// columnFrom reads the rest of a column's name, short of a star.
func (p *parser) columnFrom(first string) *Column {
	c := &Column{Name: first}
	for parts := 1; parts < 3 && !p.at(".", "*") && p.accept("."); parts++ {
		c.Database, c.Table, c.Name = c.Table, c.Name, p.anyName()
	}
	if p.columnEnds != nil && p.key != "(" {
		p.columnEnds[p.lastEnd] = true
	}
	return c
}

// star reads *, table.* or database.table.*, if one comes.
func (p *parser) star() (table Name, ok bool) {
	if !p.atName() {
		return table, p.accept("*")
	}
	ahead := p.lexer
	for range 2 {
		if !ahead.Next().Is(".") {
			break
		}
		if ahead.Next().Is("*") {
			table = p.tableName()
			p.expect(".", "*")
			return table, true
		}
	}
	return table, false
}

func (p *parser) userVariable() string {
	if p.token.Kind != lex.Variable {
		p.unexpected("a variable")
	}
	return p.value()
}

var scopes = map[string]Scope{"session": SessionScope, "local": SessionScope, "global": GlobalScope}

// systemVariable reads what follows @@.
func (p *parser) systemVariable() *Variable {
	v := &Variable{Scope: SystemScope, Name: p.anyName()}
	if scope, ok := scopes[strings.ToLower(v.Name)]; ok && p.accept(".") {
		v.Scope, v.Name = scope, p.anyName()
	}
	if p.accept(".") {
		v.Name += "." + p.anyName()
	}
	return v
}
