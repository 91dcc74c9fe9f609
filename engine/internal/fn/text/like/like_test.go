package like

import (
	"errors"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/dolthub/go-mysql-server/sql"
)

func TestAgainstRegularExpressions(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	pick := func(from ...string) (s string) {
		for range random.IntN(7) {
			s += from[random.IntN(len(from))]
		}
		return s
	}
	spelled := strings.NewReplacer(`\%`, `%`, `%`, `.*`, `_`, `.`)
	for collation, flags := range map[sql.CollationID]string{sql.Collation_utf8mb4_0900_bin: "", sql.Collation_utf8mb4_0900_ai_ci: "(?i)"} {
		alphabet, m := NewAlphabet(collation), Matcher{Stopped: func() error { return nil }}
		for range 2000 {
			pattern := pick("a", "A", "ж", "%", "%", "_", `\%`)
			p, want := Compile([]byte(pattern), '\\', alphabet), regexp.MustCompile(flags+"^"+spelled.Replace(pattern)+"$")
			for range 20 {
				text := pick("a", "a", "ж", "Ж", "%")
				if got, _ := m.Match(p, []byte(text)); got != want.MatchString(text) {
					t.Fatalf("%q LIKE %q under %s is %v", text, pattern, collation, got)
				}
			}
		}
	}
}

func TestLongMatchStops(t *testing.T) {
	killed := errors.New("killed")
	m := Matcher{Stopped: func() error { return killed }}
	p := Compile([]byte("%"+strings.Repeat("a_", 100_000)+"b%"), '\\', NewAlphabet(sql.Collation_binary))
	if _, err := m.Match(p, []byte(strings.Repeat("a", 1_000_000))); !errors.Is(err, killed) {
		t.Errorf("got %v", err)
	}
}
