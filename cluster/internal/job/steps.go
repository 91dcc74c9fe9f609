package job

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/zeebo/xxh3"

	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/storage/files"
)

func init() {
	register.DoFn4x1[context.Context, string, func(int, []byte), func(tally), error](&buildFn{})
	register.Emitter1[tally]()
	register.Emitter2[int, []byte]()
	register.Combiner2[pile, []byte](&combineFn{})
	register.DoFn4x1[context.Context, []byte, func(*pile) bool, func(*tally) bool, error](&writeFn{})
	register.Iter1[pile]()
	register.Iter1[tally]()
}

// buildFn aggregates one split, and emits its partial rows by shard, then its tally.
type buildFn struct{ task }

// tally is what one split has read and emitted. The writer adds those up for the
// counters: a runner may drop or repeat the counts of one of a step's many bundles.
type tally struct {
	Packs, Rows, PartialRows, PartialBytes int64
}

func (f *buildFn) ProcessElement(ctx context.Context, encoded string, emit func(int, []byte), done func(tally)) error {
	var s split
	if err := json.Unmarshal([]byte(encoded), &s); err != nil {
		return err
	}
	opts := f.spec.Files
	opts.RowGroups = s.RowGroups
	var t tally
	var failure error
	err := read(ctx, []string{s.Path}, opts, func(r *files.Reader) (err error) {
		if t.Packs > 0 {
			return failure // a second reading would count those rows twice
		}
		source := &tableSource{Reader: r, table: opts.Target, reads: f.partials.Reads()}
		if source.places, err = places(source.table, r.Columns(), source.reads); err != nil {
			return fmt.Errorf("%s: %w", s.Path, err)
		}
		r.Keep(source.places)
		failure = f.partials.Build(ctx, source, func(rows column.Batch) error {
			t.PartialRows += int64(rows.Len())
			return f.scatter(rows, func(shard int, packed []byte) {
				t.Packs, t.PartialBytes = t.Packs+1, t.PartialBytes+int64(len(packed))
				emit(shard, packed)
			})
		})
		if t.Rows = source.rows; failure == nil {
			done(t)
		}
		return failure
	})
	return marked(err)
}

func (f *buildFn) scatter(rows column.Batch, emit func(int, []byte)) error {
	keys, err := f.partials.Keys(rows)
	if err != nil {
		return err
	}
	shards := map[int][]uint32{}
	for row, key := range keys {
		shard := int(xxh3.Hash(key) % uint64(f.spec.Shards))
		shards[shard] = append(shards[shard], uint32(row))
	}
	for shard, members := range shards {
		packed, err := f.pack(func(add func(column.Batch) error) error { return add(take(rows, members)) })
		if err != nil {
			return err
		}
		emit(shard, packed)
	}
	return nil
}

// combineFn merges the partial rows of one shard.
type combineFn struct{ task }

// pile is packed partial rows that are not yet merged. A merge costs as much as
// all of them, so it waits until the pile has doubled: merging at every input
// would take time quadratic in the number of splits.
type pile struct {
	Packs  [][]byte
	Bytes  int64
	Merged int64 // Bytes after the last merge
	Inputs int64 // the packs of splits that it stands for
}

// leastPile is the size below which merging early saves nothing worth having.
const leastPile = 64 << 10

func (f *combineFn) AddInput(p pile, packed []byte) (pile, error) {
	return f.MergeAccumulators(p, pile{Packs: [][]byte{packed}, Bytes: int64(len(packed)), Inputs: 1})
}

func (f *combineFn) MergeAccumulators(a, b pile) (pile, error) {
	p := pile{append(a.Packs, b.Packs...), a.Bytes + b.Bytes, max(a.Merged, b.Merged), a.Inputs + b.Inputs}
	if p.Merged == 0 {
		p.Merged = p.Bytes
	}
	if p.Bytes < max(2*p.Merged, leastPile) {
		return p, nil
	}
	return f.ExtractOutput(p)
}

func (f *combineFn) ExtractOutput(p pile) (pile, error) {
	if len(p.Packs) == 1 {
		return p, nil
	}
	ctx := context.Background()
	var batches []column.Batch
	for _, packed := range p.Packs {
		err := f.unpack(ctx, packed, func(rows column.Batch) error {
			batches = append(batches, clone(rows))
			return nil
		})
		if err != nil {
			return p, marked(err)
		}
	}
	merged, err := f.pack(func(add func(column.Batch) error) error { return f.partials.Merge(ctx, batches, add) })
	return pile{[][]byte{merged}, int64(len(merged)), int64(len(merged)), p.Inputs}, marked(err)
}

// writeFn writes every shard to the output. Prism may start it after an earlier step
// has failed, so it counts what arrives: a file that lacked a part would be imported
// under the id of the whole.
type writeFn struct {
	task
	Splits int
}

var errIncomplete = errors.New("an earlier step failed, so nothing is written")

func (f *writeFn) ProcessElement(ctx context.Context, _ []byte, nextShard func(*pile) bool, nextDone func(*tally) bool) error {
	splits, packs := 0, int64(0)
	for t := (tally{}); nextDone(&t); {
		splits, packs = splits+1, packs+t.Packs
		splitsRead.Inc(ctx, 1)
		rowsRead.Inc(ctx, t.Rows)
		partialRows.Inc(ctx, t.PartialRows)
		partialBytes.Inc(ctx, t.PartialBytes)
	}
	if splits != f.Splits {
		return errIncomplete
	}
	return marked(create(ctx, f.spec.Output, func(out io.Writer) error {
		w, err := f.spec.Header.NewParquetWriter(out)
		for shard := (pile{}); err == nil && nextShard(&shard); {
			packs -= shard.Inputs
			err = f.unpack(ctx, shard.Packs[0], func(rows column.Batch) error {
				groupsOut.Inc(ctx, int64(rows.Len()))
				return w.Write(rows)
			})
		}
		if err != nil {
			return err
		} else if packs != 0 {
			return errIncomplete
		}
		return w.Close()
	}))
}
