package conformance

import "testing"

func TestSessionFunctions(t *testing.T) {
	p := startPair(t)
	p.must(t, "CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY, x DECIMAL(5,2), s VARCHAR(9))", "INSERT INTO t (x, s) VALUES (1.25, 'a'), (2.5, 'a'), (0.1, 'b')")
	for _, c := range []client{p.theirs, p.ours} {
		c.check(t, "3", "SELECT ROW_COUNT()")
		c.check(t, "a\nb", "SELECT s FROM t WHERE id > 1")
		c.check(t, "-1\t2", "SELECT ROW_COUNT(), FOUND_ROWS()")
	}
	p.agree(t, "SELECT LAST_INSERT_ID()", "SELECT LAST_INSERT_ID(-1), LAST_INSERT_ID(NULL)", "SELECT LAST_INSERT_ID()",
		"SELECT LAST_INSERT_ID(id + 4) FROM t", "SELECT LAST_INSERT_ID()",
		"SELECT USER() = SESSION_USER(), CURRENT_USER LIKE 'root@%', DATABASE() = SCHEMA(), VERSION() = @@version, CONNECTION_ID() > 0, COERCIBILITY(USER()), COLLATION(DATABASE())",
		"SELECT SLEEP(0), SLEEP('0.001') FROM t", "SELECT SLEEP(NULL)", "SELECT SLEEP(-1)", "SELECT LOAD_FILE('nothing'), LOAD_FILE(NULL)",
		"SELECT NAME_CONST('n', 1.5)", "SELECT NAME_CONST('n', id) FROM t",
		"SELECT GET_LOCK('Ab', NULL), GET_LOCK('aB', -1), IS_USED_LOCK('ab') = CONNECTION_ID(), IS_FREE_LOCK('ab'), RELEASE_ALL_LOCKS(), RELEASE_LOCK('ab'), IS_USED_LOCK('ab')",
		"SELECT GET_LOCK(1, 0), RELEASE_LOCK(1), IS_FREE_LOCK(1)", "SELECT GET_LOCK('', 0)", "SELECT IS_FREE_LOCK(NULL)", "SELECT RELEASE_LOCK(REPEAT('a', 65))",
		"SELECT @@autocommit, @@session.time_zone, @@global.max_connections > 0, @@max_allowed_packet > 0, @@Transaction_Isolation, @@collation_database",
		"SELECT @@session.max_connections", "SELECT @@global.timestamp", "SELECT @@nothing")
}

func TestUserVariables(t *testing.T) {
	p := startPair(t)
	p.must(t, "CREATE TABLE t (id INT PRIMARY KEY, x DECIMAL(5,2), s VARCHAR(9))", "INSERT INTO t VALUES (1, 1.25, 'a'), (2, 2.5, 'a'), (3, 0.1, 'b')")
	for _, value := range []string{"1", "18446744073709551615", "-1.50", "1e3", "'é'", "x'ff'", "TRUE", "DATE '2024-01-02'", "JSON_ARRAY(1)", "'a' COLLATE utf8mb4_0900_ai_ci"} {
		p.must(t, "SET @v = "+value)
		p.agree(t, "SELECT @v, @V + 1, @v = 'A', @w := @v")
	}
	p.must(t, "SET @g = POINT(1, 2), @n = 0, @total = 0, @k = 0, @last = ''")
	p.agree(t, "SELECT ST_AsText(@g), @unset IS NULL",
		"SELECT id, @n := @n + 1 AS n, @total := @total + x AS total FROM t, (SELECT @n := 0, @total := 0) start ORDER BY id", "SELECT @n, @total",
		"SELECT id, @k := IF(@last = s, @k + 1, 1) AS k, @last := s AS s FROM t, (SELECT @k := 0, @last := '') start ORDER BY id")
	for _, start := range []string{"1", "1.0"} {
		for _, c := range []client{p.theirs, p.ours} {
			c.must(t, "SET @product = "+start, "SELECT @product := @product * x FROM t")
			c.check(t, "1", "SELECT @product = 0.3125")
		}
	}
}
