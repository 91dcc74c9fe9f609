package parse

import "strings"

// special reads a function or another form that has syntax of its own, or returns nil.
func (p *parser) special() Expr {
	name := p.key
	switch name {
	case "case":
		return p.caseExpr()
	case "exists":
		p.advance()
		return &Exists{Query: p.subquery()}
	case "interval":
		return p.intervalFirst()
	case "current_date", "current_time", "current_timestamp", "current_user", "localtime", "localtimestamp",
		"utc_date", "utc_time", "utc_timestamp":
		if p.advance(); p.key != "(" {
			return call(name)
		}
		return call(name, bracketed(p, true, p.expr)...)
	}
	if !p.peek().Is("(") {
		if p.accept("default") {
			return &Default{}
		}
		return nil
	}
	inside := p.form(name)
	if inside == nil {
		return nil
	}
	p.expect(name, "(")
	e := inside(name)
	p.expect(")")
	return e
}

// form returns the reader of what a special function has between its brackets, or nil.
func (p *parser) form(name string) func(name string) Expr {
	switch name {
	case "cast", "convert":
		return p.cast
	case "substring", "substr", "mid":
		return p.substring
	case "trim":
		return p.trim
	case "char":
		return p.char
	case "date_add", "date_sub", "adddate", "subdate":
		return p.dateShift
	case "timestampadd":
		return p.timestampAdd
	case "json_unquote":
		return p.jsonUnquote
	case "extract", "timestampdiff", "get_format":
		return p.keywordFirst
	case "json_value":
		return p.jsonValue
	case "weight_string":
		return p.weightString
	case "position":
		return p.position
	case "row":
		return func(string) Expr { return &Row{Items: list(p, p.expr)} }
	case "default":
		return func(string) Expr { return &Default{Column: p.column()} }
	case "values":
		return func(string) Expr { return &Inserted{Column: p.columnFrom(p.anyName())} }
	case "match":
		unsupported("MATCH ... AGAINST")
	}
	return nil
}

// function reads the brackets of a plain call, and any OVER.
func (p *parser) function(name string) *Call {
	f := &Call{Name: name}
	p.expect("(")
	f.Distinct = !p.accept("all") && p.acceptAny("distinct", "distinctrow") != ""
	if name == "count" {
		if _, f.Star = p.star(); f.Star && (f.Distinct || p.key == ",") {
			refuse("COUNT takes * only alone: name the columns")
		} else if !f.Star && p.key == ")" {
			refuse("COUNT needs arguments")
		}
	}
	if p.key == "*" {
		refuse("%s does not take *: name a column", strings.ToUpper(name))
	}
	if !f.Star && (p.key != ")" || f.Distinct) {
		f.Args = list(p, p.expr)
	}
	if name == "group_concat" {
		if f.OrderBy, f.Separator = p.orderBy(), ","; p.accept("separator") {
			f.Separator = p.bytes()
		}
	}
	p.expect(")")
	f.Over = p.over(name)
	return f
}

func (p *parser) caseExpr() Expr {
	c := &Case{}
	if p.expect("case"); p.key != "when" {
		c.Operand = p.expr()
	}
	for len(c.Whens) == 0 || p.key == "when" {
		p.expect("when")
		when := p.expr()
		p.expect("then")
		c.Whens = append(c.Whens, When{When: when, Then: p.expr()})
	}
	if p.accept("else") {
		c.Else = p.expr()
	}
	p.expect("end")
	return c
}

// intervalFirst reads INTERVAL amount unit + date, or the function INTERVAL.
func (p *parser) intervalFirst() Expr {
	amount, unit := p.interval()
	if unit == "" {
		return amount
	}
	if !p.accept("+") {
		refuse("invalid use of an INTERVAL: add it to a date, or subtract it from one")
	}
	return call("date_add", p.operation(sumPower+1), amount, text(unit))
}

func (p *parser) dateShift(name string) Expr {
	if p.key == ")" {
		refuse("%s needs arguments", strings.ToUpper(name))
	}
	date := p.expr()
	if p.expect(","); p.key != "interval" && (name == "adddate" || name == "subdate") {
		return call(name, date, p.expr(), text("DAY"))
	}
	amount, unit := p.interval()
	if unit == "" {
		return call(name, date, amount)
	}
	return call(name, date, amount, text(unit))
}

// timestampAdd reads another spelling of DATE_ADD.
func (p *parser) timestampAdd(string) Expr {
	unit := p.unit()
	if strings.Contains(unit, "_") {
		refuse("TIMESTAMPADD does not take the unit %s", unit)
	}
	p.expect(",")
	amount := p.expr()
	p.expect(",")
	return call("date_add", p.expr(), amount, text(unit))
}

// jsonUnquote reads JSON_UNQUOTE, which around a JSON_EXTRACT of one path is the operator ->>.
func (p *parser) jsonUnquote(name string) Expr {
	args := list(p, p.expr)
	if inner, ok := args[0].(*Call); ok && len(args) == 1 && inner.Name == "json_extract" && len(inner.Args) == 2 {
		inner.Name = "json unquoted"
		return inner
	}
	return call(name, args...)
}

// keywordFirst reads arguments of which the first is a unit or a type.
func (p *parser) keywordFirst(name string) Expr {
	var first string
	if name == "get_format" {
		first = strings.ToUpper(p.expectAny("date", "time", "datetime", "timestamp"))
	} else {
		first = p.unit()
	}
	if name == "extract" {
		p.expect("from")
	} else {
		p.expect(",")
	}
	return call(name, append([]Expr{text(first)}, list(p, p.expr)...)...)
}

func (p *parser) substring(string) Expr {
	f := call("substring", list(p, p.expr)...)
	if len(f.Args) == 1 && p.accept("from") {
		if f.Args = append(f.Args, p.expr()); p.accept("for") {
			f.Args = append(f.Args, p.expr())
		}
	}
	return f
}

func (p *parser) trim(name string) Expr {
	side := p.acceptAny("leading", "trailing", "both")
	if side == "leading" || side == "trailing" {
		name += " " + side
	}
	if side != "" && p.accept("from") {
		return call(name, p.expr())
	}
	first := p.expr()
	if side == "" && p.key != "from" {
		return call(name, first)
	}
	p.expect("from")
	return call(name, p.expr(), first)
}

func (p *parser) position(string) Expr {
	sought := p.operation(bitOrPower)
	p.expect("in")
	return call("locate", sought, p.expr())
}

// nullOf returns the argument by which a function is told a type.
func nullOf(t Type) Expr { return &Cast{Value: &Literal{Kind: Null}, Type: t} }

func (p *parser) char(name string) Expr {
	codes := list(p, p.expr)
	if !p.accept("using") {
		return call(name, codes...)
	}
	return call("char using", append([]Expr{nullOf(textIn(p.keyword()))}, codes...)...)
}

func (p *parser) weightString(name string) Expr {
	e := p.expr()
	if p.accept("as") {
		e = &Cast{Value: e, Type: p.castType()}
	}
	return call(name, e)
}

func (p *parser) jsonValue(name string) Expr {
	args := list(p, p.expr)
	if p.key == ")" || len(args) != 2 {
		return call(name, args...)
	}
	var returned Expr = &Literal{Kind: Null}
	if p.accept("returning") {
		returned = nullOf(p.castType())
	}
	args = append(args, returned)
	onEmpty, onError := p.fallbacks()
	for _, f := range []Fallback{onEmpty, onError} {
		if f.Default == nil {
			f.Default = &Literal{Kind: Null}
		}
		args = append(args, boolean(f.Error), f.Default)
	}
	return call("json_value returning", args...)
}

// fallbacks reads ON EMPTY and ON ERROR, in either order.
func (p *parser) fallbacks() (onEmpty, onError Fallback) {
	for {
		kind := p.acceptAny("null", "error", "default")
		if kind == "" {
			return onEmpty, onError
		}
		f := Fallback{Error: kind == "error"}
		if kind == "default" {
			f.Default = p.operation(concatPower + 1)
		}
		if p.expect("on"); p.expectAny("empty", "error") == "empty" {
			onEmpty = f
		} else {
			onError = f
		}
	}
}
