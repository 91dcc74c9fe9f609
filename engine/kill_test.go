package engine

import (
	"testing"
	"time"
)

// Each statement would run for far longer than the tests may, and mostly inside one call.
func TestKillStopsLongCalls(t *testing.T) {
	e := openEngine(t, Config{})
	u, victim := newUser(t, e), newUser(t, e)
	countTo(u, "t", 1<<17)
	id := victim.get("SELECT CONNECTION_ID()")
	u.must("DO GET_LOCK('held', 0)")
	victim.must("SET cte_max_recursion_depth = 4000000000")
	for _, statement := range []string{
		"SELECT APPROX_NORM(a.n + b.n * 131072, 0.05) FROM t a, t b",
		"SELECT APPROX_KCENTER(10000, n, n * n % 1009, n * 7 % 10007, 'method=greedy') FROM (SELECT t.n * 16 + few.n AS n FROM t, t few WHERE few.n < 16) q",
		"SELECT SUM(LENGTH(SPACE(1000000 + a.n + b.n))) FROM t a, t b",
		"SELECT REPEAT('a', 10000000) LIKE CONCAT('%', REPEAT('a_', 1000000), 'b%')",
		"SELECT COUNT(*) FROM t WHERE REPEAT('a', 100000 + n) LIKE CONCAT('%', REPEAT('_a', 10000), 'b%')",
		"WITH RECURSIVE r (n) AS (SELECT 1 UNION ALL SELECT n FROM r) SELECT COUNT(*) FROM r",
		"SET @a = (SELECT SUM(a.n ^ b.n ^ c.n) FROM t a, t b, t c)",
		"UPDATE t SET n = (SELECT SUM(a.n ^ b.n ^ c.n) % 2 FROM (TABLE t) a, (TABLE t) b, (TABLE t) c)",
		"EXPLAIN ANALYZE SELECT SUM(a.n ^ b.n ^ c.n) FROM t a, t b, t c",
		"DO SLEEP(100000)",
		"DO GET_LOCK('held', -1)",
		"SELECT REGEXP_REPLACE(REPEAT('a', 10000000), 'a*b|a', 'x')",
		"SELECT REGEXP_SUBSTR(CONCAT(REPEAT('a', 30000000), 'b'), '(a?){1000}b')",
		"SELECT JSON_CONTAINS(CONCAT('[', REPEAT('0,', 300000), '1]'), CONCAT('[', REPEAT('1,', 300000), '1]'))",
	} {
		ended := make(chan error, 1)
		go func() {
			_, err := victim.run(statement)
			ended <- err
		}()
		for len(ended) == 0 && u.get("SELECT command FROM information_schema.processlist WHERE id = ?", id) != "Query" {
			time.Sleep(time.Millisecond)
		}
		time.Sleep(100 * time.Millisecond) // to be well inside the work
		u.must("KILL QUERY " + id)
		if err := <-ended; numberOf(err) != 1317 {
			t.Errorf("%s: %v", statement, err)
		}
	}
	victim.want("SELECT COUNT(DISTINCT n), @a FROM t", "131072,NULL")
}

func TestClosingASessionEndsItsOpenRows(t *testing.T) {
	u := inMemory(t)
	countTo(u, "t", 1<<14)
	rows, err := u.Query(t.Context(), "SELECT n, 1 / 0 FROM t")
	if err != nil {
		t.Fatal(err)
	}
	if len(u.Warnings()) == 0 {
		t.Error("the warnings so far cannot be read")
	}
	if err := u.Close(); err != nil {
		t.Error(err)
	}
	for err == nil {
		_, err = rows.Next()
	}
	if numberOf(err) != 1053 {
		t.Errorf("the rows ended with %v", err)
	}
}
