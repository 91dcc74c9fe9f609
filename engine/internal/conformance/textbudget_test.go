package conformance

import (
	"strings"
	"testing"
)

func TestStringFunctionsRespectTheBudget(t *testing.T) {
	c := startEngine(t, "")
	c.must(t, "CREATE TABLE t (n INT)", "INSERT INTO t VALUES (30000000)", "SET @packed = COMPRESS(SPACE(30000000))", "SET sketchsql_max_query_memory = 16000000")
	for _, e := range []string{
		"SPACE(n)", "REPEAT('a', n)", "LPAD('a', n, 'b')", "REPLACE(SPACE(n DIV 1000), ' ', SPACE(1000))", "REGEXP_REPLACE(SPACE(n DIV 1000), ' ', SPACE(1000))",
		"UNCOMPRESS(IF(n, @packed, ''))", "EXPORT_SET(n, SPACE(500000), SPACE(500000))",
		"JSON_ARRAY(" + strings.Repeat("SPACE(n DIV 30), ", 30) + "1)", "JSON_QUOTE(REPEAT(CHAR(1 USING utf8mb4), n DIV 6))",
		"JSON_PRETTY(CONCAT(REPEAT('[', 99), REPEAT('1,', n DIV 200), 1, REPEAT(']', 99)))",
	} {
		c.refuses(t, "sketchsql_max_query_memory", "SELECT LENGTH("+e+") FROM t")
	}
}
