package conformance

import (
	"encoding/json"
	"flag"
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"testing"
)

var planSeeds = flag.Int("plan-seeds", 6, "the number of small tables on which the two plans are compared")

// TestPlansAgree holds optimised plans to the answers of those run as bound. The large
// table has dictionaries, deleted rows, and enough rows for several lanes.
func TestPlansAgree(t *testing.T) {
	compare := func(t *testing.T, seed uint64, rows, queries int) {
		c, w := startEngine(t, ""), newWorkload(seed, rows, seed%2 == 0)
		c.must(t, "SET time_zone = '+00:00'", "CREATE TABLE ev "+workloadColumns)
		for left := rows; left > 0; left -= 45000 {
			c.must(t, w.insert("ev", min(left, 45000)))
		}
		c.must(t, "DELETE FROM ev WHERE n = -17")
		for range queries {
			c.must(t, "SET time_zone = "+w.oneOf("'+00:00'", "'+05:30'", "'Europe/Oslo'"))
			from := w.oneOf("ev", "ev", "(SELECT * FROM ev) AS source", "(SELECT * FROM ev WHERE "+w.filter(0)+") AS source")
			keys := several(w.IntN(3), w.key)
			query := grouped(from, several(w.IntN(3), func() string { return w.filter(2) }), keys, several(1+w.IntN(3), w.aggregate))
			if len(keys) > 0 && w.IntN(8) == 0 {
				query = "SELECT DISTINCT " + strings.Join(keys, ", ") + " FROM " + from
			}
			want, wantErr := c.without(t, "sketchsql_vectorize", query)
			got, err := c.query(t.Context(), query)
			if err != nil || wantErr != nil {
				t.Errorf("%s\noptimised: %v\nas bound: %v", query, err, wantErr)
			} else if difference := firstDifference(got, want); difference != "" {
				zone, _ := c.query(t.Context(), "SELECT @@time_zone")
				t.Errorf("%s\nin %s: %s", query, zone, difference)
			}
		}
	}
	for seed := range *planSeeds {
		t.Run(fmt.Sprint("small ", seed), func(t *testing.T) { compare(t, uint64(seed), 1+seed%6*150, 150) })
	}
	t.Run("large", func(t *testing.T) { compare(t, uint64(2**planSeeds), 135000, 30) })
}

// millionRows fills a table seq with n from 0 to 999,999.
func millionRows(t *testing.T, c client) {
	c.must(t, "CREATE TABLE thousand (d INT)", "INSERT INTO thousand VALUES (0)")
	for size := 1; size < 1000; size *= 2 {
		c.must(t, fmt.Sprintf("INSERT INTO thousand SELECT d + %d FROM thousand WHERE d + %d < 1000", size, size))
	}
	c.must(t, "CREATE TABLE seq AS SELECT a.d * 1000 + b.d AS n FROM thousand a, thousand b")
}

func TestLargeScans(t *testing.T) {
	c := startEngine(t, "")
	millionRows(t, c)

	t.Run("an answer that depends on order is within its bounds, on any number of cores", func(t *testing.T) {
		// Item i < 10 has 20,000 rows, and each of the others one.
		const query = "SELECT APPROX_TOPK(IF(n % 50 < 10, n % 50, n + 10), 10) FROM seq"
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
		oneCore, _ := c.query(t.Context(), query)
		runtime.GOMAXPROCS(5)
		batch := c.check(t, oneCore.String(), query)
		rows, _ := c.without(t, "sketchsql_vectorize", query)
		for _, answer := range []result{batch, rows} {
			var top []struct{ Item, Lower, Upper int }
			if err := json.Unmarshal([]byte(answer.String()), &top); err != nil || len(top) != 10 {
				t.Fatalf("%s: %v", answer, err)
			}
			for _, x := range top {
				if x.Item > 9 || x.Lower > 20000 || x.Upper < 20000 || x.Upper-x.Lower > 1000 {
					t.Errorf("%+v, want a count of 20000 within 1000", x)
				}
			}
		}
	})
	t.Run("top groups keep their ties", func(t *testing.T) {
		c.check(t, "999\t1000\n998\t1000", "SELECT n DIV 1000 AS k, COUNT(*) AS c FROM seq GROUP BY k ORDER BY c DESC, k DESC LIMIT 2")
		c.check(t, "2\t999002\n3\t999003", "SELECT n % 1000, MAX(n) FROM seq GROUP BY 1 ORDER BY 2 LIMIT 2 OFFSET 2")
		c.check(t, "NULL\n1", "SELECT MAX(IF(n % 1000 = 7, NULL, n % 1000 + 1)) FROM seq GROUP BY n % 1000 ORDER BY 1 LIMIT 2")
	})
	t.Run("lanes merge", func(t *testing.T) {
		c.check(t, "1000000\t499999500000\t700000\t1000000", "SELECT COUNT(*), SUM(n), COUNT(DISTINCT n % 700000), COUNT(DISTINCT n % 1000, n DIV 1000) FROM seq")
		c.check(t, strconv.Itoa(300000), "SELECT COUNT(*) FROM (SELECT n % 700000 FROM seq GROUP BY 1 HAVING COUNT(*) = 2) q")
	})
	t.Run("memory is limited", func(t *testing.T) {
		c.must(t, "SET sketchsql_max_query_memory = 2000000")
		c.refuses(t, "sketchsql_max_query_memory", "SELECT n, APPROX_DISTINCT(n) FROM seq GROUP BY n")
		c.refuses(t, "sketchsql_max_query_memory", "SELECT COUNT(DISTINCT n) FROM seq")
		c.check(t, "1", "SELECT APPROX_DISTINCT(n) BETWEEN 970000 AND 1030000 FROM seq")
	})
}
