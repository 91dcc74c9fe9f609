// Package job builds a view's states from files as an Apache Beam pipeline:
//
//	splits -> build (the executor) -> combine by shard -> write one file
//
// Rows never enter Beam. What it moves is partial rows, one for each group of
// each split, packed by the hash of their group into a few Arrow streams.
package job

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sketchsql/sketchsql/engine"
	"github.com/sketchsql/sketchsql/internal/partialfile"
	"github.com/sketchsql/sketchsql/storage/files"
)

const (
	maxShards = 1 << 16
	// typeSample is how many files, spread over the list, settle the column types.
	typeSample = 100
)

// Config is what the user asks for.
type Config struct {
	Select    string
	Inputs    []string // paths or patterns
	Output    string
	ID        string // empty derives one from the inputs
	Shards    int
	SplitRows int64
	Files     files.Options
}

// Job is a checked Config.
type Job struct {
	// Notes say how the input was understood.
	Notes  []string
	spec   spec
	splits []split
}

// spec is what every task knows.
type spec struct {
	Header partialfile.Header
	Files  files.Options // its Target is the table that the SELECT reads
	Output string
	Shards int
}

// split is the input of one task.
type split struct {
	Path      string
	RowGroups []int // nil for the whole file
}

// Plan lists the inputs and checks the SELECT against their columns, so that most
// mistakes show before anything is launched.
func Plan(ctx context.Context, c Config) (*Job, error) {
	if c.Shards < 1 || c.Shards > maxShards || c.SplitRows < 1 {
		return nil, fmt.Errorf("--shards must be 1 to %d, and --split-rows 1 or more", maxShards)
	}
	inputs, err := list(ctx, c.Inputs)
	if err != nil {
		return nil, err
	}
	j := &Job{spec: spec{Files: c.Files, Shards: c.Shards}}
	if j.spec.Output, err = checkOutput(ctx, c.Output, inputs); err != nil {
		return nil, err
	}
	if err := j.settleColumns(ctx, inputs); err != nil {
		return nil, err
	}
	partials, err := engine.NewPartials(c.Select, j.spec.Files.Target)
	if err != nil {
		return nil, fmt.Errorf("--select: %w", err)
	}
	if c.ID == "" {
		c.ID = fingerprint(inputs)
	}
	header, err := partialfile.NewHeader(c.ID, c.Select, partials.Columns())
	if err != nil {
		return nil, err
	}
	j.spec.Header = *header
	for _, in := range inputs {
		if err := j.addSplits(in.path, c.SplitRows); err != nil {
			return nil, err
		}
	}
	return j, nil
}

// settleColumns fixes the types once, as every task must hash a value alike.
func (j *Job) settleColumns(ctx context.Context, inputs []input) error {
	var sample []string
	for group := range slices.Chunk(inputs, (len(inputs)+typeSample-1)/typeSample) {
		if isLocal(group[0].path) {
			sample = append(sample, group[0].path)
		}
	}
	if sample == nil {
		sample = []string{inputs[0].path}
	}
	return read(ctx, sample, j.spec.Files, func(r *files.Reader) error {
		j.spec.Files.Target, j.spec.Files.Types, j.Notes = r.Columns(), nil, r.Notes()
		return nil
	})
}

func (j *Job) addSplits(path string, splitRows int64) (err error) {
	var footer *files.Footer
	if isLocal(path) {
		if footer, err = files.ReadFooter(path); err != nil {
			return err
		}
	}
	if footer == nil {
		j.splits = append(j.splits, split{Path: path})
		return nil
	}
	rows := splitRows
	for group, n := range footer.RowGroups {
		if rows >= splitRows {
			j.splits, rows = append(j.splits, split{Path: path}), 0
		}
		last := &j.splits[len(j.splits)-1]
		last.RowGroups, rows = append(last.RowGroups, group), rows+n
	}
	return nil
}

// fingerprint names a set of files, so that a second run over them has the same id.
func fingerprint(inputs []input) string {
	hash := sha256.New()
	for _, in := range inputs {
		fmt.Fprintf(hash, "%q %d %d\n", in.path, in.size, in.modified.UnixNano())
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:16])
}

// places returns where the columns that the SELECT reads are among a file's.
func places(table, file []files.Column, reads []int) ([]int, error) {
	found := make([]int, len(reads))
	for i, c := range reads {
		found[i] = slices.IndexFunc(file, func(own files.Column) bool { return strings.EqualFold(own.Name, table[c].Name) })
		if found[i] < 0 {
			return nil, errors.New("it has no column " + table[c].Name + ", which the SELECT reads")
		}
	}
	return found, nil
}
