package parse

// Rows is the VALUES of an INSERT. There may be millions, so a plain literal takes no
// node: it is a place in the statement's text. The rows have equal lengths, perhaps zero.
type Rows struct {
	Len, Width int

	text  string
	cells []cell
	exprs []Expr
}

// cell is a literal from start to end, or with kind computed, exprs[start].
type cell struct {
	start, end uint32
	kind       LiteralKind
	negative   bool
}

const computed LiteralKind = 255

// Literal returns a value that is a literal with no introducer, or a number after a minus sign.
func (r *Rows) Literal(row, column int) (kind LiteralKind, text string, negative, ok bool) {
	c := r.cells[row*r.Width+column]
	if c.kind != computed {
		return c.kind, r.text[c.start:c.end], c.negative, true
	}
	if l, ok := r.exprs[c.start].(*Literal); ok && l.Charset == "" {
		return l.Kind, l.Text, false, true
	}
	return 0, "", false, false
}

// Expr returns any value. It allocates for a plain literal.
func (r *Rows) Expr(row, column int) Expr {
	c := r.cells[row*r.Width+column]
	if c.kind == computed {
		return r.exprs[c.start]
	}
	l := &Literal{Kind: c.kind, Text: r.text[c.start:c.end]}
	if c.negative {
		return &Call{Name: negate, Args: []Expr{l}}
	}
	return l
}
