package engine

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/go-sql-driver/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/variable"
)

func TestReturning(t *testing.T) {
	u := inMemory(t)
	u.must("CREATE TABLE t (id INT PRIMARY KEY AUTO_INCREMENT, n INT, twice INT AS (n * 2))")
	u.want("INSERT INTO t (n) VALUES (1), (2), (3) RETURNING *, id + n", "1,1,2,2;2,2,4,4;3,3,6,6")
	u.want("INSERT INTO t (id, n) VALUES (3, 0), (4, 4) ON DUPLICATE KEY UPDATE n = 9 RETURNING id, twice", "3,18;4,8")
	u.want("UPDATE t SET n = 2 WHERE id < 3 ORDER BY id RETURNING id, twice", "1,4;2,4")
	u.want("UPDATE t SET n = 2 WHERE id = 2 RETURNING n", "2")
	u.want("DELETE FROM t WHERE n > 2 ORDER BY id RETURNING id, n", "3,9;4,4")
	u.want("DELETE FROM t WHERE FALSE RETURNING id", "")
	u.fails(1242, "DELETE FROM t RETURNING (SELECT id FROM t)")
	u.want("SELECT COUNT(*) FROM t", "2")
}

func TestATimestampStaysAnInstant(t *testing.T) {
	u := inMemory(t)
	u.must("SET time_zone = '+00:00'", "CREATE TABLE t (id INT, ts TIMESTAMP NULL, other TIMESTAMP(6) NULL, UNIQUE (ts))",
		"INSERT INTO t (id, ts) VALUES (1, '2026-10-25 00:30:00'), (2, '2026-10-25 01:30:00')", "SET time_zone = 'Europe/Oslo'",
		"ALTER TABLE t MODIFY ts TIMESTAMP(3) NOT NULL FIRST, ADD PRIMARY KEY (id)", "UPDATE t SET other = ts", "UPDATE t SET other = COALESCE(other, ts)",
		"CREATE TABLE u (ts TIMESTAMP PRIMARY KEY)", "REPLACE INTO u SELECT other FROM t", "INSERT IGNORE INTO u VALUES ((SELECT ts FROM t WHERE id = 2))",
		"SET time_zone = '+00:00'")
	u.want("SELECT HOUR(ts), HOUR(other) FROM t ORDER BY id", "0,0;1,1")
	u.want("SELECT HOUR(ts) FROM u ORDER BY 1", "0;1")
}

func TestARenamedColumnIsRenamedInExpressions(t *testing.T) {
	u := inMemory(t)
	u.must("CREATE TABLE t (day INT, d DATE AS (DATE '2026-01-01' + INTERVAL day DAY), s TEXT DEFAULT (CONCAT('day', `day`)), CHECK (DAY < 9))",
		"ALTER TABLE t RENAME COLUMN day TO `n o`", "INSERT INTO t (`n o`) VALUES (2)")
	u.want("SELECT * FROM t", "2,2026-01-03,day2")
	u.fails(3819, "UPDATE t SET `n o` = 9")
}

func TestATableThatAnUpdateNamesTwiceKeepsItsRows(t *testing.T) {
	u := inMemory(t)
	u.must("CREATE TABLE t (id INT, a INT, b INT)", "INSERT INTO t VALUES (1, 0, 0), (2, 0, 0), (3, 0, 0)",
		"UPDATE t x JOIN t y ON x.id + 1 = y.id SET x.a = y.id, y.b = x.id")
	u.want("SELECT * FROM t ORDER BY id", "1,2,0;2,3,1;3,0,2")
}

// A statement of many batches must not meet the rows that it has written.
func TestLargeWritesReadTheTableAsItWas(t *testing.T) {
	const rows = 1 << 15
	u := newUser(t, openEngine(t, Config{Dir: t.TempDir()}))
	countTo(u, "source", rows)
	u.must("CREATE TABLE t (n BIGINT PRIMARY KEY, hits INT DEFAULT 0, s VARCHAR(9))", "BEGIN", "INSERT INTO t (n, s) SELECT n, n % 7 FROM source",
		fmt.Sprintf("UPDATE t SET n = n + %d", rows), "UPDATE t SET hits = hits + 1", "INSERT INTO t SELECT -n, hits, s FROM t", "COMMIT",
		fmt.Sprintf("INSERT INTO t (n) SELECT n DIV 2 + %d FROM source ON DUPLICATE KEY UPDATE hits = hits + 1", rows),
		"UPDATE t a JOIN t b ON a.n = -b.n SET a.hits = a.hits + 1 WHERE a.n < 0")
	u.want("SELECT COUNT(*), SUM(n), SUM(hits), COUNT(DISTINCT s) FROM t", fmt.Sprint(2*rows, ",0,", 4*rows, ",7"))
}

func TestLoadDataOfTheServerIsStrictAndAtomic(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "in.tsv"), []byte("1\ta\n2\tlong\n3\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	u := newUser(t, openEngine(t, Config{FileDir: dir}))
	u.must("CREATE TABLE t (n INT, s VARCHAR(2))", "CREATE TABLE wide (n INT, s TEXT)")
	u.fails(1406, "LOAD DATA INFILE 'in.tsv' INTO TABLE t")
	u.fails(1261, "LOAD DATA INFILE 'in.tsv' INTO TABLE wide")
	u.fails(1262, "LOAD DATA INFILE 'in.tsv' INTO TABLE t (n)")
	u.must("LOAD DATA INFILE 'in.tsv' IGNORE INTO TABLE t")
	u.want("SELECT * FROM t", "1,a;2,lo;3,NULL")
}

func TestTemporaryTablesCountAgainstTheServersMemory(t *testing.T) {
	e := openEngine(t, Config{})
	u := newUser(t, e)
	countTo(u, "source", 1<<12)
	const fill = "INSERT INTO t SELECT CONCAT(UUID(), REPEAT('x', 1000)) FROM source"
	u.must("SET GLOBAL "+variable.ServerMemory+" = 33554432", "CREATE TEMPORARY TABLE t (s TEXT)", fill)
	if used := e.globals.Memory.Used(); used < 4<<20*9/10 {
		t.Errorf("4 MB of rows are counted as %d bytes", used)
	}
	var err error
	for i := 0; i < 10 && err == nil; i++ {
		_, err = u.Exec(context.Background(), fill)
	}
	if numberOf(err) != 3170 {
		t.Errorf("44 MB of rows gave %v", err)
	}
	u.must("TRUNCATE t", fill, "BEGIN", fill, "ROLLBACK", "DROP TABLE t")
	if used := e.globals.Memory.Used(); used != 0 {
		t.Errorf("%d bytes are held for no table", used)
	}
}

func TestAWriteNeedsSelectForWhatItReads(t *testing.T) {
	e := openEngine(t, Config{})
	newUser(t, e).must("CREATE TABLE t (id INT PRIMARY KEY, n INT DEFAULT (id + 1))", "CREATE TABLE secret (n INT)", "CREATE USER w",
		"GRANT INSERT, UPDATE, DELETE ON main.t TO w")
	db := dial(t, "w", serveEngine(t, e, ServerConfig{}), "main")
	for statement, want := range map[string]uint16{
		"INSERT INTO t VALUES (1, id) ON DUPLICATE KEY UPDATE n = VALUES(n)": 0,
		"REPLACE INTO t (id) VALUES (1)":                                     0,
		"UPDATE t SET n = DEFAULT":                                           0,
		"DELETE FROM t":                                                      0,
		"INSERT INTO t VALUES (1, 1) ON DUPLICATE KEY UPDATE n = n + 1":      1143,
		"INSERT INTO t VALUES (1, 1) RETURNING n":                            1143,
		"UPDATE t SET n = id":                                                1143,
		"UPDATE t SET n = 1 ORDER BY id":                                     1143,
		"DELETE FROM t WHERE id = 1":                                         1143,
		"DELETE FROM t RETURNING *":                                          1142,
		"DELETE t FROM t, secret":                                            1142,
		"UPDATE t, secret SET t.n = 1":                                       1142,
		"UPDATE t SET n = (SELECT COUNT(*) FROM secret)":                     1142,
		"INSERT INTO t VALUES (2, (SELECT n FROM secret))":                   1142,
		"INSERT INTO secret VALUES (1)":                                      1142,
		"DELETE FROM missing":                                                1142,
		"CREATE TABLE u SELECT 1":                                            1142,
	} {
		_, err := db.Exec(statement)
		var got uint16
		if numbered := (*mysql.MySQLError)(nil); errors.As(err, &numbered) {
			got = numbered.Number
		}
		if got != want || want == 0 && err != nil {
			t.Errorf("%s: got %v, want error %d", statement, err, want)
		}
	}
}

func TestCreateTableAsKeepsWhatItsSourcesDeclare(t *testing.T) {
	u := inMemory(t)
	u.must("CREATE TABLE s (ok BOOL DEFAULT TRUE, j JSON DEFAULT (JSON_ARRAY(1)), n INT DEFAULT (ok + 1), name VARCHAR(3))",
		"CREATE TABLE t AS SELECT ok, j, n, name, 'x' AS label, n > 1 AS big FROM s", "INSERT INTO t (label) VALUES ('longer')")
	u.want("SELECT * FROM t", "1,[1],NULL,NULL,longer,NULL")
	const query = "SELECT column_type FROM information_schema.columns WHERE table_name = 't' ORDER BY ordinal_position"
	u.want(query, "tinyint(1);json;int;varchar(3);longtext;tinyint(1)")
	rows, err := u.Query(context.Background(), query)
	if err != nil {
		t.Fatal(err)
	}
	defer rows.Close()
	if name := rows.Columns()[0].Name; name != "COLUMN_TYPE" {
		t.Errorf("the column is named %s", name)
	}
}

func TestASubqueryDoesNotSeeItsStatementsWrites(t *testing.T) {
	u := inMemory(t)
	u.must("CREATE TABLE t (id INT PRIMARY KEY, n INT)", "INSERT INTO t VALUES (1, 0)",
		"INSERT INTO t VALUES (2, (SELECT COUNT(*) FROM t)), (3, (SELECT COUNT(*) FROM t))",
		"INSERT INTO t VALUES (4, 0), (1, 0) ON DUPLICATE KEY UPDATE n = (SELECT COUNT(*) FROM t)")
	u.want("SELECT * FROM t ORDER BY id", "1,3;2,1;3,1;4,0")
}
