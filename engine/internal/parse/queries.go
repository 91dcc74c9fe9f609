package parse

import (
	"math"
	"strconv"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/parse/lex"
)

// atQuery reports whether a query that has no bracket before it comes next, where an expression also may.
func (p *parser) atQuery() bool {
	return p.key == "select" || p.key == "with" || p.key == "table" || p.at("values", "row")
}

// continuesQuery reports whether what comes next makes a query in brackets the start of a longer one.
func (p *parser) continuesQuery() bool {
	return p.key == "union" || p.key == "except" || p.key == "intersect" || p.key == "order" || p.key == "limit"
}

func (p *parser) subquery() *Query {
	p.expect("(")
	q := p.query()
	p.expect(")")
	return q
}

func (p *parser) query() *Query {
	defer p.leave(p.enter())
	with := p.with()
	return p.queryFrom(with, p.body())
}

// queryFrom is query after its first operand.
func (p *parser) queryFrom(with *With, first Body) *Query {
	q := &Query{With: with, Body: p.setOperations(first), OrderBy: p.orderBy(), Limit: p.limit()}
	for p.locking(q) || p.into(0) {
	}
	inner, ok := q.Body.(*Query)
	if !ok || inner.With != nil && (q.With != nil || q.OrderBy != nil) || inner.Limit != nil && (q.OrderBy != nil || q.Limit != nil) {
		return q
	}
	if q.Body = inner.Body; q.With == nil {
		q.With = inner.With
	}
	if q.OrderBy == nil {
		q.OrderBy = inner.OrderBy
	}
	if q.Limit == nil {
		q.Limit = inner.Limit
	}
	return q
}

func (p *parser) with() *With {
	if !p.accept("with") {
		return nil
	}
	defer p.nest()()
	return &With{Recursive: p.accept("recursive"), Tables: list(p, func() CTE {
		cte := CTE{Name: p.name(), Columns: p.names()}
		p.expect("as")
		cte.Query = p.subquery()
		return cte
	})}
}

// nest counts a SELECT that those read from now on are inside, until its result is called.
func (p *parser) nest() func() {
	if p.selects++; p.selects > maxSelects {
		tooDeep("%d SELECTs inside one another", maxSelects)
	}
	return func() { p.selects-- }
}

func (p *parser) setOperations(first Body) Body {
	op := &SetOp{First: p.intersections(first)}
	for p.key == "union" || p.key == "except" {
		step := p.setStep()
		step.Right = unwrapped(p.intersections(p.body()))
		op.Steps = append(op.Steps, step)
	}
	return settled(op)
}

func (p *parser) intersections(first Body) Body {
	op := &SetOp{First: first}
	for p.key == "intersect" {
		step := p.setStep()
		step.Right = unwrapped(p.body())
		op.Steps = append(op.Steps, step)
	}
	return settled(op)
}

func settled(op *SetOp) Body {
	if len(op.Steps) == 0 {
		return op.First
	}
	op.First = unwrapped(op.First)
	return op
}

// unwrapped drops brackets that hold no clause of their own.
func unwrapped(b Body) Body {
	if q, ok := b.(*Query); ok && q.With == nil && q.OrderBy == nil && q.Limit == nil {
		return q.Body
	}
	return b
}

var setKinds = map[string]SetKind{"union": Union, "intersect": Intersect, "except": Except}

func (p *parser) setStep() SetStep {
	kind := setKinds[p.key]
	p.advance()
	p.link()
	return SetStep{Kind: kind, All: p.acceptAny("all", "distinct") == "all"}
}

// body reads an operand of a set operation.
func (p *parser) body() Body {
	defer p.leave(p.enter())
	switch p.key {
	case "(":
		q := p.subquery()
		p.level()
		return q
	case "table":
		p.advance()
		return &Select{Items: []Item{{}}, From: p.table()}
	case "values":
		p.advance()
		return p.values()
	default:
		return p.selectBody()
	}
}

func (p *parser) values() *Values {
	v := &Values{Rows: list(p, func() []Expr {
		p.accept("row")
		return bracketed(p, false, p.expr)
	})}
	for i, row := range v.Rows {
		checkWidth(len(row), len(v.Rows[0]), i+1)
	}
	return v
}

func checkWidth(width, want, row int) {
	if width != want {
		fail(mysql.ERWrongValueCountOnRow, "21S01", "Column count doesn't match value count at row %d", row)
	}
}

func (p *parser) orderBy() []Order {
	if !p.accept("order") {
		return nil
	}
	p.expect("by")
	return list(p, p.order)
}

func (p *parser) order() Order {
	key := Order{Expr: p.expr()}
	if l, ok := key.Expr.(*Literal); ok && l.Kind == Integer {
		n, _ := strconv.Atoi(l.Text) // too large a number gives the largest
		if key.Position = min(n, math.MaxInt32); n == 0 {
			fail(mysql.ERBadFieldError, "42S22", "Unknown column '0': the first column's position is 1")
		}
	}
	key.Descending = p.acceptAny("asc", "desc") == "desc"
	return key
}

func (p *parser) limit() *Limit {
	if !p.accept("limit") {
		return nil
	}
	l := &Limit{Count: p.count()}
	if p.accept(",") {
		l.Offset, l.Count = l.Count, p.count()
	} else if p.accept("offset") {
		l.Offset = p.count()
	}
	return l
}

func (p *parser) count() Expr {
	if p.key == "?" {
		return p.placeholder()
	}
	if _, err := strconv.ParseUint(p.token.Text, 10, 64); p.token.Kind != lex.Integer || err != nil {
		p.unexpected("a number of rows")
	}
	return p.literal()
}

// locking reads a locking clause, and reports whether there was one.
func (p *parser) locking(q *Query) bool {
	if !p.accept("for", "update") && !p.accept("for", "share") {
		shares := p.accept("lock", "in", "share", "mode")
		p.locks = p.locks || shares
		return shares
	}
	if p.locks = true; p.accept("of") {
		q.Locked = append(q.Locked, list(p, p.tableName)...)
	}
	_ = p.accept("nowait") || p.accept("skip", "locked")
	return true
}

// MySQL's ER_SP_UNDECLARED_VAR and ER_MULTIPLE_INTO_CLAUSES.
const errUndeclared, errSeveralInto = 1327, 3953

// into reads INTO, and reports whether there was one. It may be inside that many SELECTs.
func (p *parser) into(selects int) bool {
	if !p.accept("into") {
		return false
	}
	if p.read == nil || p.selects > selects {
		refuse("misplaced INTO: only the outermost SELECT of a statement may have one")
	} else if p.read.Into != nil {
		fail(errSeveralInto, mysql.SSUnknownSQLState, "Multiple INTO clauses in one query block.")
	}
	into := &Into{}
	switch p.acceptAny("outfile", "dumpfile") {
	case "outfile":
		into.File, into.Format = p.quoted(), p.fileFormat()
	case "dumpfile":
		into.File, into.Dump = p.quoted(), true
	default:
		if p.atName() {
			fail(errUndeclared, mysql.SSClientError, "Undeclared variable: %s", p.name())
		}
		into.Variables = list(p, p.userVariable)
	}
	p.read.Into = into
	return true
}

func (p *parser) fileFormat() FileFormat {
	f := FileFormat{FieldEnd: "\t", Escape: `\`, LineEnd: "\n"}
	if p.acceptCharset() {
		f.Charset = p.keyword()
	}
	for more := p.acceptAny("fields", "columns") != ""; more; {
		switch {
		case p.accept("terminated", "by"):
			f.FieldEnd = p.bytes()
		case p.accept("optionally", "enclosed", "by"):
			f.Enclosure, f.OptionallyEnclosed = p.bytes(), true
		case p.accept("enclosed", "by"):
			f.Enclosure = p.bytes()
		case p.accept("escaped", "by"):
			f.Escape = p.bytes()
		default:
			more = false
		}
	}
	for more := p.accept("lines"); more; {
		switch {
		case p.accept("starting", "by"):
			f.LineStart = p.bytes()
		case p.accept("terminated", "by"):
			f.LineEnd = p.bytes()
		default:
			more = false
		}
	}
	if len(f.Enclosure) > 1 || len(f.Escape) > 1 {
		fail(mysql.ERWrongFieldTerminators, mysql.SSClientError, "ENCLOSED BY and ESCAPED BY take one character")
	}
	return f
}
