package parse

// The powers with which operators bind, loosest first.
const (
	orPower = iota + 1
	xorPower
	andPower
	notPower
	comparisonPower
	predicatePower // IN, BETWEEN, LIKE and their kin
	bitOrPower
	bitAndPower
	shiftPower
	sumPower
	productPower
	bitXorPower
	concatPower
)

// operator is one that follows an operand. name is its entry in package fn.
type operator struct {
	power int
	name  string
}

var operators = map[string]operator{
	"or": {orPower, ""}, "||": {orPower, ""}, "xor": {xorPower, "xor"}, "and": {andPower, ""}, "&&": {andPower, ""},

	"=": {comparisonPower, "="}, "<=>": {comparisonPower, "<=>"}, "<>": {comparisonPower, "<>"}, "!=": {comparisonPower, "<>"},
	"<": {comparisonPower, "<"}, "<=": {comparisonPower, "<="}, ">": {comparisonPower, ">"}, ">=": {comparisonPower, ">="},
	"is": {comparisonPower, ""},

	"not": {predicatePower, ""}, "in": {predicatePower, ""}, "between": {predicatePower, ""}, "like": {predicatePower, ""},
	"regexp": {predicatePower, ""}, "rlike": {predicatePower, ""}, "sounds": {predicatePower, ""}, "member": {predicatePower, ""},

	"|": {bitOrPower, "|"}, "&": {bitAndPower, "&"}, "<<": {shiftPower, "<<"}, ">>": {shiftPower, ">>"},
	"+": {sumPower, "+"}, "-": {sumPower, "-"},
	"*": {productPower, "*"}, "/": {productPower, "/"}, "div": {productPower, "div"}, "%": {productPower, "%"}, "mod": {productPower, "%"},
	"^": {bitXorPower, "^"},
}

// operator returns the one in hand, which has no power if there is none.
func (p *parser) operator() operator {
	switch {
	case p.key == "||" && p.mode.PipesAsConcat:
		return operator{concatPower, "concat"}
	case p.key == "sounds" && !p.at("sounds", "like"), p.key == "member" && !p.at("member", "of") && !p.at("member", "("):
		return operator{}
	default:
		return operators[p.key]
	}
}

func call(name string, args ...Expr) *Call { return &Call{Name: name, Args: args} }

func text(s string) Expr { return &Literal{Kind: String, Text: s} }

func boolean(b bool) Expr {
	if b {
		return &Literal{Kind: Bool, Text: "1"}
	}
	return &Literal{Kind: Bool, Text: "0"}
}

func negatedIf(negate bool, e Expr) Expr {
	if negate {
		return call("not", e)
	}
	return e
}

func (p *parser) expr() Expr { return p.operation(orPower) }

// operation reads an expression whose operators have at least the given power.
func (p *parser) operation(power int) Expr {
	defer p.leave(p.enter())
	if power <= notPower && !p.mode.HighNotPrecedence && p.accept("not") {
		operand := p.operation(notPower)
		p.level()
		return p.operationFrom(call("not", operand), power)
	}
	return p.operationFrom(p.unary(), power)
}

// operationFrom is operation after its first operand.
func (p *parser) operationFrom(left Expr, power int) Expr {
	for op := p.operator(); op.power >= power; op = p.operator() {
		switch {
		case op.power == orPower:
			left = &Or{Terms: p.terms(left, orPower)}
		case op.power == andPower:
			left = &And{Terms: p.terms(left, andPower)}
		case op.power == predicatePower:
			left = p.predicate(left)
		case p.accept("is"):
			left = p.is(left)
		default:
			p.advance()
			left = p.binary(left, op)
		}
		p.level()
	}
	return left
}

// terms reads a run of ANDs or of ORs.
func (p *parser) terms(first Expr, power int) []Expr {
	terms := []Expr{first}
	for p.operator().power == power {
		p.advance()
		p.link()
		terms = append(terms, p.operation(power+1))
	}
	return terms
}

func (p *parser) binary(left Expr, op operator) Expr {
	switch {
	case op.power == comparisonPower && p.atQuantifier():
		all := p.expectAny("any", "some", "all") == "all"
		return &Quantified{Op: op.name, All: all, Left: left, Query: p.subquery()}
	case op.power == sumPower && p.key == "interval":
		defer p.leave(p.enter())
		amount, unit := p.interval()
		if unit == "" {
			return call(op.name, left, p.operationFrom(amount, sumPower+1))
		} else if op.name == "-" {
			return call("date_sub", left, amount, text(unit))
		}
		return call("date_add", left, amount, text(unit))
	default:
		return call(op.name, left, p.operation(op.power+1))
	}
}

func (p *parser) atQuantifier() bool { return p.key == "all" || p.at("any", "(") || p.at("some", "(") }

func (p *parser) is(operand Expr) Expr {
	not := p.accept("not")
	test := p.expectAny("null", "true", "false", "unknown")
	if test == "unknown" {
		test = "null"
	}
	return negatedIf(not, call("is "+test, operand))
}

func (p *parser) predicate(left Expr) Expr {
	not := p.accept("not")
	var e Expr
	switch p.expectAny("in", "between", "like", "regexp", "rlike", "sounds", "member") {
	case "in":
		e = p.in(left)
	case "between":
		low := p.operation(bitOrPower)
		p.expect("and")
		e = call("between", left, low, p.operation(predicatePower))
	case "like":
		like := call("like", left, p.operation(bitOrPower))
		if e = like; p.accept("escape") {
			like.Args = append(like.Args, p.operation(bitOrPower))
		} else if p.accept("{", "escape") {
			like.Args = append(like.Args, text(p.quoted()))
			p.expect("}")
		} else if p.mode.NoBackslashEscapes {
			like.Args = append(like.Args, text(""))
		}
	case "sounds":
		p.expect("like")
		e = call("=", call("soundex", left), call("soundex", p.operation(bitOrPower)))
	case "member":
		p.accept("of")
		e = call("member of", left, p.argument())
	default:
		e = call("regexp_like", left, p.operation(bitOrPower))
	}
	return negatedIf(not, e)
}

func (p *parser) in(left Expr) Expr {
	items := p.brackets()
	if sub, ok := items[0].(*Subquery); ok && len(items) == 1 {
		return &Quantified{Op: "=", Left: left, Query: sub.Query}
	}
	return call("in", append([]Expr{left}, items...)...)
}

// unary reads an operand with the operators that come before it.
func (p *parser) unary() Expr {
	key := p.key
	if key != "-" && key != "+" && key != "~" && key != "!" && key != "binary" && (key != "not" || !p.mode.HighNotPrecedence) {
		e := p.primary()
		for p.accept("collate") {
			e = &Collate{Value: e, Collation: p.keyword()}
			p.level()
		}
		return e
	}
	defer p.leave(p.enter())
	p.advance()
	operand := p.unary()
	p.level()
	switch key {
	case "+":
		return operand
	case "-":
		return call(negate, operand)
	case "~":
		return call("~", operand)
	case "binary":
		return &Cast{Value: operand, Type: typeNamed("binary")}
	default:
		return call("not", operand)
	}
}

// negate names the minus that has one operand.
const negate = "negate"
