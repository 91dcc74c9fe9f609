package conformance

import (
	"fmt"
	"testing"
)

// startLarge makes tables with enough rows, in enough parts, for several lanes and for the
// passes that need statistics.
func startLarge(t *testing.T) pair {
	p := startPair(t)
	p.must(t,
		"CREATE TABLE digit (d INT)", "INSERT INTO digit VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9)",
		"CREATE TABLE seq (n BIGINT)",
		"INSERT INTO seq SELECT a.d + 10 * b.d + 100 * c.d + 1000 * d.d + 10000 * e.d AS n FROM digit a, digit b, digit c, digit d, digit e WHERE e.d < 5 ORDER BY n",
		`CREATE TABLE hit (id BIGINT, ts DATETIME, who BIGINT, far BIGINT, kind VARCHAR(8), url VARCHAR(32), ms INT, paid DECIMAL(10, 2), note VARCHAR(40))`,
		"CREATE TABLE person (who BIGINT, far BIGINT, plan VARCHAR(8) COLLATE utf8mb4_0900_ai_ci, age INT)",
		`INSERT INTO person SELECT n, n * 1000000007, ELT(1 + CRC32(n) % 5, 'free', 'FREE', 'pro', 'team'), NULLIF(CRC32(n + 1) % 70, 0) FROM seq WHERE n < 20000 AND n % 11 > 0`,
		"CREATE TABLE page (url VARCHAR(32), section INT)",
		"INSERT INTO page SELECT CONCAT('/p/', n), n % 7 FROM seq WHERE n < 900",
	)
	for part := range 3 {
		p.must(t, fmt.Sprintf(`INSERT INTO hit SELECT i, TIMESTAMP '2025-01-01 00:00:00' + INTERVAL i * 7 SECOND, NULLIF(who, 5), who * 1000000007,
			ELT(1 + CRC32(i + 1) %% 5, 'view', 'view', 'cart', 'buy'), CONCAT('/p/', CRC32(i + 2) %% 1000), NULLIF(CRC32(i + 3) %% 3000, 7),
			CRC32(i + 4) %% 100000 / 100, MD5(i) FROM (SELECT n + %d AS i, CRC32(n + %[1]d) %% 21000 AS who FROM seq) s ORDER BY i`, 50_000*part))
	}
	p.must(t, "DELETE FROM hit WHERE id % 1000 = 3 OR id BETWEEN 60000 AND 65000")
	return p
}

// digest sums up a query's rows, in any order.
func digest(columns, query string) string {
	return fmt.Sprintf("SELECT COUNT(*) AS n, SUM(CRC32(CONCAT_WS('|', %s))) AS h FROM (%s) q", columns, query)
}

func TestLargeTablesAgreeWithMySQL(t *testing.T) {
	startLarge(t).agree(t,
		"SELECT LOWER(MIN(p.plan)) AS plan, COUNT(*), SUM(h.paid), AVG(h.ms), COUNT(DISTINCT h.url) FROM hit h JOIN person p ON p.who = h.who GROUP BY p.plan ORDER BY 1",
		"SELECT g.section, p.age DIV 20 AS band, COUNT(*), MAX(h.note) FROM hit h JOIN person p ON p.far = h.far JOIN page g ON g.url = h.url WHERE p.age < 50 GROUP BY 1, 2 ORDER BY 1, 2",
		"SELECT g.section, COUNT(*), COUNT(h.ms), SUM(h.paid), AVG(h.paid), MIN(h.ts) FROM hit h LEFT JOIN page g ON g.url = h.url GROUP BY 1 ORDER BY 1",
		digest("who, n, paid", "SELECT p.who, COUNT(h.id) AS n, SUM(h.paid) AS paid FROM person p LEFT JOIN hit h ON h.who = p.who AND h.kind = 'buy' GROUP BY p.who"),
		digest("a, b", "SELECT a.id AS a, b.id AS b FROM hit a JOIN hit b ON a.who = b.who AND a.url = b.url AND a.ms < b.ms"),
		"SELECT COUNT(*) FROM hit WHERE who IN (SELECT who FROM person WHERE age = 30)",
		"SELECT COUNT(*), SUM(id) FROM (SELECT * FROM hit WHERE id < 40) h WHERE NOT EXISTS (SELECT 1 FROM hit o WHERE o.who = h.who AND o.ms > h.ms)",
		"SELECT who, (SELECT SUM(paid) FROM hit h WHERE h.who = p.who) AS paid FROM (SELECT * FROM person WHERE who < 12) p ORDER BY who",
		"SELECT who, who NOT IN (SELECT who FROM hit WHERE kind = 'buy') AS absent FROM person WHERE who < 12 ORDER BY who",
		`SELECT j.url, (SELECT COUNT(*) FROM hit h WHERE h.url = CONCAT('/p/', j.url)) AS n
			FROM JSON_TABLE('[900, 3, 5000, 41]', '$[*]' COLUMNS (url INT PATH '$')) j`,
		"SELECT id, (SELECT age FROM person p WHERE p.who = h.who) AS age FROM (SELECT id, who FROM hit ORDER BY paid DESC, id LIMIT 9) h",
		"SELECT id FROM (SELECT id, who FROM hit ORDER BY paid DESC, id LIMIT 30) h WHERE NOT EXISTS (SELECT 1 FROM person p WHERE p.who = h.who)",

		"SELECT id, ts, note FROM hit ORDER BY ts DESC LIMIT 5",
		"SELECT id, ms, note FROM hit WHERE kind = 'cart' ORDER BY ms, id DESC LIMIT 70, 30",
		"SELECT id, url FROM hit ORDER BY url DESC, note LIMIT 20",
		"SELECT id, who FROM hit ORDER BY who, paid DESC, id LIMIT 140000, 10",
		"SELECT id FROM hit WHERE ts >= '2025-01-09' AND ts < '2025-01-09 00:01:00' ORDER BY id",
		"SELECT who, COUNT(*) AS n FROM hit GROUP BY who ORDER BY n DESC, who LIMIT 10",

		digest("who, day, n, first", "SELECT who, DATE(ts) AS day, COUNT(*) AS n, MIN(note) AS first FROM hit GROUP BY 1, 2"),
		digest("kind, url, g, n", "SELECT kind, url, GROUPING(kind, url) AS g, COUNT(DISTINCT who) AS n FROM hit GROUP BY kind, url WITH ROLLUP"),
		"SELECT COUNT(DISTINCT who), COUNT(DISTINCT far), COUNT(DISTINCT note), COUNT(DISTINCT who, kind), SUM(DISTINCT ms) FROM hit",
		digest("url, ids", "SELECT url, GROUP_CONCAT(id ORDER BY ms, id) AS ids FROM hit WHERE kind = 'buy' GROUP BY url"),
		"SELECT ms % 3 AS k, GROUP_CONCAT(DISTINCT kind ORDER BY kind DESC) AS kinds, GROUP_CONCAT(DISTINCT ms % 10, kind ORDER BY ms % 10, kind) AS pairs FROM hit GROUP BY 1 ORDER BY 1",
		"SELECT id % 3 AS k, MIN(x), MAX(x) FROM (SELECT id, CAST(paid - 500 AS DECIMAL(40, 2)) * IF(id = 100, 99999999999999999999, 1) AS x FROM hit) q GROUP BY 1 ORDER BY 1",

		digest("id, before_, place, total", `SELECT id, LAG(ms) OVER w AS before_, RANK() OVER w AS place, SUM(paid) OVER w AS total
			FROM hit WINDOW w AS (PARTITION BY who ORDER BY ts)`),
		digest("id, most, mean", `SELECT id, MAX(ms) OVER w AS most, AVG(paid) OVER w AS mean
			FROM hit WHERE kind = 'buy' WINDOW w AS (ORDER BY id ROWS BETWEEN 3 PRECEDING AND 1 FOLLOWING)`),
		digest("id", "SELECT id FROM (SELECT id, ROW_NUMBER() OVER (PARTITION BY url ORDER BY paid DESC, id) AS place FROM hit) r WHERE place <= 2"),

		digest("who", "SELECT who FROM hit WHERE kind = 'buy' EXCEPT ALL SELECT who FROM hit WHERE kind = 'cart'"),
		digest("who, url", "SELECT who, url FROM hit WHERE ms < 900 UNION SELECT who, url FROM hit WHERE ms > 2000"),
		"WITH c AS (SELECT who, COUNT(*) AS n FROM hit GROUP BY who) SELECT n, COUNT(*) FROM c WHERE n > (SELECT AVG(n) FROM c) GROUP BY n ORDER BY n",
	)
}
