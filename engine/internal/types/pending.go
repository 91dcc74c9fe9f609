package types

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/internal/column"
)

// FromSQL returns go-mysql-server's type as ours.
func FromSQL(t sql.Type) (Type, error) { panic("pending") }

// SQL is the inverse of FromSQL, as near as go-mysql-server allows.
func (t Type) SQL() sql.Type { panic("pending") }

// Of returns the widest type that is held as t.
func Of(t column.Type) Type { panic("pending") }

// String spells t as a definition would.
func (t Type) String() string { return t.Wire.String() }

// Common returns the type that holds the values of all: that of a CASE with them as
// branches, or of a column of a UNION.
func Common(all ...Type) (Type, error) { panic("pending") }

// EqualKey returns a function that appends equal keys for the values of a BytesForm
// type that SQL holds equal. It is nil if those are just the ones with equal bytes.
func (t Type) EqualKey() func(dst, value []byte) []byte { return nil }

// OrderKey is like EqualKey, but its keys also compare as bytes in the order of ORDER
// BY. That differs for ENUM, SET and JSON.
func (t Type) OrderKey() func(dst, value []byte) []byte { return nil }

// AppendText prints row i of v, which is not NULL, as MySQL sends it. A TIMESTAMP is
// printed in UTC: cast it to DATETIME first.
func (t Type) AppendText(dst []byte, v *column.Vector, i int) []byte { panic("pending") }
