package conformance

import (
	"fmt"
	"strings"
	"testing"
)

func TestMemoryLimit(t *testing.T) {
	queries := []string{
		"SELECT n, COUNT(*) FROM seq GROUP BY n",
		"SELECT COUNT(DISTINCT n) FROM seq",
		"SELECT APPROX_DISTINCT(n, 'exact=0'), COUNT_MIN(n, 1, 'exact=0') FROM seq GROUP BY n % 200",
		"SELECT JSON_ARRAYAGG(n) FROM seq",
		"SELECT n FROM seq ORDER BY -n",
		"SELECT n FROM seq ORDER BY -n LIMIT 9000",
		"SELECT DISTINCT n FROM seq",
		"SELECT n FROM seq UNION SELECT n FROM seq",
		"SELECT n FROM seq EXCEPT SELECT n + 1 FROM seq",
		"SELECT ROW_NUMBER() OVER (ORDER BY n) FROM seq",
		"SELECT COUNT(*) FROM seq a JOIN seq b ON a.n = b.n",
		"SELECT COUNT(*) FROM digit a LEFT JOIN (SELECT n + 1 AS m FROM seq) b ON a.d > b.m",
		"SELECT COUNT(*) FROM seq WHERE n = 0 OR n + 1 IN (SELECT n FROM seq)",
	}
	onBothPlans(t, func(t *testing.T, c client) {
		makeSequence(t, c, 4)
		c.must(t, "UPDATE seq SET n = n * 1000003")
		for _, query := range queries {
			c.must(t, "SET sketchsql_max_query_memory = 50000")
			c.refuses(t, "sketchsql_max_query_memory", query)
			c.check(t, "0\n1000003", "SELECT n FROM seq ORDER BY n LIMIT 2")
			c.must(t, "SET sketchsql_max_query_memory = DEFAULT", query)
		}
	})
}

func TestNestingLimits(t *testing.T) {
	nest := func(open, inner, close string, n int) string {
		return "SELECT " + strings.Repeat(open, n) + inner + strings.Repeat(close, n)
	}
	c := startEngine(t, "")
	for _, n := range []int{1500, 200_000} {
		for _, query := range []string{
			nest("", "1", "+1", n), nest("NOT ", "1", "", n), nest("~", "1", "", n), nest("ABS(", "1", ")", n),
			nest("CASE WHEN 1 THEN ", "1", " END", n), nest("", "1 FROM t", " JOIN t", n),
		} {
			c.refuses(t, "nest", query)
		}
	}
	c.refuses(t, "nest", nest("(", "1", ")", 200_000))
	c.refuses(t, "nest", nest("", "1,1", " UNION SELECT 1,1", 200_000))
	c.refuses(t, "nested", nest("(SELECT ", "1", ")", 70))
	c.refuses(t, "not supported", "CREATE PROCEDURE p() BEGIN SELECT 1; "+nest("", "1", "+1", 200_000)+"; END")

	c.check(t, "1", nest("(", "1", ")", 1500))
	c.check(t, "1\t1", nest("", "1,1", " UNION SELECT 1,1", 1500))
	c.check(t, "(empty)", nest("", "''", " ''", 100_000))
	c.check(t, "1", nest("(", "a", " BETWEEN 0 AND 1)", 40)+" FROM (SELECT 1 AS a UNION SELECT 1) q")
	c.check(t, "1", nest("MAX(a) AS a FROM (SELECT ", "1 AS a", ") q GROUP BY q.a WITH ROLLUP LIMIT 1", 40))
	c.check(t, "901", nest("", "1", "+1", 900))
	c.check(t, "1", nest("(SELECT ", "1", ")", 20))
	c.check(t, "1", nest("* FROM (SELECT ", "1", ") q", 60))
	c.check(t, "1", nest("", "1", " UNION SELECT 1", 100))
	c.must(t, "CREATE TABLE t (i INT)", "INSERT INTO t VALUES (2999), (3000)")
	var terms, branches []string
	for i := range 3000 {
		terms, branches = append(terms, fmt.Sprint("i = ", i)), append(branches, fmt.Sprint("WHEN ", i, " THEN 1"))
	}
	c.check(t, "1", "SELECT COUNT(*) FROM t WHERE "+strings.Join(terms, " OR "))
	c.check(t, "1", "SELECT SUM(CASE i "+strings.Join(branches, " ")+" END) FROM t")
}
