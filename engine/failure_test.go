package engine

import (
	"context"
	"errors"
	"fmt"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/storage/files"
)

// explosive is a source that panics when it is read.
type explosive struct{ Source }

func (explosive) Columns() []files.Column {
	return []files.Column{{Name: "x", Type: column.Type{Kind: column.Int}}}
}

func (explosive) Next() (column.Batch, error) { panic("boom") }

func TestAPanicEndsOnlyItsStatement(t *testing.T) {
	var log logBuffer
	e := openEngine(t, Config{Logger: log.logger()})
	u := remoteUser(t, dial(t, "root", serveEngine(t, e, ServerConfig{}), "main"))
	if err := e.allSessions()[0].Attach("bomb", explosive{}.Columns(), func(context.Context) (Source, error) { return explosive{}, nil }); err != nil {
		t.Fatal(err)
	}
	u.must("CREATE TABLE t (n INT)", "BEGIN", "INSERT INTO t VALUES (1), (2), (3)")
	u.fails(1815, "UPDATE t SET n = IF(n < 3, 0, (SELECT MAX(x) FROM bomb))")
	if _, err := u.run("SELECT x FROM bomb"); numberOf(err) != 1815 || strings.Contains(err.Error(), ".go:") {
		t.Errorf("the client was told: %v", err)
	}
	u.must("COMMIT")
	u.want("SELECT * FROM t", "1;2;3")
	if !strings.Contains(log.String(), "failure_test.go") {
		t.Errorf("the log has no stack: %s", log.String())
	}
	for path, want := range map[string]string{"/metrics": "sketchsql_panics_total 2\n", "/health": "ok\n"} {
		reply := httptest.NewRecorder()
		if e.Monitor().ServeHTTP(reply, httptest.NewRequest("GET", path, nil)); !strings.Contains(reply.Body.String(), want) {
			t.Errorf("%s lacks %q", path, want)
		}
	}
}

func TestDamageNamesTheFile(t *testing.T) {
	dir := t.TempDir()
	e, err := Open(Config{Dir: dir})
	if err != nil {
		t.Fatal(err)
	}
	u := newUser(t, e)
	countTo(u, "t", 1<<17)
	if err := e.store.Compact(context.Background()); err != nil {
		t.Fatal(err)
	}
	u.must("CREATE TABLE sound (n INT)", "INSERT INTO sound VALUES (1)")
	backup := filepath.Join(t.TempDir(), "copy")
	if err := errors.Join(e.Backup(context.Background(), backup), e.Close()); err != nil {
		t.Fatal(err)
	}
	segments, _ := filepath.Glob(filepath.Join(dir, "*", "*.arrow"))
	if len(segments) == 0 {
		t.Fatal("there is no segment")
	}
	for _, segment := range segments {
		if err := errors.Join(os.Remove(segment), os.WriteFile(segment, []byte("ARROW1"), 0o600)); err != nil {
			t.Fatal(err)
		}
	}

	var log logBuffer
	if e, err = Open(Config{Dir: dir, Logger: log.logger()}); err != nil {
		t.Fatal(err)
	}
	defer func() { _ = e.Close() }()
	u = remoteUser(t, dial(t, "root", serveEngine(t, e, ServerConfig{}), "main"))
	for _, query := range []string{"SELECT n FROM t", "SELECT SUM(n) FROM t", "UPDATE t SET n = 0"} {
		if _, err := u.run(query); numberOf(err) != 1877 || !strings.Contains(err.Error(), ".arrow") {
			t.Errorf("%s: %v", query, err)
		}
	}
	u.want("SELECT * FROM sound", "1")
	if err := e.Check(context.Background()); err == nil || !strings.Contains(err.Error(), filepath.Base(segments[0])) {
		t.Errorf("Check gave %v", err)
	}
	u.must("DROP TABLE t")
	newUser(t, openEngine(t, Config{Dir: backup})).want("SELECT COUNT(n) FROM t", "131072")
}

func TestLimits(t *testing.T) {
	u := inMemory(t)
	const many = 200_000
	for _, deep := range []string{
		"SELECT 1" + strings.Repeat(" + 1", many),
		"SELECT 1" + strings.Repeat(" OR 1", many),
		"SELECT " + strings.Repeat("(", many) + "1" + strings.Repeat(")", many),
		"SELECT 1, 2" + strings.Repeat(" UNION SELECT 1, 2", many),
		"SELECT " + strings.Repeat("CASE WHEN 1 THEN ", many) + "1" + strings.Repeat(" END", many),
	} {
		u.fails(1064, deep)
	}
	u.want("SELECT LENGTH("+strings.Repeat("'a' ", many)+")", fmt.Sprint(many))
	u.want("SELECT 7 IN (0"+strings.Repeat(", -1", 20_000)+", 7)", "1")
	u.want("SELECT 0"+strings.Repeat(" OR 1 = 2", 500), "0")

	var columns strings.Builder
	for i := range 4096 {
		fmt.Fprintf(&columns, "c%d TINYINT, ", i)
	}
	u.fails(1117, "CREATE TABLE wide ("+columns.String()+"last TINYINT)")
	u.fails(1059, "CREATE DATABASE "+strings.Repeat("d", 65))
	u.fails(1210, "SELECT ?, ?", 1)
}

func TestCancellingAnEmbeddedQuery(t *testing.T) {
	u := inMemory(t)
	countTo(u, "t", 1<<13)
	ctx, cancel := context.WithCancel(context.Background())
	rows, err := u.Query(ctx, "SELECT * FROM t")
	if err != nil {
		t.Fatal(err)
	}
	u.fails(2014, "SELECT 1")
	cancel()
	for err == nil {
		_, err = rows.Next()
	}
	if !errors.Is(err, context.Canceled) {
		t.Errorf("the rows ended with %v", err)
	}
	if _, err := u.Exec(ctx, "DELETE FROM t"); !errors.Is(err, context.Canceled) {
		t.Errorf("a statement after cancellation gave %v", err)
	}
	u.want("SELECT COUNT(*) FROM t", "8192")
}
