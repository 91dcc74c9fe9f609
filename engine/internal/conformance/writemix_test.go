package conformance

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// writeMix makes writes to a table with two keys, whose outcome does not depend on the order of its rows.
type writeMix struct{ *rand.Rand }

func (m writeMix) pick(choices ...string) string { return choices[m.IntN(len(choices))] }

func (m writeMix) number() string { return fmt.Sprint(m.IntN(12)) }

func (m writeMix) row() string {
	return fmt.Sprintf("(%s, %s, %s)", m.number(), m.pick("NULL", "'a'", "'A'", "'b'", "'c'", "'d'", "'e'", "'f'", "DEFAULT"), m.pick(m.number(), m.number(), m.number(), "DEFAULT", "1.5", "99"))
}

func (m writeMix) assignments() string {
	all := make([]string, 1+m.IntN(2))
	for i := range all {
		all[i] = m.pick("n = n + 1", "n = n * 9", "n = DEFAULT", "n = id", "id = id + 1", "id = n", "s = NULL", "s = UPPER(s)", "s = CHAR(97 + n % 6 USING utf8mb4)",
			"n = (SELECT COUNT(*) FROM other WHERE k < n)")
	}
	return strings.Join(all, ", ")
}

func (m writeMix) condition() string {
	return m.pick("TRUE", "id = "+m.number(), "n > "+m.number(), "s IS NULL", "s = 'a'", "twice < "+m.number(), "id IN (SELECT k FROM other WHERE v > "+m.number()+")")
}

func (m writeMix) statement() string {
	rows := make([]string, 1+m.IntN(4))
	for i := range rows {
		rows[i] = m.row()
	}
	source := " INTO t (id, s, n) " + m.pick("VALUES "+strings.Join(rows, ", "), "VALUES "+rows[0], "SELECT k, NULL, v FROM other WHERE v > "+m.number()+" ORDER BY v, k")
	ignore, end := m.pick("", "", " IGNORE"), " ORDER BY id"+m.pick("", " DESC")+m.pick("", " LIMIT 2")
	return m.pick(
		"INSERT"+ignore+source,
		"REPLACE"+source,
		"INSERT"+ignore+source+" ON DUPLICATE KEY UPDATE "+m.pick(m.assignments(), "n = n + VALUES(n)"),
		"UPDATE"+ignore+" t SET "+m.assignments()+" WHERE "+m.condition()+end,
		"UPDATE"+ignore+" t SET "+m.assignments()+" WHERE "+m.condition()+end,
		"UPDATE t JOIN other ON id = k SET n = (n + k) % 20 WHERE "+m.condition(),
		m.pick("DELETE FROM t WHERE "+m.condition()+end, "DELETE t FROM t JOIN other ON n = v WHERE "+m.condition()),
		m.pick("BEGIN", "COMMIT", "ROLLBACK"),
	)
}

func TestGeneratedWritesAgreeWithMySQL(t *testing.T) {
	reference, ours := startMySQL(t), startEngine(t, "")
	for _, c := range []client{reference, ours} {
		c.must(t, writesSetup, "CREATE TABLE other (k INT, v INT)", "INSERT INTO other VALUES (1, 3), (2, 5), (2, 7), (5, 7), (8, 11), (9, 0)",
			"CREATE TABLE t (id INT PRIMARY KEY, s VARCHAR(1) COLLATE utf8mb4_0900_ai_ci UNIQUE, n TINYINT NOT NULL DEFAULT 4, twice INT AS (2 * n) STORED, CHECK (n <> 99))")
	}
	m := writeMix{rand.New(rand.NewPCG(1, 2))}
	const all = "SELECT * FROM t ORDER BY id"
	before := "[]"
	for range 1500 {
		statement := m.statement()
		// MySQL may warn twice of one row.
		got, want := anyWarnings.ReplaceAllString(ours.outcome(t, statement), ", warned"), anyWarnings.ReplaceAllString(reference.outcome(t, statement), ", warned")
		// Of a statement that has several faults, either may be met first.
		if failed := strings.HasPrefix(got, "error") && strings.HasPrefix(want, "error"); !failed && got != want {
			t.Errorf("%s\non %s\ngot %s, want %s", statement, before, got, want)
		}
		if got, want = ours.outcome(t, all), reference.outcome(t, all); got != want {
			t.Fatalf("%s\n  on %s\n got %s\nwant %s", statement, before, got, want)
		}
		before = want
	}
}
