package catalog

import (
	"context"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/planbuilder"
	gms "github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/storage"
)

// definition is what a data directory keeps of a table, as JSON. Types and
// expressions are SQL text, so the format depends on no library's structures.
type definition struct {
	Columns     []columnDef  `json:"columns"`
	PrimaryKey  []keyPart    `json:"primary_key,omitempty"`
	Indexes     []indexDef   `json:"indexes,omitempty"`
	Checks      []checkDef   `json:"checks,omitempty"`
	ForeignKeys []foreignKey `json:"foreign_keys,omitempty"`
	Collation   string       `json:"collation"`
	Comment     string       `json:"comment,omitempty"`
	Engine      string       `json:"engine,omitempty"`
}

type columnDef struct {
	Name          string   `json:"name"`
	Type          string   `json:"type"`
	Labels        []string `json:"labels,omitempty"` // of an enum or a set
	Collation     string   `json:"collation,omitempty"`
	NotNull       bool     `json:"not_null,omitempty"`
	Default       string   `json:"default,omitempty"`
	OnUpdate      string   `json:"on_update,omitempty"`
	Generated     string   `json:"generated,omitempty"`
	Virtual       bool     `json:"virtual,omitempty"`
	AutoIncrement bool     `json:"auto_increment,omitempty"`
	Invisible     bool     `json:"invisible,omitempty"`
	System        bool     `json:"system,omitempty"` // holds an indexed expression
	Comment       string   `json:"comment,omitempty"`
	Extra         string   `json:"extra,omitempty"`
}

type keyPart struct {
	Column string `json:"column"`
	Prefix int    `json:"prefix,omitempty"`
}

type indexDef struct {
	Name    string    `json:"name"`
	Parts   []keyPart `json:"parts"`
	Unique  bool      `json:"unique,omitempty"`
	Spatial bool      `json:"spatial,omitempty"`
	Comment string    `json:"comment,omitempty"`
}

type checkDef struct {
	Name       string `json:"name"`
	Expression string `json:"expression"`
	Enforced   bool   `json:"enforced"`
}

type foreignKey struct {
	Name           string   `json:"name"`
	Columns        []string `json:"columns"`
	ParentDatabase string   `json:"parent_database"`
	ParentTable    string   `json:"parent_table"`
	ParentColumns  []string `json:"parent_columns"`
	OnUpdate       string   `json:"on_update,omitempty"`
	OnDelete       string   `json:"on_delete,omitempty"`
}

func newDefinition(schema sql.PrimaryKeySchema, collation sql.CollationID) *definition {
	if collation == sql.Collation_Unspecified {
		collation = sql.Collation_Default
	}
	def := &definition{Collation: collation.Name()}
	for _, col := range schema.Schema {
		def.Columns = append(def.Columns, def.newColumn(col))
	}
	for _, i := range schema.PkOrdinals {
		def.Columns[i].NotNull = true
		def.PrimaryKey = append(def.PrimaryKey, keyPart{Column: def.Columns[i].Name})
	}
	return def
}

func decodeDefinition(stored *storage.Table) (*definition, error) {
	def := new(definition)
	if err := json.Unmarshal(stored.Schema().Definition, def); err != nil {
		return nil, fmt.Errorf("the definition of table %s is damaged: %w", stored.Name(), err)
	}
	return def, nil
}

func (d *definition) newColumn(col *sql.Column) columnDef {
	c := columnDef{
		Name: col.Name, NotNull: !col.Nullable, Comment: col.Comment, Extra: col.Extra,
		Default: spellDefault(col.Default), OnUpdate: spellDefault(col.OnUpdate), Generated: spellDefault(col.Generated),
		Virtual: col.Virtual, AutoIncrement: col.AutoIncrement, Invisible: col.Hidden, System: col.HiddenSystem,
	}
	if collated, ok := col.Type.(sql.TypeWithCollation); ok && collated.Collation() != sql.Collation_binary {
		if c.Collation = d.Collation; collated.Collation() != sql.Collation_Unspecified {
			c.Collation = collated.Collation().Name()
		}
	}
	switch t := col.Type.(type) {
	case sql.EnumType:
		c.Type, c.Labels = "enum", t.Values()
	case sql.SetType:
		c.Type, c.Labels = "set", t.Values()
	case sql.TypeWithCollation:
		c.Type = t.StringWithTableCollation(t.Collation())
	case sql.SpatialColumnType:
		c.Type = col.Type.String()
		if srid, ok := t.GetSpatialTypeSRID(); ok {
			c.Type += fmt.Sprintf(" srid %d", srid)
		}
	default:
		c.Type = storableType(col.Type).String()
	}
	return c
}

var nowCall = regexp.MustCompile(`(?i)^\(now\((\d?)\)\)$`)

// spellDefault spells the present time in the one way that ON UPDATE accepts.
func spellDefault(value *sql.ColumnDefaultValue) string {
	if value != nil {
		if stored, ok := value.Expr.(*sql.UnresolvedColumnDefault); ok {
			return stored.ExprString
		}
	}
	switch match := nowCall.FindStringSubmatch(value.String()); {
	case match == nil:
		return value.String()
	case match[1] == "" || match[1] == "0":
		return "CURRENT_TIMESTAMP"
	default:
		return "CURRENT_TIMESTAMP(" + match[1] + ")"
	}
}

// storableType replaces the types that only expressions have.
func storableType(t sql.Type) sql.Type {
	if variable, ok := t.(sql.SystemVariableType); ok {
		return variable.UnderlyingType()
	}
	if t.Type() != sqltypes.Decimal && t.Type() != sqltypes.Null && !gms.IsDeferredType(t) {
		return t
	}
	if held, err := types.FromSQL(t); err == nil && t.Type() == sqltypes.Decimal {
		return held.SQL()
	}
	return gms.LongText
}

func (c *columnDef) sqlType() (sql.Type, error) {
	collation := sql.Collation_binary
	if c.Collation != "" {
		var err error
		if collation, err = sql.ParseCollation("", c.Collation, false); err != nil {
			return nil, err
		}
	}
	switch c.Type {
	case "enum":
		return gms.CreateEnumType(slices.Clone(c.Labels), collation)
	case "set":
		return gms.CreateSetType(slices.Clone(c.Labels), collation)
	}
	t, err := planbuilder.ParseColumnTypeString(context.Background(), c.Type)
	if collated, ok := t.(sql.TypeWithCollation); ok && c.Collation != "" {
		return collated.WithNewCollation(collation)
	}
	return t, err
}

func (d *definition) columnIndex(name string) int {
	return slices.IndexFunc(d.Columns, func(c columnDef) bool { return strings.EqualFold(c.Name, name) })
}

// encode checks the definition, and returns it as the store takes it.
func (d *definition) encode() (storage.Schema, error) {
	var schema storage.Schema
	if len(d.Columns) > MaxColumns {
		return schema, mysql.NewSQLError(mysql.ERTooManyFields, mysql.SSUnknownSQLState, "too many columns: %d, and the limit is %d", len(d.Columns), MaxColumns)
	}
	if len(d.Columns) == 0 {
		return schema, mysql.NewSQLError(mysql.ERTableMustHaveColumns, mysql.SSClientError, "a table must have at least one column")
	}
	seen := make(map[string]bool, len(d.Columns))
	for _, c := range d.Columns {
		if seen[strings.ToLower(c.Name)] {
			return schema, sql.ErrDuplicateColumn.New(c.Name)
		}
		seen[strings.ToLower(c.Name)] = true
		t, err := c.sqlType()
		if err != nil {
			return schema, fmt.Errorf("column %s cannot have type %s: %w", c.Name, c.Type, err)
		}
		held, err := types.FromSQL(t)
		if err != nil {
			return schema, err
		}
		schema.Columns = append(schema.Columns, storage.Column{Name: c.Name, Type: held.Type})
	}
	var err error
	schema.Definition, err = json.Marshal(d)
	return schema, err
}

func keyParts(columns []sql.IndexColumn) []keyPart {
	parts := make([]keyPart, len(columns))
	for i, c := range columns {
		parts[i] = keyPart{Column: c.Name, Prefix: int(c.Length)}
	}
	return parts
}

// ColumnType returns the type of a column that holds the values of an expression.
func ColumnType(t types.Type) sql.Type { return storableType(t.SQL()) }
