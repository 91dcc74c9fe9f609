package conformance

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/sketchsql/sketchsql/internal/testenv"
)

// TestCases runs every file in testdata/cases, whose README gives the format.
func TestCases(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(testenv.Root(t), "testdata", "cases", "*.test"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	for _, path := range paths {
		name := filepath.Base(path)
		t.Run(strings.TrimSuffix(name, ".test"), func(t *testing.T) {
			blocks := readBlocks(t, path)
			onBothPlans(t, func(t *testing.T, c client) {
				for _, b := range blocks {
					if err := b.run(t, c); err != nil {
						t.Errorf("%s:%d: %s\n%v", name, b.line, b.sql, err)
					}
				}
			})
		})
	}
}

type block struct {
	line         int
	header, sql  string
	want         [][]string
	afterDivider bool
}

func readBlocks(t *testing.T, path string) []*block {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var blocks []*block
	var b *block
	for i, line := range strings.Split(strings.ReplaceAll(string(text), "\r\n", "\n"), "\n") {
		switch {
		case line == "":
			b = nil
		case strings.HasPrefix(line, "#"):
		case b == nil:
			b = &block{line: i + 1, header: line}
			blocks = append(blocks, b)
		case b.afterDivider:
			b.want = append(b.want, strings.Split(line, "\t"))
		case line == "----":
			b.afterDivider = true
		default:
			b.sql = strings.TrimSpace(b.sql + "\n" + line)
		}
	}
	return blocks
}

// notTheCause matches the errors that never count as the one a case expects.
var notTheCause = regexp.MustCompile(`(?i)syntax error|error in your SQL syntax|function: .* not found|FUNCTION .* does not exist|panic|internal error`)

func (b *block) run(t *testing.T, c client) error {
	got, err := c.query(t.Context(), b.sql)
	words, wantsError := strings.CutPrefix(b.header, "statement error ")
	switch {
	case wantsError:
		if err == nil || notTheCause.MatchString(err.Error()) || !regexp.MustCompile("(?i)"+words).MatchString(err.Error()) {
			return fmt.Errorf("want an error that matches %q, got: %w", words, err)
		}
		return nil
	case err != nil || b.header == "statement ok":
		return err
	case b.header != "query" || !b.afterDivider:
		return fmt.Errorf("a block cannot begin with %q, or it has no ----", b.header)
	case !slices.EqualFunc(got.rows, b.want, func(a, b []string) bool { return slices.EqualFunc(a, b, sameCell) }):
		return fmt.Errorf("got:\n%v\nwant:\n%v", got, result{rows: b.want})
	}
	return nil
}

var zeroFraction = regexp.MustCompile(`(\d)\.0+$`)

func sameCell(a, b string) bool {
	return zeroFraction.ReplaceAllString(a, "$1") == zeroFraction.ReplaceAllString(b, "$1")
}
