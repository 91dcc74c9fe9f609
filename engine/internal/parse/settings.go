package parse

import (
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/parse/lex"
)

// set returns nil for the forms of SET that are about accounts.
func (p *parser) set() Statement {
	p.expect("set")
	if p.key == "password" || p.key == "role" || p.at("default", "role") {
		return nil
	}
	s := &Set{}
	// A scope's word holds for the names after it too.
	for scope := SystemScope; len(s.Settings) == 0 || p.accept(","); {
		assigns := p.peek().Is("=") || p.peek().Is(":=")
		if named, ok := scopes[p.key]; ok && !assigns {
			scope = named
			p.advance()
		}
		switch {
		case p.key == "persist" || p.key == "persist_only":
			unsupported("SET PERSIST")
		case p.accept("transaction"):
			s.Settings = append(s.Settings, list(p, func() Setting { return p.characteristic(scope) })...)
		case !assigns && p.accept("names"):
			names := Setting{Kind: SetNames, Charset: p.keywordOrDefault()}
			if p.accept("collate") {
				names.Collation = p.keywordOrDefault()
			}
			s.Settings = append(s.Settings, names)
		case !assigns && p.acceptCharset():
			s.Settings = append(s.Settings, Setting{Kind: SetCharacterSet, Charset: p.keywordOrDefault()})
		default:
			s.Settings = append(s.Settings, p.setting(scope))
		}
	}
	return s
}

func (p *parser) keywordOrDefault() string {
	if p.accept("default") {
		return ""
	}
	return p.keyword()
}

// characteristic reads one of SET TRANSACTION. With no scope it is for the next transaction only.
func (p *parser) characteristic(scope Scope) Setting {
	s := Setting{Variable: Variable{Scope: scope, Name: "transaction_isolation"}}
	if scope == SystemScope {
		s.Kind = SetNextTransaction
	}
	if p.accept("read") {
		s.Variable.Name, s.Value = "transaction_read_only", boolean(p.expectAny("only", "write") == "only")
		return s
	}
	p.expect("isolation", "level")
	level := p.expectAny("serializable", "repeatable", "read")
	switch level {
	case "repeatable":
		level += "-" + p.expectAny("read")
	case "read":
		level += "-" + p.expectAny("committed", "uncommitted")
	}
	s.Value = text(strings.ToUpper(level))
	return s
}

func (p *parser) setting(scope Scope) (s Setting) {
	switch {
	case p.token.Kind == lex.Variable:
		s.Variable = Variable{Scope: UserScope, Name: p.value()}
	case p.accept("@@"):
		s.Variable = *p.systemVariable()
	default:
		if s.Variable = *p.systemVariable(); s.Variable.Scope == SystemScope {
			s.Variable.Scope = scope
		}
	}
	p.expectAny("=", ":=")
	system := s.Variable.Scope != UserScope
	if next := p.peek(); system && (p.key == "on" || p.key == "all" || p.key == "binary") && (next.Kind == lex.End || next.Is(",") || next.Is(";")) {
		s.Value = text(p.value())
		return s
	}
	s.Value = p.expr()
	if c, ok := s.Value.(*Column); ok && system && c.Table == "" {
		s.Value = text(c.Name)
	}
	return s
}
