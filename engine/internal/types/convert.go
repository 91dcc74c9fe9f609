package types

import (
	"bytes"
	"encoding/base64"
	"errors"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/jsondoc"
	"github.com/sketchsql/sketchsql/internal/column"
)

// MySQL's numbers for what a conversion may find wrong.
const (
	ErrOutOfRange  = 1264
	ErrTruncated   = 1292
	errInvalidText = 1300
	ErrWrongValue  = 1525
	errInvalidJSON = 3141
	errJSONForCast = 3156
	errJSONTooDeep = 3157
)

// Conversion turns values of one type into another. It is for one goroutine.
type Conversion struct {
	From, To Type
	// Explicit asks for CAST, which also cuts, pads and clamps to To's length and digits,
	// changes the encoding of a text, and lets integers wrap around.
	Explicit bool
	// Zone and Now are the statement's.
	Zone *time.Location
	Now  time.Time
	// Complain is told of each bad value. An error that it returns ends the conversion.
	Complain func(code int, format string, args ...any) error

	number func(label []byte) uint64
	buf    []byte
	err    error
}

// Apply converts a value of From. The result may be NULL. Its bytes are those of v, or are
// valid until the next call.
func (c *Conversion) Apply(v column.Value) (column.Value, error) {
	if v.Null || c.From.Kind == column.Null || c.To.Kind == column.Null {
		return column.NullValue(c.To.Type), nil
	}
	c.err = nil
	out, ok := column.Value{Type: c.To.Type}, true
	switch c.To.Kind {
	case column.Int, column.Uint:
		out.Int, ok = c.toInteger(v)
	case column.Float:
		out.Float = c.toFloat(v)
	case column.Decimal:
		out = c.toDecimal(v)
	case column.Text, column.Binary:
		out.Bytes, ok = c.toString(v)
	case column.JSON:
		out.Bytes = c.toJSON(v)
	case column.Time:
		out.Int, ok = c.toTime(v)
	default:
		out.Int, ok = c.toDateTime(v)
	}
	out.Null = !ok
	return out, c.err
}

func (c *Conversion) complain(code int, format string, args ...any) {
	if c.err == nil {
		c.err = c.Complain(code, format, args...)
	}
}

func (c *Conversion) truncated(what string, v column.Value) {
	c.complain(ErrTruncated, "Truncated incorrect %s value: '%.128s'", what, c.From.AppendValue(nil, v))
}

// text returns v as MySQL prints it.
func (c *Conversion) text(v column.Value) []byte {
	if c.From.Form() == column.BytesForm {
		return v.Bytes
	}
	if c.From.Kind == column.Timestamp {
		v.Int = c.wall(v.Int)
	}
	c.buf = c.From.AppendValue(c.buf[:0], v)
	return c.buf
}

// unquoted returns the bytes of a string, or what a JSON string says.
func (c *Conversion) unquoted(v column.Value) []byte {
	if c.From.Kind != column.JSON || jsondoc.KindOf(v.Bytes) != jsondoc.String {
		return v.Bytes
	}
	c.buf = jsondoc.AppendUnquoted(c.buf[:0], v.Bytes)
	return c.buf
}

func (c *Conversion) toString(v column.Value) ([]byte, bool) {
	s := c.text(v)
	if !c.Explicit {
		return s, true
	}
	s, ok := c.recode(s)
	if !ok || int64(len(s)) <= int64(c.To.Length) && c.To.Wire != sqltypes.Binary {
		return s, ok
	}
	end, name := min(int(c.To.Length), len(s)), "BINARY"
	if c.To.Kind == column.Text {
		end, name = 0, "CHAR"
		for n := c.To.Length; n > 0 && end < len(s); n-- {
			_, size := utf8.DecodeRune(s[end:])
			end += size
		}
	}
	if end < len(s) {
		c.truncated(name+"("+strconv.Itoa(int(c.To.Length))+")", v)
	} else if c.To.Wire == sqltypes.Binary {
		c.buf = append(append(c.buf[:0], s...), make([]byte, int(c.To.Length)-end)...)
		return c.buf, true
	}
	return s[:end], true
}

func isUTF8(set sql.CharacterSetID) bool {
	return set == sql.CharacterSet_utf8mb4 || set == sql.CharacterSet_utf8mb3 || set.Encoder() == nil
}

// recode changes the character set of s. Every text is held as UTF-8, so its own encoding
// shows only in its bytes, and in the characters that it cannot have.
func (c *Conversion) recode(s []byte) ([]byte, bool) {
	from, to := c.From.Collation.CharacterSet(), c.To.Collation.CharacterSet()
	switch {
	case c.From.Wire == sqltypes.Bit && c.To.Kind == column.Text:
		return c.decode(s, to)
	case !c.From.IsString() && c.From.Kind != column.JSON || from == to:
	case c.To.Kind == column.Binary:
		if c.From.Kind == column.Text && !isUTF8(from) {
			return from.Encoder().EncodeReplaceUnknown(s), true
		}
	case c.From.Kind == column.Binary:
		return c.decode(s, to)
	case to != sql.CharacterSet_utf8mb4 && to.Encoder() != nil:
		return bytes.Map(func(r rune) rune {
			if r >= utf8.RuneSelf && !hasRune(to, r) {
				return '?'
			}
			return r
		}, s), true
	}
	return s, true
}

// decode reads bytes as a text in a character set.
func (c *Conversion) decode(s []byte, set sql.CharacterSetID) ([]byte, bool) {
	decoded, ok := s, utf8.Valid(s)
	if !isUTF8(set) {
		decoded, ok = set.Encoder().Decode(s)
	}
	if !ok {
		c.complain(errInvalidText, "Invalid %s character string: '%.32X'", set.Name(), s)
	}
	return decoded, ok
}

func hasRune(set sql.CharacterSetID, r rune) bool {
	if set == sql.CharacterSet_utf8mb3 {
		return r <= 0xffff
	}
	_, ok := set.Encoder().EncodeRune(utf8.AppendRune(nil, r))
	return ok
}

func (c *Conversion) toJSON(v column.Value) []byte {
	from, out := c.From, c.buf[:0]
	switch {
	case from.Kind == column.JSON:
		return v.Bytes
	case from.Kind == column.Text && (c.To.Quotes || from.HasLabels()):
		out = jsondoc.AppendQuoted(out, v.Bytes)
	case from.Kind == column.Text:
		var err error
		if out, err = jsondoc.Normalize(out, v.Bytes); errors.Is(err, jsondoc.ErrTooDeep) {
			c.err = mysql.NewSQLError(errJSONTooDeep, "22032", "The JSON document exceeds the maximum depth.")
		} else if err != nil {
			c.err = mysql.NewSQLError(errInvalidJSON, "22032", "Invalid JSON text in argument 1 to function cast_as_json: %v", err)
		}
	case from.Kind == column.Binary || from.Wire == sqltypes.Bit:
		out = append(append(append(out, `"base64:type`...), fieldType(from)...), ':')
		out = append(base64.StdEncoding.AppendEncode(out, from.AppendValue(nil, v)), '"')
	case from.Boolean:
		out = strconv.AppendBool(out, v.Int != 0)
	case from.Kind == column.Float:
		out = jsondoc.AppendFloat(out, v.Float)
	case from.Kind == column.Int:
		out = strconv.AppendInt(out, v.Int, 10)
	case from.IsTemporal():
		if from.Fraction = MaxFraction; from.Kind == column.Timestamp {
			v.Int = c.wall(v.Int)
		}
		out = append(from.AppendValue(append(out, '"'), v), '"')
	default:
		out = from.AppendValue(out, v)
	}
	c.buf = out
	return out
}

// fieldType returns the number by which MySQL marks bytes of a type in JSON.
func fieldType(t Type) string {
	switch t.Wire {
	case sqltypes.Bit:
		return "16"
	case sqltypes.Blob:
		return "252"
	case sqltypes.Binary:
		return "254"
	}
	return "15"
}
