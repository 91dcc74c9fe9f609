package conformance

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/go-sql-driver/mysql"
)

// pair is MySQL and an engine, with the same settings and the same tables.
type pair struct{ theirs, ours client }

func startPair(t testing.TB) pair {
	p := pair{startMySQL(t), startEngine(t, "")}
	p.must(t, "SET NAMES utf8mb4 COLLATE utf8mb4_0900_bin", "SET time_zone = '+00:00'")
	return p
}

func (p pair) must(t testing.TB, statements ...string) {
	t.Helper()
	p.theirs.must(t, statements...)
	p.ours.must(t, statements...)
}

// agree fails the test unless both plans of each query give MySQL's rows, in its
// order, or an error with its number.
func (p pair) agree(t testing.TB, queries ...string) {
	t.Helper()
	for _, query := range queries {
		if err := p.compare(t, query); err != nil {
			t.Errorf("%s\n%v", query, err)
		}
	}
}

func (p pair) compare(t testing.TB, query string) error {
	want, wantErr := p.theirs.query(t.Context(), query)
	return p.eachPlan(t, func() error {
		got, err := p.ours.query(t.Context(), query)
		switch {
		case errorNumber(err) != errorNumber(wantErr):
			return fmt.Errorf("got %q, error %w\nwant %q, error %w", got, err, want, wantErr)
		case errorNumber(wantErr) != 0:
			return nil
		}
		return difference(got, want, true)
	})
}

// eachPlan runs check with the plan as bound, and then optimised.
func (p pair) eachPlan(t testing.TB, check func() error) error {
	for _, vectorize := range []string{"OFF", "ON"} {
		p.ours.must(t, "SET sketchsql_vectorize = "+vectorize)
		if err := check(); err != nil {
			return fmt.Errorf("sketchsql_vectorize %s: %w", vectorize, err)
		}
	}
	return nil
}

func errorNumber(err error) int {
	var numbered *mysql.MySQLError
	switch {
	case err == nil:
		return 0
	case errors.As(err, &numbered):
		return int(numbered.Number)
	}
	return -1
}

// values lists, for each kind of placeholder, the SQL that takes its place, between bars.
type values map[string]string

var placeholder = regexp.MustCompile(`\{[a-z ]+\}`)

// combinations returns template with every choice for each {kind} that v has.
func (v values) combinations(template string) []string {
	for _, at := range placeholder.FindAllStringIndex(template, -1) {
		choices, ok := v[template[at[0]+1:at[1]-1]]
		if !ok {
			continue
		}
		var all []string
		for choice := range strings.SplitSeq(choices, "|") {
			all = append(all, v.combinations(template[:at[0]]+strings.TrimSpace(choice)+template[at[1]:])...)
		}
		return all
	}
	return []string{template}
}

// calls is agree for SELECT expression rest, with every combination of each template as
// the expression. rest is empty, or such as "FROM t ORDER BY id".
func (p pair) calls(t testing.TB, v values, rest string, templates ...string) {
	t.Helper()
	const together, mostReported = 32, 8
	for _, template := range templates {
		reported := 0
		for chunk := range slices.Chunk(v.combinations(template), together) {
			// One error would hide the other expressions, so then each is asked alone.
			query := "SELECT " + strings.Join(chunk, ", ") + " " + rest
			if _, err := p.theirs.query(t.Context(), query); err == nil && p.compare(t, query) == nil {
				continue
			}
			for _, expression := range chunk {
				if err := p.compare(t, "SELECT "+expression+" "+rest); err != nil && reported < mostReported {
					reported++
					t.Errorf("SELECT %s %s\n%v", expression, rest, err)
				}
			}
		}
	}
}

// family returns what a client makes of a type on the wire.
func family(name string) string {
	switch {
	case strings.HasSuffix(name, "INT"), name == "DECIMAL", name == "YEAR":
		return "exact"
	case name == "FLOAT":
		return "DOUBLE"
	case name == "TIMESTAMP":
		return "DATETIME"
	case strings.HasSuffix(name, "CHAR"), strings.HasSuffix(name, "TEXT"), name == "ENUM", name == "SET":
		return "text"
	case strings.HasSuffix(name, "BINARY"), strings.HasSuffix(name, "BLOB"):
		return "bytes"
	}
	return name
}

// difference compares names, kinds of type and rows.
func difference(got, want result, ordered bool) error {
	if len(got.types) != len(want.types) {
		return fmt.Errorf("got %d columns, want %d", len(got.types), len(want.types))
	}
	for i, name := range want.types {
		// MySQL cuts a long name short, or makes one up.
		if len(got.names[i]) < 64 && got.names[i] != want.names[i] {
			return fmt.Errorf("column %d is named %q, want %q", i+1, got.names[i], want.names[i])
		}
		// Where MySQL must store a bare NULL, it does so as a BINARY(0).
		if family(got.types[i]) != family(name) && (got.types[i] != "NULL" || name != "BINARY") {
			return fmt.Errorf("column %d is a %s, want a %s", i+1, got.types[i], name)
		}
	}
	rest, wanted := slices.Clone(got.rows), slices.Clone(want.rows)
	if !ordered {
		// Sorting makes the search below find most rows at once.
		slices.SortFunc(rest, slices.Compare)
		slices.SortFunc(wanted, slices.Compare)
	}
	for n, row := range wanted {
		i := slices.IndexFunc(rest, func(r []string) bool { return sameRow(r, row, want.types) })
		if i < 0 || ordered && i > 0 {
			return fmt.Errorf("row %d of %d: want %q\nof %d rows, the next is %q", n+1, len(wanted), row, len(got.rows), rest[:min(len(rest), 1)])
		}
		copy(rest[1:], rest[:i])
		rest = rest[1:]
	}
	if len(rest) > 0 {
		return fmt.Errorf("%d rows too many, such as %q", len(rest), rest[0])
	}
	return nil
}

func sameRow(got, want, types []string) bool {
	for i := range got {
		if got[i] != want[i] && !sameNumber(got[i], want[i], family(types[i])) {
			return false
		}
	}
	return true
}

func sameNumber(got, want, family string) bool {
	if family == "exact" {
		// MySQL may print a decimal with fewer zeros than its type has, and a zero with a sign.
		plain := func(s string) string {
			if strings.Contains(s, ".") {
				s = strings.TrimSuffix(strings.TrimRight(s, "0"), ".")
			}
			if s == "-0" {
				return "0"
			}
			return s
		}
		return plain(got) == plain(want)
	}
	a, errGot := strconv.ParseFloat(got, 64)
	b, errWant := strconv.ParseFloat(want, 64)
	// The last digits of a sum depend on its order, and those of a sine on the library.
	return family == "DOUBLE" && errGot == nil && errWant == nil && math.Abs(a-b) <= 1e-12*math.Abs(b)
}
