package conformance

import "testing"

func TestNumericFunctions(t *testing.T) {
	p := startPair(t)
	p.must(t, "CREATE TABLE n (id INT, y TINYINT, b BIGINT, u BIGINT UNSIGNED, m DECIMAL(10,3), w DECIMAL(40,10), f DOUBLE, s VARCHAR(9), d DATE)",
		`INSERT INTO n VALUES (1, -128, 15, 15, 2.5, 2.5, 2.5, '2.5', '2024-02-29'), (2, 127, -15, 0, -2.5, -0.0000000001, -0.5, '-1x', NULL),
		(3, 0, 9007199254740993, 9223372036854775808, 9999999.999, -123456789012345678901234567890.55, 1234.5678, '', NULL),
		(4, 2, -1, 1, -0.005, 0, 0, '1e2', NULL), (5, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)`)
	v := values{
		"column":   "y | b | u | m | w | f | s | d | m / 7 | b / 3",
		"exact":    "ABS | SIGN | FLOOR | CEIL | CEILING | ROUND",
		"rounding": "ROUND | TRUNCATE",
		"places":   "0 | 1 | 2 | 6 | 40 | -1 | -3 | -25 | y | 1.5 | '1' | NULL",
		"real":     "SQRT | EXP | LN | LOG | LOG2 | LOG10 | SIN | COS | TAN | COT | ASIN | ACOS | ATAN | DEGREES | RADIANS",
		"of two":   "POW | LOG | ATAN | ATAN2",
		"small":    "0 | 1 | -1 | 0.5 | 2 | -2.5 | 10 | 1000 | '3' | NULL",
		"extreme":  "9223372036854775807 | -9223372036854775807 - 1 | 18446744073709551615 | 1e308 | -0.5e0 | 0.5 | 99999999999999999.5 | 0x10 | TRUE | NULL",
	}
	p.calls(t, v, "FROM n ORDER BY id", "{exact}({column})", "{rounding}({column}, {places})", "SQRT({column})", "LN({column})", "POW({column}, 2)", "RAND(3)", "RAND(b)", "RAND(NULL)")
	p.calls(t, v, "", "{real}({small})", "{of two}({small}, {small})", "{exact}({extreme})", "{rounding}({extreme}, -1)", "ROUND(PI(), 12)")
}

func TestAggregateFunctions(t *testing.T) {
	p := startPair(t)
	p.must(t, "CREATE TABLE g (id INT, k INT, i INT, u BIGINT UNSIGNED, m DECIMAL(30,2), f DOUBLE, ci VARCHAR(9) COLLATE utf8mb4_general_ci, e ENUM('z','a'), dt DATETIME(1), v VARBINARY(2), j JSON)",
		`INSERT INTO g VALUES (1, 1, 5, 18446744073709551615, 1.5, 0.5, 'b', 'z', '2024-01-01 00:00:00.5', 'ab', '[1]'), (2, 1, -3, 1, -12345678901234567890123.25, -2, 'A', 'a', '2023-01-01', 'cd', '2'),
		(3, 1, 5, 1, 1.5, 0.5, 'é', 'a', NULL, 'ab', '"x"'), (4, 2, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL), (5, 3, 20, 7, 0, 8, '7', 'z', '2024-01-01', 'zz', '10')`)
	v := values{
		"column": "i | u | m | f | ci | e | dt | NULL | 1",
		"number": "i | u | f | e | ci",
		"any":    "COUNT | SUM | AVG | MIN | MAX",
		"spread": "VARIANCE | VAR_SAMP | STD | STDDEV_SAMP",
		"bits":   "BIT_AND | BIT_OR | BIT_XOR",
	}
	for _, rest := range []string{"FROM g GROUP BY k ORDER BY k", "FROM g WHERE id < 0"} {
		p.calls(t, v, rest, "{any}({column})", "{any}(DISTINCT {number})", "{spread}({number})", "{bits}({number})", "HEX({bits}(v))", "COUNT(DISTINCT i, e)",
			"GROUP_CONCAT(id ORDER BY {column} IS NULL, id DESC)", "GROUP_CONCAT(id ORDER BY {number} DESC, m, id SEPARATOR '')", "GROUP_CONCAT(DISTINCT {number})",
			"GROUP_CONCAT(i, '/', dt ORDER BY id)", "GROUP_CONCAT(v ORDER BY v)", "JSON_ARRAYAGG({column})", "JSON_ARRAYAGG(j)", "JSON_OBJECTAGG(id * 5, {column})", "JSON_OBJECTAGG(k, id)")
	}
	p.agree(t, "SELECT JSON_OBJECTAGG(ci, 1) FROM g", "SELECT BIT_OR(LEFT(v, k)) FROM g")
	p.calls(t, v, "FROM g WINDOW w AS (ORDER BY id ROWS 1 PRECEDING) ORDER BY id", "{any}({column}) OVER w", "{bits}(i) OVER w", "JSON_ARRAYAGG(i) OVER w",
		"LAG({column}) OVER w", "LEAD(i, 2, {column}) OVER w", "NTH_VALUE({column}, 2) OVER w", "NTILE(2) OVER w", "NTILE(0) OVER w", "NTH_VALUE(i, 0) OVER w")
	p.must(t, "SET group_concat_max_len = 5")
	const cut = "SELECT GROUP_CONCAT(ci ORDER BY id), GROUP_CONCAT(id ORDER BY id DESC) FROM g"
	p.agree(t, cut)
	for _, c := range []client{p.theirs, p.ours} {
		c.must(t, cut)
		c.check(t, "2", "SELECT @@warning_count")
	}
}
