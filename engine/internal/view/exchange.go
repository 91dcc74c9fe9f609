package view

import (
	"context"
	"encoding/binary"
	"fmt"

	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
	"github.com/sketchsql/sketchsql/storage"
)

// Next gives batches, each valid until the next call, and then io.EOF.
type Next func() (column.Batch, error)

func (next Next) part() (scan.Part, error) {
	rows, err := next()
	return scan.OfBatch(rows), err
}

// Exchanged returns the columns of partial rows outside a data directory. The
// name of a state carries its parameters, so that a mismatch shows before a merge.
func (d *Definition) Exchanged() []storage.Column {
	columns := d.stored()
	for i, p := range d.partials {
		if p.state != "" {
			columns[len(d.witnesses)+i].Name += " " + p.state
		}
	}
	return columns
}

// Build turns rows of the table into partial rows. A batch is emit's to keep.
func (d *Definition) Build(ctx context.Context, next Next, emit func(column.Batch) error) error {
	return d.build.pump(d.within(&fn.Env{Context: ctx}), d.table, next.part, copying(emit))
}

// Merge turns partial rows into one for each group, while the groups fit in memory.
// A batch is emit's to keep.
func (d *Definition) Merge(ctx context.Context, next Next, emit func(column.Batch) error) error {
	return d.merge.pump(d.within(&fn.Env{Context: ctx}), d.table, next.part, copying(emit))
}

func copying(emit func(column.Batch) error) func(column.Batch) error {
	return func(rows column.Batch) error {
		copied := newPile(nil)
		if err := copied.add(rows); err != nil {
			return err
		}
		return emit(copied.batch())
	}
}

// Keys returns, for each partial row, bytes that are equal just within a group.
func (d *Definition) Keys(rows column.Batch) ([][]byte, error) {
	keys := make([][]byte, rows.Len())
	if len(keys) == 0 || len(d.keys) == 0 {
		return keys, nil
	}
	layout := slice.Map(d.witnesses, func(w witness) plan.ID { return w.ID })
	evaluate := eval.Compiler{Env: d.env}.Values(layout, itemExprs(d.keys))()
	vectors, err := evaluate(&eval.Frame{Len: len(keys), Columns: rows[:len(layout)]}, nil)
	if err != nil {
		return nil, err
	}
	var text []byte
	for _, v := range vectors {
		for row := range keys {
			text = text[:0]
			if x := v.Value(row); !x.Null {
				text = fmt.Append(text, x.Int, x.Float, x.Wide, " ", string(x.Bytes))
			}
			keys[row] = append(binary.AppendUvarint(keys[row], uint64(len(text))), text...)
		}
	}
	return keys, nil
}
