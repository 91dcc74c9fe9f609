package engine

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
)

// repeated joins n copies of a text, in which {i} counts from 1 and {before} from 0.
func repeated(n int, format, separator string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = strings.NewReplacer("{i}", fmt.Sprint(i+1), "{before}", fmt.Sprint(i)).Replace(format)
	}
	return strings.Join(parts, separator)
}

func nested(n int, open, inner, close string) string {
	return strings.Repeat(open, n) + inner + strings.Repeat(close, n)
}

// allocated returns the bytes that f allocates: a measure of its work that does not depend on the machine's load.
func allocated(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

var largeStatements = []struct {
	name  string
	size  int
	query func(n int) string
	want  string
}{
	{"joins", 14, func(n int) string {
		return "SELECT COUNT(*) FROM t t0 " + repeated(n, "JOIN t t{i} ON t{i}.a = t{before}.a", " ")
	}, "1"},
	{"many joins", 64, func(n int) string {
		return "SELECT COUNT(*) FROM t t0 " + repeated(n, "JOIN t t{i} ON t{i}.a = t{before}.a", " ")
	}, "1"},
	{"outer joins", 64, func(n int) string {
		return "SELECT COUNT(*) FROM t t0 " + repeated(n, "LEFT JOIN t t{i} ON t{i}.a = t{before}.a", " ")
	}, "1"},
	{"scalar subqueries", 25, func(n int) string { return "SELECT " + nested(n, "(SELECT ", "a", " FROM t)") }, "1"},
	{"correlated subqueries", 25, func(n int) string {
		return "SELECT " + nested(n, "(SELECT ", "t.a", " FROM t WHERE t.a = o.a)") + " FROM t o"
	}, "1"},
	{"IN subqueries", 25, func(n int) string { return nested(n, "SELECT a FROM t WHERE a IN (", "SELECT a FROM t", ")") }, "1"},
	{"doubling", 40, func(n int) string {
		return "SELECT SUM(a) FROM (" + nested(n, "SELECT a + a AS a FROM (", "SELECT a FROM t", ") q") + ") q"
	}, "1099511627776"},
	{"doubling under a filter", 40, func(n int) string {
		return "SELECT a FROM (" + nested(n, "SELECT a + a AS a FROM (", "SELECT a FROM t", ") q") + ") q WHERE a > 0"
	}, "1099511627776"},
	{"doubling CTEs", 40, func(n int) string {
		return "WITH c0 AS (SELECT a FROM t), " + repeated(n, "c{i} AS (SELECT x.a + y.a AS a FROM c{before} x, c{before} y)", ", ") + fmt.Sprint(" SELECT a FROM c", n)
	}, "1099511627776"},
	{"ANDs", 10_000, func(n int) string { return "SELECT a FROM t WHERE " + repeated(n, "a <> -{i}", " AND ") }, "1"},
	{"ORs", 10_000, func(n int) string { return "SELECT a FROM t WHERE " + repeated(n, "a + {i} = 2", " OR ") }, "1"},
	{"UNION ALLs", 900, func(n int) string {
		return "SELECT SUM(a) FROM (" + repeated(n, "SELECT a FROM t", " UNION ALL ") + ") q"
	}, "900"},
	{"UNIONs", 900, func(n int) string { return repeated(n, "SELECT a FROM t", " UNION ") }, "1"},
	{"calls", 200, func(n int) string { return "SELECT " + nested(n, "ABS(", "a", ")") + " FROM t" }, "1"},
	{"BETWEENs", 200, func(n int) string { return "SELECT " + nested(n, "(", "a", " BETWEEN 0 AND 1)") + " FROM t" }, "1"},
}

// Twice the statement may cost four times the work, where the plan has that many columns, and no more.
func TestPlanningIsNearLinear(t *testing.T) {
	u := inMemory(t)
	u.must("CREATE TABLE t (a BIGINT)", "INSERT INTO t VALUES (1)")
	for _, vectorize := range []string{"ON", "OFF"} {
		u.must("SET sketchsql_vectorize = " + vectorize)
		for _, c := range largeStatements {
			half := allocated(func() { u.must(c.query(c.size / 2)) })
			whole := allocated(func() { u.want(c.query(c.size), c.want) })
			if whole > 4*half+4<<20 || whole > 256<<20 {
				t.Errorf("%s, vectorize %s: %d take %d bytes, and half as many %d", c.name, vectorize, c.size, whole, half)
			}
		}
	}
}

func TestPlanningCanBeCancelled(t *testing.T) {
	u := inMemory(t)
	u.must("CREATE TABLE t (a BIGINT)", "INSERT INTO t VALUES (1)")
	for _, c := range largeStatements {
		// The statement is stopped once it is under way: its transaction has begun, and nothing is bound.
		_, err := u.Session.run(t.Context(), c.name, func(st *statement) error {
			p, err := st.parse(c.query(c.size), false)
			if err != nil {
				return err
			}
			return st.attempt(catalog.Statement{}, func() error {
				st.cancel(context.Canceled)
				return st.read(p.Statement.(*parse.Read))
			})
		})
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s was planned all the same: %v", c.name, err)
		}
	}
}
