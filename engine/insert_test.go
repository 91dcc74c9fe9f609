package engine

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync/atomic"
	"testing"
)

var (
	sampleTypes = []string{
		"TINYINT", "INT UNSIGNED", "BIGINT", "BIGINT UNSIGNED", "BIT(8)", "YEAR", "FLOAT", "DOUBLE", "DECIMAL(4,2)", "DECIMAL(18,18)", "DECIMAL(30,2)",
		"CHAR(2)", "VARCHAR(30)", "TINYTEXT COLLATE utf8mb4_general_ci", "BINARY(3)", "VARBINARY(3)", "DATE", "DATETIME", "DATETIME(3)", "TIMESTAMP(6) NULL",
		"TIME", "JSON", "ENUM('2','1','a')", "SET('a','1')", "INT NOT NULL",
	}
	sampleLiterals = []string{
		"NULL", "TRUE", "0", "-0", "1", "007", "-1", "2", "127", "128", "-129", "99.99", "100", "1.005", "-.5", "1.", "0.1", "1e2", "1e400", "2026", "4294967296",
		"9223372036854775807", "9223372036854775808", "-9223372036854775808", "18446744073709551616", "1 + 1", "999.9", "-99.99", "0.999999999999999999", "123456789012345678", "0.000000000000000001", "--1",
		"''", "'a'", "'a '", "'abc'", "'éé'", "'1'", "'a,1'", "'\xff'", `'a\'b''c\n\0\\'`, `'\%'`, `"a"`, "'a' 'b'", "X'61ff'", "x''", "0x616", "0x61", "_binary 'ab'", "x '61'",
		"'2026-02-28'", "'2026-02-30'", "'1960-02-28'", "'0000-00-00'", "'2026-2-3'", "'2026-03-29 02:30:00'", "'2026-03-01T10:00:00.9996'", "'2039-01-01 00:00:00'",
		"'1970-01-01 00:30:00'", "'10:11:12'", `'{"b":1,"a":[]}'`,
	}
)

// A literal, which is read straight into its column, must be stored as it is when it is bound.
func TestALiteralIsStoredAsItsExpressionIs(t *testing.T) {
	u := inMemory(t)
	u.must("SET time_zone = 'Europe/Oslo'")
	for _, declared := range sampleTypes {
		u.must("DROP TABLE IF EXISTS t", "CREATE TABLE t (c "+declared+")")
		for _, literal := range sampleLiterals {
			var outcomes [2]string
			for i, insert := range []string{"INSERT INTO t VALUES (%s)", "INSERT INTO t SELECT (%s)"} {
				u.must("BEGIN")
				_, err := u.run(fmt.Sprintf(insert, literal))
				outcomes[i] = fmt.Sprint(numberOf(err), " ", u.get("SELECT * FROM t"))
				u.must("ROLLBACK")
			}
			if outcomes[0] != outcomes[1] {
				t.Errorf("%s into %s: plain %q, planned %q", literal, declared, outcomes[0], outcomes[1])
			}
		}
	}
}

// A scan that filters vectors must find what one that filters rows does.
func TestFiltersSkipNoMatchingRow(t *testing.T) {
	e := openEngine(t, Config{})
	u := newUser(t, e)
	u.must("CREATE TABLE t (i INT, s VARCHAR(9), d DATE, dt DATETIME, ts TIMESTAMP NULL)", "SET time_zone = '-11:00'")
	byRows := newUser(t, e)
	byRows.must("SET time_zone = '-11:00', sketchsql_vectorize = OFF")
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		n := random.IntN(9)
		u.must(fmt.Sprintf("INSERT INTO t VALUES (NULLIF(%d, 3), NULLIF('s%[1]d', 's4'), '2026-03-0%d', '2026-03-0%[2]d 1%[1]d:00:00', '2026-03-0%[2]d 1%[1]d:00:00')", n, n+1))
	}
	u.must("DELETE FROM t WHERE i = 5 LIMIT 9")
	if err := e.store.Compact(context.Background()); err != nil {
		t.Fatal(err)
	}
	times := []string{"'2026-03-03'", "'2026-03-03 12:00:00'", "'2026-03-03 12:00:00.4'", "'2026-03-03 11:59:59.6'", "20260303", "NULL"}
	for name, constants := range map[string][]string{
		"i": {"-1", "0", "2", "2.5", "'2x'", "8", "18446744073709551615", "NULL"}, "s": {"'s2'", "'s2 '", "''", "0", "NULL"}, "d": times, "dt": times, "ts": times,
	} {
		for _, constant := range constants {
			for _, form := range []string{"%s = %s", "%s < %s", "%s >= %s", "%[2]s > %[1]s", "%[2]s <= %[1]s", "%s BETWEEN %[2]s AND %[2]s"} {
				condition := fmt.Sprintf(form, "x."+name, constant)
				query := "SELECT i FROM t x WHERE " + condition + " AND (RAND() < 2 OR s = '')"
				u.want(query, byRows.get(query))
			}
		}
	}
}

// A copy by vectors must store what a copy by rows does.
func TestCopiesAgreeWithTheRowPath(t *testing.T) {
	u := inMemory(t)
	u.must("SET time_zone = '+03:00'", "CREATE TABLE src (n INT, s VARCHAR(9), e ENUM('b','a'), d DECIMAL(5,2), ts TIMESTAMP(3) NULL)",
		"INSERT INTO src VALUES (1, 'a ', 'a', 1.25, '2026-03-01 10:00:00.6'), (300, NULL, 'b', -9.99, NULL), (3, 'b', NULL, NULL, NULL)", "DELETE FROM src WHERE n = 3")
	for _, statement := range []string{
		"INSERT INTO dst (n, s, d, ts) SELECT n, s, d, ts FROM src WHERE n < 9", "INSERT INTO dst (s, n) SELECT e AS x, n FROM src a WHERE a.d > 0",
		"INSERT INTO dst (n) SELECT n FROM src", "INSERT INTO dst (n) SELECT e FROM src", "INSERT INTO dst (id, d) SELECT n, d FROM src",
		"INSERT INTO dst (s) SELECT s FROM src LIMIT 1", "INSERT INTO dst SELECT * FROM dst", "INSERT INTO dst (n, s) SELECT n, s FROM dst",
	} {
		var outcomes [2]string
		for i, setting := range []string{"ON", "OFF"} {
			u.must("SET sketchsql_vectorize = "+setting, "DROP TABLE IF EXISTS dst",
				"CREATE TABLE dst (id INT PRIMARY KEY AUTO_INCREMENT, n TINYINT DEFAULT 7, s CHAR(2), d DECIMAL(3,1), ts TIMESTAMP NULL)", "INSERT INTO dst (n) VALUES (0), (0)", "DELETE FROM dst WHERE id = 1")
			result, err := u.Exec(context.Background(), statement)
			outcomes[i] = fmt.Sprint(numberOf(err), result.RowsAffected, u.get("SELECT * FROM dst"))
			if err == nil {
				u.must("INSERT INTO dst (n) SELECT n FROM src WHERE n = 1")
				outcomes[i] += u.get("SELECT ROW_COUNT(), LAST_INSERT_ID()")
			}
		}
		if outcomes[0] != outcomes[1] {
			t.Errorf("%s\nvectors %s\n   rows %s", statement, outcomes[0], outcomes[1])
		}
	}
}

func TestWritesFindTheirRowsInALargeTable(t *testing.T) {
	e := openEngine(t, Config{Dir: t.TempDir()})
	u := newUser(t, e)
	countTo(u, "t", 1<<16)
	u.must("DELETE FROM t WHERE n % 3 = 0", "BEGIN", "UPDATE t SET n = -n WHERE n > 60000 OR n IN (1, 2, 3)")
	if err := e.store.Compact(context.Background()); err != nil {
		t.Fatal(err)
	}
	u.must("DELETE FROM t WHERE n < -65000 OR n BETWEEN 10 AND 59990", "COMMIT")
	var count, sum int
	for n := range 1 << 16 {
		kept := n%3 != 0
		if n > 60000 || n <= 3 {
			n = -n
		}
		if kept && n >= -65000 && (n < 10 || n > 59990) {
			count, sum = count+1, sum+n
		}
	}
	u.want("SELECT COUNT(*), SUM(n) FROM t", fmt.Sprint(count, ",", sum))
}

func benchmarkOverTheWire(b *testing.B, statement func(n int64) string) {
	db := dial(b, "root", serveEngine(b, openEngine(b, Config{Dir: b.TempDir()}), ServerConfig{}), "main")
	db.SetMaxIdleConns(64)
	if _, err := db.Exec("CREATE TABLE events (id BIGINT, ts DATETIME, url VARCHAR(100), ms INT, price DECIMAL(9,2))"); err != nil {
		b.Fatal(err)
	}
	var count atomic.Int64
	b.ReportAllocs()
	b.SetParallelism(16)
	b.ResetTimer()
	b.RunParallel(func(pb *testing.PB) {
		for pb.Next() {
			if _, err := db.Exec(statement(count.Add(1))); err != nil {
				b.Error(err)
			}
		}
	})
}

func eventRow(n int64) string {
	return fmt.Sprintf("(%d, '2026-03-01 10:%02d:00', '/page/%d', %d, 12.50)", n*7919, n%60, n%500, n%900)
}

func BenchmarkInsertOneRow(b *testing.B) {
	benchmarkOverTheWire(b, func(n int64) string { return "INSERT INTO events VALUES " + eventRow(n) })
}

func BenchmarkInsertThousandRows(b *testing.B) {
	rows := make([]string, 1000)
	for i := range rows {
		rows[i] = eventRow(int64(i))
	}
	statement := "INSERT INTO events VALUES " + strings.Join(rows, ", ")
	benchmarkOverTheWire(b, func(int64) string { return statement })
}

func BenchmarkTrivialSelect(b *testing.B) {
	benchmarkOverTheWire(b, func(int64) string { return "SELECT COUNT(*) FROM events WHERE ms > 1" })
}

func BenchmarkByPrimaryKey(b *testing.B) {
	for name, statement := range map[string]string{
		"insert": "INSERT INTO t VALUES (-1 - %d, 0, NOW())", "select": "SELECT n FROM t WHERE id = %d", "update": "UPDATE t SET n = n + 1 WHERE id = %d",
		"upsert": "INSERT INTO t (id, n) VALUES (%d, 1) ON DUPLICATE KEY UPDATE n = n + 1", "delete": "DELETE FROM t WHERE id = %d",
	} {
		b.Run(name, func(b *testing.B) {
			u := newUser(b, openEngine(b, Config{}))
			countTo(u, "source", 1<<15)
			u.must("CREATE TABLE t (id BIGINT PRIMARY KEY, n INT, at DATETIME)", "INSERT INTO t (id, n) SELECT n, 0 FROM source")
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				u.must(fmt.Sprintf(statement, i))
			}
		})
	}
}
