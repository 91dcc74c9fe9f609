package conformance

import "testing"

// documents makes a table with each document as JSON and as text.
var documents = []string{
	"CREATE TABLE o (id INT, s VARCHAR(200), j JSON)",
	`INSERT INTO o (id, s) VALUES
	(1, '{"b": {"a": [1, 2.50, {"a": null}], "c d": "é\\n"}, "a": 1, "aa": true, "a": "last"}'),
	(2, '[1, [2, [3]], {"a": "x%y"}, "2024-02-29", -9223372036854775808, 18446744073709551615, 1e30]'),
	(3, '"a\\u00e9\\ud83d\\ude00\\"\\\\"'), (4, ' 12 '), (5, 'null'), (6, '{}'), (7, '[]'), (8, '{"a": -1.5, "b": "12"}'), (9, NULL)`,
	"UPDATE o SET j = s",
}

var jsonValues = values{
	"doc":     "s | j",
	"any doc": `s | j | '' | '{"a" 1}' | '[1,]' | '01' | '1e999' | 'TRUE' | '"\\ud83d"' | 1 | 1.5 | _binary '1' | DATE '2024-01-02' | NULL`,
	"path": `'$' | '$.a' | '$.b.a[1]' | '$.b."c d"' | '$.x' | '$[0]' | '$[1]' | '$[9]' | '$[last]' | '$[last-1]' | '$[0][0]' | '$.a[0]' | '$.a[1]' | '$[2].a' | '$.x.y' | ' $ . a '
		| '$.*' | '$[*]' | '$**.a' | '$**[0]' | '$[1 to 2]' | '$[last-1 to last]' | '$.b.*[*]' | '' | 'a' | '$.' | '$[-1]' | '$**' | '$.1' | '$[2 to 1]' | NULL`,
	"value": `1 | -1.50 | 1e3 | 18446744073709551615 | 'é"' | '[1]' | TRUE | id > 1 | NULL | j | DATE '2024-01-02' | TIMESTAMP '2024-01-02 03:04:05' | TIME '01:02:03'
		| CAST('[1]' AS JSON) | x'00ff'`,
	"other":  `j | '1' | '12.0' | '[1]' | '3' | '[3]' | '[[3]]' | '[[1]]' | '[[]]' | '{"a": "last"}' | '{"a": null, "b": {"z": 1}}' | '{}' | '[]' | 'null' | NULL`,
	"of one": "JSON_TYPE | JSON_DEPTH | JSON_LENGTH | JSON_KEYS | JSON_VALID | JSON_PRETTY | JSON_QUOTE | JSON_UNQUOTE | JSON_STORAGE_SIZE | JSON_STORAGE_FREE",
	"edit":   "JSON_SET | JSON_INSERT | JSON_REPLACE | JSON_ARRAY_APPEND | JSON_ARRAY_INSERT",
	"of two": "JSON_CONTAINS | JSON_OVERLAPS | JSON_MERGE_PRESERVE | JSON_MERGE_PATCH | JSON_MERGE",
	"key":    `1 | -1.50 | 'é"' | '' | s | x'ff' | NULL`,
	"how":    "'one' | 'ALL' | 'some' | NULL",
	"scalar": `'$' | '$.a' | '$.b' | '$.aa' | '$[3]' | '$[4]' | '$[5]' | '$[6]' | '$[*]'`,
	"member": `'$' | '$.a' | '$.b' | '$.aa' | '$[3]' | '$[4]' | '$[*]'`,
	"type":   "SIGNED | UNSIGNED | DOUBLE | CHAR | CHAR(2) | DATE | JSON",
	"column": "INT | BIGINT | DOUBLE | VARCHAR(40) | VARCHAR(2) | DATE | JSON",
	"clause": "NULL ON EMPTY | ERROR ON EMPTY | ERROR ON ERROR | DEFAULT '7' ON EMPTY DEFAULT '8' ON ERROR",
	"schema": `'{}' | '{"type": "object", "required": ["b"]}' | '{"type": ["array", "null"], "maxItems": 2}' | '{"properties": {"a": {"type": "number", "minimum": 0}}}'
		| '{"items": {"type": "integer"}}' | '{"pattern": "^b"}' | '{"enum": [12, null]}' | '{"not": {"multipleOf": 4}}' | '{"additionalProperties": false}' | '[]'`,
}

func TestJSONFunctions(t *testing.T) {
	p := startPair(t)
	p.must(t, documents...)
	p.calls(t, jsonValues, "FROM o ORDER BY id",
		"{of one}({any doc})", "CAST({any doc} AS JSON)", "JSON_EXTRACT({any doc}, '$')", "JSON_EXTRACT({doc}, {path})", "JSON_EXTRACT(j, '$.a', {path})", "j -> '$.a'", "{doc} ->> {scalar}",
		"JSON_TYPE(JSON_EXTRACT({doc}, {scalar}))", "JSON_LENGTH(s, {path})", "JSON_KEYS(s, {path})", "JSON_CONTAINS_PATH(s, 'one', {path})", "JSON_CONTAINS_PATH(j, {how}, '$.a', '$.aa')",
		"{edit}(s, {path}, 9)", "{edit}(j, '$[0]', 'x', '$[1]', NULL)", "JSON_SET('{}', '$.a', {value})", "JSON_REMOVE(s, {path})", "JSON_REMOVE(j, '$[0]', '$[0]', '$.a')",
		"JSON_ARRAY({value})", "JSON_OBJECT('k', {value})", "JSON_OBJECT({key}, 1)", "JSON_OBJECT('b', 1, 'aa', 2, 'b', 3)", "JSON_ARRAY()", "JSON_OBJECT()", "JSON_OBJECT('a')",
		"{of two}(s, {other})", "{of two}({other}, j)", "JSON_CONTAINS(j, '1', {path})", "JSON_MERGE_PATCH(j, NULL, {other})", "({value}) MEMBER OF (j)",
		"JSON_SEARCH({doc}, {how}, _utf8mb4 '%')", "JSON_SEARCH(j, 'all', _utf8mb4 'x!%_', '!')", "JSON_SEARCH(j, 'all', _utf8mb4 '%', NULL, {path})",
		"JSON_SEARCH(j, 'all', _utf8mb4 'LAST')", "JSON_SEARCH(j, 'all', 'LAST' COLLATE utf8mb4_0900_ai_ci)",
		"JSON_VALUE({doc}, {scalar})", "JSON_VALUE({any doc}, '$')", "JSON_VALUE(j, {scalar} RETURNING {type})", "JSON_VALUE(j, {scalar} RETURNING SIGNED {clause})",
		"JSON_VALUE(j, '$.a' RETURNING DECIMAL(5,2))", `JSON_VALUE('"2024-02-29 01:02:03"', '$' RETURNING DATETIME)`,
		"JSON_SCHEMA_VALID({schema}, s)", "JSON_SCHEMA_VALIDATION_REPORT({schema}, j)",
		"j = CAST({other} AS JSON)", "j < CAST({other} AS JSON)", "j -> '$.a' = 'last'", "j -> '$.a' < 0", "j ->> '$.b' = 12", "j -> '$.a' + 1")
}

func TestJSONTable(t *testing.T) {
	p := startPair(t)
	p.must(t, documents...)
	for _, template := range []string{
		"{doc}, '$[*]' COLUMNS (n FOR ORDINALITY, v {column} PATH '$')",
		"j, '$' COLUMNS (n FOR ORDINALITY, v INT PATH {member} {clause})",
		"j, '$.*' COLUMNS (n FOR ORDINALITY, v DECIMAL(5,2) PATH '$', u BIGINT UNSIGNED PATH '$[1]')",
		"j, '$' COLUMNS (n FOR ORDINALITY, v {column} PATH '$.a', e INT EXISTS PATH '$.b')",
		"s, {scalar} COLUMNS (n FOR ORDINALITY, v JSON PATH '$')",
		"{any doc}, '$' COLUMNS (n FOR ORDINALITY, v JSON PATH '$')",
	} {
		for _, table := range jsonValues.combinations(template) {
			p.agree(t, "SELECT id, t.* FROM o, JSON_TABLE("+table+") t ORDER BY id, n")
		}
	}
	p.agree(t, `SELECT id, t.* FROM o LEFT JOIN JSON_TABLE(j, '$.*' COLUMNS (n FOR ORDINALITY,
		NESTED PATH '$.a[*]' COLUMNS (k FOR ORDINALITY, a JSON PATH '$'), NESTED PATH '$."c d"' COLUMNS (c TEXT PATH '$'))) t ON TRUE ORDER BY id, n, k`)
}
