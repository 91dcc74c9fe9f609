package types

import (
	"encoding/binary"

	"github.com/dolthub/go-mysql-server/sql"
	gms "github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
)

// Geometry is the type of geometries of any kind and SRID.
var Geometry = Type{Type: LongBlob.Type, Wire: sqltypes.Geometry, Length: MaxLength, Collation: LongBlob.Collation, Coercibility: LongBlob.Coercibility}

// MaxNesting is the most geometries that may lie inside each other.
const MaxNesting = 100

// spatial is what a column demands of its geometries.
type spatial struct {
	// kind is a place in spatialTypes.
	kind    uint8
	hasSRID bool
	srid    uint32
}

var spatialTypes = [...]sql.SpatialColumnType{
	gms.GeometryType{}, gms.PointType{}, gms.LineStringType{}, gms.PolygonType{},
	gms.MultiPointType{}, gms.MultiLineStringType{}, gms.MultiPolygonType{}, gms.GeomCollType{},
}

func spatialOf(t sql.SpatialColumnType) spatial {
	srid, hasSRID := t.GetSpatialTypeSRID()
	s := spatial{hasSRID: hasSRID, srid: srid}
	for kind, known := range spatialTypes {
		if known.SetSRID(srid) == t.SetSRID(srid) {
			s.kind = uint8(kind)
		}
	}
	return s
}

func (s spatial) sql() sql.Type {
	if s.hasSRID {
		return spatialTypes[s.kind].SetSRID(s.srid)
	}
	return spatialTypes[s.kind].(sql.Type)
}

// IsGeometry reports whether s is a geometry as it is held: an SRID, and then well-known binary.
// go-mysql-server allocates whatever a count in one asks for, so ask before it sees a user's bytes.
func IsGeometry(s []byte) bool { return len(s) > gms.SRIDSize && IsWellKnown(s[gms.SRIDSize:]) }

// IsWellKnown reports whether s is one geometry in well-known binary.
func IsWellKnown(s []byte) bool {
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
	if len(r.rest) == 0 || r.rest[0] > 1 || depth > MaxNesting {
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
