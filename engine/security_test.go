package engine

import (
	"bytes"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	driver "github.com/go-sql-driver/mysql"
)

// logBuffer is a log that a test can read while the server writes.
type logBuffer struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (b *logBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(p)
}

func (b *logBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.String()
}

func (b *logBuffer) logger() *slog.Logger { return slog.New(slog.NewTextHandler(b, nil)) }

func TestAccountsPersistAndHold(t *testing.T) {
	var log logBuffer
	config := Config{Dir: t.TempDir(), RootPassword: "root-secret", Logger: log.logger(), SlowQuery: time.Nanosecond}
	first := openEngine(t, config)
	root := newUser(t, first)
	root.must("CREATE TABLE open (n INT)", "CREATE TABLE closed (n INT)", "INSERT INTO open VALUES (1)", "CREATE DATABASE other",
		"CREATE VIEW peek AS SELECT * FROM closed", "CREATE MATERIALIZED VIEW total AS SELECT COUNT(*) AS n FROM closed",
		"CREATE USER ann IDENTIFIED BY 'old-secret'", `ALTER USER ann IDENTIFIED BY "ann-secret"`, "GRANT SELECT ON main.open TO ann")
	root.fails(1064, "CREATE USER bob IDENTIFIED BY 'bob-secret")
	root.fails(1396, "ALTER USER root@'%' IDENTIFIED BY 'lost-secret'")
	if err := first.Close(); err != nil {
		t.Fatal(err)
	}

	address := serveEngine(t, openEngine(t, config), ServerConfig{})
	for _, login := range []string{"root", "root:wrong-secret", "ann", "ann:old-secret", "nobody"} {
		if err := dial(t, login, address, "").Ping(); numberOf(err) != 1045 {
			t.Errorf("%s: %v", login, err)
		}
	}
	root = remoteUser(t, dial(t, "root:root-secret", address, "main"))
	ann := remoteUser(t, dial(t, "ann:ann-secret", address, "main"))
	ann.want("SELECT COUNT(*) FROM open", "1")
	ann.want("SHOW TABLES LIKE '%o%'", "open")
	ann.wantIn("SHOW GRANTS FOR CURRENT_USER()", "GRANT SELECT ON `main`.`open`")
	ann.want("SELECT user FROM information_schema.processlist", "ann")
	for _, statement := range []string{
		"SELECT * FROM closed", "SELECT * FROM peek", "SELECT * FROM total", "SELECT COUNT(*) FROM closed", "SELECT (SELECT n FROM closed) FROM open",
		"INSERT INTO open VALUES (2)", "UPDATE open SET n = 2", "DELETE FROM open", "TRUNCATE open", "DROP TABLE open", "CREATE TABLE mine (n INT)",
		"ALTER TABLE open ADD a INT, ADD b INT", "RENAME TABLE open TO other.open", "ALTER TABLE open RENAME TO other.open",
		"CREATE MATERIALIZED VIEW mine AS SELECT COUNT(*) FROM open", "DROP MATERIALIZED VIEW total", "CREATE USER eve",
		"SET GLOBAL sketchsql_approximate = ON", "SET @a = 1, @@GLOBAL.max_execution_time = 1", "SELECT * FROM mysql.user", "SHOW GRANTS FOR root",
		"CREATE TEMPORARY TABLE mine AS SELECT * FROM closed", "UPDATE open a JOIN open b SET a.n = 2", "DELETE a FROM open a JOIN open b",
		"LOAD DATA LOCAL INFILE 'Reader::rows' INTO TABLE open", "EXPLAIN SELECT * FROM closed", "SHOW CREATE TABLE closed", "TABLE closed",
		"KILL " + root.get("SELECT CONNECTION_ID()"),
	} {
		if _, err := ann.run(statement); !slices.Contains([]uint16{1142, 1143, 1044, 1095, 1227}, numberOf(err)) {
			t.Errorf("%s: %v", statement, err)
		}
	}
	root.must("GRANT INSERT ON main.* TO ann")
	driver.RegisterReaderHandler("rows", func() io.Reader { return strings.NewReader("2\n") })
	defer driver.DeregisterReaderHandler("rows")
	ann.must("INSERT INTO closed VALUES (1)", "LOAD DATA LOCAL INFILE 'Reader::rows' INTO TABLE closed", "SET time_zone = '+01:00', @@sql_mode = ''", "SET NAMES utf8mb4")
	root.want("SELECT * FROM total", "2")
	root.must("CREATE TABLE keyed (n INT PRIMARY KEY)", "INSERT INTO keyed VALUES (1)")
	for _, statement := range []string{
		"INSERT INTO keyed VALUES (1) ON DUPLICATE KEY UPDATE n = 2", "REPLACE INTO keyed VALUES (1)", "INSERT INTO keyed SELECT n + 5 FROM closed",
		"SELECT * FROM closed", "TABLE closed", "SELECT * FROM total", "SELECT * FROM peek", "SELECT COUNT(*) FROM closed",
	} {
		ann.fails(1142, statement)
	}
	root.must("DROP USER ann")
	if _, err := ann.run("INSERT INTO closed VALUES (2)"); err == nil {
		t.Error("a dropped user could insert")
	}

	if text := log.String(); strings.Contains(text, "secret") || !strings.Contains(text, "slow query") || !strings.Contains(text, "login failed") {
		t.Errorf("the log is:\n%s", text)
	}
}

func TestTLS(t *testing.T) {
	// The test server is only a source of a certificate for loopback.
	web := httptest.NewTLSServer(nil)
	web.Close()
	if err := driver.RegisterTLSConfig("trusting", &tls.Config{RootCAs: certPool(web), ServerName: "127.0.0.1"}); err != nil {
		t.Fatal(err)
	}
	defer driver.DeregisterTLSConfig("trusting")
	address := serveEngine(t, openEngine(t, Config{}), ServerConfig{TLS: &tls.Config{Certificates: web.TLS.Certificates}, RequireTLS: true})
	u := remoteUser(t, dial(t, "root", address, "main?tls=trusting"))
	u.want("SELECT SLEEP(0.1), ?", "0,1", 1) // long enough for the socket to be watched
	u.want("SELECT 2", "2")
	if _, err := dial(t, "root", address, "main").Exec("CREATE TABLE t (n INT)"); err == nil {
		t.Error("a client without TLS was served")
	}
	u.want("SHOW TABLES", "")
}

func certPool(web *httptest.Server) *x509.CertPool {
	pool := x509.NewCertPool()
	pool.AddCert(web.Certificate())
	return pool
}

func TestFilesStayInTheFolder(t *testing.T) {
	top := t.TempDir()
	inside, beside := filepath.Join(top, "files"), filepath.Join(top, "files2")
	secret := filepath.Join(beside, "secret")
	if err := errors.Join(os.Mkdir(inside, 0o755), os.Mkdir(beside, 0o755), os.WriteFile(secret, []byte("7\n"), 0o600)); err != nil {
		t.Fatal(err)
	}
	outside := []string{filepath.ToSlash(secret), "../files2/secret"}
	if os.Symlink(beside, filepath.Join(inside, "link")) == nil {
		outside = append(outside, "link/secret")
	}
	var u user
	for _, dir := range []string{"", inside} {
		u = newUser(t, openEngine(t, Config{FileDir: dir}))
		u.must("CREATE TABLE t (s TEXT, n INT)")
		for _, path := range outside {
			u.want("SELECT LOAD_FILE(?)", "NULL", path)
			for _, statement := range []string{
				"LOAD DATA INFILE '%s' INTO TABLE t", "LOAD DATA LOCAL INFILE '%s' INTO TABLE t", "SELECT 1 INTO OUTFILE '%s.new'", "SELECT 1 INTO DUMPFILE '%s.new'",
			} {
				if _, err := u.run(fmt.Sprintf(statement, path)); err == nil {
					t.Errorf(statement+" succeeded", path)
				}
			}
		}
		u.want("SELECT COUNT(*) FROM t", "0")
	}
	if entries, _ := os.ReadDir(beside); len(entries) != 1 {
		t.Errorf("the folder beside holds %v", entries)
	}

	u.must(`INSERT INTO t VALUES ('a\\b', 1), (NULL, 2)`, "SELECT * FROM t INTO OUTFILE 'out.tsv'",
		"LOAD DATA INFILE '"+filepath.ToSlash(filepath.Join(inside, "out.tsv"))+"' INTO TABLE t")
	u.want("SELECT * FROM t", `a\b,1;NULL,2;a\b,1;NULL,2`)
	u.want("SELECT CONVERT(LOAD_FILE('out.tsv'), CHAR)", "a\\\\b\t1\n\\N\t2\n")
	if _, err := Open(Config{Dir: filepath.Join(inside, "data"), FileDir: inside}); err == nil {
		t.Error("the file folder may hold the data directory")
	}
}
