// Command bench measures sketchsql against DuckDB, ClickHouse and MariaDB, and
// prints Markdown. From the repository's root:
//
//	go -C bench run . [-suite main,flights|all] [-query distinct,top-k] [-rows N]
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"
)

type options struct {
	rows, runs, imports, copies int
	seed                        uint64
	load                        time.Duration
	queries                     []string
	work, binary, flights       string
	chart                       string
	reload, savedTimes          bool
}

type suite struct {
	name, about string
	run         func(*bench) error
}

var suites = []suite{
	{"main", "the ten queries on the events, with memory and disk", mainSuite},
	{"analyst", "joins, subqueries, windows, text and JSON on half of -rows web events", analystSuite},
	{"tpch", "the 22 queries derived from TPC-H, at scale 1", tpchSuite},
	{"flights", "the same kinds of query on the real flights", flightsSuite},
	{"exact", "exact aggregates, and a range state over scattered keys", exactSuite},
	{"imports", "import of Parquet and CSV", importSuite},
	{"kernels", "the ten queries with the AVX2 and portable kernels", kernelSuite},
	{"cores", "one core against two", coreSuite},
	{"scale", "the ten queries on -copies times the rows", scaleSuite},
	{"memory", "allocation per query, a million groups, and the memory limit", memorySuite},
	{"buckets", "the ways that BI tools spell a time bucket", bucketSuite},
	{"catalogue", "every further sketch on the flights", catalogueSuite},
	{"mixed", "32 connections that query and insert", mixedSuite},
	{"inserts", "durable INSERTs against MariaDB", insertSuite},
	{"commits", "a scan after many small commits", commitSuite},
	{"views", "reading and keeping up a materialized view", viewSuite},
	{"stream", "-copies times the events through a stream table", streamSuite},
	{"states", "the size of a range state, and probing a stored one", stateSuite},
}

func main() {
	log.SetFlags(log.Ltime)
	opts, chosen, err := parseFlags()
	if err == nil {
		ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
		err = run(ctx, opts, chosen)
		stop()
	}
	if err != nil {
		log.Fatal(err)
	}
}

func parseFlags() (opts options, chosen []suite, err error) {
	names := flag.String("suite", "main", "suites to run, separated by commas, or all")
	queries := flag.String("query", "", "run only the queries with these names, separated by commas")
	flag.IntVar(&opts.rows, "rows", 20_000_000, "events to generate")
	flag.Uint64Var(&opts.seed, "seed", 1, "seed of the generated data")
	flag.IntVar(&opts.runs, "runs", 5, "timed runs of each query, after one warm-up")
	flag.IntVar(&opts.imports, "imports", 1, "timed runs of each import")
	flag.IntVar(&opts.copies, "copies", 10, "times that the scale and stream suites import the events")
	flag.DurationVar(&opts.load, "load", 3*time.Second, "length of each load test")
	flag.StringVar(&opts.work, "work", "work", "folder for data and tables")
	flag.StringVar(&opts.binary, "binary", "", "measure this sketchsql instead of building one")
	flag.StringVar(&opts.flights, "flights", "", "flights-3m.parquet (default: install it from npm's vega-datasets)")
	flag.StringVar(&opts.chart, "chart", "", "draw the main table in this SVG file")
	flag.BoolVar(&opts.reload, "reload", false, "load the peers' tables again even if they are cached")
	flag.BoolVar(&opts.savedTimes, "saved-times", false, "reuse the peers' times from earlier runs: for tuning, not for publishing")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "Flags:")
		flag.PrintDefaults()
		fmt.Fprintln(os.Stderr, "Suites:")
		for _, s := range suites {
			fmt.Fprintf(os.Stderr, "  %-10s %s\n", s.name, s.about)
		}
	}
	flag.Parse()
	if flag.NArg() > 0 || opts.rows < 1000 || min(opts.runs, opts.imports, opts.copies) < 1 {
		return opts, nil, errors.New("give flags only, with -rows at least 1000 and the other counts at least 1")
	}
	if *queries != "" {
		opts.queries = strings.Split(*queries, ",")
	}
	if *names == "all" {
		return opts, suites, nil
	}
	for name := range strings.SplitSeq(*names, ",") {
		i := slices.IndexFunc(suites, func(s suite) bool { return s.name == name })
		if i < 0 {
			return opts, nil, fmt.Errorf("there is no suite %q; -h lists them", name)
		}
		chosen = append(chosen, suites[i])
	}
	return opts, chosen, nil
}

// run goes on after a suite fails, so that one fault does not cost a long run.
func run(ctx context.Context, opts options, chosen []suite) error {
	b, err := newBench(ctx, opts)
	if err != nil {
		return err
	}
	defer b.close()
	if err := b.describe(); err != nil {
		return err
	}
	var failures []error
	for _, s := range chosen {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		log.Printf("suite %s", s.name)
		if err := s.run(b); err != nil {
			log.Printf("suite %s failed: %v", s.name, err)
			failures = append(failures, fmt.Errorf("suite %s: %w", s.name, err))
		}
	}
	for _, name := range opts.queries {
		if !slices.Contains(b.offered, name) {
			failures = append(failures, fmt.Errorf("these suites have no query %q, only: %s", name, strings.Join(b.offered, ", ")))
		}
	}
	return errors.Join(failures...)
}
