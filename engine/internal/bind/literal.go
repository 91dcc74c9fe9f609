package bind

import (
	"math"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// word returns a constant that tells a function a name or a unit.
func word(text string) *plan.Expr { return constant(column.TextValue(text), sql.Collation_Default) }

func constant(v column.Value, collation sql.CollationID) *plan.Expr {
	return plan.Constant(types.Literal(v, collation), v)
}

func (b *binder) literal(l *parse.Literal) *plan.Expr {
	text := []byte(l.Text)
	if l.Charset != "" {
		return b.introduced(text, l.Charset)
	}
	switch l.Kind {
	case parse.Null:
		return plan.Null(types.Null)
	case parse.Bool:
		if l.Text == "1" {
			return plan.True
		}
		return plan.False
	case parse.Integer, parse.Decimal, parse.Float:
		t, v, ok := types.ParseNumber(text)
		if t.Kind == column.Float && (!ok || math.IsInf(v.Float, 0)) {
			failf(errIllegalValue, "Illegal double '%.192s' value found during parsing", l.Text)
		}
		return plan.Constant(t, v)
	case parse.Hex, parse.Bits:
		return plan.Constant(types.Numeral(len(text)), column.BinaryValue(text))
	case parse.Date, parse.Time, parse.Timestamp:
		return b.temporal(l.Kind, text)
	}
	// Clients put the bytes of a BLOB between plain quotes.
	if !utf8.Valid(text) || b.Env.Collation == sql.Collation_binary {
		return constant(column.BinaryValue(text), sql.Collation_binary)
	}
	return constant(column.Value{Type: types.LongText.Type, Bytes: text}, b.Env.Collation)
}

// introduced binds a literal whose bytes are said to be in a character set.
func (b *binder) introduced(text []byte, charset string) *plan.Expr {
	collation := charsetNamed(charset)
	if collation == sql.Collation_binary {
		return constant(column.BinaryValue(text), collation)
	}
	decoded, ok := text, true
	if encoder := collation.CharacterSet().Encoder(); encoder != nil {
		decoded, ok = encoder.Decode(text)
	}
	if !ok || !utf8.Valid(decoded) {
		failf(errInvalidText, "Invalid %s character string: '%.32X'", charset, text)
	}
	return constant(column.Value{Type: types.LongText.Type, Bytes: decoded}, collation)
}

func (b *binder) temporal(kind parse.LiteralKind, text []byte) *plan.Expr {
	if kind == parse.Time {
		m, ok := types.ParseTime(text)
		if !ok || m.Cut || types.LooksLikeDate(text) {
			failf(errWrongValue, "Incorrect TIME value: '%.128s'", text)
		}
		return plan.Constant(types.Time(m.Fraction), column.Value{Int: m.Micros})
	}
	t, name := types.Date, "DATE"
	m, ok := types.ParseDateTime(text)
	if kind == parse.Timestamp {
		t, name = types.DateTime(m.Fraction), "DATETIME"
	}
	if !ok || m.Cut || kind == parse.Date && m.Timed {
		failf(errWrongValue, "Incorrect %s value: '%.128s'", name, text)
	}
	return must(plan.Convert(b.Env, word(string(text)), t))
}
