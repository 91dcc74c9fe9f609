package lex

import (
	"strings"
	"testing"
)

func TestSplit(t *testing.T) {
	for _, first := range []string{`SELECT ';', "\";", ` + "`;`", "SELECT 1 -- ;\n", "SELECT 1 # ;\n + /* ; */ 2", "SELECT 1--2", "SELECT 'it''s;'"} {
		if got, rest := Split(first+"; next", Mode{}); got != first || rest != " next" {
			t.Errorf("%q was cut into %q and %q", first, got, rest)
		}
	}
}

func TestRedact(t *testing.T) {
	for text, want := range map[string]string{
		"CREATE USER a\n IDENTIFIED BY 'p''w' /* pw */": "CREATE USER a IDENTIFIED BY '?'",
		`/*!50000 ALTER USER a IDENTIFIED BY "pw" */`:   "ALTER USER a IDENTIFIED BY '?'",
		"CREATE USER a IDENTIFIED BY 'pw":               "CREATE USER a IDENTIFIED BY '?'",
		"SELECT " + strings.Repeat("x", 50):             "SELECT ...",
	} {
		if got := Redact(text, 40, Mode{}); got != want {
			t.Errorf("%q gave %q", text, got)
		}
	}
}

func FuzzLexer(f *testing.F) {
	f.Add("CREATE TABLE t (`a` year(4) DEFAULT 1.e5) PARTITION BY x /*M!1 'a\\' */ -- b\n; /*!2 ? */")
	f.Fuzz(func(t *testing.T, text string) {
		for l, end := New(text, Mode{}), 0; ; end = l.Offset() {
			token := l.Next()
			if token.Kind == End {
				break
			}
			if l.Value(token); l.Offset() <= end || !strings.HasSuffix(text[:l.Offset()], token.Text) {
				t.Fatalf("token %q ends at %d, after one that ended at %d", token.Text, l.Offset(), end)
			}
		}
	})
}
