package conformance

import (
	"fmt"
	"strings"
	"testing"
)

const denseStates = "SELECT n AS g, COUNT(*) AS c, APPROX_DISTINCT_STATE(n, 'exact=0') AS s FROM %s GROUP BY 1"

func TestAViewMergesOnlyTheStatesThatAreRead(t *testing.T) {
	c := startEngine(t, "")
	makeSequence(t, c, 4)
	c.must(t, "CREATE MATERIALIZED VIEW v AS "+fmt.Sprintf(denseStates, "seq"),
		"CREATE MATERIALIZED VIEW halves AS SELECT n DIV 2 AS g, APPROX_DISTINCT(n, 'exact=0') AS d FROM seq GROUP BY 1",
		"SET sketchsql_max_query_memory = 4000000")
	c.refuses(t, "sketchsql_max_query_memory", "SELECT SUM(SKETCH_DISTINCT(s)) FROM v")
	c.check(t, "5\t1\t1", "SELECT g, c, SKETCH_DISTINCT(s) FROM v WHERE g = 5")
	c.check(t, "5\t2\n6\t2", "SELECT * FROM halves WHERE g IN (5, 6) ORDER BY g")
	c.check(t, "10000", "SELECT SUM(c) FROM v")
	c.check(t, "1", "SELECT APPROX_DISTINCT(n, 'exact=0') FROM seq WHERE n = 5")
}

func TestUpkeepHoldsTheBudget(t *testing.T) {
	c := startEngine(t, "")
	makeSequence(t, c, 4)
	c.must(t, "CREATE TABLE ev (n INT, x INT) ENGINE=STREAM",
		"CREATE MATERIALIZED VIEW v AS SELECT n AS g, COUNT(*) AS c, APPROX_DISTINCT_STATE(x, 'exact=0') AS s FROM ev GROUP BY 1",
		"SET sketchsql_max_query_memory = 6000000")
	// The groups fit, and the states that they become do not.
	c.refuses(t, "sketchsql_max_query_memory", "CREATE MATERIALIZED VIEW built AS "+fmt.Sprintf(denseStates, "seq"))
	c.refuses(t, "sketchsql_max_query_memory", "INSERT INTO ev SELECT n, n FROM seq")
	c.check(t, "0", "SELECT COUNT(*) FROM v")

	// Consolidation takes as many groups at a time as there is room for.
	for i := range 40 {
		c.must(t, fmt.Sprintf("INSERT INTO ev SELECT n + %d, n + %d FROM seq WHERE n < 100", i%8*100, i*100))
	}
	c.check(t, "800\t4000", "SELECT COUNT(*), SUM(c) FROM v")
	c.check(t, "5", "SELECT SKETCH_DISTINCT(s) FROM v WHERE g = 7")
	c.check(t, "1", "SELECT table_rows < 2400 FROM information_schema.tables WHERE table_name = 'v'")
}

func TestViewsAnswerWhateverTheConnection(t *testing.T) {
	c := startEngine(t, "")
	c.must(t, "CREATE TABLE ev (ts DATETIME, kind TEXT, n INT) ENGINE=STREAM",
		"CREATE MATERIALIZED VIEW v AS SELECT DATE_FORMAT(ts, '%Y-%m') AS m, n DIV 10 AS bin, SUM(n + 1) AS s FROM ev WHERE kind = 'buy' AND n > 0 GROUP BY 1, 2",
		"CREATE MATERIALIZED VIEW lower_case AS SELECT COUNT(*) AS c FROM ev WHERE DATE_FORMAT(ts, '%b') = 'jan'",
		"INSERT INTO ev VALUES ('2024-01-05', 'buy', 11), ('2024-01-25', 'buy', 12), ('2024-01-25', 'BUY', 13)")
	const query = "SELECT DATE_FORMAT(ts, '%Y-%m'), n DIV 10, SUM(n + ?) FROM ev WHERE kind = ? AND n > ? GROUP BY 1, 2"
	for _, names := range []string{"utf8mb4", "utf8mb4 COLLATE utf8mb4_general_ci", "utf8mb3", "latin1"} {
		c.must(t, "SET NAMES "+names)
		c.check(t, "2024-01\t1\t25", query, 1, "buy", 0)
		c.check(t, "2024-01\t1\t25", strings.NewReplacer("+ ?", "+ 1", "= ?", "= 'buy'", "> ?", "> 0").Replace(query))
	}
	c.must(t, "SET NAMES utf8mb4 COLLATE utf8mb4_general_ci")
	c.refuses(t, "no view answers", "SELECT COUNT(*) FROM ev WHERE DATE_FORMAT(ts, '%b') = 'jan'")
	c.must(t, "CREATE MATERIALIZED VIEW texts AS SELECT CONCAT(YEAR(ts), '-', n) AS k, MAX(MD5(kind)) AS top, APPROX_DISTINCT(MD5(kind)) AS u FROM ev GROUP BY 1",
		"INSERT INTO ev VALUES ('2024-01-05', 'a', 11)")
	c.check(t, "2024-11\t0cc175b9c0f1b6a831c399e269772661\t1", "SELECT CONCAT(YEAR(ts), '-', n), MAX(MD5(kind)), APPROX_DISTINCT(MD5(kind)) FROM ev GROUP BY 1")
	c.refuses(t, "no view answers", "SELECT MAX(MD5(kind) COLLATE utf8mb4_general_ci) FROM ev")
	c.refuses(t, "no view answers", "SELECT SUM(n + 1) FROM ev WHERE kind COLLATE utf8mb4_general_ci = 'buy' AND n > 0")
}
