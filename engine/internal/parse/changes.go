package parse

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/parse/lex"
)

// modifiers skips the words that ask for a priority, and reports whether IGNORE is among them.
func (p *parser) modifiers() (ignore bool) {
	for {
		switch {
		case p.accept("ignore"):
			ignore = true
		case p.acceptAny("low_priority", "high_priority", "delayed") == "":
			return ignore
		}
	}
}

func (p *parser) insert(with *With) *Insert {
	s := &Insert{With: with, Replace: p.key == "replace"}
	p.verb(p.key)
	s.Ignore = p.modifiers()
	p.accept("into")
	s.Table = p.tableName()
	p.noPartitions()
	if p.key == "(" && !p.atBracketedQuery() && !p.at("(", "values", "(") {
		s.Columns = bracketed(p, true, func() string { return p.columnFrom(p.anyName()).Name })
	}
	switch {
	case p.acceptAny("values", "value") != "":
		s.Rows = p.rows()
	case p.accept("(", "values"):
		s.Rows = p.rows()
		p.expect(")")
	case s.Columns == nil && p.accept("set"):
		s.Rows = &Rows{Len: 1}
		for _, a := range list(p, p.assignment) {
			s.Columns, s.Rows.Width = append(s.Columns, a.Column.Name), s.Rows.Width+1
			s.Rows.add(a.Value)
		}
	default:
		s.Query = p.query()
	}
	if s.Rows != nil {
		if s.RowAlias = p.alias(); s.RowAlias != "" {
			s.ColumnAliases = p.names()
		}
	}
	if p.accept("on") {
		p.expect("duplicate", "key", "update")
		s.OnDuplicate = list(p, p.assignment)
	}
	s.Returning = p.returning()
	return s
}

// atBracketedQuery reports whether brackets that hold a query come next.
func (p *parser) atBracketedQuery() bool {
	ahead, t := p.lexer, p.token
	for t.Is("(") {
		t = ahead.Next()
	}
	return p.key == "(" && (t.Is("select") || t.Is("with") || t.Is("table") && !ahead.Next().Is(",") || t.Is("values") && ahead.Next().Is("row"))
}

func (p *parser) returning() []Item {
	if !p.accept("returning") {
		return nil
	}
	return list(p, p.item)
}

func (p *parser) assignment() Assignment {
	c := p.column()
	p.expectAny("=", ":=")
	return Assignment{Column: c, Value: p.expr()}
}

// sampleRows is how many rows are read before the size of the rest is guessed.
const sampleRows = 4

func (p *parser) rows() *Rows {
	r := &Rows{text: p.text, cells: make([]cell, 0, 16)}
	for start := p.start(); r.Len == 0 || p.accept(","); {
		if p.key != "(" {
			p.expect("row")
		}
		before := len(r.cells)
		p.row(r)
		r.endRow(len(r.cells) - before)
		if r.Len == sampleRows {
			// A script may hold other statements, so do not look far ahead.
			times := min(len(p.text)-start, 4<<20)/(p.start()-start) + 1
			r.cells = slices.Grow(r.cells, (times+times/8)*len(r.cells))
		}
	}
	return r
}

// row reads one row of VALUES. It takes plain literals straight from the lexer.
func (p *parser) row(r *Rows) {
	if p.key != "(" {
		p.unexpected("(")
	}
	l := &p.lexer
	for first := true; ; first = false {
		t := l.Next()
		separator := r.addPlain(l, t)
		if separator == 0 {
			if p.take(t); !first || p.key != ")" {
				r.add(p.expr())
			}
			if p.key != "," && p.key != ")" {
				p.unexpected(", or )")
			}
			separator = p.key[0]
		}
		if separator == ')' {
			p.advance()
			return
		}
	}
}

// endRow counts a row of that many values. Among rows that have values, () is a row of DEFAULTs.
func (r *Rows) endRow(width int) {
	switch r.Len++; {
	case width == r.Width:
	case width == 0:
		r.addDefaults(r.Width)
	case r.Width == 0:
		values := slices.Clone(r.cells)
		r.cells, r.Width = r.cells[:0], width
		r.addDefaults((r.Len - 1) * width)
		r.cells = append(r.cells, values...)
	default:
		checkWidth(width, r.Width, r.Len)
	}
}

// maxCells is more values than the longest statement can write out.
const maxCells = 32 << 20

func (r *Rows) addDefaults(n int) {
	if len(r.cells)+n > maxCells {
		refuse("the rows stand for more than %d values", maxCells)
	}
	for i := range n {
		if i == 0 {
			r.add(&Default{})
		} else {
			r.cells = append(r.cells, r.cells[len(r.cells)-1])
		}
	}
}

func (r *Rows) add(e Expr) {
	r.cells, r.exprs = append(r.cells, cell{start: uint32(len(r.exprs)), kind: computed}), append(r.exprs, e)
}

// addPlain adds t if it is a whole value that needs no node, and then takes and returns
// the comma or bracket after it. Otherwise it returns 0.
func (r *Rows) addPlain(l *lex.Lexer, t lex.Token) (separator byte) {
	c := cell{start: uint32(l.Offset() - len(t.Text)), end: uint32(l.Offset())}
	switch {
	case isNumber(t.Kind):
		c.kind = numberKinds[t.Kind]
	case t.Kind == lex.String && !t.Escaped && t.Text[0] == '\'':
		c.kind, c.start, c.end = String, c.start+1, c.end-1
	case t.Is("null"):
		c.kind, c.end = Null, c.start
	case t.Is("-"):
		ahead := *l
		if t = ahead.Next(); isNumber(t.Kind) {
			if separator = r.addPlain(&ahead, t); separator != 0 {
				*l, r.cells[len(r.cells)-1].negative = ahead, true
			}
		}
		return separator
	default:
		return 0
	}
	if separator = l.Separator(); separator != 0 {
		r.cells = append(r.cells, c)
	}
	return separator
}

func (p *parser) update(with *With) *Update {
	p.verb("update")
	s := &Update{With: with, Ignore: p.modifiers(), Table: p.tables()}
	p.expect("set")
	s.Set, s.Where, s.OrderBy, s.Limit, s.Returning = list(p, p.assignment), p.condition("where"), p.orderBy(), p.limit(), p.returning()
	return s
}

func (p *parser) delete(with *With) *Delete {
	p.verb("delete")
	s := &Delete{With: with, Ignore: p.modifiers()}
	if !p.at("quick", ".") && !p.at("quick", ",") && p.accept("quick") {
		s.Ignore = p.modifiers() || s.Ignore
	}
	from := p.accept("from")
	targets := list(p, func() Name {
		name := p.tableName()
		p.accept(".", "*")
		return name
	})
	if from && len(targets) == 1 && p.key != "using" {
		s.From, s.Where, s.OrderBy, s.Limit = p.tableRef(targets[0]), p.condition("where"), p.orderBy(), p.limit()
	} else {
		if from || !p.accept("from") {
			p.expect("using")
		}
		s.Targets, s.From, s.Where = targets, p.tables(), p.condition("where")
	}
	s.Returning = p.returning()
	return s
}

func (p *parser) load() *Load {
	p.expect("load", "data")
	p.acceptAny("low_priority", "concurrent")
	s := &Load{Local: p.accept("local")}
	p.expect("infile")
	s.File, s.Replace, s.Ignore = p.quoted(), p.accept("replace"), p.accept("ignore")
	p.expect("into", "table")
	s.Table = p.tableName()
	p.noPartitions()
	if s.Format = p.fileFormat(); p.accept("ignore") {
		s.SkipLines = int64(p.integer())
		p.expectAny("lines", "rows")
	}
	if p.key == "(" {
		s.Fields = bracketed(p, true, func() Expr {
			if p.token.Kind == lex.Variable {
				return &Variable{Scope: UserScope, Name: p.value()}
			}
			return p.columnFrom(p.anyName())
		})
	}
	if p.accept("set") {
		s.Set = list(p, p.assignment)
	}
	return s
}
