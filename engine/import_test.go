package engine

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sketchsql/sketchsql/storage/files"
)

func openCSV(t *testing.T, text string) *files.Reader { return openText(t, "in.csv", text) }

func openText(t *testing.T, name, text string) *files.Reader {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	r, err := files.Open(context.Background(), []string{path}, files.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = r.Close() })
	return r
}

func TestImport(t *testing.T) {
	u := inMemory(t)
	load := func(table, text string, wantInError ...string) {
		t.Helper()
		_, err := u.Import(context.Background(), table, openCSV(t, text))
		if (err != nil) != (wantInError != nil) {
			t.Fatalf("import into %s: %v", table, err)
		}
		for _, want := range wantInError {
			if !strings.Contains(err.Error(), want) {
				t.Errorf("%q is not in: %v", want, err)
			}
		}
	}
	const good = "n,day,odd `name\n1,2026-03-01,a\n2,,b\n"
	u.must("BEGIN")
	load("made", good)
	u.must("ROLLBACK")
	u.fails(1146, "SELECT * FROM made")
	load("made", good)
	load("made", "DAY,n\n2026-03-02,3\n")
	load("made", "n,extra\n1,2\n", "extra")
	u.want("SELECT * FROM made", "1,2026-03-01,a;2,NULL,b;3,2026-03-02,NULL")

	for table, check := range map[string]string{"plain": "", "planned": ", CHECK (n <> 9)"} {
		u.must("CREATE TABLE " + table + ` (id INT PRIMARY KEY AUTO_INCREMENT, n TINYINT NOT NULL UNIQUE, price DECIMAL(4,1),
			kind ENUM('x','y') DEFAULT 'y', at DATETIME DEFAULT CURRENT_TIMESTAMP` + check + ")")
		load(table, "n,price\n1,1.26\n2,3\n")
		load(table, "n,price\n3,1\n300,1\n", "line 3", "range")
		load(table, "n,price\n3,1\n,1\n", "line 3", "null")
		load(table, "n,price\n3,1\n2,1\n", "line 3", "Duplicate entry '2'")
		u.want("SELECT id, n, price, kind, at > '2020-01-01' FROM "+table, "1,1,1.3,y,1;2,2,3.0,y,1")
	}
	load("planned", "n\n8\n9\n", "line 3", "planned_chk_1")
}

func TestAttachedFile(t *testing.T) {
	const text = "k,n\na,1\nb,2\na,3\n"
	e := openEngine(t, Config{})
	u := newUser(t, e)
	if err := u.Attach("f", openCSV(t, text).Columns(), func(context.Context) (Source, error) { return openCSV(t, text), nil }); err != nil {
		t.Fatal(err)
	}
	u.want("SELECT k, SUM(n) FROM f GROUP BY k ORDER BY k", "a,4;b,2")
	u.want("SELECT COUNT(*) FROM f", "3")
	u.want("SELECT x.n, y.n FROM f x JOIN f y ON x.k = y.k AND x.n < y.n", "1,3")
	u.fails(1288, "DELETE FROM f WHERE n = 1")
	newUser(t, e).fails(1146, "SELECT * FROM f")
}

func TestTheJSONOfAFileIsSpelledAsATablesIs(t *testing.T) {
	open := func(context.Context) (Source, error) {
		return openText(t, "in.json", `{"o":{"z":"\u00e9","b":[1,2]}}`+"\n"+`{"o":null}`), nil
	}
	u := inMemory(t)
	src, _ := open(context.Background())
	if err := u.Attach("f", src.Columns(), open); err != nil {
		t.Fatal(err)
	}
	if _, err := u.Import(context.Background(), "imported", src); err != nil {
		t.Fatal(err)
	}
	u.must("CREATE TABLE copied AS SELECT * FROM f")
	for _, name := range []string{"f", "imported", "copied"} {
		u.want("SELECT o FROM "+name, `{"b": [1, 2], "z": "é"};NULL`)
	}
}
