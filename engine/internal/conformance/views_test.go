package conformance

import (
	"fmt"
	"strings"
	"testing"
)

// fromView checks that a query is answered from a view, and as a scan would answer it.
func (c client) fromView(t *testing.T, view, query string) {
	t.Helper()
	if ok, plan := c.explains(t, "view: "+view, query); !ok {
		t.Errorf("%s: want the view %s in\n%s", query, view, plan)
	}
	c.asScanned(t, query)
}

func (c client) asScanned(t *testing.T, query string) {
	t.Helper()
	want, wantErr := c.without(t, "sketchsql_use_views", query)
	got, err := c.query(t.Context(), query)
	if err != nil || wantErr != nil {
		t.Errorf("%s\nwith views: %v\nwithout: %v", query, err, wantErr)
	} else if difference := firstDifference(got, want); difference != "" {
		_, plan := c.explains(t, "", query)
		t.Errorf("%s\n%s\n%.200s", query, difference, plan)
	}
}

func TestViewsAnswerTheSameQuestion(t *testing.T) {
	c, w := startEngine(t, ""), newWorkload(1, 3000, false)
	c.must(t, "SET time_zone = '+00:00'", "CREATE TABLE ev "+workloadColumns, w.insert("ev", 2000),
		`CREATE MATERIALIZED VIEW daily AS SELECT DATE(ts) AS d, ci, COUNT(*) AS c, AVG(price) AS p, MAX(n) AS most,
			APPROX_DISTINCT_STATE(big) AS users, COUNT_MIN_STATE(url) AS hits, APPROX_TOPK_STATE(city, 10) AS top FROM ev GROUP BY 1, 2`,
		`CREATE MATERIALIZED VIEW monthly AS SELECT DATE_FORMAT(at, '%Y-%m') AS m, SUM(n) AS total FROM ev WHERE small > 0 GROUP BY m`,
		w.insert("ev", 1000))

	for _, query := range []string{
		"SELECT APPROX_DISTINCT(big), COUNT(*), SUM(price), COUNT(price), COUNT_MIN(url, '/p/1') FROM ev",
		"SELECT DATE_FORMAT(ts, '%Y-%m'), APPROX_DISTINCT(big) FROM ev GROUP BY 1",
		"SELECT STR_TO_DATE(CONCAT(YEARWEEK(ts), ' Sunday'), '%X%V %W'), MAX(n) FROM ev WHERE ci = 'A' GROUP BY 1",
		"SELECT APPROX_TOPK(city, 2), APPROX_HEAVY_HITTERS(city, 0.1) FROM ev",
		"SELECT HEX(ci), COUNT(*) FROM ev GROUP BY 1",
		"SELECT UNIX_TIMESTAMP(ts) DIV 86400 * 86400, AVG(price) FROM ev GROUP BY 1",
		"SELECT DAYOFWEEK(x), APPROX_DISTINCT(y) FROM (SELECT ts AS x, big AS y FROM ev WHERE MONTH(ts) = 3) q GROUP BY 1",
		"SELECT COUNT(*) FROM ev WHERE ts >= '2024-03-01' AND ts < '2024-03-05'",
		"SELECT COUNT(DISTINCT ci), MIN(DATE(ts)) FROM ev",
		"SELECT DISTINCT DATE(ts) FROM ev",
	} {
		c.fromView(t, "daily", query)
	}
	c.fromView(t, "daily, with a scan of the edges", "SELECT LOWER(ci), APPROX_DISTINCT(big), COUNT(*) FROM ev WHERE ts BETWEEN '2024-03-01 07:00:00' AND '2024-03-09' GROUP BY 1")
	c.fromView(t, "monthly", "SELECT QUARTER(at), AVG(n) FROM ev WHERE small > 0 GROUP BY 1")
	c.fromView(t, "monthly, with a scan of the edges", "SELECT SUM(n) FROM ev WHERE small > 0 AND at >= '2024-02-27'")
	if _, plan := c.explains(t, "", "SELECT COUNT(*) FROM ev WHERE ts BETWEEN '2024-03-01' AND '2024-03-04 23:59:59'"); !strings.Contains(plan, "view: daily\n") {
		t.Errorf("whole days need no scan:\n%s", plan)
	}
	c.must(t, "SET sketchsql_approximate = ON")
	c.fromView(t, "daily", "SELECT MONTH(ts), COUNT(DISTINCT big) FROM ev GROUP BY 1")
	c.must(t, "SET sketchsql_approximate = OFF")

	for query, why := range map[string]string{
		"SELECT HOUR(ts), COUNT(*) FROM ev GROUP BY 1":                  "daily does not group by hour(ts)",
		"SELECT COUNT(*) FROM ev WHERE n > 3":                           "daily cannot apply the filter",
		"SELECT APPROX_DISTINCT(big, 0.05) FROM ev":                     "daily does not keep APPROX_DISTINCT",
		"SELECT APPROX_TOPK(city, 900) FROM ev":                         "daily does not keep APPROX_TOPK",
		"SELECT APPROX_TOPK_STATE(city, 2) FROM ev":                     "daily does not keep APPROX_TOPK",
		"SELECT SUM(n) FROM ev":                                         "monthly has a filter that the query lacks",
		"SELECT WEEK(at), SUM(n) FROM ev WHERE small > 0 GROUP BY 1":    "monthly has groups that week(",
		"SELECT MIN(ts) FROM ev WHERE small > 0 AND at >= '2024-03-01'": "monthly does not keep MIN",
	} {
		if ok, plan := c.explains(t, "view: none", query); !ok || !strings.Contains(plan, why) {
			t.Errorf("%s: want %q in\n%s", query, why, plan)
		}
	}

	for range 300 {
		c.must(t, "SET time_zone = "+w.oneOf("'+00:00'", "'+00:00'", "'+05:30'", "'Europe/Oslo'"))
		ts, aggregates, filters := "ts", []string{"COUNT(*)", w.oneOf("AVG(price)", "MAX(n)", "APPROX_DISTINCT(big)", "COUNT(DISTINCT ci)")}, []string{}
		if w.IntN(2) == 0 {
			ts, aggregates, filters = "at", []string{"SUM(n)"}, []string{"small > 0"}
		}
		filters = append(filters, several(w.IntN(3), func() string { return w.oneOf(ts, ts, "DATE("+ts+")") + w.oneOf("<", "<=", ">", ">=") + w.instant() })...)
		c.asScanned(t, grouped("ev", filters, several(w.IntN(3), func() string { return w.oneOf(w.bucket(ts), "LENGTH(ci)", "YEAR("+ts+")") }), aggregates))
	}
}

func TestViewDefinitionsAreRefused(t *testing.T) {
	c := startEngine(t, "")
	c.must(t, "CREATE TABLE ev (ts DATETIME, s TEXT, n INT)", "CREATE VIEW plain AS SELECT * FROM ev", "SET @x = 1", "CREATE TEMPORARY TABLE scratch (n INT)")
	for text, why := range map[string]string{
		"SELECT COUNT(*) AS c FROM ev WHERE ts > NOW() - INTERVAL 1 DAY": "NOW() is not deterministic",
		"SELECT COUNT(*) AS c FROM ev WHERE ts > CURDATE()":              "CURDATE() is not deterministic",
		"SELECT COUNT(*) AS c FROM ev WHERE n > UNIX_TIMESTAMP()":        "not deterministic",
		"SELECT COUNT(*) AS c FROM ev WHERE ts > CURRENT_TIMESTAMP":      "not deterministic",
		"SELECT SUM(n * RAND()) AS c FROM ev":                            "RAND() is not deterministic",
		"SELECT COUNT(*) AS c FROM ev WHERE n > @x":                      "not deterministic",
		"SELECT COUNT(*) AS c FROM ev WHERE s = @@time_zone":             "not deterministic",
		"SELECT COUNT(*) AS c FROM ev WHERE s = USER()":                  "not deterministic",
		"SELECT COUNT(*) AS c FROM ev WHERE s = LOAD_FILE('x')":          "not deterministic",
		"SELECT COUNT_MIN(n, @x) AS c FROM ev":                           "not deterministic",
		"SELECT SUM(n - (SELECT MIN(n) FROM ev)) AS c FROM ev":           "not deterministic",
		"SELECT COUNT(DISTINCT n) AS c FROM ev":                          "APPROX_DISTINCT",
		"SELECT GROUP_CONCAT(s) AS c FROM ev":                            "GROUP_CONCAT",
		"SELECT APPROX_FK(n, 3) AS c FROM ev":                            "no state",
		"SELECT n, COUNT(*) AS c FROM ev GROUP BY n HAVING c > 1":        "HAVING",
		"SELECT n, COUNT(*) AS c FROM ev GROUP BY n LIMIT 3":             "LIMIT",
		"SELECT COUNT(*) AS c FROM ev a JOIN ev b ON a.n = b.n":          "join",
		"SELECT n FROM ev":                                             "aggregate or GROUP BY",
		"SELECT COUNT(*) AS c FROM ev GROUP BY n":                      "not in the SELECT list",
		"SELECT n, ANY_VALUE(s) AS x, COUNT(*) FROM ev GROUP BY n":     "neither a key nor an aggregate",
		"SELECT COUNT(*) AS c, SUM(n) AS C FROM ev":                    "two columns",
		"SELECT COUNT(*) AS c FROM missing":                            "missing",
		"SELECT COUNT(*) AS c FROM plain":                              "plain",
		"SELECT COUNT(*) AS c FROM scratch":                            "not a stored table",
		"SELECT COUNT(*) AS c FROM information_schema.tables":          "must be in the view's database",
		"SELECT n, SUM(COUNT(*)) OVER () AS c FROM ev GROUP BY n":      "window",
		"SELECT COUNT(*) AS c FROM (SELECT n FROM ev GROUP BY n) AS q": "another grouping",
	} {
		c.refuses(t, why, "CREATE MATERIALIZED VIEW v AS "+text)
	}
	c.check(t, "ev\nplain", "SHOW TABLES")
}

func TestViewsGuardTheirTable(t *testing.T) {
	c := startEngine(t, "")
	c.must(t, "CREATE TABLE ev (id INT PRIMARY KEY, s VARCHAR(9), n INT, spare INT)", "INSERT INTO ev VALUES (1, 'a', 5, 0), (2, 'b', 7, 0)",
		"CREATE MATERIALIZED VIEW v AS SELECT s, SUM(n) * 2 AS twice FROM ev GROUP BY s",
		"CREATE MATERIALIZED VIEW IF NOT EXISTS v AS SELECT COUNT(*) FROM ev",
		"ALTER TABLE ev ADD COLUMN added INT FIRST", "ALTER TABLE ev DROP COLUMN spare",
		"REPLACE INTO ev VALUES (0, 1, 'b', 1)", "INSERT INTO ev VALUES (0, 2, 'x', 0) ON DUPLICATE KEY UPDATE n = n + 1")
	c.check(t, "b\t18", "SELECT * FROM v")
	c.check(t, "s\tvarchar\ntwice\tdecimal", "SELECT column_name, data_type FROM information_schema.columns WHERE table_name = 'v' ORDER BY ordinal_position")
	for statement, why := range map[string]string{
		"ALTER TABLE ev MODIFY n DOUBLE":                         "view v",
		"ALTER TABLE ev RENAME COLUMN n TO m":                    "view v",
		"ALTER TABLE ev MODIFY s VARCHAR(9) COLLATE utf8mb4_bin": "view v",
		"RENAME TABLE ev TO other":                               "drop them first: v",
		"DROP TABLE v":                                           "DROP MATERIALIZED VIEW",
		"DROP MATERIALIZED VIEW ev":                              "not a materialized view",
		"CREATE MATERIALIZED VIEW v AS SELECT COUNT(*) FROM ev":  "already exists",
		"INSERT INTO v VALUES ('z', 1)":                          "follows ev",
		"UPDATE v SET twice = 0":                                 "follows ev",
		"DELETE FROM v":                                          "follows ev",
	} {
		c.refuses(t, why, statement)
	}
	c.refuses(t, "uplicate", "INSERT INTO ev VALUES (0, 3, 'c', 1), (0, 1, 'c', 1)")
	c.check(t, "b\t18", "SELECT * FROM v")
	c.must(t, "TRUNCATE ev")
	c.check(t, "0", "SELECT COUNT(*) FROM v")
	c.must(t, "DROP DATABASE cases", "CREATE DATABASE cases", "USE cases", "CREATE TABLE v (n INT)", "INSERT INTO v VALUES (1)")
}

func TestViewsIgnoreTheConnectionsZone(t *testing.T) {
	c := startEngine(t, "")
	c.must(t, "SET time_zone = '+05:00'", "CREATE TABLE ev (at TIMESTAMP)", "INSERT INTO ev VALUES ('2024-01-02 03:00:00')",
		"CREATE MATERIALIZED VIEW v AS SELECT DATE(at) AS d, COUNT(*) AS c, MAX(at) AS latest FROM ev GROUP BY 1",
		"SET time_zone = '-08:00'", "INSERT INTO ev VALUES ('2024-01-01 10:00:00'), ('2024-01-01 17:00:00')")
	c.check(t, "2024-01-01\t2\t2024-01-01 14:00:00\n2024-01-02\t1\t2024-01-01 17:00:00", "SELECT * FROM v ORDER BY d")
	c.check(t, "2024-01-01\t3", "SELECT DATE(at), COUNT(*) FROM ev GROUP BY 1")
}

func TestStreams(t *testing.T) {
	c := startEngine(t, "")
	c.must(t, "CREATE TABLE clicks (ts DATETIME, url TEXT, w INT) ENGINE=STREAM",
		"CREATE MATERIALIZED VIEW good AS SELECT COUNT(*) AS c FROM clicks WHERE w > 0")
	c.refuses(t, "would be lost", "INSERT INTO clicks VALUES (NULL, '/', 0)")
	c.must(t, "CREATE MATERIALIZED VIEW daily AS SELECT DATE(ts) AS d, COUNT(*) AS c, COUNT_MIN_STATE(url, w) AS hits FROM clicks GROUP BY 1")
	for i := range 900 {
		c.must(t, fmt.Sprintf("INSERT INTO clicks VALUES ('2024-01-%02d %02d:00:00', '/a', %d)", 1+i%3, i%24, 3-i%2*4))
	}
	c.check(t, "900\t900", "SELECT COUNT(*), COUNT_MIN(url, '/a', w) FROM clicks")
	c.check(t, "450", "SELECT COUNT(*) FROM clicks WHERE w > 0")
	c.check(t, "600", "SELECT COUNT(*) FROM clicks WHERE ts >= '2024-01-02'")
	c.check(t, "1", "SELECT table_rows < 400 FROM information_schema.tables WHERE table_name = 'daily'")
	c.refuses(t, "daily has groups that the range of ts cuts through", "SELECT COUNT(*) FROM clicks WHERE ts >= '2024-01-02 12:00:00'")
	for _, statement := range []string{"SELECT * FROM clicks", "DELETE FROM clicks WHERE w = 3", "UPDATE clicks SET w = 0", "SELECT GROUP_CONCAT(url) FROM clicks"} {
		c.refuses(t, "good, daily", statement)
	}
	c.must(t, "DELETE FROM daily WHERE d < '2024-01-03'")
	c.check(t, "2024-01-03\t300", "SELECT d, c FROM daily")
}
