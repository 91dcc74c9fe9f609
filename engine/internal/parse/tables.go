package parse

import (
	"strings"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/parse/lex"
)

// errNotPartitioned is MySQL's ER_PARTITION_CLAUSE_ON_NONPARTITIONED.
const errNotPartitioned = 1747

// tables reads tables with commas between them, which bind looser than JOIN.
func (p *parser) tables() Table {
	defer p.leave(p.enter())
	return p.tablesFrom(p.factor())
}

func (p *parser) tablesFrom(first Table) Table {
	t := p.joins(first)
	for p.accept(",") {
		t = &Join{Left: t, Right: p.table()}
		p.level()
	}
	return t
}

func (p *parser) table() Table {
	defer p.leave(p.enter())
	return p.joins(p.factor())
}

// joins reads the joins that follow a table. They group to the left, except that in
// a JOIN b JOIN c ON x ON y, the last condition makes b and c one operand.
func (p *parser) joins(first Table) Table {
	// open are the joins whose condition may yet come. The Right of each is what follows it.
	var open []*Join
	last := first
	for {
		if j := p.joinWords(); j != nil {
			j.Left = last
			if last = p.separately(p.factor); j.Natural {
				j.Right, last = last, j
			} else {
				open = append(open, j)
			}
			p.level()
			continue
		}
		if len(open) == 0 || p.key != "using" && (p.key != "on" || p.at("on", "duplicate", "key")) {
			return p.leftDeep(open, last)
		}
		j := open[len(open)-1]
		if j.Right, last, open = last, j, open[:len(open)-1]; p.accept("using") {
			j.Using = bracketed(p, false, p.anyName)
		} else {
			j.On = p.condition("on")
		}
	}
}

func (p *parser) separately(read func() Table) Table {
	defer p.leave(p.enter())
	return read()
}

// leftDeep closes the joins that were given no condition. Each goes below the joins after
// it, so that their conditions see its tables.
func (p *parser) leftDeep(open []*Join, last Table) Table {
	for i := len(open) - 1; i >= 0; i-- {
		j := open[i]
		if j.Kind != InnerJoin {
			p.unexpected("ON or USING")
		}
		at := &last
		for below, ok := last.(*Join); ok && !p.closed[below]; below, ok = below.Left.(*Join) {
			at = &below.Left
		}
		j.Right, *at = *at, j
	}
	return last
}

var joinKinds = map[string]JoinKind{"left": LeftJoin, "right": RightJoin, "full": FullJoin}

// joinWords reads the words up to JOIN, or returns nil.
func (p *parser) joinWords() *Join {
	switch {
	case p.accept("straight_join"):
		return &Join{Straight: true}
	case p.key != "join" && p.key != "natural" && p.key != "inner" && p.key != "cross" && p.key != "left" && p.key != "right" && !p.atFullJoin():
		return nil
	}
	j := &Join{Natural: p.accept("natural")}
	if j.Kind = joinKinds[p.acceptAny("inner", "cross", "left", "right", "full")]; j.Kind != InnerJoin {
		p.accept("outer")
	}
	p.expect("join")
	return j
}

func (p *parser) atFullJoin() bool { return p.at("full", "join") || p.at("full", "outer") }

// factor reads one operand of a join.
func (p *parser) factor() Table {
	switch {
	case p.key == "(":
		t, q := p.tableBrackets()
		if q != nil {
			return p.derived(q, false)
		}
		return t
	case p.accept("lateral"):
		if p.key != "(" {
			return p.factor()
		}
		return p.derived(p.subquery(), true)
	case p.accept("{", "oj"):
		t := p.table()
		p.expect("}")
		return p.close(t)
	case p.accept("json_table", "("):
		return p.jsonTable()
	}
	name := p.tableName()
	if name.Database == "" && p.key == "(" {
		return &TableCall{Name: strings.ToLower(name.Name), Args: bracketed(p, true, p.expr), Alias: p.alias()}
	}
	return p.tableRef(name)
}

// close notes that a table was in brackets, so that no other join goes inside it.
func (p *parser) close(t Table) Table {
	if j, ok := t.(*Join); ok {
		if p.closed == nil {
			p.closed = map[*Join]bool{}
		}
		p.closed[j] = true
	}
	return t
}

// tableBrackets reads brackets in FROM, which hold either tables or a query.
func (p *parser) tableBrackets() (t Table, q *Query) {
	defer p.leave(p.enter())
	switch p.expect("("); {
	case p.atQuery() || p.key == "values":
		q = p.query()
	case p.key != "(":
		t = p.tables()
	default:
		if t, q = p.tableBrackets(); q == nil {
			t = p.tablesFrom(t)
		} else if p.key == ")" || p.continuesQuery() {
			q = p.queryFrom(nil, q)
		} else {
			t, q = p.tablesFrom(p.derived(q, false)), nil
		}
	}
	p.expect(")")
	return p.close(t), q
}

func (p *parser) derived(q *Query, lateral bool) Table {
	d := &Derived{Query: q, Lateral: lateral, Alias: p.alias()}
	if d.Alias == "" {
		fail(mysql.ERDerivedMustHaveAlias, mysql.SSClientError, "Every derived table must have its own alias")
	}
	d.Columns = p.names()
	return d
}

// alias reads that of a table, or returns "".
func (p *parser) alias() string {
	if p.at("as", "of") {
		unsupported("AS OF")
	}
	if p.accept("as") || p.atName() && !p.atFullJoin() {
		return p.name()
	}
	return ""
}

func (p *parser) noPartitions() {
	if p.key == "partition" {
		fail(errNotPartitioned, mysql.SSUnknownSQLState, "PARTITION () clause on non partitioned table")
	}
}

func (p *parser) tableRef(name Name) *TableRef {
	p.noPartitions()
	t := &TableRef{Name: name, Alias: p.alias()}
	for p.acceptAny("use", "ignore", "force") != "" {
		if p.expectAny("index", "key"); p.accept("for") && p.expectAny("join", "order", "group") != "join" {
			p.expect("by")
		}
		t.Indexes = append(t.Indexes, bracketed(p, true, p.anyName)...)
	}
	return t
}

func (p *parser) jsonTable() Table {
	t := &JSONTable{Document: p.expr()}
	p.expect(",")
	t.Path, t.Columns = p.quoted(), p.jsonColumns()
	p.expect(")")
	if t.Alias = p.alias(); t.Alias == "" {
		const errNoAlias = 3667
		fail(errNoAlias, mysql.SSClientError, "Every table function must have an alias")
	}
	return t
}

func (p *parser) jsonColumns() []JSONColumn {
	defer p.leave(p.enter())
	p.expect("columns")
	columns := bracketed(p, false, p.jsonColumn)
	p.level()
	return columns
}

func (p *parser) jsonColumn() JSONColumn {
	if p.accept("nested", "path") || p.peek().Kind == lex.String && p.accept("nested") {
		return JSONColumn{Kind: NestedColumns, Path: p.quoted(), Nested: p.jsonColumns()}
	}
	c := JSONColumn{Name: p.anyName()}
	if p.accept("for", "ordinality") {
		c.Kind = OrdinalityColumn
		return c
	}
	if c.Type = p.typeAmong(columnTypes); p.accept("exists") {
		c.Kind = ExistsColumn
	}
	p.expect("path")
	if c.Path = p.quoted(); c.Kind == PathColumn {
		c.OnEmpty, c.OnError = p.fallbacks()
	}
	return c
}
