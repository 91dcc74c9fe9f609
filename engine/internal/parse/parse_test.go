package parse

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
)

// spell prints a tree with its zero fields left out, and calls, columns and literals in short.
func spell(node any) string {
	switch n := node.(type) {
	case *Literal:
		if n.Kind == Null {
			return "null"
		} else if n.Kind > Float {
			return fmt.Sprintf("%s%q", n.Charset, n.Text)
		}
		return n.Text
	case *Column:
		return strings.TrimLeft(n.Database+"."+n.Table+"."+n.Name, ".")
	case Item:
		if n.Expr != nil {
			return spell(n.Expr)
		}
	case *TableRef:
		return strings.Trim(n.Database+"."+n.Name.Name+" "+n.Alias, ". ")
	case *Call:
		if reflect.DeepEqual(n, &Call{Name: n.Name, Args: n.Args}) {
			return n.Name + "(" + strings.Trim(spell(n.Args), "[]") + ")"
		}
	case *Rows:
		var all []Expr
		for i := range n.Len * n.Width {
			all = append(all, n.Expr(i/n.Width, i%n.Width))
		}
		return fmt.Sprint(n.Len, spell(all))
	}
	var parts []string
	switch v := reflect.Indirect(reflect.ValueOf(node)); v.Kind() {
	case reflect.Slice:
		for i := range v.Len() {
			parts = append(parts, spell(v.Index(i).Interface()))
		}
		return "[" + strings.Join(parts, " ") + "]"
	case reflect.Struct:
		for i := range v.NumField() {
			if f := v.Field(i); !f.IsZero() && f.Interface() != -1 {
				parts = append(parts, v.Type().Field(i).Name+":"+spell(f.Interface()))
			}
		}
		return "{" + strings.Join(parts, " ") + "}"
	default:
		return fmt.Sprint(node)
	}
}

func TestExpressions(t *testing.T) {
	for text, want := range map[string]string{
		"1 + 2 * -3 ^ 4 DIV 5":                    "+(1 div(*(2 ^(negate(3) 4)) 5))",
		"NOT a = b OR c AND d && e":               "{Terms:[not(=(a b)) {Terms:[c d e]}]}",
		"!a = b":                                  "=(not(a) b)",
		"a = b IN (1) IS NOT NULL":                "not(is null(=(a in(b 1))))",
		"a NOT BETWEEN 1 AND 2 AND c":             "{Terms:[not(between(a 1 2)) c]}",
		`a LIKE 'x\_\n''' "y" ESCAPE '|'`:         `like(a "x\\_\n'y" "|")`,
		"a--1":                                    "-(a negate(1))",
		"a --note\n + t.order + 1.e3 + .5 + t.1a": "+(+(+(+(a t.order) 1.e3) .5) t.1a)",
		"d - INTERVAL (1) + 2 DAY_HOUR":           `date_sub(d +(1 2) "DAY_HOUR")`,
		"INTERVAL 1 DAY + d + INTERVAL(1, 2) * 3": `+(date_add(d 1 "DAY") *(interval(1 2) 3))`,
		"TRIM(LEADING 'a' FROM s)":                `trim leading(s "a")`,
		"SUBSTR(s FROM 1 FOR 2)":                  "substring(s 1 2)",
		"j->>'$.a' MEMBER OF (k)":                 `member of(json unquoted(j "$.a") k)`,
		"_latin1 0x141 = b'100000001'":            `=(latin1"\x01A" "\x01\x01")`,
		"{fn f({d '2026-01-01'})}":                `f("2026-01-01")`,
		"1 /*!80031 + 2 */ /*!90000 + 3 */":       "+(1 2)",
		"@a := @@global.b + 1":                    "{Name:a Value:+({Scope:3 Name:b} 1)}",
		"CONVERT(a, DECIMAL(5, 2))":               "{Value:a Type:{Name:decimal Length:5 Scale:2}}",
		"a IN ((SELECT 1) UNION SELECT 2)":        "{Op:= Left:a Query:{Body:{First:{Items:[1]} Steps:[{Right:{Items:[2]}}]}}}",
		"((SELECT 1) + 1, end)":                   "{Items:[+({Query:{Body:{Items:[1]}}} 1) end]}",
		"SUM(a) OVER (w ROWS 1 PRECEDING)":        "{Name:sum Args:[a] Over:{Base:w Frame:{Start:{Kind:1 Offset:1} End:{Kind:2}}}}",
	} {
		if e, err := ExprOf(text, Mode{}); err != nil || spell(e) != want {
			t.Errorf("%s\n got %s, %v\nwant %s", text, spell(e), err, want)
		}
	}
}

func TestModes(t *testing.T) {
	mode := Mode{AnsiQuotes: true, PipesAsConcat: true, NoBackslashEscapes: true, HighNotPrecedence: true}
	const want = `=(not(a) +(1 concat(b"c "\\")))`
	if e, err := ExprOf(`NOT a = 1 + "b""c" || '\'`, mode); err != nil || spell(e) != want {
		t.Errorf("got %s, %v", spell(e), err)
	}
}

func TestStatements(t *testing.T) {
	for text, want := range map[string]string{
		"SELECT 1 FROM a JOIN b JOIN c ON x, d":              "{Query:{Body:{Items:[1] From:{Left:{Left:{Left:a Right:b} Right:c On:x} Right:d}}}}",
		"SELECT 1 FROM a LEFT JOIN b JOIN c ON x ON y":       "{Query:{Body:{Items:[1] From:{Kind:1 Left:a Right:{Left:b Right:c On:x} On:y}}}}",
		"SELECT 1 FROM a JOIN (b RIGHT JOIN c USING (k))":    "{Query:{Body:{Items:[1] From:{Left:a Right:{Kind:2 Left:b Right:c Using:[k]}}}}}",
		"SELECT 1 FROM (((SELECT 2)) s, t)":                  "{Query:{Body:{Items:[1] From:{Left:{Query:{Body:{Items:[2]}} Alias:s} Right:t}}}}",
		"SELECT 1 EXCEPT SELECT 2 INTERSECT ALL SELECT 3":    "{Query:{Body:{First:{Items:[1]} Steps:[{Kind:2 Right:{First:{Items:[2]} Steps:[{Kind:1 All:true Right:{Items:[3]}}]}}]}}}",
		"(SELECT a LIMIT 1) ORDER BY 1 DESC":                 "{Query:{Body:{Body:{Items:[a]} Limit:{Count:1}} OrderBy:[{Expr:1 Position:1 Descending:true}]}}",
		"SELECT SQL_CALC_FOUND_ROWS d.t.* INTO @a FOR SHARE": "{Query:{Body:{Items:[{Star:{Database:d Name:t}}]}} CalcFoundRows:true Into:{Variables:[a]}}",
		"INSERT t VALUES (-1,'a',NULL), (- 2 + 1 , 'b''',?)": `{Table:{Name:t} Rows:2[negate(1) "a" null +(negate(2) 1) "b'" {}]}`,
		"INSERT INTO t () VALUES (), ()":                     "{Table:{Name:t} Columns:[] Rows:2[]}",
		"REPLACE t SET a = DEFAULT":                          "{Replace:true Table:{Name:t} Columns:[a] Rows:1[{}]}",
		"DELETE a.* FROM a, b":                               "{Targets:[{Name:a}] From:{Left:a Right:b}}",
		"CREATE TABLE t (a INT) IGNORE AS (SELECT 1)":        "{Table:{Name:t} Head:CREATE TABLE t (a INT) Ignore:true Query:{Body:{Items:[1]}}}",
		"CREATE MATERIALIZED VIEW d.v AS SELECT 1 -- x\n":    "{View:{Database:d Name:v} Materialized:true Query:{Body:{Items:[1]}} Text:SELECT 1}",
		"SET GLOBAL a = ON, b = c, @d = 1, NAMES utf8":       `{Settings:[{Variable:{Scope:3 Name:a} Value:"ON"} {Variable:{Scope:3 Name:b} Value:"c"} {Variable:{Name:d} Value:1} {Kind:2 Charset:utf8}]}`,
		"SHOW TABLES LIKE 'a%'":                              `{Head:SHOW TABLES  Like:"a%"}`,
		"CREATE TABLE t (a INT AS (1), b CHAR DEFAULT ';')":  "{}",
		"DESC plan": "{}",
	} {
		p, err := First(text+"; next", Mode{})
		if err != nil || spell(p.Statement) != want || p.Rest != " next" || p.Text != strings.TrimSpace(text) {
			t.Errorf("%s\n got %s, %v\nwant %s", text, spell(p.Statement), err, want)
		}
	}
}

func TestColumnNames(t *testing.T) {
	q, err := QueryOf("SELECT t.A, (b), 1  +1, ' x', null, 0x1, +2, c AS `d`, e 'f' -- g", Mode{})
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, item := range q.Body.(*Select).Items {
		names = append(names, item.Name)
	}
	if got := strings.Join(names, "|"); got != "A|b|1  +1|x|NULL|0x1|2|d|f" {
		t.Error(got)
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"SELECT a FROM t t t":                        "syntax error at position 19 near 't'",
		"SELECT 'a":                                  "the end of a quote",
		"SELECT 1 FROM a LEFT JOIN b":                "ON or USING",
		"SELECT INTERVAL 1 DAY * 2":                  "INTERVAL",
		"SELECT COUNT(DISTINCT *) FROM t":            "only alone",
		"SELECT (SELECT 1 INTO @a)":                  "misplaced INTO",
		"SELECT * FROM (SELECT 1)":                   "its own alias",
		"SELECT * FROM t PARTITION (p)":              "non partitioned",
		"INSERT INTO t VALUES (1), (1, 2)":           "at row 2",
		"INSERT INTO t VALUES (1,)":                  "syntax error",
		"DROP MATERIALIZED VIEW a, b":                "one name",
		"CREATE MATERIALIZED VIEW v (a) AS SELECT 1": "no list of columns",
	} {
		if _, err := First(text, Mode{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestLimits(t *testing.T) {
	for _, c := range []struct {
		start, before, middle, after string
		limit                        int
	}{
		{"SELECT ", "abs(", "1", ")", maxLevels},
		{"SELECT ", "", "1", " + 1", maxLevels},
		{"SELECT ", "1 + (", "1", ")", maxLevels},
		{"SELECT ", "NOT ", "1", "", maxLevels},
		{"SELECT ", "- ", "1", "", maxLevels},
		{"SELECT ", "CASE WHEN 1 THEN ", "1", " END", maxLevels},
		{"SELECT 1 FROM ", "", "t", " JOIN t ON 1", maxLevels},
		{"SELECT 1 FROM ", "", "t", ", t", maxLevels},
		{"SELECT ", "(SELECT ", "1", ")", maxSelects - 1},
		{"SELECT 1 FROM ", "(SELECT 1 FROM ", "t", ") s", maxSelects - 1},
		{"SELECT ", "", "1", " AND 1", maxLinks},
		{"SELECT ", "", "1", " UNION SELECT 1", maxLinks},
	} {
		for _, n := range []int{c.limit, c.limit + 1} {
			_, err := First(c.start+strings.Repeat(c.before, n)+c.middle+strings.Repeat(c.after, n), Mode{})
			if (err != nil) != (n > c.limit) || err != nil && !strings.Contains(err.Error(), "the limit is") {
				t.Errorf("%d of %q: %v", n, c.before+c.after, err)
			}
		}
	}
	for _, start := range []string{"", "SELECT ", "SELECT 1 FROM ", "INSERT INTO t "} {
		if _, err := First(start+strings.Repeat("(", 1<<20)+"SELECT", Mode{}); err == nil {
			t.Errorf("%q took a million brackets", start)
		}
	}
}

var longInsert = "INSERT INTO t VALUES " + strings.Repeat("(12345, 'some text', NULL, -1.5), ", 1000) + "(1, 2, 3, 4)"

func TestLiteralsTakeNoNodes(t *testing.T) {
	if n := testing.AllocsPerRun(1, func() { _, _ = First(longInsert, Mode{}) }); n > 20 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkLongInsert(b *testing.B) {
	b.SetBytes(int64(len(longInsert)))
	for b.Loop() {
		if _, err := First(longInsert, Mode{}); err != nil {
			b.Fatal(err)
		}
	}
}

func FuzzFirst(f *testing.F) {
	for _, seed := range []string{
		"SELECT a, F(SUM(b)) OVER (ORDER BY a RANGE INTERVAL '1 2' DAY_HOUR PRECEDING) FROM t GROUP BY 1 WITH ROLLUP HAVING a > ALL (SELECT 1)",
		"CREATE MATERIALIZED VIEW IF NOT EXISTS d.v AS SELECT {fn f(x)}, DATE 'x', N'a\\_', x'1F', @`a` FROM t; SELECT 1--1",
		"/*!50001 SELECT /*+ a(1) */ TRIM(BOTH FROM a), CAST(a AS INT) x */ FROM t JOIN JSON_TABLE(j, '$' COLUMNS (a INT PATH '$')) u",
		"SET NAMES utf8mb4 COLLATE utf8mb4_bin, @@a = b", "INSERT INTO t VALUES (-1.5, 'a\\%') AS n ON DUPLICATE KEY UPDATE a = VALUES(a)",
	} {
		f.Add(seed, false)
	}
	f.Fuzz(func(t *testing.T, text string, other bool) {
		p, err := First(text, Mode{AnsiQuotes: other, NoBackslashEscapes: other})
		if err == nil && (p.Statement == nil || !strings.Contains(text, p.Text) || !strings.HasSuffix(text, p.Rest)) {
			t.Errorf("got %+v", p)
		}
	})
}
