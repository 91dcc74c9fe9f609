package conformance

import "testing"

func TestGeometryFunctions(t *testing.T) {
	p := startPair(t)
	p.must(t, "CREATE TABLE g (id INT, g GEOMETRY)", `INSERT INTO g VALUES (1, POINT(1, 2.5)), (2, ST_GeomFromText('LINESTRING(0 0,3 4,3 0)')),
		(3, ST_GeomFromText('POLYGON((0 0,4 0,4 4,0 4,0 0),(1 1,1 2,2 2,1 1))')), (4, ST_GeomFromText('MULTIPOINT((1 1),(2 2))')),
		(5, ST_GeomFromText('MULTILINESTRING((0 0,1 1),(2 2,2 3))')), (6, ST_GeomFromText('MULTIPOLYGON(((0 0,1 0,1 1,0 0)))')),
		(7, ST_GeomFromText('GEOMETRYCOLLECTION(POINT(1 1),LINESTRING(0 0,1 1))')), (8, NULL),
		(9, ST_GeomFromText('POLYGON((0 0,9 0,9 9,5 3,0 9,0 0),(1 1,4 1,4 3,1 3,1 1))')), (10, ST_GeomFromText('GEOMETRYCOLLECTION EMPTY'))`)
	v := values{
		"measure": "ST_AsText | ST_AsWKB | ST_Dimension | ST_GeometryType | ST_IsEmpty | ST_IsSimple | ST_SRID | ST_NumGeometries | ST_NumPoints | ST_NumInteriorRings | ST_IsClosed | ST_Length | ST_Area | ST_X | ST_Y | HEX",
		"derive":  "ST_Centroid | ST_ConvexHull | ST_Envelope | ST_StartPoint | ST_EndPoint | ST_ExteriorRing | ST_SwapXY | ST_Validate",
		"part":    "ST_GeometryN | ST_PointN | ST_InteriorRingN",
		"relate":  "ST_Intersects | ST_Disjoint | ST_Distance",
		"n":       "0 | 1 | 2 | 9 | -1 | NULL",
		"point":   "POINT(1, 2.5) | POINT(3, 3) | POINT(9, 9) | NULL",
		"other":   "'LINESTRING(-1 0.5,20 0.5)' | 'LINESTRING(5 5,6 8)' | 'POLYGON((-9 -9,20 -9,20 20,-9 20,-9 -9))' | 'POINT(2 2)'",
		"kind":    "Geom | Point | Line | Poly | MPoint | MLine | MultiLineString | MPoly | GeomColl",
		"wkt":     "'point( 1e3 -2.50 )' | 'MULTIPOINT(1 1,2 2)' | 'GEOMETRYCOLLECTION EMPTY' | 'POINT(1)' | 'LINESTRING(0 0)' | 'POLYGON((0 0,1 1,2 0))' | '' | 1 | NULL",
		"bad":     "x'' | x'0101' | x'0102000000ffffffff' | x'000000000102000000ffffffff' | x'0107000000ffffffff' | 'abc' | 1",
		"hash":    "'u4pruydqqvj' | 's' | 'EZS42' | 'zzzzzzzzzzzzzzzzzzzzzzzzzzzz' | '7zzz' | 'u4p' | '' | 'a' | NULL",
	}
	for _, id := range []string{"1", "2", "3", "4", "5", "6", "7", "8", "9", "10"} {
		p.calls(t, v, "FROM g WHERE id = "+id, "{measure}(g)", "ST_AsText({derive}(g))", "ST_AsText({part}(g, {n}))", "{relate}(g, {point})",
			"{relate}(ST_GeomFromText({other}), g)", "ST_Contains(g, {point})", "ST_Within({point}, g)", "ST_Equals({point}, POINT(3, 3))", "ST_AsGeoJSON(g) -> '$.coordinates[0]' = 1",
			"ST_AsText(ST_{kind}FromText(ST_AsText(g)))", "ST_AsText(ST_{kind}FromWKB(ST_AsWKB(g)))", "ST_AsText(ST_GeomFromGeoJSON(ST_AsGeoJSON(g)))", "ST_AsText(UNHEX(HEX(g)))")
	}
	p.calls(t, v, "", "ST_AsText(ST_GeomFromText({wkt}))", "ST_GeomFromWKB({bad})", "ST_AsText({bad})", "ST_AsText(POINT({n}, '2.5'))", "ST_AsText(ST_X(POINT(1, 2), {n}))",
		"ST_AsText(LINESTRING(POINT(0, 0), POINT(1, 2)))", "ST_AsText(MULTIPOINT(POINT(1, 2)))", "ST_AsText(GEOMETRYCOLLECTION(POINT(1, 2)))", "ST_Area()",
		"ST_Latitude(ST_GeomFromText('POINT(45 90)', 4326))", "ST_Longitude(ST_GeomFromText('POINT(45 90)', 4326))", "ST_GeoHash(10.40744, 57.64911, 11)",
		"ST_LatFromGeoHash({hash})", "ST_LongFromGeoHash({hash})", "ST_AsText(ST_PointFromGeoHash({hash}, 0))",
		"GTID_SUBTRACT('3e11fa47-71ca-11e1-9e33-c80aa9429562:21-57', '3e11fa47-71ca-11e1-9e33-c80aa9429562:23-24')", "GTID_SUBTRACT('', NULL)")
}

// MySQL 8.0 has none of these.
func TestVectorFunctions(t *testing.T) {
	c := startEngine(t, "")
	c.must(t, "CREATE TABLE v (id INT, v VECTOR(2))", "INSERT INTO v VALUES (1, TO_VECTOR('[3, 4]')), (2, STRING_TO_VECTOR('[0, 1.5]')), (3, NULL)")
	c.check(t, "[3, 4]\t25\t5\t5\n[0, 1.5]\t2.25\t1.5\t1.5\nNULL\tNULL\tNULL\tNULL",
		"SELECT FROM_VECTOR(v), VEC_DISTANCE(v, '[0, 0]'), VEC_DISTANCE_EUCLIDEAN(v, JSON_ARRAY(0, 0)), DISTANCE(v, TO_VECTOR('[0, 0]'), 'euclidean') FROM v ORDER BY id")
	c.check(t, "1\t1\t0", `SELECT VEC_DISTANCE_COSINE('[1, 0]', '[0, 2]'), IS_BINARY(x'6100'), IS_BINARY('a')`)
	c.refuses(t, "different lengths", "SELECT VEC_DISTANCE('[1]', '[1, 2]')")
}

func TestGeometryColumns(t *testing.T) {
	p := startPair(t)
	p.must(t, "CREATE TABLE g (p POINT, m GEOMETRY SRID 3857, l LINESTRING SRID 0)",
		"INSERT INTO g VALUES (POINT(1, 2), ST_GeomFromText('LINESTRING(0 0,3 4)', 3857), LINESTRING(POINT(0, 0), POINT(1, 1)))")
	for _, statement := range []string{
		"INSERT INTO g (p) SELECT l FROM g", "INSERT INTO g (m) VALUES (POINT(1, 2))", "UPDATE g SET l = m", "INSERT INTO g (l) VALUES ('abc')",
		"INSERT INTO g (l) VALUES (x'000000000102000000ffffffff')", "ALTER TABLE g MODIFY p POLYGON", "ALTER TABLE g MODIFY m GEOMETRY SRID 0",
		"ALTER TABLE g MODIFY m LINESTRING SRID 3857",
	} {
		_, want := p.theirs.ExecContext(t.Context(), statement)
		if _, got := p.ours.ExecContext(t.Context(), statement); errorNumber(got) != errorNumber(want) {
			t.Errorf("%s: got %v, want %v", statement, got, want)
		}
	}
	p.agree(t, "SELECT ST_Length(m), ST_SRID(ST_Centroid(m)), ST_Distance(m, ST_GeomFromText('POINT(3 0)', 3857)) FROM g",
		"SELECT p FROM g UNION ALL SELECT l FROM g", "SELECT ST_AsText(IF(p IS NULL, p, m)) FROM g")
	p.ours.refuses(t, "only in the plane", "SELECT ST_Length(ST_GeomFromText('LINESTRING(0 0,3 4)', 4326))")
}
