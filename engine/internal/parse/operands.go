package parse

import (
	"encoding/hex"
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/parse/lex"
)

// primary reads an operand that has no operator outside its brackets.
func (p *parser) primary() Expr {
	switch p.token.Kind {
	case lex.Integer, lex.Decimal, lex.Float, lex.String, lex.Hex, lex.Bits:
		return p.literal()
	case lex.Variable:
		name := p.value()
		if !p.accept(":=") {
			return p.readVariable(name)
		}
		value := p.expr()
		p.level()
		p.assignVariable(name)
		return &Assign{Name: name, Value: value}
	}
	switch p.key {
	case "(":
		items := p.brackets()
		if len(items) == 1 {
			return items[0]
		}
		p.level()
		return &Row{Items: items}
	case "?":
		return p.placeholder()
	case "@@":
		p.advance()
		return p.systemVariable()
	case "{":
		return p.escape()
	case "null":
		p.advance()
		return &Literal{Kind: Null}
	case "true", "false":
		return boolean(p.expectAny("true", "false") == "true")
	}
	if e := p.prefixed(); e != nil {
		return e
	}
	if e := p.special(); e != nil {
		p.level()
		return e
	}
	return p.named()
}

// named reads a column or a plain call.
func (p *parser) named() Expr {
	if !p.atName() && (!reservedFunctions[p.key] || !p.peek().Is("(")) {
		p.unexpected("an expression")
	}
	c := p.columnFrom(p.value())
	switch {
	case p.key == "(" && c.Database == "":
		f := p.function(strings.ToLower(c.Name))
		f.Database = c.Table
		p.level()
		return f
	case p.accept("->"):
		return call("json_extract", c, p.path())
	case p.accept("->>"):
		return call("json unquoted", c, p.path())
	default:
		return c
	}
}

func (p *parser) path() Expr {
	if p.key == "?" {
		return p.placeholder()
	} else if e := p.prefixed(); e != nil {
		return e
	}
	return text(p.quoted())
}

func (p *parser) placeholder() Expr {
	p.expect("?")
	p.placeholders++
	return &Placeholder{Index: p.placeholders - 1}
}

// brackets reads a list of expressions in brackets. A query is one *Subquery.
func (p *parser) brackets() []Expr {
	p.expect("(")
	var items []Expr
	if p.atQuery() {
		items = []Expr{&Subquery{Query: p.query()}}
	} else {
		items = list(p, p.expr)
		if sub, ok := items[0].(*Subquery); ok && len(items) == 1 && p.continuesQuery() {
			items[0] = &Subquery{Query: p.queryFrom(nil, sub.Query)}
		}
	}
	p.expect(")")
	return items
}

// argument reads one expression in brackets.
func (p *parser) argument() Expr {
	p.expect("(")
	e := p.expr()
	p.expect(")")
	return e
}

var numberKinds = [...]LiteralKind{lex.Integer: Integer, lex.Decimal: Decimal, lex.Float: Float}

func isNumber(k lex.Kind) bool { return k >= lex.Integer && k <= lex.Float }

func (p *parser) literal() *Literal {
	t := p.token
	switch {
	case isNumber(t.Kind):
		return &Literal{Kind: numberKinds[t.Kind], Text: p.value()}
	case t.Kind == lex.String && t.Text[0]|0x20 == 'n':
		return &Literal{Kind: String, Text: p.quoted(), Charset: "utf8mb4"}
	case t.Kind == lex.String:
		return &Literal{Kind: String, Text: p.quoted()}
	}
	digits := strings.TrimSuffix(t.Text[2:], "'")
	if t.Kind == lex.Bits {
		return &Literal{Kind: Bits, Text: p.bits(digits)}
	}
	if len(digits)%2 == 1 && t.Text[0] == '0' {
		digits = "0" + digits
	}
	data, err := hex.DecodeString(digits)
	if err != nil {
		p.unexpected("pairs of hexadecimal digits")
	}
	p.advance()
	return &Literal{Kind: Hex, Text: string(data)}
}

func (p *parser) bits(digits string) string {
	data := make([]byte, (len(digits)+7)/8)
	for i := range len(digits) {
		bit := digits[len(digits)-1-i] - '0'
		if bit > 1 {
			p.unexpected("binary digits")
		}
		data[len(data)-1-i/8] |= bit << (i % 8)
	}
	p.advance()
	return string(data)
}

var temporalKinds = map[string]LiteralKind{"date": Date, "time": Time, "timestamp": Timestamp}

// prefixed reads a literal after its type or character set, or returns nil.
func (p *parser) prefixed() Expr {
	if kind, ok := temporalKinds[p.key]; ok && p.peek().Kind == lex.String {
		p.advance()
		return &Literal{Kind: kind, Text: p.quoted()}
	}
	charset, ok := strings.CutPrefix(p.key, "_")
	if !ok || !isCharset(charset) {
		return nil
	}
	switch next := p.peek(); {
	case next.Kind == lex.String || next.Kind == lex.Hex || next.Kind == lex.Bits:
		p.advance()
		l := p.literal()
		l.Charset = charset
		return l
	case next.Is("?"):
		p.advance()
		return &Cast{Value: p.placeholder(), Type: textIn(charset)}
	default:
		return nil
	}
}

var escapeKinds = map[string]LiteralKind{"d": Date, "t": Time, "ts": Timestamp}

// escape reads ODBC's {fn f(x)}, {d '..'}, {t '..'} or {ts '..'}.
func (p *parser) escape() Expr {
	p.expect("{")
	kind, isTime := escapeKinds[p.keyword()]
	e := p.expr()
	p.expect("}")
	if l, ok := e.(*Literal); ok && isTime && l.Kind == String {
		return &Literal{Kind: kind, Text: l.Text}
	}
	return e
}

var units = setOf(`microsecond second minute hour day week month quarter year second_microsecond minute_microsecond
	minute_second hour_microsecond hour_second hour_minute day_microsecond day_second day_minute day_hour year_month`)

func (p *parser) unit() string {
	unit := strings.TrimPrefix(p.key, "sql_tsi_")
	if !units[unit] {
		p.unexpected("a unit of time")
	}
	p.advance()
	return strings.ToUpper(unit)
}

// interval reads INTERVAL amount unit. For the function INTERVAL(n, ...) it returns the call, and no unit.
func (p *parser) interval() (amount Expr, unit string) {
	if p.expect("interval"); p.key != "(" {
		return p.expr(), p.unit()
	}
	items := p.brackets()
	if len(items) > 1 {
		return call("interval", items...), ""
	}
	return p.operationFrom(items[0], orPower), p.unit()
}

// bytes reads a string, or bytes in hexadecimal or binary.
func (p *parser) bytes() string {
	if p.token.Kind == lex.Hex || p.token.Kind == lex.Bits {
		return p.literal().Text
	}
	return p.quoted()
}
