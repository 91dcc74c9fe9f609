package conformance

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/go-sql-driver/mysql"
)

var recordWrites = flag.Bool("record-writes", false, "rewrite the outcomes in testdata/writes from MySQL")

const (
	outcomeMark = "  => "
	writesSetup = "SET sql_mode = 'STRICT_TRANS_TABLES,ONLY_FULL_GROUP_BY', time_zone = '+00:00', collation_connection = utf8mb4_0900_bin"
)

// loadedFiles are what LOAD DATA LOCAL finds as Reader::name.
var loadedFiles = map[string]string{
	"tabs":   "1\ta\\tb\t2026-01-02\n2\t\\N\t\\N\n3\t\\\\\t2026-01-04",
	"csv":    "id,s,d\r\n4,\"x,\"\"y\",2026-01-05\r\n5,NULL,NULL\r\n6,\"NULL\",2026-01-06\r\n7,\"a\r\nb\",2026-01-07\r\n",
	"ragged": "8\n9\tp\t2026-01-01\textra\nx\tmuch too long\tnever\n1\tagain\t2026-01-01\n\\N\tq\t2026-01-01\n",
	"marked": "junk>20|u;>21|v;skipped;",
	"latin":  "30\t\xe9\t2026-01-01\n",
	"empty":  "",
}

// TestWrites runs the scripts in testdata/writes. A line is a statement, and after an arrow what it gave in MySQL.
func TestWrites(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join("testdata", "writes", "*.txt"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no scripts: %v", err)
	}
	for name, text := range loadedFiles {
		mysql.RegisterReaderHandler(name, func() io.Reader { return strings.NewReader(text) })
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			lines := strings.Split(strings.ReplaceAll(string(text), "\r\n", "\n"), "\n")
			if *recordWrites {
				lines = withOutcomes(t, startMySQL(t), lines)
				if err := os.WriteFile(path, []byte(strings.Join(lines, "\n")), 0o600); err != nil {
					t.Fatal(err)
				}
			}
			onBothPlans(t, func(t *testing.T, c client) {
				for i, got := range withOutcomes(t, c, lines) {
					if _, want, _ := strings.Cut(lines[i], outcomeMark); got != lines[i] {
						t.Errorf("line %d: %s; want %s", i+1, got, want)
					}
				}
			})
		})
	}
}

func withOutcomes(t *testing.T, c client, lines []string) []string {
	c.must(t, writesSetup)
	out := slices.Clone(lines)
	for i, line := range lines {
		if statement, _, _ := strings.Cut(line, outcomeMark); statement != "" && statement[0] != '#' {
			out[i] = statement + outcomeMark + c.outcome(t, statement)
		}
	}
	return out
}

// outcome spells the rows of a SELECT, or the count, the id and the warnings of another statement, or the error's number.
func (c client) outcome(t *testing.T, statement string) string {
	failed := func(err error) string {
		var numbered *mysql.MySQLError
		if !errors.As(err, &numbered) {
			t.Fatalf("%s: %v", statement, err)
		}
		return fmt.Sprint("error ", numbered.Number)
	}
	if strings.HasPrefix(statement, "SELECT") {
		r, err := c.query(t.Context(), statement)
		if err != nil {
			return failed(err)
		}
		quoted := strconv.Quote(strings.NewReplacer("\t", ", ", "\n", "; ").Replace(r.String()))
		return "[" + quoted[1:len(quoted)-1] + "]"
	}
	done, err := c.ExecContext(t.Context(), statement)
	if err != nil {
		return failed(err)
	}
	verb, _, _ := strings.Cut(statement, " ")
	if !slices.Contains([]string{"INSERT", "REPLACE", "UPDATE", "DELETE", "WITH", "LOAD"}, verb) {
		return "ok"
	}
	affected, _ := done.RowsAffected()
	out := fmt.Sprint("ok ", affected)
	if id, _ := done.LastInsertId(); id != 0 {
		out += fmt.Sprint(", id ", id)
	}
	warnings, err := c.query(t.Context(), "SHOW WARNINGS")
	if err != nil {
		t.Fatal(err)
	}
	for _, w := range warnings.rows {
		if w[1] != "1287" { // MySQL's notice that a syntax is deprecated
			out += ", " + strings.ToLower(w[0]) + " " + w[1]
		}
	}
	return out
}

var (
	// MySQL may warn twice of one value.
	anyWarnings = regexp.MustCompile(`, (warning|note) .*`)

	storedTypes = []string{
		"TINYINT", "INT UNSIGNED", "BIGINT", "BIGINT UNSIGNED", "BIT(8)", "YEAR", "FLOAT", "DOUBLE", "DECIMAL(4,2)", "DECIMAL(18,18)", "DECIMAL(30,2)",
		"CHAR(2)", "VARCHAR(30)", "BINARY(3)", "VARBINARY(3)", "DATE", "DATETIME", "DATETIME(3)", "TIMESTAMP(6) NULL",
		"JSON", "ENUM('2','1','a')", "SET('a','1')", "INT NOT NULL",
	}
	storedValues = []string{
		"NULL", "TRUE", "0", "1", "-1", "2", "127", "128", "-129", "99.99", "100", "1.005", "-1.5", "2.5e0", "2026", "4294967296", "20260228",
		"9223372036854775808", "-9223372036854775808", "''", "'a'", "'a '", "'abc'", "'éé'", "'1'", "' 1.5 '", "'1x'", "'a,1'",
		"X'61ff'", "0x61", "'2026-02-28'", "'2026-02-30'", "'1960-02-28'", "'0000-00-00'", "'2026-2-3'", "'2026-03-01T10:00:00.9996'", "'2039-01-01 00:00:00'",
		`'{"b":1,"a":[]}'`, "DATE '2026-02-28'", "TIMESTAMP '2026-02-28 10:11:12.5'",
	}
)

// Each type must take each value as MySQL does, as a literal and from a query, strictly or not.
func TestStoredValuesAgreeWithMySQL(t *testing.T) {
	reference, ours := startMySQL(t), startEngine(t, "")
	for _, declared := range storedTypes {
		for _, c := range []client{reference, ours} {
			c.must(t, writesSetup, "DROP TABLE IF EXISTS t", "CREATE TABLE t (c "+declared+")")
		}
		read := "SELECT c FROM t"
		if declared == "FLOAT" {
			read = "SELECT c + 0e0 FROM t" // MySQL shows only six digits
		}
		for _, value := range storedValues {
			for _, form := range []string{"INSERT INTO t VALUES (%s)", "INSERT IGNORE INTO t SELECT %s"} {
				if declared == "JSON" && value[0] != '\'' {
					continue // MySQL refuses a number or a date, and sketchsql takes it as JSON
				}
				insert := fmt.Sprintf(form, value)
				store := func(c client) string {
					c.must(t, "BEGIN")
					defer c.must(t, "ROLLBACK")
					return anyWarnings.ReplaceAllString(c.outcome(t, insert), ", warned") + " " + c.outcome(t, read)
				}
				if got, want := store(ours), store(reference); got != want {
					t.Errorf("%s: %s: got %s, want %s", declared, insert, got, want)
				}
			}
		}
	}
}
