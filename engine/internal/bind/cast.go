package bind

import (
	"cmp"

	"github.com/dolthub/go-mysql-server/sql"
	gms "github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
	querypb "github.com/dolthub/vitess/go/vt/proto/query"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

func (b *binder) cast(s *scope, c *parse.Cast) *plan.Expr {
	e, name := b.expr(s, c.Value), "CAST"
	var t types.Type
	switch length := int64(c.Type.Length); {
	case c.Type.Name != "char" && c.Type.Name != "binary":
		t = b.columnType(name, c.Type)
	case length > types.MaxLength:
		failf(errDisplayWidth, "Display width out of range for column 'cast as %s' (max = %d)", c.Type.Name, int64(types.MaxLength))
	case c.Type.Name == "char" && c.Type.Charset != "binary":
		if length < 0 {
			length = e.Type.Width()
		}
		t = types.Text(length, collationOf(c.Type, b.Env.Collation))
	case length < 0:
		t = types.Binary(e.Type.Bytes())
	default:
		t = types.Binary(length)
		t.Wire = sqltypes.Binary
	}
	return must(plan.Convert(b.Env, e, t))
}

// integers has the signed and the unsigned type of each name.
var integers = map[string][2]querypb.Type{
	"tinyint": {sqltypes.Int8, sqltypes.Uint8}, "smallint": {sqltypes.Int16, sqltypes.Uint16},
	"mediumint": {sqltypes.Int24, sqltypes.Uint24}, "int": {sqltypes.Int32, sqltypes.Uint32},
	"bigint": {sqltypes.Int64, sqltypes.Uint64}, "signed": {sqltypes.Int64, sqltypes.Int64}, "unsigned": {sqltypes.Uint64, sqltypes.Uint64},
}

// columnType returns the type that a column of the given name would have.
func (b *binder) columnType(name string, t parse.Type) types.Type {
	if wires, ok := integers[t.Name]; ok {
		if t.Unsigned {
			wires[0] = wires[1]
		}
		return must(types.FromSQL(must(gms.CreateNumberType(wires[0]))))
	}
	switch t.Name {
	case "decimal":
		return decimalType(name, t)
	case "float":
		return types.Float
	case "double":
		return types.Double
	case "year":
		return types.Year
	case "json":
		return types.JSON
	case "date":
		return types.Date
	case "time":
		return types.Time(fractionOf(name, t))
	case "datetime":
		return types.DateTime(fractionOf(name, t))
	case "timestamp":
		return types.Timestamp(fractionOf(name, t))
	}
	return must(types.FromSQL(must(stringType(t))))
}

func decimalType(name string, t parse.Type) types.Type {
	precision, scale := cmp.Or(max(t.Length, 0), 10), max(t.Scale, 0)
	switch {
	case precision < scale:
		failf(errScaleAbove, "For float(M,D), double(M,D) or decimal(M,D), M must be >= D (column '%s').", name)
	case precision > types.MaxPrecision:
		failf(errPrecision, "Too-big precision %d specified for '%s'. Maximum is %d.", precision, name, types.MaxPrecision)
	case scale > types.MaxScale:
		failf(errScale, "Too big scale %d specified for column '%s'. Maximum is %d.", scale, name, types.MaxScale)
	}
	return types.Decimal(precision-scale, scale)
}

func fractionOf(name string, t parse.Type) int {
	if t.Length > types.MaxFraction {
		failf(errPrecision, "Too-big precision %d specified for '%s'. Maximum is %d.", t.Length, name, types.MaxFraction)
	}
	return t.Length
}

func stringType(t parse.Type) (sql.Type, error) {
	collation, length := collationOf(t, sql.Collation_Default), int64(t.Length)
	if length < 0 {
		length = 1
	}
	switch t.Name {
	case "bit":
		return gms.CreateBitType(uint8(min(length, 255)))
	case "enum":
		return gms.CreateEnumType(t.Labels, collation)
	case "set":
		return gms.CreateSetType(t.Labels, collation)
	case "char":
		return gms.CreateString(sqltypes.Char, length, collation)
	case "varchar":
		return gms.CreateString(sqltypes.VarChar, length, collation)
	case "binary":
		return gms.CreateBinary(sqltypes.Binary, length)
	case "varbinary":
		return gms.CreateBinary(sqltypes.VarBinary, length)
	case "tinytext":
		return gms.CreateTinyText(collation), nil
	case "text":
		return gms.CreateText(collation), nil
	case "mediumtext":
		return gms.CreateMediumText(collation), nil
	case "longtext":
		return gms.CreateLongText(collation), nil
	case "tinyblob":
		return gms.TinyBlob, nil
	case "blob":
		return gms.Blob, nil
	case "mediumblob":
		return gms.MediumBlob, nil
	}
	return gms.LongBlob, nil
}

// collationOf returns the collation that a type names, or else fallback.
func collationOf(t parse.Type, fallback sql.CollationID) sql.CollationID {
	if t.Charset != "" {
		fallback = charsetNamed(t.Charset)
	}
	if t.Collation == "" {
		return fallback
	}
	collation := collationNamed(t.Collation)
	if t.Charset != "" && collation.CharacterSet() != fallback.CharacterSet() {
		failf(errWrongCollation, "COLLATION '%s' is not valid for CHARACTER SET '%s'", t.Collation, t.Charset)
	}
	return collation
}

func collationNamed(name string) sql.CollationID {
	collation, err := sql.ParseCollation("", name, false)
	if err != nil {
		failf(errCollation, "Unknown collation: '%s'", name)
	}
	return collation
}

// charsetNamed returns the default collation of a character set.
func charsetNamed(name string) sql.CollationID {
	set, err := sql.ParseCharacterSet(name)
	if err != nil {
		failf(errCharset, "Unknown character set: '%s'", name)
	}
	if set == sql.Collation_Default.CharacterSet() {
		return sql.Collation_Default
	}
	return set.DefaultCollation()
}
