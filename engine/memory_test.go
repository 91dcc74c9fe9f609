package engine

import (
	"fmt"
	"io"
	"runtime"
	runtimemetrics "runtime/metrics"
	"strings"
	"sync"
	"testing"
	"time"
)

const smallBudget = 64 << 20

// liveHeap returns the bytes that the last collection found in use.
func liveHeap() int64 {
	sample := []runtimemetrics.Sample{{Name: "/gc/heap/live:bytes"}}
	runtimemetrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

// growth returns by how much the live heap grew at most while f ran, and how much of that is left.
func growth(f func()) (peak, left int64) {
	runtime.GC()
	before, done := liveHeap(), make(chan struct{})
	var watcher sync.WaitGroup
	watcher.Go(func() {
		for {
			select {
			case <-done:
				return
			case <-time.After(time.Millisecond):
				peak = max(peak, liveHeap()-before)
			}
		}
	})
	f()
	close(done)
	watcher.Wait()
	runtime.GC()
	runtime.GC()
	return peak, liveHeap() - before
}

func TestTheBudgetHolds(t *testing.T) {
	e := openEngine(t, Config{})
	u := newUser(t, e)
	countTo(u, "t", 1<<20)
	u.must("CREATE TABLE texts AS SELECT CONCAT(n, 'abcdefgh') AS s FROM t WHERE n < 2000", "SET cte_max_recursion_depth = 1000000",
		"SET @array = CONCAT('[', REPEAT('1,', 4000000), '1]')", fmt.Sprint("SET sketchsql_max_query_memory = ", smallBudget))
	// Each either fails for memory, or gives this answer within the budget.
	for statement, want := range map[string]string{
		"SELECT SUM(d) FROM (SELECT APPROX_DISTINCT(n, 'exact=0') AS d FROM t GROUP BY n) q":                 "1048576",
		"CREATE MATERIALIZED VIEW v AS SELECT n, APPROX_DISTINCT_STATE(n, 'exact=0') AS d FROM t GROUP BY n": "",
		"SELECT APPROX_DISTINCT(REPEAT(s, 100000)) BETWEEN 1900 AND 2100 FROM texts":                         "1",
		"SELECT COUNT(DISTINCT REPEAT(s, 100000)) FROM texts":                                                "2000",
		"SELECT REPEAT(n, 500) FROM t ORDER BY 1":                                                            "no answer fits",
		"WITH RECURSIVE r (n, s) AS (SELECT 1, REPEAT('x', 1000) UNION ALL SELECT r.n + 1, s FROM r, t WHERE t.n < 10 AND r.n < 8)" +
			" SELECT COUNT(*), MAX(LENGTH(s)) FROM r": "11111111,1000",
		"SELECT COUNT(*), SUM(x) FROM JSON_TABLE(@array, '$[*]' COLUMNS (x INT PATH '$')) j": "4000001,4000001",
		"CREATE TEMPORARY TABLE large AS SELECT n, CONCAT(n, REPEAT('x', 1000)) AS s FROM t": "no answer fits",
		"SELECT LENGTH(JSON_ARRAYAGG(REPEAT('x', 1000))) FROM t":                             "no answer fits",
	} {
		peak, left := growth(func() {
			if got, err := u.run(statement); numberOf(err) != 3170 && (err != nil || got != want) {
				t.Errorf("%s: got %.80q and %v", statement, got, err)
			}
			u.must("DROP MATERIALIZED VIEW IF EXISTS v")
		})
		// What is allocated while the collector runs counts as live.
		if peak > 4*smallBudget || left > smallBudget/2 {
			t.Errorf("%s: the heap grew by %d bytes, and %d are left", statement, peak, left)
		}
		if used := e.globals.Memory.Used(); used != 0 {
			t.Errorf("%s: the server still counts %d bytes", statement, used)
		}
	}
}

func TestLongTextsAreMadeAFewAtATime(t *testing.T) {
	u := inMemory(t)
	countTo(u, "t", 1<<12)
	u.must("SET sketchsql_max_query_memory = 16000000")
	u.want("SELECT APPROX_DISTINCT(REPEAT(n, 20000)) BETWEEN 4000 AND 4200 FROM t", "1")
	u.want("SELECT SUM(LENGTH(SPACE(100000 + n % 2))) FROM t WHERE CONCAT(n, SPACE(50000)) LIKE '% '", "409602048")
	u.want("SELECT COUNT(*) FROM (SELECT n FROM t ORDER BY MD5(REPEAT(n, 10000))) q JOIN t ON CRC32(REPEAT(t.n, 10000)) = q.n", "0")
}

func TestTemporaryTablesCountUntilTheyAreDropped(t *testing.T) {
	e := openEngine(t, Config{Globals: map[string]string{"sketchsql_max_server_memory": fmt.Sprint(smallBudget)}})
	u := newUser(t, e)
	countTo(u, "t", 1<<12)
	u.must("CREATE TEMPORARY TABLE large (s TEXT)")
	var err error
	for i := 0; i < 100 && err == nil; i++ {
		_, err = u.run("INSERT INTO large SELECT CONCAT(n, ?, REPEAT('x', 1000)) FROM t", i)
	}
	if numberOf(err) != 3170 {
		t.Errorf("400 MB in a temporary table gave %v", err)
	}
	if u.must("DROP TABLE large"); e.globals.Memory.Used() != 0 {
		t.Errorf("the server still counts %d bytes", e.globals.Memory.Used())
	}
}

func TestTheServersBudgetIsShared(t *testing.T) {
	e := openEngine(t, Config{Globals: map[string]string{"sketchsql_max_server_memory": fmt.Sprint(smallBudget), "sketchsql_max_query_memory": "0"}})
	u := newUser(t, e)
	countTo(u, "t", 1<<15)
	// A sort holds its rows for as long as its client has not read them.
	const sorted = "SELECT CONCAT(n, REPEAT('x', 200)) FROM t ORDER BY 1"
	var open []*Rows
	var err error
	for len(open) < 20 && err == nil {
		var rows *Rows
		if rows, err = e.NewSession().Query(t.Context(), sorted); err == nil {
			open = append(open, rows)
		}
	}
	if len(open) == 0 || numberOf(err) != 3170 || !strings.Contains(err.Error(), "sketchsql_max_server_memory") {
		t.Fatalf("after %d sorts of 7 MB: %v", len(open), err)
	}
	for _, rows := range open {
		_ = rows.Close()
	}
	if u.must(sorted); e.globals.Memory.Used() != 0 {
		t.Errorf("the server still counts %d bytes", e.globals.Memory.Used())
	}
}

func TestAResultIsNotHeldWhole(t *testing.T) {
	e := openEngine(t, Config{})
	u := newUser(t, e)
	countTo(u, "t", 1<<19)
	db := dial(t, "root", serveEngine(t, e, ServerConfig{}), "main")
	const query = "SELECT CONCAT(n, REPEAT('x', 1000)) FROM t"
	for name, read := range map[string]func() (int, error){
		"on the wire": func() (n int, err error) {
			rows, err := db.Query(query)
			if err != nil {
				return 0, err
			}
			for rows.Next() {
				n++
			}
			return n, rows.Err()
		},
		"in process": func() (n int, err error) {
			rows, err := u.Query(t.Context(), query)
			for err == nil {
				batch, err := rows.Next()
				if n += batch.Len(); err == io.EOF { //nolint:errorlint // Next does not wrap it
					return n, nil
				} else if err != nil {
					return n, err
				}
			}
			return 0, err
		},
	} {
		peak, _ := growth(func() {
			if n, err := read(); n != 1<<19 || err != nil {
				t.Errorf("%s: %d rows, and %v", name, n, err)
			}
		})
		if peak > int64(64+16*runtime.GOMAXPROCS(0))<<20 {
			t.Errorf("%s: 500 MB of rows grew the heap by %d bytes", name, peak)
		}
	}
}
