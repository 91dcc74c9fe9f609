package assign

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/jsondoc"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

func (c *Converter) toText(v *column.Value, from *types.Type) (p *Problem) {
	if c.to.HasLabels() {
		return c.toLabels(v, from)
	}
	s := v.Bytes
	if from.Form() != column.BytesForm {
		s = c.spell(*v, from)
	}
	if !utf8.Valid(s) {
		s, p = cutInvalid(s)
	}
	if uint64(len(s)) > uint64(c.to.Length) {
		if from.Kind == column.Float {
			s = c.shorten(s, v.Float)
		}
		end := c.textEnd(s)
		if len(bytes.TrimLeft(s[end:], " ")) > 0 {
			p = tooLong
		} else if end < len(s) && c.to.Wire != sqltypes.Char {
			p = either(p, rounded)
		}
		s = s[:end]
	}
	if c.to.Wire == sqltypes.Char {
		s = bytes.TrimRight(s, " ") // MySQL never returns these
	}
	v.Bytes = s
	return p
}

// cutInvalid returns what comes before the first bytes that are not UTF-8.
func cutInvalid(s []byte) ([]byte, *Problem) {
	end := 0
	for {
		r, size := utf8.DecodeRune(s[end:])
		if r == utf8.RuneError && size <= 1 {
			break
		}
		end += size
	}
	var shown []byte
	for _, b := range s[end:min(end+6, len(s))] {
		if b >= ' ' && b < 0x7f {
			shown = append(shown, b)
		} else {
			shown = fmt.Appendf(shown, `\x%02X`, b)
		}
	}
	if end+6 < len(s) {
		shown = append(shown, "..."...)
	}
	return s[:end], always(Warning, wrongForField("string", shown))
}

// textEnd returns how many bytes of s the column holds. The limit of a TEXT is on the bytes of its character set.
func (c *Converter) textEnd(s []byte) (end int) {
	if c.to.Wire == sqltypes.Text && c.to.Collation.CharacterSet().MaxLength() > 1 {
		for end = min(len(s), int(c.to.Length)); end < len(s) && !utf8.RuneStart(s[end]); {
			end--
		}
		return end
	}
	for n := c.to.Length; n > 0 && end < len(s); n-- {
		_, size := utf8.DecodeRune(s[end:])
		end += size
	}
	return end
}

// shorten drops decimals of a float that is spelled s, if it then fits the column.
func (c *Converter) shorten(s []byte, f float64) []byte {
	point := bytes.IndexByte(s, '.')
	if point < 0 || point > int(c.to.Length) || bytes.IndexByte(s, 'e') >= 0 {
		return s
	}
	short := strconv.AppendFloat(nil, f, 'f', max(int(c.to.Length)-point-1, 0), 64)
	if bytes.IndexByte(short, '.') >= 0 {
		short = bytes.TrimSuffix(bytes.TrimRight(short, "0"), []byte("."))
	}
	if len(bytes.Trim(short, "-0")) == 0 {
		return s
	}
	return short
}

func (c *Converter) toBinary(v *column.Value, from *types.Type) *Problem {
	if c.to.Wire == sqltypes.Geometry || c.to.Wire == sqltypes.Vector {
		return c.toEncoded(v, from)
	}
	s := c.spell(*v, from)
	if uint64(len(s)) > uint64(c.to.Length) {
		v.Bytes = s[:c.to.Length]
		return tooLong
	}
	if c.to.Wire == sqltypes.Binary && len(s) < int(c.to.Length) {
		c.buf = append(append(c.buf[:0], s...), make([]byte, int(c.to.Length)-len(s))...)
		s = c.buf
	}
	v.Bytes = s
	return nil
}

// toEncoded is for the types whose bytes only go-mysql-server reads.
func (c *Converter) toEncoded(v *column.Value, from *types.Type) *Problem {
	codec, given, isGeometry := c.to.Codec(), *v, c.to.Wire == sqltypes.Geometry
	source := from.Codec()
	if isGeometry {
		if !from.IsString() || !types.IsGeometry(given.Bytes) {
			return notGeometry
		}
		source = types.Geometry.Codec()
	}
	parsed, _, err := codec.SQL.Convert(c.env, source.FromValue(given))
	if err == nil {
		*v, err = codec.ToValue(c.env, parsed)
	}
	switch {
	case err == nil:
		return nil
	case sql.ErrNotMatchingSRID.Is(err):
		return always(Fatal, condition{erWrongSRID, mysql.SSUnknownSQLState, "The SRID of the geometry does not match the SRID"})
	case isGeometry:
		return notGeometry
	}
	return always(Fatal, wrongForField("vector", c.spell(given, from)))
}

// toJSON takes any string as a document, since drivers send one as bytes.
func (c *Converter) toJSON(v *column.Value, from *types.Type) *Problem {
	if !from.IsString() {
		c.as(v, from, types.JSON)
		return nil
	}
	doc, err := jsondoc.Normalize(c.buf[:0], v.Bytes)
	if err == nil {
		c.buf, v.Bytes = doc, doc
		return nil
	}
	*v = c.Zero()
	if syntax := (*jsondoc.SyntaxError)(nil); errors.As(err, &syntax) {
		return always(Fatal, condition{erInvalidJSON, "22032", fmt.Sprintf("Invalid JSON text: %q at position %d", syntax.Reason, syntax.Position)})
	}
	return always(Fatal, condition{erJSONTooDeep, "22032", "The JSON document exceeds the maximum depth"})
}
