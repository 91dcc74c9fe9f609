package engine

import (
	"strings"
	"testing"
)

func TestEveryTypeSurvivesRestart(t *testing.T) {
	columns := []struct{ declared, literal, read string }{
		{"TINYINT", "-128", "-128"},
		{"SMALLINT UNSIGNED", "65535", "65535"},
		{"MEDIUMINT", "-8388608", "-8388608"},
		{"INT UNSIGNED", "4294967295", "4294967295"},
		{"BIGINT", "-9223372036854775808", "-9223372036854775808"},
		{"BIGINT UNSIGNED", "18446744073709551615", "18446744073709551615"},
		{"BOOLEAN", "TRUE", "1"},
		{"BIT(9)", "b'100000001'", "257"},
		{"DECIMAL(10,2)", "-12.345", "-12.35"},
		{"DECIMAL(65,30)", "-12345678901234567890123456789012345.5", "-12345678901234567890123456789012345.5" + strings.Repeat("0", 29)},
		{"FLOAT", "1.5", "1.5"},
		{"DOUBLE", "1e-300", "1e-300"},
		{"CHAR(3)", "'é '", "é"},
		{"VARCHAR(5) COLLATE utf8mb4_general_ci", "'a''b'", "a'b"},
		{"TEXT CHARACTER SET latin1", "''", ""},
		{"BINARY(2)", "'a'", `\x61\x00`},
		{"LONGBLOB", "X'FF00'", `\xFF\x00`},
		{"DATE", "'1969-12-31'", "1969-12-31"},
		{"TIME(6)", "'-838:59:58.5'", "-838:59:58.5"},
		{"DATETIME(3)", "'9999-12-31 23:59:59.123'", "9999-12-31 23:59:59.123"},
		{"TIMESTAMP", "'2026-03-01 10:00:00'", "2026-03-01 10:00:00"},
		{"YEAR", "2026", "2026"},
		{"JSON", `'{"b":[1,2],"a":9007199254740991}'`, `{"a": 9007199254740991, "b": [1, 2]}`},
		{"ENUM('x','it''s')", "'it''s'", "it's"},
		{"SET('p','q')", "'q,p'", "p,q"},
	}
	var declared, literals, read []string
	for i, c := range columns {
		declared = append(declared, "c"+string(rune('a'+i))+" "+c.declared)
		literals, read = append(literals, c.literal), append(read, c.read)
	}
	dir := t.TempDir()
	first := openEngine(t, Config{Dir: dir})
	u := newUser(t, first)
	u.must("CREATE TABLE t ("+strings.Join(declared, ", ")+")", "INSERT INTO t VALUES ("+strings.Join(literals, ", ")+")",
		"INSERT INTO t VALUES ()", "CREATE TABLE twin AS SELECT * FROM t", "INSERT INTO twin SELECT * FROM twin")
	created := u.get("SHOW CREATE TABLE t")
	if _, err := Open(Config{Dir: dir}); err == nil || !strings.Contains(err.Error(), "in use") {
		t.Errorf("a second Open gave %v", err)
	}
	if err := first.Close(); err != nil {
		t.Fatal(err)
	}

	u = newUser(t, openEngine(t, Config{Dir: dir}))
	rows := strings.Join(read, ",") + ";" + strings.Repeat("NULL,", len(columns)-1) + "NULL"
	u.want("SELECT * FROM t", rows)
	u.want("SELECT * FROM twin", rows+";"+rows)
	u.want("SHOW CREATE TABLE t", created)
	u.must("DELETE FROM twin ORDER BY ca DESC LIMIT 3")
	u.want("SELECT ca FROM twin", "NULL")
}

func TestDatabases(t *testing.T) {
	u := inMemory(t)
	u.must("CREATE DATABASE Shop COLLATE utf8mb4_general_ci", "CREATE TABLE shop.t (s TEXT)", "INSERT INTO shop.t VALUES ('a')",
		"CREATE VIEW shop.v AS SELECT s FROM shop.t")
	u.want("SELECT COUNT(*) FROM SHOP.v WHERE s = 'A'", "1")
	u.fails(1007, "CREATE DATABASE shop")
	u.must("CREATE TABLE t (n INT)", "RENAME TABLE shop.t TO main.moved")
	u.want("SHOW TABLES", "moved;t")
	u.must("DROP DATABASE shop", "CREATE DATABASE shop")
	u.want("SHOW TABLES FROM shop", "")
	u.must("CREATE TABLE IF NOT EXISTS t AS SELECT 1 AS n")
	u.want("SELECT * FROM t", "")
	u.fails(1049, "USE nowhere")
	u.fails(1146, "SELECT * FROM nothing")
	u.fails(1050, "CREATE TABLE T (n INT)")
	u.fails(1064, "SELEC 1")
	u.fails(1064, "SELECT 1; SELECT 2")
	u.fails(1065, " ; ")
	u.must("/* nothing */", "SELECT 1; -- done")
}

func TestUpdateAndDeleteOfIdenticalRows(t *testing.T) {
	u := inMemory(t)
	u.must("CREATE TABLE t (a INT, b TEXT)", "CREATE TABLE pick (a INT)", "INSERT INTO pick VALUES (1), (1)")
	for statement, want := range map[string]string{
		"DELETE FROM t WHERE a = 1 LIMIT 2":             "1,x;2,NULL;2,NULL",
		"DELETE FROM t ORDER BY a DESC LIMIT 3":         "1,x;1,x",
		"DELETE t FROM t JOIN pick USING (a)":           "2,NULL;2,NULL",
		"DELETE FROM t WHERE a IN (SELECT a FROM pick)": "2,NULL;2,NULL",
		"DELETE FROM t":          "",
		"UPDATE t SET a = a + 1": "2,x;2,x;2,x;3,NULL;3,NULL",
		"UPDATE t SET a = a + 1, b = NULL ORDER BY a LIMIT 2":          "1,x;2,NULL;2,NULL;2,NULL;2,NULL",
		"UPDATE t JOIN pick ON t.a = pick.a SET b = 'y'":               "1,y;1,y;1,y;2,NULL;2,NULL",
		"UPDATE t SET a = (SELECT COUNT(*) FROM t o WHERE o.a >= t.a)": "2,NULL;2,NULL;5,x;5,x;5,x",
	} {
		u.must("TRUNCATE t", "INSERT INTO t VALUES (1,'x'), (2,NULL), (1,'x'), (2,NULL), (1,'x')", statement)
		if got := u.get("SELECT * FROM t ORDER BY a, b"); got != want {
			t.Errorf("%s\n got %s\nwant %s", statement, got, want)
		}
	}
}

func TestJSONKeepsLongIntegers(t *testing.T) {
	u := inMemory(t)
	u.must("CREATE TABLE t (n INT, j JSON)", `INSERT INTO t VALUES (1, '[9007199254740993, 1.5]')`, "UPDATE t SET n = 2")
	u.want("SELECT j FROM t", "[9007199254740993, 1.5]")
	u.must(`UPDATE t SET j = '{"id": 18446744073709551615}'`)
	u.want("SELECT j->'$.id' FROM t", "18446744073709551615")
}

func TestAnEnumIsCopiedAsItsLabel(t *testing.T) {
	u := inMemory(t)
	u.must("CREATE TABLE t (e ENUM('b','a'), other ENUM('a','b'), s TEXT, n INT)", "INSERT INTO t (e) VALUES ('a')",
		"INSERT INTO t SELECT e, e, e, e FROM t LIMIT 1", "UPDATE t SET other = e, s = e, n = e WHERE n IS NULL")
	u.want("SELECT * FROM t", "a,a,a,2;a,a,a,2")
}

func TestShowLikeAnEscapedName(t *testing.T) {
	u := inMemory(t)
	u.must("CREATE TABLE a_b (c_d INT, cxd INT)", "CREATE TABLE axb (n INT)")
	u.want(`SHOW TABLES LIKE 'a\_b'`, "a_b")
	u.want(`SHOW TABLES LIKE 'a\\_%'`, "a_b")
	u.want(`SHOW COLUMNS FROM a_b LIKE 'c\_d'`, "c_d,int,YES,,NULL,")
	u.wantIn(`SHOW TABLE STATUS LIKE 'a\_b'`, "a_b,InnoDB")
}

func TestUpdateOfLetterCase(t *testing.T) {
	u := inMemory(t)
	u.must("CREATE TABLE t (s VARCHAR(9) COLLATE utf8mb4_general_ci PRIMARY KEY)", "INSERT INTO t VALUES ('ann')", "UPDATE t SET s = 'Ann'")
	u.want("SELECT ROW_COUNT(), s FROM t", "1,Ann")
}

func TestKeys(t *testing.T) {
	u := inMemory(t)
	u.must(`CREATE TABLE t (id INT PRIMARY KEY, mail VARCHAR(20) COLLATE utf8mb4_general_ci UNIQUE, n INT NOT NULL DEFAULT 7, CHECK (n < 100))`,
		"INSERT INTO t (id, mail) VALUES (1, 'a'), (2, NULL), (3, NULL)")
	u.fails(1062, "INSERT INTO t (id) VALUES (4), (1)")
	u.fails(1062, "INSERT INTO t (id) VALUES (5), (5)")
	u.fails(1062, "INSERT INTO t (id, mail) VALUES (4, 'A ')")
	u.fails(1062, "UPDATE t SET id = 3 WHERE id < 3")
	u.fails(1048, "INSERT INTO t VALUES (4, 'b', NULL)")
	u.fails(3819, "UPDATE t SET n = 98 + id")
	u.want("SELECT * FROM t ORDER BY id", "1,a,7;2,NULL,7;3,NULL,7")

	u.must("INSERT IGNORE INTO t (id) VALUES (1), (4)", "UPDATE IGNORE t SET id = 1 WHERE id = 2",
		"INSERT INTO t VALUES (4, NULL, 1), (5, NULL, 1), (5, NULL, 2) ON DUPLICATE KEY UPDATE n = n + VALUES(n)",
		"REPLACE INTO t VALUES (3, 'A', 9)", "UPDATE t SET id = id + 1 ORDER BY id DESC")
	u.want("SELECT * FROM t ORDER BY id", "3,NULL,7;4,A,9;5,NULL,8;6,NULL,3")

	u.must("CREATE TABLE p (s TEXT, k INT, UNIQUE (s(2), k))", "INSERT INTO p VALUES ('ééx', 1), ('éa', 1), ('ééx', 2)")
	u.fails(1062, "INSERT INTO p VALUES ('ééy', 1)")
	u.fails(1062, "CREATE UNIQUE INDEX one ON p (k)")
	u.fails(1062, "ALTER TABLE p ADD PRIMARY KEY (k)")
	u.fails(1062, "ALTER TABLE p DROP COLUMN k")
	u.must("INSERT INTO p VALUES ('z', 2)")
}

func TestAutoIncrement(t *testing.T) {
	dir := t.TempDir()
	e := openEngine(t, Config{Dir: dir})
	u := newUser(t, e)
	u.must("CREATE TABLE t (id TINYINT PRIMARY KEY AUTO_INCREMENT, n INT) AUTO_INCREMENT=5", "INSERT INTO t (n) VALUES (1), (2)")
	u.want("SELECT LAST_INSERT_ID()", "5")
	u.must("INSERT INTO t VALUES (20, 1+2), (NULL, 4)", "INSERT INTO t VALUES (30, 5), (0, 6)", "DELETE FROM t WHERE id = 31")
	if err := e.Close(); err != nil {
		t.Fatal(err)
	}
	u = newUser(t, openEngine(t, Config{Dir: dir}))
	u.must("INSERT INTO t (n) SELECT 7", "ALTER TABLE t AUTO_INCREMENT = 1", "INSERT INTO t (n) VALUES (8)")
	u.want("SELECT id FROM t ORDER BY n", "5;6;20;21;30;32;33")
	u.must("INSERT INTO t VALUES (127, 0)")
	u.fails(1264, "INSERT INTO t (n) VALUES (0)")
	u.must("TRUNCATE t", "INSERT INTO t (n) VALUES (0)")
	u.want("SELECT id FROM t", "1")
}

func TestAlterTable(t *testing.T) {
	u := inMemory(t)
	u.must("CREATE TABLE t (a INT, b VARCHAR(9), c INT, UNIQUE KEY (b))", "INSERT INTO t VALUES (1,'10',0), (2,'20',0), (3,'300',0)", "DELETE FROM t WHERE a = 2",
		"ALTER TABLE t ADD COLUMN d TEXT FIRST, ADD COLUMN e INT NOT NULL DEFAULT (a * 2), DROP COLUMN c",
		"ALTER TABLE t RENAME COLUMN b TO bee", "ALTER TABLE t MODIFY bee BIGINT NOT NULL AFTER d",
		"ALTER TABLE t ADD COLUMN id INT PRIMARY KEY AUTO_INCREMENT", "ALTER TABLE t ALTER COLUMN a SET DEFAULT 9", "ALTER TABLE t RENAME TO s",
		"INSERT INTO s (bee) VALUES (4)")
	const rows = "NULL,10,1,2,1;NULL,300,3,6,2;NULL,4,9,18,3"
	u.want("SELECT * FROM s", rows)
	u.fails(1062, "INSERT INTO s (bee) VALUES (4)")
	u.fails(1264, "ALTER TABLE s ADD COLUMN z INT, MODIFY bee TINYINT")
	u.fails(1138, "ALTER TABLE s MODIFY d TEXT NOT NULL")
	u.fails(1075, "ALTER TABLE s DROP PRIMARY KEY")
	u.must("ALTER TABLE s DROP PRIMARY KEY, ADD PRIMARY KEY (id, a)")
	u.want("SELECT * FROM s", rows)
}

func TestIndexesAndForeignKeysAreOnlyDescribed(t *testing.T) {
	u := inMemory(t)
	u.must("CREATE TABLE parent (id INT PRIMARY KEY)",
		"CREATE TABLE child (p INT, s TEXT, KEY by_p (p), FOREIGN KEY (p) REFERENCES parent (id) ON DELETE CASCADE) ENGINE=MyISAM")
	u.wantIn("SHOW WARNINGS", "index by_p", "not built", "child_ibfk_1", "not enforced")
	u.must("ALTER TABLE child ADD FULLTEXT KEY words (s)", "ALTER TABLE child ADD CONSTRAINT self FOREIGN KEY (p) REFERENCES child (p)")
	u.wantIn("SHOW CREATE TABLE child", "KEY `by_p` (`p`)", "REFERENCES `parent` (`id`) ON DELETE CASCADE", "ENGINE=MyISAM")
	u.want("SELECT referenced_table_name FROM information_schema.key_column_usage WHERE table_name = 'child' ORDER BY 1", "child;parent")
	u.must("INSERT INTO parent VALUES (1), (2)", "INSERT INTO child (p) VALUES (1), (2 + 1), (2)", "DELETE FROM parent WHERE id = 1")
	u.want("SELECT p FROM child JOIN parent ON p = id", "2")
	u.want("SELECT p FROM child ORDER BY p DESC LIMIT 2", "3;2")
	u.must("DROP TABLE parent")
}

func TestTemporaryTables(t *testing.T) {
	e := openEngine(t, Config{})
	u, other := newUser(t, e), newUser(t, e)
	u.must("CREATE TABLE t (n INT)", "INSERT INTO t VALUES (1)", "CREATE TEMPORARY TABLE t (s VARCHAR(5) PRIMARY KEY)", "INSERT INTO t VALUES ('mine')",
		"BEGIN", "CREATE TEMPORARY TABLE u AS SELECT * FROM t", "INSERT INTO t VALUES ('gone')", "ROLLBACK")
	u.want("SELECT * FROM t", "mine")
	other.want("SELECT * FROM t", "1")
	u.must("DROP TEMPORARY TABLE t")
	u.want("SELECT * FROM t", "1")
	u.fails(1051, "DROP TEMPORARY TABLE t")
	u.want("SELECT * FROM t", "1")
}

func TestTimestampsFollowTheTimeZone(t *testing.T) {
	u := inMemory(t)
	u.must("CREATE TABLE t (ts TIMESTAMP, dt DATETIME)", "SET time_zone = '+02:00'",
		"INSERT INTO t VALUES ('2026-10-25 02:30:00', '2026-10-25 02:30:00')", "INSERT INTO t SELECT ts + INTERVAL 1 HOUR, dt FROM t",
		"SET time_zone = 'Europe/Oslo'")
	u.want("SELECT ts FROM t WHERE ts = '2026-10-25 02:30:00'", "2026-10-25 02:30:00;2026-10-25 02:30:00")
	u.must("UPDATE t SET dt = NULL", "SET time_zone = '+00:00'")
	u.want("SELECT * FROM t", "2026-10-25 00:30:00,NULL;2026-10-25 01:30:00,NULL")
}
