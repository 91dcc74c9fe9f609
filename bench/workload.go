package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// workload is queries over several tables, whose answers must equal DuckDB's.
type workload struct {
	name, title string
	tables      []dataset
	questions   []question
}

// question is a query of a workload. It orders its rows completely.
type question struct {
	name, ours, duckDB string
	// clickHouse is empty where ClickHouse does not take part.
	clickHouse string
	// truth is DuckDB's exact query where ours estimates, within a relative slack.
	truth string
	slack float64
	// before and after run on sketchsql and DuckDB, untimed.
	before, after [2]string
}

// The targets for our time over the faster peer's.
const (
	workloadMean  = 2
	workloadWorst = 10
)

func (b *bench) runWorkload(w workload) error {
	dir, err := b.scratch(w.name)
	if err != nil {
		return err
	}
	for _, d := range w.tables {
		if err := b.loadPeers(d); err != nil {
			return err
		}
		if _, err := b.importInto(dir, d, 1); err != nil {
			return err
		}
	}
	return b.serve(dir, nil, func(s *server) error {
		heading(w.title, "Query", "sketchsql", "DuckDB", "ClickHouse", "Ratio", "Target", "First run", "Answer")
		stop := watch(s.cmd)
		var ratios []float64
		var failures []error
		for _, q := range w.questions {
			if !b.wants(q.name) {
				continue
			}
			if r, err := b.ask(s, q); err != nil {
				failures = append(failures, fmt.Errorf("%s: %w", q.name, err))
			} else {
				ratios = append(ratios, r)
			}
		}
		memory := stop()
		if len(ratios) == len(w.questions) {
			mean := geometricMean(ratios)
			row("geometric mean", "", "", "", digits(mean), atMost(mean, workloadMean), "", "")
		}
		disk, err := diskBytes(dir)
		fmt.Printf("\nsketchsql took %s of private memory at most, and %s of disk.\n", mb(memory.private), mb(disk))
		return errors.Join(append(failures, err)...)
	})
}

// ask times a question, prints its row and returns its ratio. A wrong answer is an error.
func (b *bench) ask(s *server, q question) (r float64, err error) {
	both := func(statements [2]string) error {
		if statements[0] == "" {
			return nil
		}
		_, ours := s.query(statements[0])
		_, theirs := b.duckDB.query(statements[1])
		return errors.Join(ours, theirs)
	}
	if err := both(q.before); err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, both(q.after)) }()

	first, err := s.query(q.ours)
	if err != nil {
		return 0, err
	}
	ours, err := median(b.runs, func() (time.Duration, error) { return runAll(s, q.ours) })
	if err != nil {
		return 0, err
	}
	duck, err := b.duckDB.fastest(q.duckDB)
	if err != nil {
		return 0, err
	}
	faster, clickTime := duck.Time, ""
	if q.clickHouse != "" {
		click, err := b.clickHouse.fastest(q.clickHouse)
		if err != nil {
			return 0, err
		}
		faster, clickTime = min(faster, click.Time), ms(click.Time)
	}
	truth, answer := duck, "equal"
	if q.truth != "" {
		if truth, err = b.duckDB.query(q.truth); err != nil {
			return 0, err
		}
		answer = "within " + percent(q.slack)
	}
	if err := sameRows(first.Rows, truth.Rows, q.slack); err != nil {
		return 0, err
	}
	r = ratio(ours, faster)
	row(q.name, ms(ours), ms(duck.Time), clickTime, digits(r), atMost(r, workloadWorst), ms(first.Time), answer)
	return r, nil
}

// sameRows says where our rows differ from DuckDB's.
func sameRows(ours, truth [][]string, slack float64) error {
	if len(ours) != len(truth) || len(ours) == 0 {
		return fmt.Errorf("%d rows, and DuckDB has %d", len(ours), len(truth))
	}
	for i := range ours {
		if !slices.EqualFunc(ours[i], truth[i], func(a, b string) bool { return sameCell(a, b, slack) }) {
			return fmt.Errorf("row %d is %q, and DuckDB's is %q", i+1, ours[i], truth[i])
		}
	}
	return nil
}

// sameCell lets a number differ by its rounding, since MySQL's quotients are
// decimals where DuckDB's are doubles.
func sameCell(ours, truth string, slack float64) bool {
	if ours == truth || ours == "" && truth == "null" || ours == truth+".000000" {
		return true
	}
	got, err1 := strconv.ParseFloat(ours, 64)
	want, err2 := strconv.ParseFloat(truth, 64)
	if err1 != nil || err2 != nil {
		return false
	}
	allowed := slack * math.Abs(want)
	if _, fraction, ok := strings.Cut(ours, "."); ok {
		allowed += 0.5*math.Pow10(-len(fraction)) + 1e-14*math.Abs(want)
	}
	return math.Abs(got-want) <= allowed
}
