package engine

import (
	"fmt"
	"strings"
	"testing"
)

// Each limit of docs/limits.md on statements, tables and sketches is met, and then passed by one.
func TestEachLimitIsExact(t *testing.T) {
	u := inMemory(t)
	u.must("CREATE TABLE t (a INT)", "INSERT INTO t VALUES (1)", "CREATE VIEW v0 AS SELECT a FROM t")
	for i := range 62 {
		u.must(fmt.Sprintf("CREATE VIEW v%d AS SELECT a FROM v%d", i+1, i))
	}
	around := func(open, close string) func(int) string {
		return func(n int) string { return "SELECT " + nested(n, open, "a", close) + " FROM t" }
	}
	for _, c := range []struct {
		name      string
		limit     int
		statement func(n int) string
		want      string // at the limit
	}{
		{"bytes", maxStatementBytes, func(n int) string { return "SELECT 1" + strings.Repeat(" ", n-8) }, "1"},
		{"calls", 1000, around("ABS(", ")"), "1"},
		{"operators", 1000, around("", "+1"), "1001"},
		{"NOTs", 1000, around("NOT ", ""), "1"},
		{"CASEs", 1000, around("CASE WHEN a THEN ", " END"), "1"},
		{"subqueries", 63, func(n int) string { return "SELECT " + nested(n-1, "(SELECT ", "a", ")") + " FROM t" }, "1"},
		{"derived tables", 63, func(n int) string { return nested(n-1, "SELECT a FROM (", "SELECT a FROM t", ") q") }, "1"},
		{"ANDs", 100_000, func(n int) string { return "SELECT a FROM t WHERE a" + strings.Repeat(" AND a", n) }, "1"},
		{"set operations", 100_000, func(n int) string { return "SELECT 1" + strings.Repeat(" UNION SELECT 1", n) }, "1"},
		{"tables", 256, func(n int) string { return "SELECT COUNT(*) FROM " + repeated(n, "t t{i}", ", ") }, "1"},
		{"joined tables", 256, func(n int) string { return "SELECT a FROM t " + repeated(n-1, "JOIN t t{i} USING (a)", " ") }, "1"},
		{"uses of views", 65_536, func(n int) string { return repeated(n, "SELECT a FROM v0", " UNION ") }, "1"},
		{"placeholders", maxPlaceholders, func(n int) string { return "PREPARE p FROM 'SELECT 1 IN (" + repeated(n, "?", ",") + ")'" }, ""},
		{"tokens", 200_000, func(n int) string {
			return "DROP TABLE IF EXISTS " + repeated((n-4)/2, "x", ",") + []string{" CASCADE", ",x"}[n%2]
		}, ""},
		{"columns", 4096, func(n int) string {
			return fmt.Sprintf("CREATE TABLE wide%d (%s)", n, repeated(n, "c{i} TINYINT", ","))
		}, ""},
		{"a database's name", 64, func(n int) string { return "CREATE DATABASE " + strings.Repeat("d", n) }, ""},
		{"a view's name", 64, func(n int) string { return "CREATE VIEW " + strings.Repeat("v", n) + " AS SELECT 1" }, ""},
		{"digits", 65, func(n int) string { return fmt.Sprintf("CREATE TABLE digits%d (d DECIMAL(%[1]d))", n) }, ""},
		{"decimals", 30, func(n int) string { return fmt.Sprintf("CREATE TABLE decimals%d (d DECIMAL(65, %[1]d))", n) }, ""},
		{"k", 100_000, func(n int) string { return fmt.Sprintf("SELECT JSON_LENGTH(APPROX_TOPK(a, %d)) FROM t", n) }, "1"},
		{"k, 64 coordinates and options", 66, func(n int) string {
			return "SELECT APPROX_KCENTER(1, " + repeated(n-2, "a", ",") + ", 'exact=1') IS NULL FROM t"
		}, "0"},
		{"rounds", 10_001, func(n int) string {
			return fmt.Sprintf("WITH RECURSIVE r (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < %d) SELECT MAX(n) FROM r", n)
		}, "10001"},
	} {
		if got, err := u.run(c.statement(c.limit)); err != nil || got != c.want {
			t.Errorf("%s, at the limit: got %.80q and %.300v", c.name, got, err)
		}
		_, err := u.run(c.statement(c.limit + 1))
		if err == nil || numberOf(err) == 1815 || !strings.Contains(err.Error(), fmt.Sprint(c.limit)) && !strings.Contains(err.Error(), fmt.Sprint(c.limit+1)) {
			t.Errorf("%s, past the limit: %.300v", c.name, err)
		}
	}

	u.must("CREATE TABLE " + strings.Repeat("t", 64) + " (a INT)")
	u.fails(1059, "CREATE TABLE "+strings.Repeat("t", 65)+" (a INT)")

	u.want("SELECT a FROM v62", "1")
	u.must("CREATE VIEW v63 AS SELECT a FROM v62")
	u.fails(1473, "SELECT a FROM v63")

	u.must("SET time_zone = '+00:00'", "CREATE TABLE at (ts TIMESTAMP)", "INSERT INTO at VALUES ('1970-01-01 00:00:01'), ('2038-01-19 03:14:07')")
	u.fails(1292, "INSERT INTO at VALUES ('1970-01-01 00:00:00')")
	u.fails(1292, "INSERT INTO at VALUES ('2038-01-19 03:14:08')")

	const weights = "SELECT COUNT_MIN(1, 1, w) > 0 FROM (SELECT 9223372036854775806 AS w UNION ALL SELECT ?) q"
	u.want(weights, "1", 1)
	if _, err := u.run(weights, 2); err == nil {
		t.Error("a total weight of 2^63 was taken")
	}
}

func TestTheLimitOnPreparedStatements(t *testing.T) {
	e := openEngine(t, Config{})
	u := newUser(t, e)
	for i := range maxPreparedStatements {
		u.must(fmt.Sprintf("PREPARE p%d FROM 'DO 1'", i))
	}
	u.fails(1461, "PREPARE another FROM 'DO 1'")
	u.must("PREPARE p0 FROM 'DO 2'", "DEALLOCATE PREPARE p1", "PREPARE another FROM 'DO 1'")

	conn, err := dial(t, "root", serveEngine(t, e, ServerConfig{}), "main").Conn(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close() }()
	for n, want := range map[int]uint16{maxPlaceholders: 0, maxPlaceholders + 1: 1390} {
		s, err := conn.PrepareContext(t.Context(), "SELECT 1 IN ("+repeated(n, "?", ",")+")")
		if numberOf(err) != want || err == nil && s.Close() != nil {
			t.Errorf("%d placeholders: %v", n, err)
		}
	}
	for i := range maxPreparedStatements + 1 {
		if _, err := conn.PrepareContext(t.Context(), "DO 1"); (err != nil) != (i == maxPreparedStatements) || err != nil && numberOf(err) != 1461 {
			t.Fatalf("statement %d: %v", i+1, err)
		}
	}
}
