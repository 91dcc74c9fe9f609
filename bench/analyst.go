package main

import (
	"fmt"
	"strings"
)

const analystPages = 100_000

func (b *bench) analystEvents() int { return b.rows / 2 }
func (b *bench) analystUsers() int  { return b.analystEvents() / 10 }

func analystSuite(b *bench) error {
	title := fmt.Sprintf("The analyst's queries on %s events", count(b.analystEvents()))
	return b.runWorkload(workload{name: "analyst", title: title, tables: b.analystTables(), questions: analystQuestions})
}

// pick draws one of some words, of which a repeated one is likelier.
func (b *bench) pick(stream uint64, words string) string {
	list := strings.Fields(words)
	return fmt.Sprintf("['%s'][1 + (%s %% %d)::INT]", strings.Join(list, "', '"), b.draw(stream), len(list))
}

func (b *bench) analystTables() []dataset {
	country := func(stream uint64) string {
		return fmt.Sprintf("chr((65 + %[1]s %% 50 // 10)::INT) || chr((65 + %[1]s %% 10)::INT)", b.draw(stream))
	}
	hits := generated("hits", ".parquet", fmt.Sprintf(`SELECT i + 1 AS id,
		TIMESTAMP '2025-01-01' + to_seconds(i * 2592000 // %[1]d) AS ts,
		(1 + %[2]s %% %[3]d)::BIGINT AS user_id,
		%[4]s AS event,
		%[5]s AS country,
		'/page/' || floor(exp(%[6]s * ln(%[7]d)))::INT AS url,
		floor(exp(9 * %[8]s))::INT AS latency,
		((%[9]s %% 50000) / 100)::DECIMAL(10, 2) AS amount,
		'https://www.' || %[10]s || (%[11]s %% 40) || '.example/search?q=' || lower(hex(%[12]s)) || '&campaign=' || (%[13]s %% 1000) AS referrer,
		'{"browser": "' || %[14]s || '", "version": ' || (90 + %[15]s %% 40) || ', "width": ' || (320 + %[16]s %% 2240) ||
			', "variant": "' || %[17]s || '"}' AS props
		FROM range(%[1]d) AS rows(i)`,
		b.analystEvents(), b.draw(100), b.analystUsers(),
		b.pick(101, "view view view view view view view view view view view view click click click click cart cart signup purchase"),
		country(102), b.uniform(103), analystPages, b.uniform(104), b.draw(105),
		b.pick(106, "search search search news social mail"), b.draw(107), b.draw(108), b.draw(109),
		b.pick(110, "chrome chrome chrome safari safari firefox edge"), b.draw(111), b.draw(112), b.pick(113, "a b c")))
	hits.clickHouse = "ts DateTime, id Int64, user_id Int64, event LowCardinality(String), country LowCardinality(String), " +
		"url String, latency Int32, amount Decimal(10, 2), referrer String, props String"

	users := generated("users", ".parquet", fmt.Sprintf(`SELECT i + 1 AS user_id, 'user' || (i + 1) AS name, %s AS plan, %s AS home,
		DATE '2024-01-01' + (%s %% 366)::INT AS signup, (18 + %s %% 60)::INT AS age FROM range(%d) AS rows(i)`,
		b.pick(120, "free free free free free free basic basic pro enterprise"), country(121), b.draw(122), b.draw(123), b.analystUsers()))
	users.clickHouse = "user_id Int64, name String, plan LowCardinality(String), home LowCardinality(String), signup Date, age Int32"

	pages := generated("pages", ".parquet", fmt.Sprintf(`SELECT '/page/' || (i + 1) AS url, %s AS section, 'Title ' || (i + 1) AS title,
		(%s %% 5000)::INT AS words FROM range(%d) AS rows(i)`,
		b.pick(130, "blog docs shop help news forum video jobs"), b.draw(131), analystPages))
	pages.clickHouse = "url String, section LowCardinality(String), title String, words Int32"
	return []dataset{hits, users, pages}
}

// dialects has, for each word that the databases spell apart, ours, DuckDB's and ClickHouse's.
var dialects = [][4]string{
	{"$day", "DATE(ts)", "ts::DATE", "toDate(ts)"},
	{"$seconds", "UNIX_TIMESTAMP(ts)", "epoch(ts)", "toUnixTimestamp(ts)"},
	{"$host", "SUBSTRING_INDEX(SUBSTRING_INDEX(referrer, '/', 3), '/', -1)", "split_part(referrer, '/', 3)", "domain(referrer)"},
	{"$campaign", "SUBSTRING_INDEX(referrer, '=', -1)", "split_part(referrer, '=', 3)", "substringIndex(referrer, '=', -1)"},
	{"$browser", "props->>'$.browser'", "props->>'$.browser'", "JSONExtractString(props, 'browser')"},
	{"$width", "CAST(props->>'$.width' AS SIGNED)", "(props->>'$.width')::BIGINT", "JSONExtractInt(props, 'width')"},
	{"$div", "DIV", "//", "DIV"},
	{"$distinct", "APPROX_DISTINCT", "approx_count_distinct", "uniq"},
	{"$median", "APPROX_QUANTILE(latency, 0.5)", "approx_quantile(latency, 0.5)", "quantileTDigest(0.5)(latency)"},
	{"$top", "JSON_UNQUOTE(JSON_EXTRACT(APPROX_TOPK(h.url, 5), '$[0].item'))", "approx_top_k(h.url, 5)[1]", "topK(5)(h.url)[1]"},
}

func spelt(sql string, database int) string {
	for _, d := range dialects {
		sql = strings.ReplaceAll(sql, d[0], d[1+database])
	}
	return sql
}

func exactly(name, sql string) question {
	return question{name: name, ours: spelt(sql, 0), duckDB: spelt(sql, 1), clickHouse: spelt(sql, 2)}
}

// roughly is a question with a sketch in it, which exact stands for in the truth.
func roughly(name, sql, sketch, exact string, slack float64) question {
	q := exactly(name, sql)
	q.truth, q.slack = spelt(strings.Replace(sql, sketch, exact, 1), 1), slack
	return q
}
