package parse

import (
	"cmp"
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/parse/lex"
)

func (p *parser) statement() Statement {
	if p.atEnd() {
		return &Empty{}
	}
	var s Statement
	switch p.key {
	case "do":
		p.advance()
		s = &Do{Query: &Query{Body: &Select{Items: list(p, p.item)}}}
	case "load":
		s = p.load()
	case "explain", "describe", "desc":
		s = p.explain()
	case "create", "alter":
		s = p.definition()
	case "drop":
		s = p.dropView()
	case "show":
		s = p.show()
	case "set":
		s = p.set()
	default:
		s = p.explainable()
	}
	if s != nil {
		return s
	}
	for !p.atEnd() {
		p.skip()
	}
	return &Other{}
}

func (p *parser) atEnd() bool { return p.key == ";" || p.token.Kind == lex.End }

// skip passes a token of a statement that is not ours to read.
func (p *parser) skip() {
	if p.token.Kind == lex.Unterminated {
		p.unexpected("")
	}
	p.advance()
}

// explainable reads a query or a change of rows, or returns nil.
func (p *parser) explainable() Statement {
	with := p.with()
	switch p.key {
	case "insert", "replace":
		return p.insert(with)
	case "update":
		return p.update(with)
	case "delete":
		return p.delete(with)
	}
	if with == nil && !p.atQuery() && p.key != "(" && p.key != "values" {
		return nil
	}
	p.read = &Read{}
	p.read.Query = p.queryFrom(with, p.body())
	return p.read
}

// explain returns nil for DESCRIBE of a table.
func (p *parser) explain() Statement {
	p.advance()
	e := &Explain{}
	for {
		switch {
		case p.accept("analyze"):
			e.Analyze = true
		case p.accept("format", "="):
			e.Format = p.keyword()
		case p.acceptAny("extended", "plan") == "":
			if e.Statement = p.explainable(); e.Statement == nil {
				return nil
			}
			return e
		}
	}
}

// definition returns nil unless CREATE or ALTER defines something by a query.
func (p *parser) definition() Statement {
	v := &CreateView{Alter: p.expectAny("create", "alter") == "alter", OrReplace: p.accept("or", "replace")}
	if !v.Alter && !v.OrReplace && (p.key == "table" || p.at("temporary", "table")) {
		return p.createTable()
	}
	if p.accept("algorithm", "=") {
		v.Algorithm = p.expectAny("undefined", "merge", "temptable")
	}
	if p.accept("definer", "=") {
		start := p.start()
		if p.label(); p.token.Kind == lex.Variable {
			p.advance()
		}
		p.accept("(", ")")
		v.Definer = p.text[start:p.lastEnd]
	}
	if p.accept("sql", "security") {
		v.Security = p.expectAny("definer", "invoker")
	}
	if !v.Alter && (p.key == "trigger" || p.key == "procedure" || p.key == "function" || p.key == "event") {
		unsupported("CREATE " + strings.ToUpper(p.key)) // its body may hold semicolons, so its end is not known
	}
	if v.Materialized = p.accept("materialized"); !p.accept("view") {
		return nil
	}
	v.IfNotExists, v.View, v.Columns = p.accept("if", "not", "exists"), p.tableName(), p.names()
	p.expect("as")
	start := p.start()
	v.Query = p.query()
	if v.Text = p.text[start:p.lastEnd]; p.accept("with") {
		v.CheckOption = cmp.Or(p.acceptAny("cascaded", "local"), "cascaded")
		p.expect("check", "option")
	}
	if v.Materialized && (v.Columns != nil || v.CheckOption != "") {
		refuse("a materialized view takes no list of columns and no CHECK OPTION: name its columns with AS")
	}
	return v
}

func (p *parser) createTable() Statement {
	s := &CreateTableAs{Temporary: p.accept("temporary")}
	p.expect("table")
	s.IfNotExists = p.accept("if", "not", "exists")
	if !p.atName() {
		return nil
	}
	s.Table = p.tableName()
	for depth := 0; !p.atEnd(); p.skip() {
		switch {
		case depth == 0 && p.atTableQuery():
			s.Head = strings.TrimSpace(p.text[:p.start()])
			s.Ignore, s.Replace = p.accept("ignore"), p.accept("replace")
			p.accept("as")
			s.Query = p.query()
			return s
		case p.key == "(":
			depth++
		case p.key == ")":
			depth--
		}
	}
	return nil
}

func (p *parser) atTableQuery() bool {
	return p.key == "as" || p.key == "ignore" || p.key == "replace" || p.atQuery() && !p.at("with", "system") || p.atBracketedQuery()
}

func (p *parser) dropView() Statement {
	if !p.accept("drop", "materialized", "view") {
		return nil
	}
	s := &DropMaterializedView{IfExists: p.accept("if", "exists"), View: p.tableName()}
	if p.key == "," {
		refuse("DROP MATERIALIZED VIEW takes one name")
	}
	return s
}

func (p *parser) show() Statement {
	switch p.advance(); {
	case p.accept("create", "materialized", "view"):
		return &ShowCreateMaterializedView{View: p.tableName()}
	case p.accept("materialized", "views"):
		if p.acceptAny("from", "in") == "" {
			return &ShowMaterializedViews{}
		}
		return &ShowMaterializedViews{Database: p.name()}
	}
	for ; !p.atEnd(); p.skip() {
		head := p.text[:p.start()]
		if p.accept("like") {
			return &Show{Head: head, Like: p.path()}
		} else if p.accept("where") {
			return &Show{Head: head, Where: p.expr()}
		}
	}
	return nil
}
