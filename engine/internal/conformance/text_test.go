package conformance

import "testing"

// texts makes a table with each type of string, and with the other types as they become strings.
var texts = []string{
	`CREATE TABLE w (id INT, s VARCHAR(60), ci VARCHAR(60) COLLATE utf8mb4_0900_ai_ci, l VARCHAR(20) CHARACTER SET latin1, b VARBINARY(40),
		e ENUM('small', 'Große'), n BIGINT, u BIGINT UNSIGNED, x DECIMAL(12,3), f DOUBLE, d DATETIME, j JSON)`,
	`INSERT INTO w VALUES
	(1, 'www.example.com/a,b', 'Éa,éA,b', 'café', 'a.b,a', 'small', 2, 18446744073709551615, 1234567.895, 1.5, '2024-02-29 01:02:03', '{"a": "b"}'),
	(2, '', '', '', '', 'Große', 0, 0, 0, 0, '1000-01-01 00:00:00', '""'),
	(3, 'añ€😀.é,aña.😀', 'AÑO.año', 'ÀÉ ', x'ff00c3a92e61', 'small', -2, 3, -0.5, -2.5, NULL, '[1, "é"]'),
	(4, '  a%b_c\\ ''q''  ', ' a ', ' 12x', ' a ', 'Große', 9223372036854775807, 9223372036854775808, 2.5, 1e20, NULL, '12'),
	(5, 'aaaaa', '-17.9e1z', 'aAa', '0', 'small', -9223372036854775808, 65, 999.999, 1e-7, NULL, 'null'),
	(6, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)`,
}

var textValues = values{
	"any":    "s | ci | l | b | e | n | u | x | f | d | j | '' | 'Ab' | 0x4142 | TRUE",
	"string": "s | ci | l | b | x",
	"part":   "'a' | 'A' | '.' | 'aa' | 'é' | '' | 2 | NULL",
	"ascii":  "'.' | 'w' | 'W' | 2 | NULL",
	"int":    "n | u | x | 0 | 1 | 3 | -1 | -3 | 100 | '2x' | 4294967297 | NULL",
	"small":  "0 | 1 | 3 | -1 | -2 | 30 | NULL",
	"of one": `LENGTH | OCTET_LENGTH | BIT_LENGTH | CHAR_LENGTH | ASCII | ORD | UPPER | LOWER | REVERSE | QUOTE | SOUNDEX | TRIM | LTRIM | RTRIM | HEX | UNHEX
		| BIN | OCT | MD5 | SHA1 | CRC32 | TO_BASE64 | FROM_BASE64 | COERCIBILITY | CONCAT | UNCOMPRESSED_LENGTH | UNCOMPRESS`,
	"side":    "LEADING | TRAILING | BOTH",
	"base":    "2 | 10 | 16 | 36 | -10 | -16 | 1 | 37 | NULL",
	"pattern": `'%' | '' | '_' | 'a%' | '%a' | '%a%' | '%É%' | '%a_a%' | '%.%.%' | '___' | '%\\%%' | '%\\_%' | '%\\\\%' | 'a___.%' | ' a' | '%1%' | s | NULL`,
	"locale":  "'en_US' | 'de_DE' | 'de_CH' | 'fr_FR' | 'ru_RU' | 'en_IN' | 'it_IT' | 'nowhere' | NULL",
}

func TestTextFunctions(t *testing.T) {
	p := startPair(t)
	p.must(t, texts...)
	p.calls(t, textValues, "FROM w ORDER BY id",
		"{of one}({any})", "{of one}(NULL) IS NULL", "CHARSET({string})", "COLLATION({string})", "COLLATION(UPPER({any}))", "SHA2({string}, 256)", "SHA2(s, {small})", "SHA2(s, 224)", "SHA2(s, 384)", "SHA2(s, 512)",
		"UNHEX(HEX({string}))", "FROM_BASE64(TO_BASE64(REPEAT({string}, 9)))", "TO_BASE64(REPEAT(s, 9))",
		"UNCOMPRESS(COMPRESS({any}))", "MD5(UNCOMPRESS(COMPRESS(REPEAT(s, 9000))))", "UNCOMPRESSED_LENGTH(COMPRESS({string}))", "UNCOMPRESS(x'01000000789C4B040000620062')",
		"LEFT({string}, {int})", "RIGHT({string}, {int})", "SUBSTRING({string}, {int})", "SUBSTRING(s, {int}, {int})", "MID({any}, 2, 3)", "SUBSTRING(b FROM {small} FOR {small})",
		"SUBSTRING_INDEX({string}, {part}, {small})", "SUBSTRING_INDEX(s, '.', {int})", "TRIM({side} {part} FROM {string})", "TRIM({side} FROM s)",
		"CONCAT({any}, {part})", "CONCAT(s, {any})", "CONCAT_WS({part}, {any}, NULL, 'z')", "REPEAT({string}, {small})", "LENGTH(REPEAT('ab', {int}))", "LENGTH(SPACE({int}))",
		"LPAD({string}, {small}, {part})", "RPAD({string}, {small}, 'é.')", "LENGTH(RPAD(s, {int}, 'x'))", "INSERT({string}, {small}, {small}, 'é')", "INSERT(s, {int}, {int}, '-')",
		"REPLACE({string}, {part}, {part})", "ELT({int}, s, 'b', x)", "MAKE_SET({int}, s, NULL, 'c', x)", "EXPORT_SET({int}, 'y', 'n', '', {small})", "EXPORT_SET(n, s, 'n')",
		"LOCATE({part}, s)", "LOCATE({ascii}, {string})", "LOCATE({ascii}, s, {int})", "LOCATE('', b, {int})", "INSTR({any}, {ascii})", "POSITION('ñ' IN s)",
		"STRCMP({string}, {part})", "STRCMP(e, {string})",
		"FIND_IN_SET({part}, {string})", "FIND_IN_SET('b', {any})", "FIELD({any}, 'aaaaa', 'AAA', '', 'small')", "FIELD({any}, 0, 2, 2.5)",
		"CONV({any}, 10, 16)", "CONV('-zz7', {base}, {base})", "CONV('18446744073709551616', {base}, {base})", "CHAR({int})", "CHAR(77, {int}, 256)", "CHAR(0xC3A9, {small} USING utf8mb4)",
		"FORMAT({any}, 2)", "FORMAT(x, {small})", "FORMAT(f, {small})", "FORMAT(x, 2, {locale})",
		"{string} LIKE {pattern}", "{any} NOT LIKE '%a%'", "s LIKE '%!%%' ESCAPE '!'", "s LIKE CONCAT('%', RIGHT(s, 1))", "s LIKE '%' ESCAPE 'ab'", "s SOUNDS LIKE 'a'",
		"b & b", "b | x'01'", "b ^ REVERSE(b)", "~b", "b << {small}", "b >> {small}", "BIT_COUNT({any})", "0x4142 | 1", "_binary 'ab' & 0x0f0f")
}

func TestRegularExpressions(t *testing.T) {
	p := startPair(t)
	p.must(t, texts...)
	p.calls(t, values{
		"text": "s | ci | l | e | x | j",
		"pattern": `'a' | '^a' | 'a$' | '.' | 'a*' | 'a+?' | '[[:alpha:]]+' | '[^.]+' | '\\\\.' | '\\w+' | '\\d{2,}' | '\\s' | '\\bex' | 'É' | '(?i)W' | '\\p{L}{2}' | '^' | '$' | '€.'
			| '' | '(' | '[a' | 'a{2,1}' | '*' | '[z-a]' | NULL`,
		"position":    "1 | 2 | 5 | 6 | 7 | 0 | -1 | NULL",
		"occurrence":  "0 | 1 | 2 | 9 | -1 | NULL",
		"flags":       "'' | 'i' | 'c' | 'ic' | 'm' | 'n' | 'u' | 'x' | NULL",
		"replacement": `'' | 'é' | '<$0>' | '$2$1' | '$3' | '\\$1' | '\\\\' | '$' | '$12' | '\\1' | NULL`,
	}, "FROM w ORDER BY id",
		"{text} REGEXP {pattern}", "s NOT RLIKE 'com|aña'", "REGEXP_SUBSTR(s, {pattern})", "REGEXP_INSTR(s, {pattern})", "REGEXP_REPLACE(s, {pattern}, '-')",
		"REGEXP_LIKE({text}, 'A', {flags})", `REGEXP_LIKE('a\nb', '^b', {flags})`, `REGEXP_LIKE('a\nb', 'a.b', {flags})`,
		"REGEXP_SUBSTR('añaba', 'a.?', {position}, {occurrence})", "REGEXP_INSTR('añaba', 'a.?', {position}, {occurrence})", "REGEXP_INSTR(s, 'a+', 1, 1, {occurrence})",
		"REGEXP_REPLACE('añaba', 'a', 'é', {position}, {occurrence})", "REGEXP_REPLACE(s, '(a)(.)?', {replacement})", "REGEXP_REPLACE({text}, 'a', 'b')",
		"REGEXP_SUBSTR({text}, '[a-z]+')", "b REGEXP _binary 'a'", `REGEXP_REPLACE(s, '(?<x>a)', '${x}${x}')`)
}
