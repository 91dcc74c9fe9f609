package conformance

import (
	"fmt"
	"regexp"
	"strings"
	"time"
)

// rule lists the ways to write a kind of expression. {kind} is replaced by one
// of that kind. The leaves are used alone when the depth runs out.
type rule struct{ leaves, others string }

// grammar avoids what MySQL leaves open.
var grammar = map[string]rule{
	"int": {"i | i | y | id | {small}", `({int} + {int}) | ({int} - {int}) | ({int} * {small}) | ({int} DIV {int}) | ({int} % {int}) | (-{column int})
		| ABS({int}) | SIGN({dec}) | FLOOR({dec}) | CEIL({dec}) | ROUND({int}, -1) | TRUNCATE({int}, -1) | ({dec} DIV {dec}) | CAST({dec} AS SIGNED)
		| YEAR({day}) | QUARTER({day}) | MONTH({day}) | DAY({day}) | DAYOFWEEK({day}) | WEEKDAY({day}) | DAYOFYEAR({day}) | WEEKOFYEAR({day})
		| HOUR({time}) | MINUTE({time}) | SECOND({time}) | MICROSECOND({time}) | WEEK({day}, {mode}) | WEEK({day}) | (YEARWEEK({day}, {mode}) - 200000) | (YEARWEEK({day}) - 200000)
		| EXTRACT({unit} FROM {time}) | EXTRACT({compound} FROM t6) | EXTRACT({compound} FROM tz) | DATEDIFF({day}, {day}) | TIMESTAMPDIFF({unit}, {day}, {day}) | TO_DAYS({day})
		| UNIX_TIMESTAMP(d) | UNIX_TIMESTAMP(tz) | (UNIX_TIMESTAMP(ts + INTERVAL {small} {day unit}) DIV 3600 * 3600) | TIME_TO_SEC(TIME({second})) | TIME_TO_SEC(TIMEDIFF({second}, ts))
		| PERIOD_DIFF(EXTRACT(YEAR_MONTH FROM {day}), 202401) | CHAR_LENGTH({text}) | LENGTH({text}) | LOCATE('a', {text}) | INSTR(ci, 'S') | LENGTH({day})
		| ({bool}) | IF({bool}, {int}, {int}) | COALESCE({int}, {int}) | NULLIF({int}, {int}) | GREATEST({int}, {int}) | LEAST({int}, {int}, {int})
		| CASE WHEN {bool} THEN {int} WHEN {bool} THEN {int} END | CASE {int} WHEN 1 THEN 200 WHEN {int} THEN -40000 ELSE {int} END | (200 - {int})`},
	"big": {"b | b | u", "CRC32({printed}) | CRC32(CAST(s AS BINARY)) | (b - {int}) | (b DIV {int}) | (b % {int}) | (u DIV 3) | (u % 10) | COALESCE(b, {int}) | IF({bool}, u, b) | (b + {dec}) | (w * {int}) | (w + {dec}) | w"},
	"dec": {"m | m | 0.5 | 10.0 | -1.25 | 1.054", `({dec} + {exact}) | ({exact} - {dec}) | ({dec} * {exact}) | ({dec} % {exact}) | (-m) | ABS({dec})
		| ROUND({dec}, {places}) | ROUND({ratio}, {places}) | ROUND({ratio}) | TRUNCATE({dec}, {places}) | CAST({ratio} AS DECIMAL(18,3)) | CAST({exact} AS DECIMAL(12,1))
		| (FLOOR(({exact} - -20.0) / 10.0) * 10.0 + -20.0) | IF({bool}, {dec}, {int}) | COALESCE({dec}, 0) | IFNULL({int}, {dec}) | GREATEST({dec}, {int})
		| CASE WHEN {bool} THEN {int} ELSE 0.0 END`},
	"ratio": {"(i / 3) | (m / y)", "({exact} / {exact}) | ({int} * 100.0 / {int}) | ({int} / {int} * 100) | ({exact} / NULLIF({int}, 0))"},
	"exact": {"{int} | {dec}", ""},
	"float": {"f | f | 2e0", `({float} + {exact leaf}) | ({float} * {small}) | ({float} / 4) | (-f) | ABS({float}) | FLOOR({float}) | CEIL({float}) | ROUND({float})
		| POW({column int}, 2) | FLOOR(SQRT(i)) | FLOOR(LOG10(i)) | CAST({int} AS DOUBLE) | IF({bool}, {float}, {int}) | COALESCE({float}, 0) | ('12' + {int}) | (f % 4)`},
	"number": {"{int} | {dec} | {float} | {big}", ""},
	"text": {"s | s | 'a' | 'A' | 'Oslo' | ''", `CONCAT({text}, '-', {printed}) | CONCAT_WS('/', {printed}, {text}) | UPPER({text}) | LOWER({text}) | TRIM({text})
		| LEFT({printed}, {small}) | RIGHT({text}, 2) | SUBSTRING({printed}, {small}) | SUBSTRING({text}, {small}, 2) | SUBSTRING_INDEX({text}, ',', {places})
		| LPAD({int}, 4, '0') | RPAD({text}, 5, 'xy') | REPLACE({text}, 'a', '') | REVERSE({text}) | CAST({printed} AS CHAR) | TRIM(LEADING 'a' FROM {text})
		| DATE_FORMAT({day}, {format}) | DATE_FORMAT({day}, {format}) | MONTHNAME({day}) | DAYNAME({day}) | TIME_FORMAT({time}, '%H:%i') | CONCAT(e, '')
		| CASE WHEN {bool} THEN 'early' WHEN {bool} THEN 'Late' ELSE {text} END | IF({bool}, {text}, e) | COALESCE({text}, 'none') | NULLIF({text}, 'a')
		| CASE e WHEN 'small' THEN 'S' ELSE 'other' END | UPPER(TRIM(ci)) | GREATEST({text}, {text})`},
	"printed": {"{text} | {int} | m | {date} | {time}", ""},
	"date": {"d", `DATE({day}) | CAST({day} AS DATE) | LAST_DAY({day}) | ({date} + INTERVAL {small} {day unit}) | DATE_SUB({date}, INTERVAL y {day unit})
		| ADDDATE({date}, {small}) | MAKEDATE(YEAR({day}), {small} + 9) | FROM_DAYS(TO_DAYS({day}) - WEEKDAY(ts)) | DATE(DATE_SUB(ts, INTERVAL DAYOFMONTH(ts) - 1 DAY))
		| STR_TO_DATE(CONCAT(YEARWEEK({day}), ' Sunday'), '%X%V %W') | STR_TO_DATE(CONCAT(YEARWEEK({day}, 3), ' Monday'), '%x%v %W')
		| STR_TO_DATE(DATE_FORMAT({day}, '%e %b %Y'), '%e %b %Y') | STR_TO_DATE(DATE_FORMAT({day}, '%Y %j'), '%Y %j') | DATE(DATE_FORMAT({day}, '%Y-%m-01'))
		| (MAKEDATE(YEAR(ts), 1) + INTERVAL QUARTER(ts) QUARTER - INTERVAL 1 QUARTER) | COALESCE({date}, {date}) | IF({bool}, {date}, NULL) | LEAST({date}, {date})`},
	"second": {"ts | ts | tz", `({second} + INTERVAL {small} {unit}) | DATE_SUB({second}, INTERVAL y {unit}) | ({date} + INTERVAL {small} HOUR) | TIMESTAMPADD({unit}, {small}, {second})
		| DATE_ADD({second}, INTERVAL '1 2:30' DAY_MINUTE) | ({second} - INTERVAL '1-2' YEAR_MONTH) | CAST({day} AS DATETIME) | TIMESTAMP({date}) | ADDTIME({second}, '25:01:02')
		| CONVERT_TZ(ts, {zone}, {zone}) | CONVERT_TZ(tz, @@session.time_zone, {zone}) | FROM_UNIXTIME(UNIX_TIMESTAMP(ts) DIV 900 * 900) | COALESCE({second}, {date})
		| STR_TO_DATE(DATE_FORMAT({time}, '%Y-%m-%d %H'), '%Y-%m-%d %H') | STR_TO_DATE(DATE_FORMAT({time}, '%c/%e/%y %r'), '%c/%e/%y %r') | GREATEST({second}, {second})
		| CAST(DATE_FORMAT({time}, '%Y-%m-%d %H:%i:00') AS DATETIME) | DATE_ADD(DATE(ts), INTERVAL (HOUR(ts) * 60 + MINUTE(ts)) MINUTE)`},
	"time": {"{second} | {second} | t6", ""},
	"day":  {"{time} | {date}", ""},
	"bool": {"i > {small} | s = 'a' | s = 'A' | ci = 'A' | m <= 0.5 | ts >= {moment} | d < {moment} | f <> 0 | e = 'large' | i IS NULL", `{number} {op} {number} | {number} {op} {number}
		| {text} {op} {text} | ci {op} {word} | e {op} 'medium' | {day} {op} {day} | {day} {op} {moment} | {int} {op} '7' | m {op} 1.054 | b {op} 9007199254740992 | u {op} b
		| {exact} BETWEEN {small} AND {exact} | {day} NOT BETWEEN {moment} AND {moment} | {exact} IN (1, 2.5, {small}, 0.50) | {int} NOT IN (0, {int}, {small})
		| {int} NOT IN (1, NULL) | {text} IN ('a', 'Oslo', '') | ci IN ('A', 'b', 'Oslo') | ci NOT IN ('B') | e IN ('small', 'large') | f IN (0, 2.5) | b IN (9007199254740993, 1)
		| {day} IN ('2024-02-29', '2024-02-28 00:00:00', {moment}) | {text} LIKE {pattern} | ci NOT LIKE {pattern} | {day} LIKE '2024-02%' | {number} IS NOT NULL | {day} IS NULL
		| {int} <=> {int} | NOT ({bool}) | ({bool} AND {bool}) | ({bool} OR {bool}) | (({bool}) XOR ({bool})) | ({bool}) IS NOT TRUE | (i, y) IN ((1, 1), (0, 2), (3, 3))`},
	"key": {"{int} | {int} | {dec} | {text} | {text} | {date} | {date} | {second} | e | f | b", ""},
	"aggregate": {`COUNT(*) | COUNT({key}) | COUNT(DISTINCT {key}) | COUNT(DISTINCT ci) | COUNT(DISTINCT {key}, {key}) | SUM({number}) | SUM({number}) | AVG({number}) | SUM({bool})
		| SUM(DISTINCT {exact}) | AVG(DISTINCT {exact}) | MIN({key}) | MAX({key}) | MAX(t6) | UPPER(TRIM(MIN(ci))) | STDDEV_POP({exact leaf}) | VAR_SAMP(i) | SUM(1) | BIT_OR(id)
		| SUM(CASE WHEN {bool} THEN {exact} ELSE 0 END) | COUNT(DISTINCT CASE WHEN {bool} THEN {key} END) | GROUP_CONCAT({printed} ORDER BY id DESC SEPARATOR ';')
		| GROUP_CONCAT(DISTINCT y ORDER BY y) | ROUND(AVG({exact}), 2) | AVG({int}) * 100 | SUM({exact}) / COUNT(*) | ROUND(100.0 * SUM({bool}) / COUNT(*), 1)
		| COALESCE(SUM({dec}), 0) | DATEDIFF(MAX({day}), MIN({day})) | MAX(DATE_FORMAT(ts, '%M')), MAX(DATE_FORMAT(ts, '%m'))`, ""},
	"window": {`{framed} OVER ({partition} ORDER BY {key} {way}, id ROWS {frame}) | {framed} OVER ({partition} ORDER BY id ROWS {frame}) | {summary} OVER ({partition} ORDER BY {key} {way})
		| {summary} OVER ({partition}) | {summary} OVER ({partition} ORDER BY id {way} RANGE {frame}) | {summary} OVER (ORDER BY COALESCE(y, 0) {way} RANGE {frame})
		| {rank} OVER ({partition} ORDER BY {key} {way}) | {positional} OVER ({partition} ORDER BY {key} {way}, id)`, ""},
	"summary":    {"SUM({exact}) | SUM(b) | AVG({exact}) | COUNT(*) | COUNT({key}) | MIN({int}) | MAX({text}) | MAX({second}) | SUM(f) | SUM(s = 'a') | SUM(s = 'A')", ""},
	"framed":     {"{summary} | {summary} | FIRST_VALUE({int}) | LAST_VALUE({text}) | NTH_VALUE({dec}, 2)", ""},
	"rank":       {"RANK() | DENSE_RANK() | PERCENT_RANK() | CUME_DIST()", ""},
	"positional": {"ROW_NUMBER() | NTILE(4) | LAG({int}) | LEAD({date}, 2) | LAG({text}, 3)", ""},
	"partition":  {" | PARTITION BY e | PARTITION BY ci | PARTITION BY {key}", ""},
	"frame": {`UNBOUNDED PRECEDING | 2 PRECEDING | 25 PRECEDING | BETWEEN 1 PRECEDING AND 1 FOLLOWING | BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING
		| BETWEEN 20 PRECEDING AND 3 FOLLOWING | BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING | BETWEEN CURRENT ROW AND 2 FOLLOWING`, ""},
	"source":     {"t | t | t | (SELECT * FROM t) AS t | (SELECT * FROM t WHERE {bool}) AS source", ""},
	"where":      {" | WHERE {bool} | WHERE {bool} OR {bool}", ""},
	"match":      {"y = code | s = label | ci = tag | m = rate | d = day | DATE(ts) = day | ts = day | f = rate | y = rate | u = code | y > code", ""},
	"column int": {"i | y", ""},
	"exact leaf": {"i | y | id", ""},
	"op":         {"= | <> | < | <= | > | >=", ""},
	"way":        {"ASC | DESC", ""},
	"mode":       {"0 | 1 | 2 | 3 | 4 | 5 | 6 | 7", ""},
	"places":     {"-1 | 0 | 1 | 2", ""},
	"unit":       {"SECOND | MINUTE | HOUR | DAY | WEEK | MONTH | QUARTER | YEAR", ""},
	"day unit":   {"DAY | WEEK | MONTH | QUARTER", ""},
	"compound":   {"YEAR_MONTH | DAY_HOUR | DAY_SECOND | HOUR_MINUTE | MINUTE_SECOND | SECOND_MICROSECOND", ""},
	"zone":       {"'+00:00' | '+05:30' | '-03:30' | '+13:00'", ""},
	"word":       {"'a' | 'B' | 'Oslo ' | ''", ""},
	"pattern":    {`'a%' | '%O' | '_' | '%s%' | 'a' | 'a\_b' | '50\%' | 'Z_rich'`, ""},
	"format":     {`'%Y-%m-%d' | '%Y-%m-01' | '%Y-%m-%d %H:00:00' | '%x-%v' | '%X%V' | '%U %u %j' | '%a %b %D %y' | '%W %M %e' | '%h:%i %p' | '%T.%f' | '%r %k %l %c %w %%'`, ""},
}

// shapes are whole queries. $1 and $2 are keys, the same wherever they occur. One that ends with ! has a defined order.
var shapes = []string{
	"SELECT id, {number}, {text}, {day}, {ratio} FROM {source} {where} ORDER BY id!",
	"SELECT id, {bool}, {bool}, {key} FROM t ORDER BY id!",
	"SELECT id FROM t WHERE {bool} ORDER BY $1 {way}, $2 {way}, id LIMIT 12 OFFSET 2!",
	"SELECT id FROM t ORDER BY ci {way}, s = 'a', s = 'A', id!",
	"SELECT {aggregate}, {aggregate}, {aggregate} FROM {source} {where}",
	"SELECT $1 AS k, {aggregate}, {aggregate} FROM {source} {where} GROUP BY $1 ORDER BY $1!",
	"SELECT $1 AS k, $2 AS l, {aggregate} FROM {source} {where} GROUP BY 1, l",
	"SELECT UPPER(TRIM(ci)), {aggregate} FROM t {where} GROUP BY ci",
	"SELECT $1 AS k, SUM({exact}) AS v FROM t GROUP BY k HAVING COUNT(*) > 1 AND v {op} MIN(i) ORDER BY v DESC, k LIMIT 5!",
	"SELECT $1 AS k, SUM(i) FROM t GROUP BY 1 HAVING SUM(i) > (SELECT SUM(i) / 20 FROM t) ORDER BY MAX(id)!",
	"SELECT $1 AS k, SUM(m) / (SELECT SUM(m) FROM t WHERE {bool}), YEAR(CURDATE()) > 2000 FROM t GROUP BY 1",
	"SELECT y, s, COUNT(*), SUM({exact}), COUNT(DISTINCT {key}), MAX({key}) FROM t {where} GROUP BY y, s WITH ROLLUP!",
	"SELECT k, l, AVG(v), COUNT(*) FROM (SELECT {date} AS k, {int} AS l, m AS v FROM t LIMIT 1000) q GROUP BY k, l WITH ROLLUP HAVING COUNT(*) > 1!",
	"SELECT DISTINCT $1 AS k, $2 AS l FROM {source} {where}",
	"SELECT IF(s IN (SELECT label FROM dim) OR s = (SELECT MAX(s) FROM t), s, (SELECT MIN(label) FROM dim)) AS k, MAX(s) = (SELECT MAX(label) FROM dim) FROM t GROUP BY k",
	"SELECT {date} AS k, SUM(i) AS v, RANK() OVER (ORDER BY SUM(i)), SUM(COUNT(*)) OVER (ORDER BY MIN(id)) FROM t GROUP BY k",
	"(SELECT i FROM t {set} SELECT y FROM t ORDER BY 1 LIMIT 3) UNION ALL SELECT {dec} FROM t",
	"SELECT DISTINCT $1 AS k, $2 AS l FROM t {where} ORDER BY 2 {way}, k LIMIT 9!",
	"SELECT id, UNIX_TIMESTAMP(t6), RAND(7), RAND(i) FROM t WHERE RAND(3) < 0.6 ORDER BY id!",
	"SELECT y, SUM(i) AS i, {aggregate} FROM t GROUP BY y HAVING i {op} {small}",
	"SELECT k, COUNT(*), SUM(v), MIN(l) FROM (SELECT $1 AS k, $2 AS l, {exact} AS v FROM t {where}) q WHERE k IS NOT NULL AND v {op} {small} GROUP BY k",
	"SELECT {aggregate} FROM t WHERE {day} >= (SELECT MAX(ts) - INTERVAL 900 DAY FROM t) AND {exact} {op} (SELECT MIN(rate) FROM dim)",
	"SELECT COUNT(*) FROM (SELECT DISTINCT ci, f FROM t {where}) q",
	"SELECT id, {window}, {window} FROM t {where} ORDER BY id!",
	"SELECT id, {window} AS v FROM t ORDER BY id!",
	"SELECT $1 AS k, SUM(SUM(i)) OVER (ORDER BY MIN(id)), RANK() OVER (ORDER BY COUNT(*) DESC), COUNT(*) / SUM(COUNT(*)) OVER () FROM t GROUP BY k",
	"SELECT {exact} AS a, {day} AS b, {text} AS c FROM t {where} UNION {all} SELECT {exact}, {day}, {text} FROM t {where}",
	"SELECT k, SUM(v), MAX(v) FROM (SELECT {date} AS k, {int} AS v FROM t UNION ALL SELECT NULL, {float} FROM t UNION ALL SELECT day, code FROM dim) q GROUP BY k",
	"SELECT {int} + i AS a FROM t {set} SELECT {dec} FROM t ORDER BY a DESC LIMIT 7!",
	"SELECT COUNT(*) FROM (SELECT ci FROM t {set} SELECT tag FROM dim) q",
	"SELECT label, {aggregate} FROM t {join} dim ON {match} {where} GROUP BY label",
	"SELECT COUNT(*), SUM(m * rate) FROM t {join} dim ON {match} AND {match}",
	"SELECT id FROM t WHERE {not} EXISTS (SELECT 1 FROM dim WHERE {match})",
	"SELECT id, (SELECT MAX(rate) FROM dim WHERE {match}) FROM t WHERE {membership}",
	"SELECT s, SUM(i) AS v FROM t JOIN (SELECT s AS s__, SUM(id) AS n FROM t GROUP BY s ORDER BY n DESC, s LIMIT 3) top ON s = s__ GROUP BY s",
	"WITH g AS (SELECT $1 AS k, SUM(m) AS v, COUNT(*) AS n FROM t GROUP BY 1) SELECT k, v / n, n - (SELECT MAX(n) FROM g) FROM g WHERE n > 1 OR v > 0",
	"SELECT a.y, SUM(b.i) AS i FROM t a JOIN t b ON a.id = b.y GROUP BY a.y HAVING SUM(b.i) {op} MAX(a.i) ORDER BY SUM(b.m), 1!",
}

func init() {
	grammar["all"] = rule{leaves: "ALL | DISTINCT"}
	grammar["set"] = rule{leaves: "UNION | INTERSECT | EXCEPT"}
	grammar["join"] = rule{leaves: "JOIN | LEFT JOIN | RIGHT JOIN"}
	grammar["not"] = rule{leaves: " | NOT"}
	grammar["membership"] = rule{leaves: `y {not} IN (SELECT code FROM dim) | s {not} IN (SELECT label FROM dim WHERE code >= 0) | ci {not} IN (SELECT tag FROM dim WHERE code < 2)
		| m {not} IN (SELECT rate FROM dim WHERE code >= 0) | ts IN (SELECT day FROM dim) | m > (SELECT MIN(rate) FROM dim)`}
}

// expand replaces each placeholder with an expression of at most depth levels.
func (g generator) expand(template string, depth int) string {
	return placeholder.ReplaceAllStringFunc(template, func(kind string) string {
		switch kind = kind[1 : len(kind)-1]; kind {
		case "small":
			return g.small()
		case "moment":
			return g.momentLiteral(g.pick(time.DateOnly, time.DateTime, "2006-01-02T15:04:05.000", "2006-01-02 15:04"))
		}
		r := grammar[kind]
		if r.others != "" && depth > 0 && g.IntN(4) > 0 {
			return g.expand(strings.TrimSpace(g.pick(strings.Split(r.others, "|")...)), depth-1)
		}
		return g.expand(strings.TrimSpace(g.pick(strings.Split(r.leaves, "|")...)), depth)
	})
}

type generatedQuery struct {
	sql     string
	ordered bool
}

var mentionsColumn = regexp.MustCompile(`\b(i|y|id|m|s|d|ts|tz|e|f|b)\b[^%']*$`)

func (g generator) query() generatedQuery {
	shape, ordered := strings.CutSuffix(g.pick(shapes...), "!")
	depth := 1 + g.IntN(3)
	for i := range 2 {
		key := ""
		for !mentionsColumn.MatchString(key) { // a bare number would be a position
			key = g.expand("{key}", depth)
		}
		shape = strings.ReplaceAll(shape, fmt.Sprint("$", i+1), key)
	}
	return generatedQuery{g.expand(shape, depth), ordered}
}
