package parse

import (
	"strings"
	"unicode/utf8"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/parse/lex"
)

func (p *parser) selectBody() *Select {
	defer p.nest()()
	s := &Select{}
	p.verb("select")
	p.selectOptions(s)
	s.Items = list(p, p.item)
	p.into(1)
	if p.accept("from") && !p.accept("dual") {
		s.From = p.tables()
	}
	s.Where = p.condition("where")
	if p.accept("group") {
		p.expect("by")
		if s.Rollup = p.accept("rollup", "("); s.Rollup {
			s.GroupBy = list(p, p.order)
			p.expect(")")
		} else {
			s.GroupBy = list(p, p.order)
			s.Rollup = p.accept("with", "rollup")
		}
	}
	s.Having = p.condition("having")
	if p.accept("window") {
		s.Windows = list(p, p.namedWindow)
	}
	return s
}

// verb reads the first word of a statement or a SELECT, and the hints that follow it.
func (p *parser) verb(word string) {
	p.lexer.Hint = ""
	p.expect(word)
	for rest := p.lexer.Hint; strings.TrimSpace(rest) != ""; {
		var name, args string
		name, rest, _ = strings.Cut(rest, "(")
		args, rest, _ = strings.Cut(rest, ")")
		p.hints = append(p.hints, Hint{Name: strings.ToLower(strings.Trim(name, ", \t\r\n")), Args: strings.TrimSpace(args)})
	}
}

func (p *parser) selectOptions(s *Select) {
	for all := false; ; p.advance() {
		switch p.key {
		case "all":
			all = true
		case "distinct", "distinctrow":
			s.Distinct = true
		case "straight_join":
			s.StraightJoin = true
		case "sql_calc_found_rows":
			if p.selects > 1 {
				fail(mysql.ERCantUseOptionHere, mysql.SSClientError, "Incorrect usage/placement of 'SQL_CALC_FOUND_ROWS'")
			} else if p.read != nil {
				p.read.CalcFoundRows = true
			}
		case "high_priority", "sql_small_result", "sql_big_result", "sql_buffer_result", "sql_cache", "sql_no_cache":
		default:
			if all && s.Distinct {
				fail(mysql.ERWrongUsage, mysql.SSUnknownSQLState, "Incorrect usage of ALL and DISTINCT")
			}
			return
		}
	}
}

// condition reads a keyword and its expression, or returns nil.
func (p *parser) condition(keyword string) Expr {
	if !p.accept(keyword) {
		return nil
	}
	return p.expr()
}

func (p *parser) item() Item {
	if table, ok := p.star(); ok {
		return Item{Star: table}
	}
	start := p.start()
	item := Item{Expr: p.expr()}
	item.Text = p.text[start:p.lastEnd]
	if item.Aliased = p.accept("as") || p.atName() || p.token.Kind == lex.String; !item.Aliased {
		item.Name = nameOf(item)
	} else if p.token.Kind == lex.String {
		item.Name = p.value()
	} else {
		item.Name = p.name()
	}
	return item
}

// maxNameBytes is the most of an expression's text that names its column.
const maxNameBytes = 255

func nameOf(item Item) string {
	name := item.Text
	switch e := item.Expr.(type) {
	case *Column:
		return e.Name
	case *Call:
		if e.Name == "name_const" && len(e.Args) > 0 {
			if given, ok := e.Args[0].(*Literal); ok {
				name = given.Text
			}
		}
	case *Literal:
		switch e.Kind {
		case Null:
			name = "NULL"
		case Integer, Decimal, Float:
			name = e.Text
		case String:
			name = strings.TrimLeftFunc(e.Text, func(r rune) bool { return r <= ' ' })
		}
	}
	if len(name) <= maxNameBytes {
		return name
	}
	end := maxNameBytes
	for end > 0 && !utf8.RuneStart(name[end]) {
		end--
	}
	return name[:end]
}
