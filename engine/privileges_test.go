package engine

import (
	"strings"
	"testing"
)

// payroll returns root, and a user with these grants only.
func payroll(t *testing.T) (root, ann user) {
	e := openEngine(t, Config{})
	root = newUser(t, e)
	root.must("CREATE DATABASE other", "CREATE TABLE other.t (n INT)",
		"CREATE TABLE pub (id INT PRIMARY KEY, x INT)", "CREATE TABLE ro (id INT PRIMARY KEY, x INT)",
		"CREATE TABLE pay (id INT PRIMARY KEY, name VARCHAR(20), amount INT)",
		"CREATE TABLE hidden (id INT PRIMARY KEY, hidden_column INT, KEY hidden_key (hidden_column), CONSTRAINT hidden_check CHECK (id > 0),"+
			" CONSTRAINT hidden_reference FOREIGN KEY (hidden_column) REFERENCES pub (id))",
		"INSERT INTO pub VALUES (1, 1)", "INSERT INTO ro VALUES (1, 1)", "INSERT INTO pay VALUES (1, 'classified', 900)",
		"CREATE VIEW secret AS SELECT hidden_column FROM hidden", "CREATE VIEW shown AS SELECT x FROM pub",
		"CREATE VIEW readable AS SELECT x FROM pub WHERE 'unshown' <> ''",
		"CREATE MATERIALIZED VIEW secret_total AS SELECT SUM(hidden_column) AS total FROM hidden",
		"CREATE MATERIALIZED VIEW pay_total AS SELECT SUM(amount) AS total FROM pay",
		"CREATE USER ann", "GRANT CREATE TEMPORARY TABLES, EXECUTE ON main.* TO ann", "CREATE USER hidden_user", "GRANT SELECT ON main.hidden TO hidden_user", "GRANT SELECT ON other.* TO hidden_user",
		"GRANT SELECT, INSERT, UPDATE, DELETE ON main.pub TO ann", "GRANT SELECT ON main.ro TO ann",
		"GRANT INSERT, UPDATE, DELETE ON main.pay TO ann", "GRANT SELECT ON main.readable TO ann", "GRANT SELECT, SHOW VIEW ON main.shown TO ann",
		"GRANT CREATE, INSERT ON main.copy TO ann", "GRANT CREATE VIEW ON main.peek TO ann")
	return root, remoteUser(t, dial(t, "ann", serveEngine(t, e, ServerConfig{}), "main"))
}

// The numbers are those that MySQL 8.0.31 gives. Zero is success.
func TestPrivilegesAreMySQLs(t *testing.T) {
	_, ann := payroll(t)
	for _, c := range []struct {
		number    uint16
		statement string
	}{
		{1143, "UPDATE pub JOIN pay USING (id) SET pub.x = pay.amount"},
		{1143, "UPDATE pub JOIN pay ON pub.id = pay.id SET pub.x = 1"},
		{1142, "UPDATE pub SET x = (SELECT MAX(amount) FROM pay)"},
		{1142, "UPDATE pub SET x = 1 WHERE EXISTS (SELECT 1 FROM pay)"},
		{1143, "UPDATE pay SET id = name"},
		{1143, "UPDATE pay SET amount = amount + 1"},
		{1143, "UPDATE pay SET amount = 1 WHERE name = 'x'"},
		{1143, "UPDATE pay SET amount = 1 ORDER BY name LIMIT 1"},
		{0, "UPDATE pay SET amount = 5"},
		{0, "UPDATE pub JOIN ro USING (id) SET pub.x = ro.x"},
		{1142, "UPDATE pub JOIN hidden USING (id) SET pub.x = 1"},
		{1142, "UPDATE missing SET x = 1"},
		{1143, "DELETE FROM pay WHERE amount > 1"},
		{1143, "DELETE FROM pay ORDER BY amount LIMIT 1"},
		{1142, "DELETE ro FROM pub JOIN ro USING (id)"},
		{1142, "DELETE FROM pub WHERE id IN (SELECT id FROM pay)"},
		{0, "DELETE FROM pub WHERE id = 99"},
		{1142, "INSERT INTO pub SELECT id + 10, amount FROM pay"},
		{1142, "INSERT INTO pub VALUES (7, (SELECT amount FROM pay))"},
		{1143, "INSERT INTO pay VALUES (1, 'x', 1) ON DUPLICATE KEY UPDATE amount = amount + 1"},
		{1143, "INSERT INTO pay VALUES (1, 'x', 1) ON DUPLICATE KEY UPDATE id = name"},
		{0, "INSERT INTO pay VALUES (1, 'x', 1) ON DUPLICATE KEY UPDATE amount = 2"},
		{0, "INSERT INTO pay VALUES (2, 'x', 1)"},
		{1142, "INSERT INTO ro VALUES (2, 2)"},
		{1142, "REPLACE INTO ro VALUES (2, 2)"},
		{1142, "SELECT COUNT(*) FROM pay"},
		{1142, "SELECT 1 FROM pub WHERE id IN (SELECT id FROM pay)"},
		{1142, "SELECT 1 FROM pub, LATERAL (SELECT amount FROM pay) p"},
		{1142, "SELECT 1 FROM pub NATURAL JOIN pay"},
		{1142, "WITH p AS (SELECT amount FROM pay) SELECT * FROM p"},
		{1142, "SELECT x FROM pub UNION SELECT amount FROM pay"},
		{1142, "SELECT * FROM pay LIMIT 0"},
		{1142, "SELECT amount INTO @a FROM pay LIMIT 1"},
		{1142, "SELECT * FROM hidden"},
		{1142, "SELECT * FROM missing"},
		{1142, "SELECT * FROM other.t"},
		{1142, "SELECT * FROM nowhere.t"},
		{1142, "SET @a = (SELECT MAX(amount) FROM pay)"},
		{1142, "DO (SELECT MAX(amount) FROM pay)"},
		{1142, "SHOW TABLES WHERE (SELECT MAX(amount) FROM pay) > 1"},
		{1142, "EXPLAIN SELECT amount FROM pay"},
		{1142, "EXPLAIN ANALYZE SELECT amount FROM pay"},
		{1142, "EXPLAIN UPDATE ro SET x = 1"},
		{1143, "EXPLAIN DELETE FROM pay WHERE amount > 1"},
		{1142, "PREPARE s FROM 'SELECT amount FROM pay'"},
		{1142, "CREATE TABLE mine AS SELECT * FROM pub"},
		{1142, "CREATE TABLE copy AS SELECT * FROM pay"},
		{1142, "CREATE TABLE copy LIKE hidden"},
		{1142, "CREATE TABLE copy LIKE pay"},
		{1142, "CREATE TEMPORARY TABLE sample LIKE pay"},
		{0, "CREATE TEMPORARY TABLE sample LIKE ro"},
		{1142, "CREATE VIEW peek AS SELECT * FROM pay"},
		{1142, "SHOW CREATE VIEW secret"},
		{1142, "SHOW CREATE TABLE secret"},
		{1142, "SHOW CREATE VIEW readable"},
		{0, "SHOW CREATE VIEW shown"},
		{1142, "SHOW CREATE TABLE hidden"},
		{1142, "SHOW CREATE TABLE missing"},
		{1142, "SHOW COLUMNS FROM hidden"},
		{1142, "SHOW COLUMNS FROM secret"},
		{1142, "DESCRIBE hidden"},
		{1142, "SHOW INDEX FROM hidden"},
		{1044, "SHOW TABLES FROM other"},
		{1044, "SHOW TABLE STATUS FROM other"},
		{1044, "SHOW CREATE DATABASE other"},
		{1044, "USE other"},
		{1142, "ANALYZE TABLE hidden"},
		{1142, "SELECT * FROM mysql.user"},
		{1227, "SET GLOBAL max_execution_time = 1"},
		// MySQL refuses these under another of the three numbers.
		{1142, "UPDATE pub JOIN ro USING (id) SET ro.x = 1"},
		{1143, "DELETE pub FROM pub JOIN pay USING (id)"},
		{0, "DESCRIBE sample"},
		{1142, "SHOW COLUMNS FROM t FROM other"},
		{1044, "CREATE TEMPORARY TABLE other.tmp (n INT)"},
		{1142, "LOCK TABLES hidden READ"},
		// MySQL allows this, which tells whether pay has rows.
		{1142, "UPDATE pub, pay SET pub.x = 1"},
	} {
		rows, err := ann.run(c.statement)
		if numberOf(err) != c.number || (err == nil) != (c.number == 0) {
			t.Errorf("%s: got %q and %v, want error %d", c.statement, rows, err, c.number)
		} else if err != nil && strings.Contains(err.Error(), "classified") {
			t.Errorf("%s shows a value: %v", c.statement, err)
		}
	}
}

func TestAViewAnswersOnlyWhoMayReadItsTable(t *testing.T) {
	root, ann := payroll(t)
	root.wantIn("EXPLAIN SELECT SUM(amount) FROM pay", "view: pay_total")
	ann.fails(1142, "SELECT SUM(amount) FROM pay")
	root.must("GRANT SELECT ON main.pay_total TO ann")
	ann.want("SELECT * FROM pay_total", "900")
	ann.fails(1142, "SELECT SUM(amount) FROM pay")
}

func TestReturningNeedsSelect(t *testing.T) {
	root, ann := payroll(t)
	for _, statement := range []string{
		"DELETE FROM pay RETURNING name", "DELETE FROM pay RETURNING *", "UPDATE pay SET amount = 1 RETURNING name",
		"INSERT INTO pay VALUES (1, '', 0) ON DUPLICATE KEY UPDATE amount = 1 RETURNING name",
	} {
		if rows, err := ann.run(statement); numberOf(err) != 1142 && numberOf(err) != 1143 {
			t.Errorf("%s: got %q and %v", statement, rows, err)
		}
	}
	root.want("SELECT * FROM pay", "1,classified,900")
}

func TestAPreparedStatementLosesARevokedGrant(t *testing.T) {
	root, ann := payroll(t)
	ann.must("PREPARE s FROM 'SELECT x FROM ro'")
	ann.want("EXECUTE s", "1")
	root.must("REVOKE SELECT ON main.ro FROM ann")
	ann.fails(1142, "EXECUTE s")
}

func TestListingsShowOnlyWhatIsGranted(t *testing.T) {
	root, ann := payroll(t)
	ann.want("SHOW TABLES", "pay;pub;readable;ro;shown")
	ann.want("SHOW DATABASES", "information_schema;main")
	ann.want("SELECT DISTINCT table_name FROM information_schema.columns WHERE table_schema = 'main' ORDER BY 1", "pay;pub;readable;ro;shown")
	ann.want("SELECT table_name, view_definition FROM information_schema.views ORDER BY 1", "readable,;shown,SELECT x FROM pub")
	listings := []string{
		"SHOW FULL TABLES", "SHOW TABLE STATUS", "SHOW MATERIALIZED VIEWS", "SHOW CREATE MATERIALIZED VIEW secret_total", "SHOW GRANTS", "SHOW PROCESSLIST",
	}
	for table := range strings.SplitSeq(root.get("SHOW TABLES FROM information_schema"), ";") {
		listings = append(listings, "SELECT * FROM information_schema."+table)
	}
	for _, listing := range listings {
		root.must(listing)
		rows := ann.get(listing)
		for _, word := range []string{"hidden", "secret", "unshown", "def,other", "pay_total"} {
			if strings.Contains(rows, word) {
				t.Errorf("%s shows %q: %.300s", listing, word, rows)
			}
		}
	}
}

func TestOnlySuperLiftsTheMemoryLimit(t *testing.T) {
	root, ann := payroll(t)
	root.must("SET GLOBAL sketchsql_max_query_memory = 1000000")
	for _, statement := range []string{
		"SET sketchsql_max_query_memory = 0", "SET sketchsql_max_query_memory = 1000001", "SET @@session.sketchsql_max_query_memory = 1 << 40",
		"SET GLOBAL sketchsql_max_query_memory = 0", "SET GLOBAL sketchsql_max_server_memory = 0", "SET @a = 1, SKETCHSQL_MAX_QUERY_MEMORY = 0",
	} {
		ann.fails(1227, statement)
	}
	ann.must("SET sketchsql_max_query_memory = 5000")
	ann.want("SELECT /*+ SET_VAR(sketchsql_max_query_memory = 0) */ @@sketchsql_max_query_memory, @a", "5000,NULL")
	ann.must("SET sketchsql_max_query_memory = DEFAULT")
	ann.want("SELECT @@sketchsql_max_query_memory", "1000000")
	root.must("SET sketchsql_max_query_memory = 0", "GRANT SUPER ON *.* TO ann")
	ann.must("SET sketchsql_max_query_memory = 0")
}

func TestGrantTablesCanBeWritten(t *testing.T) {
	root, ann := payroll(t)
	ann.fails(1142, "UPDATE mysql.user SET Select_priv = 'Y'")
	ann.fails(1142, "SELECT amount FROM pay")
	root.must("UPDATE mysql.user SET Select_priv = 'Y' WHERE User = 'ann'", "FLUSH PRIVILEGES")
	ann.want("SELECT amount FROM pay", "900")
	ann.must("INSERT INTO pub VALUES (2, 2)")
	root.must("INSERT INTO mysql.user (Host, User) VALUES ('%', CONCAT('b', 'ob'))", "INSERT INTO mysql.db (Host, Db, User, Select_priv) SELECT '%', 'other', 'bob', 'Y'",
		"DELETE FROM mysql.user WHERE User = 'hidden_user'", "FLUSH PRIVILEGES")
	root.want("SELECT GROUP_CONCAT(User ORDER BY User) FROM mysql.user", "ann,bob,root")
	root.want("SELECT Db FROM mysql.db WHERE User = 'bob'", "other")
	root.fails(1062, "INSERT INTO mysql.user (Host, User) VALUES ('%', 'bob')")
	root.fails(1048, "UPDATE mysql.user SET Host = NULL")
}
