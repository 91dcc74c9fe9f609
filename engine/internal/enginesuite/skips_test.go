package enginesuite

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// lineBytes is how much of a statement or a failure a list holds.
const lineBytes = 150

func oneLine(text string) string {
	text = strings.Join(strings.Fields(text), " ")
	return cmp.Or(strings.TrimSpace(strings.ToValidUTF8(text[:min(len(text), lineBytes)], "")), "(empty)")
}

// skip is a statement and the way in which it fails.
type skip struct{ statement, failure string }

// excuses allows a failure that ends in "..." to go on in any way, as one with today's date must.
func (s skip) excuses(found skip) bool {
	start, isOpen := strings.CutSuffix(s.failure, "...")
	return s == found || isOpen && s.statement == found.statement && strings.HasPrefix(found.failure, start)
}

// suite judges the cases of one test by its list of skips.
type suite struct {
	*testing.T
	// used has each skip, and whether it has excused a failure.
	used map[skip]bool
	// globals are the settings of each engine.
	globals map[string]string
}

// newSuite reads the list of t. There, a line that begins with # gives a reason, one that
// begins with a tab is a failure, and any other is the statement of the failures below it.
func newSuite(t *testing.T) *suite {
	path := filepath.Join("testdata", "skips", strings.ToLower(strings.TrimPrefix(t.Name(), "Test"))+".txt")
	list, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		t.Fatal(err)
	}
	s := &suite{T: t, used: map[skip]bool{}}
	var statement string
	for line := range strings.Lines(string(list)) {
		switch text := strings.TrimSpace(line); {
		case text == "" || line[0] == '#':
		case line[0] == '\t':
			s.used[skip{statement, text}] = false
		default:
			statement = text
		}
	}
	t.Cleanup(func() {
		for entry, used := range s.used {
			if !used {
				t.Errorf("remove from %s, as it no longer fails so:\n%s\n\t%s", path, entry.statement, entry.failure)
			}
		}
	})
	return s
}

// bothWays runs cases by their optimised plans, and again by their plans as bound.
func bothWays(t *testing.T, run func(*suite)) {
	s := newSuite(t)
	for _, value := range []string{"ON", "OFF"} {
		s.globals = map[string]string{"sketchsql_vectorize": value}
		run(s)
	}
}

// judge fails the test for a difference that is not on the list.
func (s *suite) judge(statement string, difference error) {
	s.Helper()
	if difference == nil {
		return
	}
	entry := skip{oneLine(statement), oneLine(difference.Error())}
	for listed := range s.used {
		if listed.excuses(entry) {
			s.used[listed] = true
			return
		}
	}
	s.Errorf("with the settings %v: %s\n%s\n\t%s", s.globals, difference, entry.statement, entry.failure)
}
