package library

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	gms "github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// geometry is held as an SRID and then well-known binary.
var geometry = types.Type{Type: types.LongBlob.Type, Wire: sqltypes.Geometry, Length: types.MaxLength}

const errInvalidGeometry = 3037

// maxNesting is the most geometries that may lie inside each other.
const maxNesting = 100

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
		return isGeometry(v.Bytes)
	case k == 0 && strings.HasSuffix(c.name, "fromwkb"):
		return isWellKnown(v.Bytes)
	}
	depth := 0
	for _, b := range v.Bytes {
		if b == '(' {
			depth++
		} else if b == ')' {
			depth = max(depth-1, 0)
		}
		if depth > maxNesting {
			return false
		}
	}
	return true
}

func isGeometry(s []byte) bool { return len(s) > gms.SRIDSize && isWellKnown(s[gms.SRIDSize:]) }

func isWellKnown(s []byte) bool {
	r := wellKnown{rest: s}
	return r.geometry(0, 0) && len(r.rest) == 0
}

// wellKnown steps over well-known binary. Its methods report whether the bytes were there.
type wellKnown struct {
	rest      []byte
	bigEndian bool
}

func (r *wellKnown) skip(n uint64) bool {
	if n > uint64(len(r.rest)) {
		return false
	}
	r.rest = r.rest[n:]
	return true
}

func (r *wellKnown) number() (uint64, bool) {
	s := r.rest
	switch {
	case !r.skip(4):
		return 0, false
	case r.bigEndian:
		return uint64(binary.BigEndian.Uint32(s)), true
	}
	return uint64(binary.LittleEndian.Uint32(s)), true
}

func (r *wellKnown) points() bool {
	n, ok := r.number()
	return ok && n >= 2 && r.skip(n*gms.PointSize)
}

// each steps over a count and that many parts.
func (r *wellKnown) each(part func() bool) bool {
	n, ok := r.number()
	for ; ok && n > 0; n-- {
		ok = part()
	}
	return ok
}

// geometry wants the given kind, or any for zero. depth is the number of those around it.
func (r *wellKnown) geometry(want uint64, depth int) bool {
	if len(r.rest) == 0 || r.rest[0] > 1 || depth > maxNesting {
		return false
	}
	r.bigEndian, r.rest = r.rest[0] == 0, r.rest[1:]
	kind, _ := r.number()
	if want != 0 && kind != want {
		return false
	}
	switch kind {
	case gms.WKBPointID:
		return r.skip(gms.PointSize)
	case gms.WKBLineID:
		return r.points()
	case gms.WKBPolyID:
		return r.each(r.points)
	case gms.WKBMultiPointID, gms.WKBMultiLineID, gms.WKBMultiPolyID:
		return r.each(func() bool { return r.geometry(kind-gms.WKBMultiPointID+gms.WKBPointID, depth+1) })
	case gms.WKBGeomCollID:
		return r.each(func() bool { return r.geometry(0, depth+1) })
	}
	return false
}
