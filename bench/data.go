package main

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"time"
)

// dataset is a table that all three databases load from one file.
type dataset struct {
	table string
	// clickHouse is the table's columns there, if it has the table. It is ordered by the first.
	clickHouse string
	// create is our CREATE TABLE, unless the import is to choose the types.
	create string
	file   func(*bench) (string, error)
	// roles names the column that plays each part in the queries.
	roles *strings.Replacer
}

const eventColumns = "(ts DATETIME, user_id BIGINT, country VARCHAR(16), url VARCHAR(64), latency INT)"

var events = dataset{
	table:      "events",
	clickHouse: "ts DateTime, user_id Int64, country LowCardinality(String), url String, latency Int32",
	file:       func(b *bench) (string, error) { return b.generate("events.parquet", b.eventsSQL()) },
	roles: strings.NewReplacer("$table", "events", "$time", "ts", "$key", "user_id", "$group", "country", "$text", "url",
		"$number", "latency", "$threshold", "100", "$many", "url", "$counted", "user_id"),
}

var flights = dataset{
	table:      "flights",
	clickHouse: "date DateTime, delay Int32, distance Int32, origin LowCardinality(String), destination LowCardinality(String)",
	file:       (*bench).flightsFile,
	roles: strings.NewReplacer("$table", "flights", "$time", "date", "$key", "date", "$group", "origin", "$text", "destination",
		"$number", "delay", "$threshold", "15", "$many", "date", "$counted", "destination"),
}

// draw is a random 64-bit number for row i. It is a hash of the row number, so
// that the rows do not depend on DuckDB's threads.
func (b *bench) draw(stream uint64) string {
	return fmt.Sprintf("hash(xor(hash(i), hash(%d)))", 8*b.seed+stream)
}

// uniform is draw between 0 and 1.
func (b *bench) uniform(stream uint64) string {
	return fmt.Sprintf("((%s >> 11) / 9007199254740992)", b.draw(stream))
}

func (b *bench) eventsSQL() string {
	return fmt.Sprintf(`SELECT TIMESTAMP '2025-01-01' + to_seconds(i * 2592000 // %[1]d) AS ts,
		(hash(xor(%[2]s %% 5000000, hash(%[3]d))) >> 1)::BIGINT AS user_id,
		chr((65 + %[4]s %% 50 // 10)::INT) || chr((65 + %[4]s %% 10)::INT) AS country,
		'/page/' || floor(exp(%[5]s * ln(1e6)))::INT AS url,
		floor(exp(9 * %[6]s))::INT AS latency
		FROM range(%[1]d) AS rows(i)`, b.rows, b.draw(0), 8*b.seed+1, b.draw(2), b.uniform(3), b.uniform(4))
}

// generate has DuckDB write a query's rows to a file, unless an earlier run has.
func (b *bench) generate(name, query string) (string, error) {
	path := b.cached(name)
	if exists(path) {
		return path, nil
	}
	log.Printf("generating %s", name)
	partial := b.cached("partial-" + name)
	if _, err := b.duckDB.query(fmt.Sprintf("COPY (%s) TO %s", query, quote(partial))); err != nil {
		return "", err
	}
	return path, os.Rename(partial, path)
}

func (b *bench) flightsFile() (string, error) {
	if b.flights != "" {
		return filepath.Abs(b.flights)
	}
	dir := filepath.Join(b.work, "vega")
	path := filepath.Join(dir, "node_modules", "vega-datasets", "data", "flights-3m.parquet")
	if exists(path) {
		return path, nil
	}
	return path, b.npmInstall(dir, "vega-datasets@3.3.1")
}

// loadDuckDB returns the statements that load a file durably.
func loadDuckDB(table, file string) []string {
	return []string{fmt.Sprintf("CREATE TABLE %s AS SELECT * FROM %s", table, quote(file)), "CHECKPOINT"}
}

func (d dataset) loadClickHouse(table, file string) []string {
	order, _, _ := strings.Cut(d.clickHouse, " ")
	format := "Parquet"
	if filepath.Ext(file) == ".csv" {
		format = "CSVWithNames"
	}
	return []string{
		fmt.Sprintf("CREATE TABLE %s (%s) ENGINE = MergeTree ORDER BY %s SETTINGS fsync_after_insert = 1, fsync_part_directory = 1, old_parts_lifetime = 1", table, d.clickHouse, order),
		fmt.Sprintf("INSERT INTO %s SELECT * FROM file(%s, %s, %s) SETTINGS max_insert_threads = %d",
			table, quote(file), format, quote(d.clickHouse), runtime.NumCPU()),
	}
}

// loadPeers gives both peers the table. ClickHouse merges it at once, so that
// it scans at its best and does not merge while another is timed.
func (b *bench) loadPeers(d dataset) error {
	file, err := d.file(b)
	if err != nil {
		return err
	}
	loads := map[*peer][]string{b.duckDB: loadDuckDB(d.table, file)}
	if d.clickHouse != "" {
		loads[b.clickHouse] = append(d.loadClickHouse(d.table, file), "OPTIMIZE TABLE "+d.table+" FINAL")
	}
	for p, load := range loads {
		marker := filepath.Join(p.dir(), d.table+".loaded")
		if exists(marker) {
			continue
		}
		log.Printf("loading %s into %s", d.table, p.name)
		if _, err := runAll(p, append([]string{"DROP TABLE IF EXISTS " + d.table}, load...)...); err != nil {
			return err
		}
		if err := os.WriteFile(marker, nil, 0o644); err != nil {
			return err
		}
		if err := p.restart(); err != nil {
			return err
		}
	}
	return nil
}

// directory returns a data directory with the table, which suites only read.
func (b *bench) directory(d dataset) (string, error) {
	if dir, ok := b.imported[d.table]; ok {
		return dir, nil
	}
	imported, err := b.importNew(d.table, d, 1)
	if err == nil {
		b.imported[d.table] = imported.dir
	}
	return imported.dir, err
}

// imported is a finished run of sketchsql import.
type imported struct {
	dir    string
	time   time.Duration
	memory peak
}

// importNew imports copies of a dataset into a new directory, after the given statements.
func (b *bench) importNew(name string, d dataset, copies int, setup ...string) (imported, error) {
	dir, err := b.scratch(name)
	if err != nil {
		return imported{}, err
	}
	return b.importInto(dir, d, copies, setup...)
}

func (b *bench) importInto(dir string, d dataset, copies int, setup ...string) (imported, error) {
	file, err := d.file(b)
	if err != nil {
		return imported{}, err
	}
	if d.create != "" {
		setup = append(setup, d.create)
	}
	for _, statement := range setup {
		if err := b.exec(b.binary, "query", "--data", dir, statement); err != nil {
			return imported{}, err
		}
	}
	log.Printf("importing %s into sketchsql", filepath.Base(file))
	cmd := exec.CommandContext(b.ctx, b.binary, "import", "--data", dir, "--table", d.table)
	for range copies {
		cmd.Args = append(cmd.Args, file)
	}
	var output bytes.Buffer
	cmd.Stderr = &output
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return imported{}, err
	}
	stop := watch(cmd)
	err = cmd.Wait()
	done := imported{dir, time.Since(start), stop()}
	if err != nil {
		return done, fmt.Errorf("sketchsql import: %w\n%s", err, &output)
	}
	return done, nil
}

// generated is a dataset that only sketchsql loads.
func generated(table, extension, query string) dataset {
	return dataset{table: table, file: func(b *bench) (string, error) { return b.generate(table+extension, query) }}
}
