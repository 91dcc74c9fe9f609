package library

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

const errInvalidGeometry = 3037

func isSpatial(name string) bool {
	return strings.HasPrefix(name, "st_") || slices.Contains([]string{
		"point", "linestring", "polygon", "multipoint", "multilinestring", "multipolygon", "geometrycollection", "geomcollection",
	}, name)
}

// takesGeometry reports whether bytes that are argument k of a function stand for a geometry.
func takesGeometry(name string, k int) bool {
	switch name {
	case "st_distance", "st_disjoint", "st_contains", "st_equal", "st_intersects", "st_within":
		return k < 2
	case "point":
		return false
	}
	return isSpatial(name) && !strings.Contains(name, "from") && (k == 0 || !strings.HasPrefix(name, "st_"))
}

func (c *call) invalid() error {
	if isSpatial(c.name) {
		return mysql.NewSQLError(errInvalidGeometry, "22023", "Invalid GIS data provided to function %s.", c.name)
	}
	return mysql.NewSQLError(mysql.ERWrongArguments, mysql.SSUnknownSQLState, "Incorrect arguments to %s", c.name)
}

// numbered gives MySQL's number to an error of the library.
func (c *call) numbered(err error) error {
	if sql.ErrInvalidGISData.Is(err) || sql.ErrIllegalGISValue.Is(err) {
		return c.invalid()
	}
	return err
}

// isSound reports whether argument k may be given to the library, which allocates
// whatever a count in a geometry asks for, and recurses without limit.
func (c *call) isSound(k int, v column.Value) bool {
	switch {
	case v.Type.Form() != column.BytesForm || !isSpatial(c.name):
		return true
	case c.params[k].SQL.Type() == sqltypes.Geometry:
		return types.IsGeometry(v.Bytes)
	case k == 0 && strings.HasSuffix(c.name, "fromwkb"):
		return types.IsWellKnown(v.Bytes)
	}
	depth := 0
	for _, b := range v.Bytes {
		switch b {
		case '(':
			depth++
		case ')':
			depth = max(depth-1, 0)
		}
		if depth > types.MaxNesting {
			return false
		}
	}
	return true
}
