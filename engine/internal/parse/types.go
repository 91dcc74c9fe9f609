package parse

import (
	"cmp"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
)

func typeNamed(name string) Type { return Type{Name: name, Length: -1, Scale: -1} }

// textIn returns the type of a text of any length in a character set.
func textIn(charset string) Type {
	if charset == "binary" {
		return typeNamed("binary")
	}
	t := typeNamed("char")
	t.Charset = charset
	return t
}

func (p *parser) cast(name string) Expr {
	e := p.expr()
	switch {
	case name == "convert" && p.accept("using"):
		return &Cast{Value: e, Type: textIn(p.keyword())}
	case name == "convert":
		p.expect(",")
	case p.accept("at", "time", "zone"):
		p.accept("interval")
		if zone := p.quoted(); zone != "+00:00" && !strings.EqualFold(zone, "UTC") {
			unsupported("AT TIME ZONE other than '+00:00' or 'UTC'")
		}
		e = call("convert_tz", e, &Variable{Scope: SessionScope, Name: "time_zone"}, text("+00:00"))
		fallthrough
	default:
		p.expect("as")
	}
	t := p.castType()
	if p.key == "array" {
		unsupported("CAST to an ARRAY")
	}
	return &Cast{Value: e, Type: t}
}

// synonyms gives the one name of each type that has several.
var synonyms = map[string]string{
	"character": "char", "nchar": "char", "nvarchar": "varchar", "dec": "decimal", "numeric": "decimal", "fixed": "decimal",
	"float4": "float", "float8": "double", "real": "double", "integer": "int", "int1": "tinyint", "int2": "smallint",
	"int3": "mediumint", "middleint": "mediumint", "int4": "int", "int8": "bigint", "bool": "tinyint", "boolean": "tinyint",
}

var (
	castTypes   = setOf("signed unsigned char binary decimal float double date time datetime year json")
	columnTypes = setOf(`tinyint smallint mediumint int bigint bit decimal float double date time datetime timestamp year json
		char varchar tinytext text mediumtext longtext binary varbinary tinyblob blob mediumblob longblob enum set`)
)

func (p *parser) castType() Type {
	if p.acceptAny("int", "integer") != "" {
		return typeNamed("signed")
	}
	t := p.typeAmong(castTypes)
	if t.Name == "signed" || t.Name == "unsigned" {
		p.acceptAny("int", "integer")
	}
	return t
}

func (p *parser) typeAmong(known map[string]bool) Type {
	p.accept("national")
	t := typeNamed(p.key)
	if name, ok := synonyms[p.key]; ok {
		t.Name = name
	}
	if p.key == "real" && p.mode.RealAsFloat {
		t.Name = "float"
	}
	if !known[t.Name] {
		p.unexpected("a type")
	}
	p.advance()
	switch {
	case t.Name == "double":
		p.accept("precision")
	case t.Name == "char" && known["varchar"] && p.accept("varying"):
		t.Name = "varchar"
	case t.Name == "enum" || t.Name == "set":
		t.Labels = bracketed(p, false, p.quoted)
	}
	if p.accept("(") {
		if t.Length = p.integer(); p.accept(",") {
			t.Scale = p.integer()
		}
		p.expect(")")
	}
	if t.Name == "float" && t.Scale < 0 && t.Length >= 0 {
		t = floatOf(t.Length)
	}
	for p.attribute(&t) {
	}
	return t
}

// floatOf returns FLOAT(bits).
func floatOf(bits int) Type {
	switch {
	case bits <= 24:
		return typeNamed("float")
	case bits > 53:
		refuse("FLOAT takes a precision of at most 53 bits, and not %d", bits)
	}
	return typeNamed("double")
}

// attribute reads one of the words that follow a type, and reports whether there was one.
func (p *parser) attribute(t *Type) bool {
	switch {
	case p.acceptAny("unsigned", "zerofill") != "":
		t.Unsigned = true
	case p.accept("signed"):
	case p.acceptCharset():
		t.Charset = p.keyword()
	case p.accept("collate"):
		t.Collation = p.keyword()
	case t.Name != "char" && t.Name != "varchar":
		return false
	case p.accept("ascii"):
		t.Charset = "latin1"
	case p.accept("unicode"):
		t.Charset = "ucs2"
	case p.accept("byte"):
		t.Charset = "binary"
	case p.accept("binary"):
		t.Collation = cmp.Or(t.Charset, "utf8mb4") + "_bin"
	case isCharset(p.key):
		t.Charset = p.keyword()
	default:
		return false
	}
	return true
}

func (p *parser) acceptCharset() bool {
	return p.accept("character", "set") || p.accept("char", "set") || p.accept("charset")
}

func isCharset(name string) bool {
	_, err := sql.ParseCharacterSet(name)
	return err == nil && name != ""
}
