package engine

import "testing"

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
