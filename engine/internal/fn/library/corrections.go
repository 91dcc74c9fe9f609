package library

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	gms "github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
)

// evaluator computes a call for one row, in the library's values.
type evaluator func(env *fn.Env, ctx *sql.Context, row sql.Row) (any, error)

// kindNames are MySQL's names of the kinds of geometry, by their numbers in well-known binary.
var kindNames = [...]string{"", "POINT", "LINESTRING", "POLYGON", "MULTIPOINT", "MULTILINESTRING", "MULTIPOLYGON", "GEOMCOLLECTION"}

func kindOf(g any) int {
	switch g.(type) {
	case gms.Point:
		return gms.WKBPointID
	case gms.LineString:
		return gms.WKBLineID
	case gms.Polygon:
		return gms.WKBPolyID
	case gms.MultiPoint:
		return gms.WKBMultiPointID
	case gms.MultiLineString:
		return gms.WKBMultiLineID
	case gms.MultiPolygon:
		return gms.WKBMultiPolyID
	case gms.GeomColl:
		return gms.WKBGeomCollID
	}
	return 0
}

func unexpected(function string, g any) error {
	const errUnexpectedKind = 3516
	return mysql.NewSQLError(errUnexpectedKind, "22S01", "The value is a geometry of unexpected type %s in %s.", kindNames[kindOf(g)], function)
}

// reader returns, for a function that reads a geometry such as ST_PolyFromText, the one
// that reads any kind, and the kinds that it may give. The library mixes several of them up.
func reader(name string) (general string, kinds []int) {
	prefix, format, _ := strings.Cut(strings.TrimPrefix(name, "st_"), "from")
	if general = map[string]string{"text": "st_geomfromtext", "txt": "st_geomfromtext", "wkb": "st_geomfromwkb"}[format]; general == "" {
		return "", nil
	}
	collections := []int{gms.WKBMultiPointID, gms.WKBMultiLineID, gms.WKBMultiPolyID, gms.WKBGeomCollID}
	switch prefix {
	case "point":
		return general, []int{gms.WKBPointID}
	case "line", "linestring":
		return general, []int{gms.WKBLineID}
	case "poly", "polygon":
		return general, []int{gms.WKBPolyID}
	case "mpoint", "multipoint":
		return general, []int{gms.WKBMultiPointID}
	case "mline", "multilinestring":
		return general, []int{gms.WKBMultiLineID}
	case "mpoly", "multipolygon":
		return general, []int{gms.WKBMultiPolyID}
	case "geomcoll", "geometrycollection":
		return general, collections
	}
	return general, append(collections, gms.WKBPointID, gms.WKBLineID, gms.WKBPolyID)
}

// corrected returns what gives MySQL's answers for a function that the library computes by stock.
func (c *call) corrected(stock evaluator) evaluator {
	if _, kinds := reader(c.name); kinds != nil {
		return func(env *fn.Env, ctx *sql.Context, row sql.Row) (any, error) {
			g, err := stock(env, ctx, row)
			switch {
			case err != nil || slices.Contains(row, nil):
				return nil, err
			case g == nil:
				return nil, c.invalid()
			case !slices.Contains(kinds, kindOf(g)):
				return nil, unexpected(c.name, g)
			}
			return g, nil
		}
	}
	switch c.name {
	case "st_numinteriorring", "st_numinteriorrings", "st_exteriorring", "st_interiorringn":
		return c.only(false, stock, gms.WKBPolyID)
	case "st_pointn":
		return c.only(false, stock, gms.WKBLineID)
	case "st_x", "st_y", "st_latitude", "st_longitude":
		return c.only(true, stock, gms.WKBPointID)
	case "st_length":
		return c.only(false, c.flat(1, stock, length), gms.WKBLineID, gms.WKBMultiLineID)
	case "st_area":
		return c.only(true, c.flat(1, stock, area), gms.WKBPolyID, gms.WKBMultiPolyID)
	case "st_envelope":
		return func(env *fn.Env, ctx *sql.Context, row sql.Row) (any, error) {
			if g, ok := row[0].(gms.GeomColl); ok {
				var s shape
				if s.add(g); len(s.outline()) == 0 {
					return gms.GeomColl{SRID: g.SRID}, nil
				}
			}
			return stock(env, ctx, row)
		}
	case "st_centroid":
		return c.flat(1, stock, centroid)
	case "st_convexhull":
		return c.flat(1, stock, convexHull)
	case "st_distance":
		return c.flat(2, stock, distance)
	case "st_latfromgeohash", "st_longfromgeohash", "st_pointfromgeohash":
		return c.fromGeohash(stock)
	}
	return stock
}

// only gives NULL, or refuses, if the first argument is a geometry of another kind.
func (c *call) only(refuses bool, f evaluator, kinds ...int) evaluator {
	return func(env *fn.Env, ctx *sql.Context, row sql.Row) (any, error) {
		switch kind := kindOf(row[0]); {
		case kind == 0 || slices.Contains(kinds, kind):
			return f(env, ctx, row)
		case refuses:
			return nil, unexpected(c.name, row[0])
		}
		return nil, nil
	}
}

// flat computes f of n geometries in the plane. It leaves to stock what is NULL, wrong or has
// a unit, and refuses the globe, on which the answers would differ.
func (c *call) flat(n int, stock evaluator, f func(env *fn.Env, shapes []shape) (any, error)) evaluator {
	return func(env *fn.Env, ctx *sql.Context, row sql.Row) (any, error) {
		shapes, srid := make([]shape, len(row)), uint32(0)
		for i, arg := range row {
			g, ok := arg.(gms.GeometryValue)
			if !ok || len(row) != n || i > 0 && g.GetSRID() != srid {
				return stock(env, ctx, row)
			}
			if srid = g.GetSRID(); strings.HasPrefix(gms.SupportedSRIDs[srid].Definition, "GEOGCS") {
				return nil, mysql.NewSQLError(mysql.ERNotSupportedYet, "42000", "%s works only in the plane: unsupported SRID %d", c.name, srid)
			}
			shapes[i].add(g)
		}
		result, err := f(env, shapes)
		if g, ok := result.(gms.GeometryValue); ok {
			return g.SetSRID(srid), err
		}
		return result, err
	}
}
