package plan

import (
	"encoding/hex"
	"strconv"
	"strings"
	"unicode"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/internal/column"
)

// longestSpelling is the bytes after which an expression is cut short.
const longestSpelling = 400

// String spells e for EXPLAIN and messages, cut short if it is long.
func (e *Expr) String() string {
	var p printer
	if p.expr(e); p.Len() > longestSpelling {
		return strings.ToValidUTF8(p.String()[:longestSpelling], "") + "..."
	}
	return p.String()
}

type printer struct{ strings.Builder }

func (p *printer) expr(e *Expr) {
	if p.Len() > longestSpelling {
		return
	}
	switch e.Form {
	case ColumnForm:
		if p.WriteString(e.Column.Name); e.Column.Name == "" {
			p.WriteString("#" + strconv.Itoa(int(e.Column.ID)))
		}
	case ConstantForm:
		p.constant(e)
	case CallForm:
		p.call(e)
	case AndForm:
		p.list(e.Args, " AND ", p.operand)
	case OrForm:
		p.list(e.Args, " OR ", p.operand)
	case CoalesceForm:
		p.function("coalesce", e.Args)
	case CaseForm:
		p.WriteString("CASE")
		for i, arg := range e.Args {
			if i == len(e.Args)-1 {
				p.WriteString(" ELSE ")
			} else {
				p.WriteString([]string{" WHEN ", " THEN "}[i%2])
			}
			p.expr(arg)
		}
		p.WriteString(" END")
	}
}

func (p *printer) constant(e *Expr) {
	v := e.Value
	v.Bytes = v.Bytes[:min(len(v.Bytes), longestSpelling)]
	switch {
	case v.Null:
		p.WriteString("NULL")
	case e.Type.Kind == column.Binary:
		p.WriteString("x'" + hex.EncodeToString(v.Bytes) + "'")
	case e.Type.Kind == column.Uint:
		p.WriteString(strconv.FormatUint(uint64(v.Int), 10))
	case e.Type.IsNumber():
		p.Write(e.Type.AppendValue(nil, v))
	default:
		p.WriteString("'" + strings.ReplaceAll(string(e.Type.AppendValue(nil, v)), "'", "''") + "'")
	}
}

// isInfix reports whether a call is spelled between its two arguments.
func isInfix(e *Expr) bool {
	name := e.Func.Name
	return len(e.Args) == 2 && (!unicode.IsLetter(rune(name[0])) || name == "div" || name == "xor" || e.Op() == fn.Like)
}

func (p *printer) call(e *Expr) {
	switch op := e.Op(); {
	case isInfix(e):
		p.list(e.Args, " "+strings.ToUpper(e.Func.Name)+" ", p.operand)
	case op == fn.Cast:
		p.WriteString("cast(")
		p.expr(e.Args[0])
		p.WriteString(" AS " + e.Type.String())
		if from := e.Args[0].Type; from.Kind == column.Text && e.Type.Kind == column.Text && from.Collation != e.Type.Collation {
			p.WriteString(" COLLATE " + e.Type.Collation.Name())
		}
		p.WriteString(")")
	case op == fn.Not:
		p.WriteString("NOT ")
		p.operand(e.Args[0])
	case op == fn.IsNull:
		p.operand(e.Args[0])
		p.WriteString(" IS NULL")
	case op == fn.In:
		p.operand(e.Args[0])
		p.function(" IN ", e.Args[1:])
	default:
		p.function(e.Func.Name, e.Args)
	}
}

// operand puts e in parentheses, if it has operators of its own.
func (p *printer) operand(e *Expr) {
	op := e.Op()
	if e.Form == AndForm || e.Form == OrForm || e.Form == CallForm && isInfix(e) || op == fn.Not || op == fn.IsNull || op == fn.In {
		p.function("", []*Expr{e})
		return
	}
	p.expr(e)
}

func (p *printer) function(name string, args []*Expr) {
	p.WriteString(name + "(")
	p.list(args, ", ", p.expr)
	p.WriteString(")")
}

func (p *printer) list(args []*Expr, separator string, print func(*Expr)) {
	for i := 0; i < len(args) && p.Len() <= longestSpelling; i++ {
		if i > 0 {
			p.WriteString(separator)
		}
		print(args[i])
	}
}
