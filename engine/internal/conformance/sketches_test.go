package conformance

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sketchsql/sketchsql/udf"
)

// makeSequence makes the table seq, whose n runs from 0 to before 10^digits.
func makeSequence(t *testing.T, c client, digits int) {
	sum, from := "d0.d", "digit d0"
	for i, unit := 1, 10; i < digits; i, unit = i+1, unit*10 {
		sum, from = fmt.Sprintf("%s + %d * d%d.d", sum, unit, i), fmt.Sprintf("%s, digit d%d", from, i)
	}
	c.must(t, "CREATE TABLE digit (d INT)", "INSERT INTO digit VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9)",
		"CREATE TABLE seq AS SELECT "+sum+" AS n FROM "+from)
}

func TestPlaceholders(t *testing.T) {
	onBothPlans(t, func(t *testing.T, c client) {
		c.must(t, "CREATE TABLE t (s VARCHAR(9), i INT)", "INSERT INTO t VALUES ('a', 1), ('a', 2), ('A', 7), ('b', NULL)")
		c.check(t, "2\t1\t2\t1", "SELECT COUNT_MIN(s, ?), COUNT_MIN(s, ?), SUM(s = ?), SUM(s = ?) FROM t", "a", "A", "a", "A")
		c.check(t, "2\t1", "SELECT APPROX_RANGE_COUNT(i, ?, ? + 1), JSON_LENGTH(APPROX_TOPK(s, ?)) FROM t", 2, 6.5, 1)
		c.check(t, "3", "SELECT APPROX_DISTINCT(s, ?) FROM t", "seed=7")
		c.check(t, "2\n2\n2\n2", "SELECT COUNT_MIN(s, ?) OVER () FROM t", "a")
		c.check(t, "A\t1\na\t1\nNULL\t2", "SELECT s, COUNT(*) FROM t WHERE i > ? GROUP BY s WITH ROLLUP", 1)
		c.check(t, "1\n7", "SELECT i FROM t WHERE i IN (?, ?) ORDER BY s = ?, s = ? LIMIT ?", 1, "7", "A", "a", 5)
		c.refuses(t, "epsilom", "SELECT APPROX_F2(s, ?) FROM t", "epsilom=1")

		var state []byte
		if err := c.QueryRowContext(t.Context(), "SELECT COUNT_MIN_STATE(s) FROM t").Scan(&state); err != nil {
			t.Fatal(err)
		}
		c.check(t, "2\t4", "SELECT SKETCH_COUNT(?, ?), SKETCH_COUNT(SKETCH_UNION(?, COUNT_MIN_STATE(s)), 'a') FROM t", state, "a", state)
	})
}

func TestColumnsOnTheWire(t *testing.T) {
	columns := [][2]string{
		{"APPROX_DISTINCT(s)", "BIGINT"}, {"count_min(s, 'A')", "BIGINT"}, {"APPROX_F2(s)", "DOUBLE"}, {"APPROX_TOPK(s, 1)", "JSON"},
		{"APPROX_MEDIAN(d)", "DATE"}, {"SUM(s = 'a')", "DECIMAL"}, {"SUM( s = 'A' )", "DECIMAL"}, {"COUNT(DISTINCT s)", "BIGINT"},
		{"MAX(d) + INTERVAL '1-1' YEAR_MONTH", "DATE"}, {"APPROX_DISTINCT(MAX(s)) OVER ()", "BIGINT"},
	}
	var selected []string
	for _, column := range columns {
		selected = append(selected, column[0])
	}
	c := startEngine(t, "")
	c.must(t, "CREATE TABLE t (s VARCHAR(9), d DATE)")
	got, err := c.query(t.Context(), "SELECT "+strings.Join(selected, ", ")+" FROM t")
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range columns {
		if column := [2]string{got.names[i], got.types[i]}; column != want {
			t.Errorf("column %d is %q, want %q", i+1, column, want)
		}
	}
}

// TestSketchesOverFrames holds each aggregate over a frame to what it gives for the frame's rows.
func TestSketchesOverFrames(t *testing.T) {
	calls := []string{
		"APPROX_DISTINCT(x)", "APPROX_TOPK(x, 2)", "COUNT_MIN(x, 4)", "APPROX_F2(x)", "APPROX_RANGE_COUNT(x, 2, 9)",
		"APPROX_HEAVY_HITTERS(x, 0.2)", "COUNT_SKETCH(x, 4)", "APPROX_QUANTILE(x, 0.9)", "APPROX_MEDIAN(x)", "APPROX_CONTAINS(x, 4)",
		"APPROX_IS_ZERO(x, 1)", "SPARSE_RECOVER(x, 20)", "APPROX_NORM(x, 0)", "APPROX_FK(x, 2)",
		"APPROX_MAJORITY(1)", "JSON_LENGTH(APPROX_SAMPLE(x, 30)@)", "JSON_LENGTH(APPROX_L0_SAMPLE(x)@)", "APPROX_COUNT(x)",
		"JSON_LENGTH(APPROX_KCENTER(1, x)@, '$.centers')", "SKETCH_DISTINCT(SKETCH_MERGE(state)@)", "SKETCH_F2(APPROX_F2_STATE(x)@)",
		"COUNT(DISTINCT x)", "SUM(DISTINCT x)", "BIT_XOR(x)",
	}
	for _, f := range udf.List() {
		if f.Aggregate && !strings.HasSuffix(f.Name, "_STATE") && !strings.Contains(strings.Join(calls, " "), f.Name+"(") {
			t.Errorf("no call of %s", f.Name)
		}
	}
	frames := map[string]string{
		"ORDER BY n":                  "b.n <= a.n",
		"ORDER BY n ROWS 2 PRECEDING": "b.n BETWEEN a.n - 2 AND a.n",
		"ORDER BY n ROWS BETWEEN 20 PRECEDING AND 3 FOLLOWING":        "b.n BETWEEN a.n - 20 AND a.n + 3",
		"ORDER BY n ROWS BETWEEN 2 FOLLOWING AND UNBOUNDED FOLLOWING": "b.n >= a.n + 2",
		"ORDER BY day RANGE INTERVAL 6 DAY PRECEDING":                 "b.day BETWEEN a.day - INTERVAL 6 DAY AND a.day",
		"PARTITION BY n % 2 ORDER BY day DESC":                        "b.n % 2 = a.n % 2 AND b.day >= a.day",
	}
	c := startEngine(t, "")
	makeSequence(t, c, 2)
	c.must(t, `CREATE TABLE t AS SELECT n, n * n % 13 AS x, DATE '2026-02-20' + INTERVAL n DIV 3 DAY AS day,
		APPROX_DISTINCT_STATE(n * n % 13) AS state FROM seq WHERE n < 60 GROUP BY n`)
	for frame, condition := range frames {
		for _, call := range calls {
			if !strings.Contains(call, "@") {
				call += "@"
			}
			want, err := c.query(t.Context(), "SELECT "+strings.Replace(call, "@", "", 1)+
				" FROM (SELECT n, day FROM t) a JOIN t b ON "+condition+" WHERE a.n < 58 GROUP BY a.n ORDER BY a.n")
			if err != nil {
				t.Fatal(call, err)
			}
			c.check(t, want.String(), "SELECT "+strings.Replace(call, "@", " OVER ("+frame+")", 1)+" FROM t ORDER BY n LIMIT 58")
		}
	}
}

// TestGrowingFrameOverManyRows would add five billion rows if each frame were added anew.
func TestGrowingFrameOverManyRows(t *testing.T) {
	c := startEngine(t, "")
	makeSequence(t, c, 5)
	c.check(t, "1\t1\t1", `SELECT MIN(running BETWEEN 0.96 * (n + 1) AND 1.04 * (n + 1)), MIN(low = GREATEST(n - 5000, 0)), MIN(rest = 100000 - n) FROM (
		SELECT n, APPROX_DISTINCT(n) OVER (ORDER BY n) AS running, MIN(n) OVER (ORDER BY n ROWS 5000 PRECEDING) AS low,
			COUNT(*) OVER (ORDER BY n ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) AS rest FROM seq) q`)
}
