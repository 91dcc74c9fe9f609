package conformance

import "testing"

// operands makes a table with a column of each type.
var operands = []string{
	`CREATE TABLE o (id INT, y TINYINT, b BIGINT, u BIGINT UNSIGNED, m DECIMAL(10,3), w DECIMAL(40,10), f DOUBLE, s VARCHAR(30),
	ci VARCHAR(9) COLLATE utf8mb4_general_ci, v VARBINARY(9), e ENUM('z','2','a'), d DATE, dt DATETIME(1), tz TIMESTAMP NULL, tm TIME, yr YEAR, bt BIT(9))`,
	`INSERT INTO o VALUES
	(1, 2, 2, 2, 2, 2, 2, '2', '2', '2', '2', '2024-02-29', '2024-02-29', '2024-02-29', '00:00:02', 2002, 2),
	(2, -128, -15, 0, -2.5, -0.0000000001, -0.5, '-2.5x', 'a', 'A', 'a', '1999-12-31', '2024-02-29 23:59:59.5', '1999-12-31 00:00:01', '-01:02:03', 1999, 0),
	(3, 127, 9007199254740993, 9007199254740992, 9999999.999, -1234567890123456789012.55, 1234.5678, '2024-02-29', 'Z ', 'z', 'z',
		'2024-03-01', '2024-03-01 10:11:12', '2024-03-01 10:11:12', '10:11:12', 2155, 511),
	(4, 0, 0, 7, -0.505, 0, 0, '', '', '', 'z', '1000-01-01', '9999-12-31', '2038-01-01', '838:59:59', 0, 1),
	(5, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)`,
}

var operandValues = values{
	"number":   "y | b | u | m | w | f",
	"string":   "s | ci | v | e",
	"date":     "d | dt | tz",
	"column":   "y | b | u | m | w | f | s | ci | v | e | d | dt | tz | tm | yr | bt",
	"plain":    "y | b | u | m | w | f | s | ci | v | e | d | dt | tz | tm",
	"constant": "2 | -2.5 | 2.0004 | 1e3 | '2' | 0x32 | 18446744073709551615 | NULL",
	"moment":   "'2024-02-29' | '2024-02-29 23:59:59.5' | 20240229 | DATE '2024-03-01' | TIMESTAMP '2024-03-01 10:11:12' | NULL",
	"extreme":  "9223372036854775807 | (-9223372036854775807 - 1) | 18446744073709551615 | 9223372036854775808 | -1 | 0 | 2 | 0.5 | 1e308",
	"sum":      "+ | - | * | / | DIV | %",
	"order":    "= | < | >= | <=>",
	"bitwise":  "& | ^ | << | >>",
	"logic":    "AND | OR | XOR",
	"choice":   "COALESCE | GREATEST | LEAST",
	"type": `SIGNED | UNSIGNED | DECIMAL | DECIMAL(5,2) | DECIMAL(50,12) | DOUBLE | CHAR | CHAR(3) | BINARY | BINARY(4)
		| DATE | DATETIME | DATETIME(3) | TIME | TIME(2) | YEAR`,
	"literal": `0 | -1 | 69 | 2.5 | -0.5 | 2.5e0 | 1e20 | 9223372036854775808 | 20240229 | 101112.567 | '' | ' 12 ' | '12x' | '-.5' | '99999999999999999999'
		| '2024-02-29 23:59:59.9996' | '24-2-9' | '2024-02-30' | '10:11' | '1 02:03:04' | 0x41 | TRUE | NULL`,
}

const overOperands = "FROM o ORDER BY id"

func TestArithmeticOperators(t *testing.T) {
	p := startPair(t)
	p.must(t, operands...)
	p.calls(t, operandValues, overOperands, "{number} {sum} {number}", "{column} {sum} 3.0", "{date} {sum} 3", "{number} {sum} {constant}", "-{column}",
		"m / 7 * {number}", "y / 3 / 7 + {number}", "{number} {bitwise} {number}", "{number} | 5", "~{number}")
	p.calls(t, operandValues, "", "{extreme} {sum} {extreme}", "-({extreme})")
}

func TestComparisonOperators(t *testing.T) {
	p := startPair(t)
	p.must(t, append(operands, "SET time_zone = '+05:30'")...)
	p.calls(t, operandValues, overOperands, "{number} {order} {number}", "{number} {order} {string}", "{string} {order} {string}", "{date} {order} {date}",
		"{number} {order} {constant}", "{constant} {order} {string}", "{date} {order} {moment}", "{date} {order} {number}", "tm {order} '10:11:12'", "yr {order} 2", "yr {order} 1999.0",
		"bt {order} {constant}", "{string} {order} 'A'", "{number} IN (0, {constant}, {number})", "{string} NOT IN ('a', 'Z', {constant})", "{date} IN ('1999-12-31', '2024-02-29', '2024-03-01 10:11:12')",
		"{number} BETWEEN -2.5 AND {number}", "m BETWEEN {constant} AND {number}", "{date} NOT BETWEEN '2000-01-01' AND {moment}", "(y, s) {order} ({number}, '2')",
		"{column} {logic} y", "NOT {column}", "{column} IS TRUE", "{column} IS NOT FALSE")
}

func TestChoices(t *testing.T) {
	p := startPair(t)
	p.must(t, operands...)
	p.calls(t, operandValues, overOperands, "{choice}({number}, {number})", "NULLIF({number}, {number})", "{choice}({date}, {date})", "{choice}({string}, 'b')",
		"IF(id % 2, {plain}, {plain})", "CASE {plain} WHEN 2 THEN 'two' WHEN 0 THEN 'none' END", "INTERVAL({number}, 0, 2, 100)")
}

func TestCasts(t *testing.T) {
	p := startPair(t)
	p.must(t, append(operands, "SET time_zone = '+05:30'")...)
	p.calls(t, operandValues, overOperands, "CAST({column} AS {type})", "CAST(y AS FLOAT)", "CAST({number} AS JSON)", "CAST({date} AS JSON)")
	p.calls(t, operandValues, "", "CAST({literal} AS {type})")
}
