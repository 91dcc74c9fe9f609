package parse

// over reads what may follow the brackets of a window function, and returns nil without OVER.
func (p *parser) over(function string) *Window {
	if function == "nth_value" && !p.accept("from", "first") && p.at("from", "last") {
		unsupported("NTH_VALUE ... FROM LAST")
	}
	if !p.accept("respect", "nulls") && p.at("ignore", "nulls") {
		unsupported("IGNORE NULLS")
	}
	if !p.accept("over") {
		return nil
	}
	if p.key != "(" {
		return &Window{Base: p.name(), Bare: true}
	}
	return p.window()
}

func (p *parser) namedWindow() NamedWindow {
	name := p.name()
	p.expect("as")
	return NamedWindow{Name: name, Window: p.window()}
}

func (p *parser) window() *Window {
	w := &Window{}
	if p.expect("("); p.atName() && p.key != "rows" && p.key != "range" && p.key != "groups" {
		w.Base = p.name()
	}
	if p.accept("partition", "by") {
		w.Partition = list(p, p.expr)
	}
	w.OrderBy = p.orderBy()
	switch kind := p.acceptAny("rows", "range", "groups"); kind {
	case "groups":
		unsupported("a frame of GROUPS")
	case "rows", "range":
		w.Frame = &Frame{Range: kind == "range", End: Edge{Kind: CurrentRow}}
		between := p.accept("between")
		if w.Frame.Start = p.edge(); between {
			p.expect("and")
			w.Frame.End = p.edge()
		}
		if p.key == "exclude" {
			unsupported("EXCLUDE in a frame")
		}
	}
	p.expect(")")
	return w
}

func (p *parser) edge() (e Edge) {
	switch {
	case p.accept("unbounded", "preceding"):
		return Edge{Kind: UnboundedPreceding}
	case p.accept("unbounded", "following"):
		return Edge{Kind: UnboundedFollowing}
	case p.accept("current", "row"):
		return Edge{Kind: CurrentRow}
	case p.accept("interval"):
		e.Offset, e.Unit = p.expr(), p.unit()
	case p.key == "?":
		e.Offset = p.placeholder()
	case isNumber(p.token.Kind):
		e.Offset = p.literal()
	default:
		p.unexpected("an end of a frame")
	}
	if e.Kind = Following; p.expectAny("preceding", "following") == "preceding" {
		e.Kind = Preceding
	}
	return e
}
