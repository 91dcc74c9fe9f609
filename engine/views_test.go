package engine

import (
	"fmt"
	"strings"
	"testing"
)

func TestOnlyGrantedViewsAreShown(t *testing.T) {
	e := openEngine(t, Config{})
	root := newUser(t, e)
	root.must("CREATE TABLE ev (n INT)", "CREATE MATERIALIZED VIEW open AS SELECT COUNT(*) AS c FROM ev",
		"CREATE MATERIALIZED VIEW closed AS SELECT SUM(n) AS s FROM ev", "INSERT INTO ev VALUES (4)",
		"CREATE USER ann", "GRANT SELECT ON main.open TO ann")
	ann := remoteUser(t, dial(t, "ann", serveEngine(t, e, ServerConfig{}), "main"))
	root.wantIn("SHOW MATERIALIZED VIEWS", "open", "closed", "SUM(n)")
	ann.want("SHOW MATERIALIZED VIEWS", "open,SELECT COUNT(*) AS c FROM ev")
	ann.want("SELECT * FROM open", "1")
	if shown, _ := ann.run("SHOW CREATE MATERIALIZED VIEW closed"); shown != "" {
		t.Errorf("a user with no grant on it was shown %q", shown)
	}
}

func TestViewsTellNothingWithoutAGrant(t *testing.T) {
	e := openEngine(t, Config{})
	root := newUser(t, e)
	root.must("CREATE TABLE ev (n INT, k INT)", "CREATE TABLE flow (n INT, k INT) ENGINE=STREAM",
		"CREATE MATERIALIZED VIEW secret_sums AS SELECT k, SUM(n) AS secret_column FROM ev WHERE n <> 4711 GROUP BY k",
		"CREATE MATERIALIZED VIEW secret_flow AS SELECT k, SUM(n * 4711) AS secret_column FROM flow GROUP BY k",
		"INSERT INTO ev VALUES (4, 1)", "INSERT INTO flow VALUES (2, 1)",
		"CREATE USER ann", "GRANT ALL ON main.ev TO ann", "GRANT ALL ON main.flow TO ann")
	ann := remoteUser(t, dial(t, "ann", serveEngine(t, e, ServerConfig{}), "main"))
	ann.want("SELECT SUM(n * 4711) FROM flow", "9422")
	ann.wantIn("EXPLAIN SELECT SUM(n * 4711) FROM flow", "view: (hidden)")
	ann.wantIn("EXPLAIN SELECT SUM(n) FROM ev", "view: none, because (hidden) does not fit")
	root.wantIn("EXPLAIN SELECT SUM(n) FROM ev", "view: none, because secret_sums has a filter")
	for _, statement := range []string{
		"SHOW TABLES", "SHOW FULL TABLES", "SHOW TABLE STATUS", "SHOW MATERIALIZED VIEWS", "SHOW MATERIALIZED VIEWS FROM main",
		"SELECT * FROM information_schema.tables", "SELECT * FROM information_schema.columns", "SELECT * FROM information_schema.views",
		"EXPLAIN SELECT SUM(n) FROM ev", "EXPLAIN ANALYZE SELECT MAX(k) FROM flow", "SELECT * FROM flow", "SELECT MAX(n) FROM flow",
		"DROP TABLE ev", "ALTER TABLE ev DROP COLUMN n", "UPDATE flow SET n = 1",
	} {
		if shown := fmt.Sprint(ann.run(statement)); strings.Contains(shown, "secret") || strings.Contains(shown, "* 4711") || strings.Contains(shown, "> 4711") {
			t.Errorf("%s tells of a view: %.600s", statement, shown)
		}
	}
	for _, statement := range []string{
		"SELECT * FROM secret_sums", "SELECT COUNT(*) FROM secret_flow", "EXPLAIN SELECT * FROM secret_sums", "DESCRIBE secret_sums",
		"SHOW CREATE TABLE secret_sums", "DELETE FROM secret_flow", "DROP MATERIALIZED VIEW secret_sums",
		"CREATE MATERIALIZED VIEW mine AS SELECT COUNT(*) FROM ev",
	} {
		ann.fails(1142, statement)
	}
	root.must("GRANT CREATE ON main.mine TO ann", "CREATE TABLE closed (n INT)")
	ann.fails(1142, "CREATE MATERIALIZED VIEW mine AS SELECT COUNT(*) FROM closed")
	ann.fails(1142, "CREATE MATERIALIZED VIEW mine AS SELECT COUNT(*) FROM secret_sums")
}
