package engine

import (
	gosql "database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/sketchsql/sketchsql/udf"
	_ "github.com/sketchsql/sketchsql/udf/sqlite"
)

// withExamples returns a session and a SQLite database that both have the table
// of the function reference.
func withExamples(t *testing.T) (user, *gosql.DB) {
	u := inMemory(t)
	u.must(udf.ExampleSetup()...)
	lite, err := gosql.Open("sqlite", ":memory:")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = lite.Close() })
	lite.SetMaxOpenConns(1)
	if _, err := lite.Exec(strings.Join(udf.ExampleSetup(), ";")); err != nil {
		t.Fatal(err)
	}
	return u, lite
}

// sameCell compares two results as JSON if they are that, and otherwise as text.
func sameCell(a, b string) bool {
	var x, y any
	return a == b || json.Unmarshal([]byte(a), &x) == nil && json.Unmarshal([]byte(b), &y) == nil && reflect.DeepEqual(x, y)
}

// The reference shows what its examples give in SQLite. Both plans must agree.
func TestExamplesOfTheReference(t *testing.T) {
	u, lite := withExamples(t)
	for _, vectorize := range []string{"ON", "OFF"} {
		u.must("SET sketchsql_vectorize = " + vectorize)
		for _, f := range udf.List() {
			var want string
			if err := lite.QueryRow(f.Example).Scan(&want); err != nil {
				t.Errorf("%s in SQLite: %v", f.Example, err)
			}
			if got := u.get(f.Example); !sameCell(got, want) {
				t.Errorf("%s, vectorize %s\n got %s\nwant %s", f.Example, vectorize, got, want)
			}
		}
	}
}

func TestStatesCrossToAndFromSQLite(t *testing.T) {
	u, lite := withExamples(t)
	for _, c := range []struct{ state, read string }{
		{"APPROX_DISTINCT_STATE(page)", "SKETCH_DISTINCT(%s)"},
		{"APPROX_DISTINCT_STATE(user_id, 'exact=0')", "SKETCH_DISTINCT(%s)"},
		{"APPROX_TOPK_STATE(page, 2)", "SKETCH_TOPK(%s, 2)"},
		{"COUNT_MIN_STATE(page, w)", "SKETCH_COUNT(%s, '/home')"},
		{"APPROX_RANGE_COUNT_STATE(ms)", "SKETCH_RANGE_COUNT(%s, 15, 90)"},
		{"APPROX_QUANTILE_STATE(ms)", "SKETCH_QUANTILE(%s, 0.5)"},
	} {
		want := u.get("SELECT " + fmt.Sprintf(c.read, c.state) + " FROM visits")
		early := "SELECT HEX(" + c.state + ") FROM visits WHERE ms < 50"
		union := func(hex string) string {
			return "SELECT " + fmt.Sprintf(c.read, "SKETCH_UNION(X'"+hex+"', "+c.state+")") + " FROM visits WHERE ms >= 50"
		}
		var theirs, inSQLite string
		err := errors.Join(lite.QueryRow(early).Scan(&theirs), lite.QueryRow(union(u.get(early))).Scan(&inSQLite))
		if here := u.get(union(theirs)); err != nil || !sameCell(here, want) || !sameCell(inSQLite, want) {
			t.Errorf("%s: %s here and %s in SQLite, want %s: %v", c.state, here, inSQLite, want, err)
		}
	}
}
