package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

// go-tpc does not export its tables and queries, so they are read from its source.
var (
	tpchTable = regexp.MustCompile(`(?s)CREATE TABLE IF NOT EXISTS (\w+) \((.*?),\s*PRIMARY KEY`)
	tpchQuery = regexp.MustCompile("(?s)\t(q\\d+) = `(.*?)`")
	mysqlDate = regexp.MustCompile(`date_(add|sub)\(('[-\d]+'), (interval [^)]+)\)`)
)

func tpchSuite(b *bench) error {
	out, err := exec.CommandContext(b.ctx, "go", "list", "-f", "{{.Dir}}", "github.com/pingcap/go-tpc/tpch/dbgen").Output()
	if err != nil {
		return fmt.Errorf("finding go-tpc: %w", err)
	}
	source := filepath.Dir(strings.TrimSpace(string(out)))
	tables, err := os.ReadFile(filepath.Join(source, "ddl.go"))
	if err != nil {
		return err
	}
	queries, err := os.ReadFile(filepath.Join(source, "query.go"))
	if err != nil {
		return err
	}
	w := workload{name: "tpch", title: "Derived from TPC-H, scale 1"}
	for _, m := range tpchTable.FindAllStringSubmatch(string(tables), -1) {
		w.tables = append(w.tables, tpchDataset(m[1], strings.ToLower(m[2])))
	}
	for _, m := range tpchQuery.FindAllStringSubmatch(string(queries), -1) {
		w.questions = append(w.questions, tpchQuestion(m[1], m[2]))
	}
	if len(w.tables) != 8 || len(w.questions) != 22 {
		return fmt.Errorf("found %d tables and %d queries in %s", len(w.tables), len(w.questions), source)
	}
	return b.runWorkload(w)
}

// tpchDataset is a table with no key. DuckDB turns the generator's text into Parquet.
func tpchDataset(table, columns string) dataset {
	return dataset{
		table:  table,
		create: fmt.Sprintf("CREATE TABLE %s (%s)", table, columns),
		file: func(b *bench) (string, error) {
			if path := b.cached(table + ".parquet"); exists(path) {
				return path, nil
			}
			text := b.cached(table + ".tbl")
			if !exists(text) {
				if err := generateTPCH(b.cached("")); err != nil {
					return "", err
				}
			}
			if _, err := runAll(b.duckDB, fmt.Sprintf("CREATE OR REPLACE TEMPORARY TABLE staged (%s)", columns),
				fmt.Sprintf("COPY staged FROM %s (DELIMITER '|', HEADER false, QUOTE '')", quote(text))); err != nil {
				return "", err
			}
			path, err := b.generate(table+".parquet", "FROM staged")
			if err != nil {
				return "", err
			}
			return path, os.Remove(text)
		},
	}
}

// tpchQuestion takes a query, or one between statements that make and drop a view.
func tpchQuestion(name, text string) question {
	var statements [][2]string
	for ours := range strings.SplitSeq(strings.ReplaceAll(text, "/*PLACEHOLDER*/", ""), ";") {
		if ours = strings.TrimSpace(ours); ours != "" {
			duck := mysqlDate.ReplaceAllString(ours, "CAST(DATE $2 $1 $3 AS DATE)")
			statements = append(statements, [2]string{ours, strings.NewReplacer("' add ", "' + ", "' sub ", "' - ").Replace(duck)})
		}
	}
	q := question{name: name}
	if len(statements) == 3 {
		q.before, q.after, statements = statements[0], statements[2], statements[1:]
	}
	q.ours, q.duckDB = statements[0][0], statements[0][1]
	return q
}
