package engine

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
)

// eachClient runs a test in this process, and over the wire.
func eachClient(t *testing.T, test func(u user)) {
	t.Run("embedded", func(t *testing.T) { test(inMemory(t)) })
	t.Run("wire", func(t *testing.T) {
		test(remoteUser(t, dial(t, "root", serveEngine(t, openEngine(t, Config{}), ServerConfig{}), "main")))
	})
}

func TestFoundRows(t *testing.T) {
	eachClient(t, func(u user) {
		countTo(u, "t", 1<<14)
		for _, c := range [][3]string{
			{"SELECT SQL_CALC_FOUND_ROWS n FROM t WHERE n > 3 ORDER BY n LIMIT 8190, 3", "8194;8195;8196", "16380"},
			{"SELECT SQL_CALC_FOUND_ROWS n FROM t LIMIT 0", "", "16384"},
			{"SELECT SQL_CALC_FOUND_ROWS n FROM (SELECT n FROM t LIMIT 5) q", "0;1;2;3;4", "5"},
			{"SELECT SQL_CALC_FOUND_ROWS (SELECT MAX(n) FROM t), n % 7 FROM t GROUP BY 2 ORDER BY 2 LIMIT 1", "16383,0", "7"},
			{"WITH c AS (SELECT n FROM t LIMIT 3) SELECT SQL_CALC_FOUND_ROWS a.n FROM c a, c b ORDER BY 1 LIMIT 1", "0", "9"},
			{"SELECT SQL_CALC_FOUND_ROWS 1 UNION ALL SELECT 2 UNION ALL SELECT 3 LIMIT 1, 1", "2", "3"},
			{"SELECT n FROM t LIMIT 2", "0;1", "2"},
			{"SHOW TABLES", "t", "1"},
			{"SHOW TABLES LIKE 'x'", "", "0"},
		} {
			u.want(c[0], c[1])
			u.want("SELECT FOUND_ROWS(), ROW_COUNT()", c[2]+",-1")
		}
		u.must("SET sql_select_limit = 2")
		u.want("SELECT n FROM t", "0;1")
		u.want("SELECT n FROM t LIMIT 3", "0;1;2")
		u.want("SELECT COUNT(*) FROM (SELECT n FROM t) q", "16384")
	})
}

func TestSelectIntoVariables(t *testing.T) {
	eachClient(t, func(u user) {
		countTo(u, "t", 4)
		u.must("SELECT MAX(n), AVG(n), 'é' INTO @a, @b, @c FROM t")
		u.want("SELECT @a, @b, @c, ROW_COUNT()", "3,1.5000,é,1")
		u.must("SELECT n FROM t WHERE n > 9 INTO @a")
		u.wantIn("SHOW WARNINGS", "1329")
		u.fails(1172, "SELECT n INTO @a FROM t")
		u.fails(1222, "SELECT 1, 2 INTO @a")
		u.want("SELECT @a", "3")
	})
}

func TestSet(t *testing.T) {
	eachClient(t, func(u user) {
		countTo(u, "t", 4)
		u.must("SET @a = (SELECT SUM(n) FROM t) + 1, @b = @a, group_concat_max_len = (SELECT MAX(n) * 100 FROM t)")
		u.want("SELECT @a, @b, @@group_concat_max_len", "7,NULL,300")
		u.want("SET @a = ?, time_zone = ?", "", 1, "+02:00")
		for statement, number := range map[string]uint16{
			"SET @a = 2, time_zone = 'nowhere'": 1298, "SET @a = 2, nothing = 1": 1193, "SET @a = (SELECT n FROM t)": 1242, "SET autocommit = 2": 1231,
			"SET NAMES nope": 1115, "SET NAMES latin1 COLLATE utf8mb4_bin": 1253, "SET time_zone = '+03:00', version = 1": 1238,
			"SET sketchsql_max_server_memory = 1": 1229, "SET time_zone = NULL": 1231, "SET sql_mode = NULL": 1231, "SET collation_connection = NULL": 1231,
		} {
			u.fails(number, statement)
		}
		u.want("SELECT @a, @@time_zone", "1,+02:00")

		u.must("SET NAMES utf8mb4 COLLATE utf8mb4_general_ci", "SET @mode = @@sql_mode, sql_mode = 'ANSI'")
		u.want(`SELECT 'a' = 'A', "n" || ? FROM t LIMIT 1`, "1,0x", "x")
		u.must("SET sql_mode = @mode", "SET autocommit = 0", "BEGIN", "DELETE FROM t WHERE n = 0")
		u.fails(1568, "SET TRANSACTION READ ONLY")
		u.must("SET autocommit = 1", "ROLLBACK", "SET TRANSACTION READ ONLY", "BEGIN")
		u.fails(1792, "DELETE FROM t")
		u.must("COMMIT", "DELETE FROM t WHERE n = 1")
		u.want(`SELECT "n", n FROM t`, "n,2;n,3")
	})
}

func TestWarningsAndErrorsAreListed(t *testing.T) {
	eachClient(t, func(u user) {
		u.must("SELECT 1 / 0")
		u.want("SHOW WARNINGS", "Warning,1365,Division by 0")
		u.want("SHOW COUNT(*) WARNINGS", "1")
		u.want("SELECT @@warning_count, @@error_count", "1,0")
		u.fails(1054, "SELECT nothing")
		u.wantIn("SHOW ERRORS", "Error,1054,")
		u.must("DO 1")
		u.want("SHOW WARNINGS", "")
	})
}

func TestNothingIsDroppedSilently(t *testing.T) {
	u := inMemory(t)
	u.must("CREATE TABLE t (n INT, KEY k (n))")
	for statement, word := range map[string]string{
		"CREATE TABLE unseen (m INT, n INT INVISIBLE)":                                          "INVISIBLE",
		"CREATE TABLE p (n INT) PARTITION BY HASH (n) PARTITIONS 4":                             "PARTITION",
		"CREATE TABLE q (n INT) PARTITION BY RANGE (n) (PARTITION a VALUES LESS THAN MAXVALUE)": "PARTITION",
		"CREATE TABLE r PARTITION BY HASH (n) AS SELECT 1 AS n":                                 "PARTITION",
		"CREATE TABLE s (n INT) ROW_FORMAT=COMPRESSED":                                          "ROW_FORMAT",
		"SELECT n FROM t FORCE INDEX (k)":                                                       "index",
		"SELECT /*+ BKA(t) */ n FROM t":                                                         "BKA",
		"DELETE /*+ MAX_EXECUTION_TIME(5) */ FROM t":                                            "MAX_EXECUTION_TIME",
		"SET SESSION TRANSACTION ISOLATION LEVEL SERIALIZABLE":                                  "SERIALIZABLE",
		"SET TRANSACTION ISOLATION LEVEL SERIALIZABLE":                                          "SERIALIZABLE",
		"SELECT n FROM t FOR UPDATE":                                                            "locks nothing",
		"SELECT n FROM t LOCK IN SHARE MODE":                                                    "locks nothing",
		"FLUSH TABLES WITH READ LOCK":                                                           "locks nothing",
		"CREATE TABLE hole (n INT) ENGINE=BLACKHOLE":                                            "BLACKHOLE",
		"CREATE TABLE flow (n INT UNIQUE) ENGINE=STREAM":                                        "not enforced",
		"CREATE TABLE price (x DOUBLE(6, 2))":                                                   "not rounded",
		"CREATE TABLE lap (x TIME(2))":                                                          "microseconds",
		"ALTER TABLE t ENGINE=STREAM":                                                           "ENGINE",
		"ALTER TABLE t CONVERT TO CHARACTER SET latin1":                                         "MODIFY",
		"CREATE USER someone DEFAULT ROLE r":                                                    "DEFAULT ROLE",
		"SET sql_safe_updates = 1":                                                              "sql_safe_updates",
		"SET lc_time_names = 'de_DE'":                                                           "lc_time_names",
		"SET sql_mode = 'PAD_CHAR_TO_FULL_LENGTH'":                                              "PAD_CHAR",
		"CREATE VIEW v AS SELECT n FROM t WITH CHECK OPTION":                                    "CHECK OPTION",
		"LOCK TABLES t WRITE":                                                                   "LOCK",
	} {
		if u.must(statement); !strings.Contains(strings.Join(u.Warnings(), ""), word) {
			t.Errorf("%s warns of %q", statement, u.Warnings())
		}
	}
	for _, statement := range []string{
		"SELECT * FROM t PARTITION (a)", "ALTER TABLE t DROP PARTITION a", "SET PERSIST autocommit = 1", "EXPLAIN FORMAT=JSON SELECT 1",
		"CREATE OR REPLACE MATERIALIZED VIEW m AS SELECT COUNT(*) FROM t", "CREATE TRIGGER g BEFORE INSERT ON t FOR EACH ROW SET @a = 1",
		"ALTER TABLE t PARTITION BY HASH (n)", "COMMIT RELEASE", "SELECT 1; SELECT 2", "CALL p()",
	} {
		if _, err := u.run(statement); err == nil || numberOf(err) == 1815 {
			t.Errorf("%s: %v", statement, err)
		}
	}
}

func TestEnginesShareNoVariable(t *testing.T) {
	first := openEngine(t, Config{FileDir: t.TempDir(), Globals: map[string]string{"sketchsql_approximate": "ON"}})
	second := openEngine(t, Config{})
	const listing = "SHOW GLOBAL VARIABLES"
	before := newUser(t, second).get(listing)
	remoteUser(t, dial(t, "root", serveEngine(t, first, ServerConfig{MaxConnections: 7}), "main")).must(
		"SET GLOBAL time_zone = '+05:00', sql_mode = 'ANSI_QUOTES', sketchsql_max_server_memory = 100000000, autocommit = 0")
	const read = `SELECT @@sketchsql_approximate, @@time_zone, @@autocommit, @@max_connections, @@secure_file_priv = 'NULL'`
	newUser(t, first).want(read, "1,+05:00,0,7,0")
	newUser(t, first).fails(1054, `SELECT "a"`)
	for _, e := range []*Engine{second, openEngine(t, Config{})} {
		u := newUser(t, e)
		u.want(read, "0,SYSTEM,1,1000,1")
		u.want(listing, before)
		u.want("SHOW GLOBAL STATUS LIKE 'Connections'", "Connections,0")
	}
	if _, err := Open(Config{Globals: map[string]string{"nothing": "1"}}); err == nil {
		t.Error("an unknown variable was set")
	}
}

func TestShowTakesAnyCondition(t *testing.T) {
	eachClient(t, func(u user) {
		u.must("CREATE TABLE Apple (a INT, b TEXT)", "CREATE TABLE pear (name TEXT)", "INSERT INTO pear VALUES ('b')")
		u.want("SHOW TABLES LIKE ?", "Apple", "a%")
		u.want("SHOW FULL TABLES WHERE Table_type = 'BASE TABLE' AND LENGTH(Tables_in_main) = 4", "pear,BASE TABLE")
		u.want("SHOW COLUMNS FROM Apple WHERE Field IN (SELECT name FROM pear)", "b,text,YES,,NULL,")
		u.want("SHOW VARIABLES LIKE 'SKETCHSQL\\_vec%'", "sketchsql_vectorize,ON")
		u.fails(1054, "SHOW TABLES WHERE nothing")
	})
}

func TestPreparedStatements(t *testing.T) {
	eachClient(t, func(u user) {
		u.must("CREATE TABLE t (n INT)", "PREPARE add_row FROM 'INSERT INTO t (n) VALUES (? + 1)'", "PREPARE rows_of FROM 'SELECT * FROM t ORDER BY n LIMIT ?'",
			"SET @a = 1, @b = 5", "EXECUTE add_row USING @a", "EXECUTE add_row USING @b", "EXECUTE add_row USING @never_set")
		u.want("EXECUTE rows_of USING @b", "NULL;2;6")
		u.must("ALTER TABLE t ADD s CHAR(1) DEFAULT 'x'")
		u.want("EXECUTE rows_of USING @a", "NULL,x")
		u.fails(1210, "EXECUTE rows_of")
		u.fails(1146, "PREPARE rows_of FROM 'SELECT * FROM missing'")
		u.fails(1243, "EXECUTE rows_of USING @a")
		u.fails(1064, "PREPARE two FROM 'SELECT 1; SELECT 2'")
		u.fails(1064, "PREPARE none FROM @never_set")
		u.fails(1235, "PREPARE loop_back FROM 'EXECUTE loop_back'")
		u.fails(1351, "CREATE VIEW v AS SELECT ?", 1)
	})
}

// A statement is described before its arguments are known, and must not fail for want of them.
func TestPlaceholdersStandAnywhere(t *testing.T) {
	u := remoteUser(t, dial(t, "root", serveEngine(t, openEngine(t, Config{}), ServerConfig{}), "main"))
	u.must("CREATE TABLE t (n INT, s TEXT, d DATE, j JSON)", `INSERT INTO t VALUES (1, 'a%', '2026-03-01', '{"a": [7]}'), (2, 'b', '2026-03-02', '[]')`)
	for query, args := range map[string][]any{
		"SELECT NTILE(?) OVER (ORDER BY n), LAG(n, ?, ?) OVER (ORDER BY n), NTH_VALUE(n, ?) OVER (ORDER BY n) FROM t": {2, 1, 9, 2},
		"SELECT SUM(n) OVER (ORDER BY n ROWS ? PRECEDING), SUM(n) OVER (ORDER BY n RANGE ? PRECEDING) FROM t":         {1, 1},
		"SELECT SUM(n) OVER (ORDER BY d RANGE INTERVAL ? DAY PRECEDING) FROM t":                                       {1},
		"SELECT d + INTERVAL ? DAY, DATE_FORMAT(d, ?), STR_TO_DATE(?, ?), CONVERT_TZ(d, ?, ?) FROM t":                 {1, "%Y", "2026", "%Y", "+00:00", "+01:00"},
		"SELECT JSON_EXTRACT(j, ?), JSON_SET(j, ?, ?), JSON_CONTAINS_PATH(j, ?, ?), JSON_OBJECT(?, ?) FROM t":         {"$.a", "$.b", 1, "one", "$.a", "k", 1},
		"SELECT s LIKE ? ESCAPE ?, s REGEXP ?, REGEXP_REPLACE(s, ?, ?), LPAD(s, ?, ?) FROM t":                         {"a!%", "!", "^a", "a", "x", 3, "-"},
		"SELECT ROUND(n / ?, ?), ? IN (?, n), CASE ? WHEN n THEN ? END, -?, ? COLLATE utf8mb4_bin FROM t":             {3, 2, 1, 5, 1, "x", 4, "y"},
		"SELECT APPROX_QUANTILE(n, ?), APPROX_TOPK(s, ?), APPROX_DISTINCT(n, ?), GROUP_CONCAT(?, s), SUM(?) FROM t":   {1, 1, "exact=0", "-", 2},
		"SELECT n + ? AS k, COUNT(*) FROM t GROUP BY k HAVING k > ? ORDER BY k LIMIT ?, ?":                            {1, 0, 1, 1},
		"SELECT ? UNION ALL SELECT s FROM t WHERE (n, s) IN ((?, ?))":                                                 {"x", 2, "b"},
		"SELECT x FROM JSON_TABLE(?, '$[*]' COLUMNS (x INT PATH '$')) j":                                              {"[1, 2]"},
		"WITH RECURSIVE r (i) AS (SELECT ? UNION ALL SELECT i + ? FROM r WHERE i < ?) SELECT SUM(i) FROM r":           {1, 1, 4},
		"SELECT DATE_FORMAT(d, ?), COUNT(*) FROM t GROUP BY DATE_FORMAT(d, ?)":                                        {"%Y", "%Y"},
	} {
		spelled := query
		for _, arg := range args {
			literal := fmt.Sprint(arg)
			if _, isText := arg.(string); isText {
				literal = "'" + literal + "'"
			}
			spelled = strings.Replace(spelled, "?", literal, 1)
		}
		u.want(query, u.get(spelled), args...)
	}
	u.must("UPDATE t SET n = n + 1")
	u.want("SELECT ROW_COUNT(), ?", "2,0", 0)
}

func TestKeysAreAnnounced(t *testing.T) {
	u := inMemory(t)
	u.must("CREATE TABLE t (id INT PRIMARY KEY AUTO_INCREMENT, n INT UNIQUE)")
	rows, err := u.Query(t.Context(), "SELECT id AS x, n, id + 1 FROM t")
	if err != nil {
		t.Fatal(err)
	}
	for i, f := range rows.statement.output.fields {
		if f.PrimaryKey != (i == 0) || f.AutoIncrement != (i == 0) {
			t.Errorf("column %d is %+v", i, f)
		}
	}
}

func TestExplain(t *testing.T) {
	eachClient(t, func(u user) {
		countTo(u, "t", 64)
		const query = "SELECT a.n % 2, COUNT(*) FROM t a, t b WHERE a.n = b.n AND b.n < 10 GROUP BY 1"
		u.wantIn("EXPLAIN "+query, "Aggregate", "└─ ", "Scan t", "estimated rows=64")
		for line := range strings.SplitSeq(u.get("EXPLAIN ANALYZE "+query), ";") {
			if !regexp.MustCompile(`estimated rows=\d+.*actual rows=\d+ time=[\d.]+ms memory=`).MatchString(line) {
				u.t.Errorf("EXPLAIN ANALYZE has the line %s", line)
			}
		}
		optimised := u.get("EXPLAIN " + query)
		u.must("SET sketchsql_vectorize = OFF")
		if u.get("EXPLAIN "+query) == optimised {
			u.t.Errorf("the plan as bound is the optimised one: %s", optimised)
		}
		u.want(query, "0,5;1,5")
		u.must("SET sketchsql_vectorize = ON", "CREATE MATERIALIZED VIEW total AS SELECT SUM(n) AS s FROM t")
		u.wantIn("DESCRIBE SELECT SUM(n) FROM t", "view: total")
		u.wantIn("EXPLAIN SELECT MAX(n) FROM t", "view: none")
		for _, change := range []string{"DELETE FROM t WHERE n < 3", "UPDATE t SET n = 0 WHERE n < 3", "INSERT INTO t SELECT n FROM t WHERE n < 3"} {
			u.wantIn("EXPLAIN ANALYZE "+change, "actual rows=3")
		}
		u.must("EXPLAIN INSERT INTO t VALUES (1)")
		u.want("SELECT COUNT(*), SUM(n + 0) FROM t", "64,2016")
	})
}
