package table

import (
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// Delete runs a DELETE, with a writer for each target, and counts the rows. Targets
// that are one table have one writer.
func (st *Statement) Delete(d *bind.Change, writers []*Writer) (int64, error) {
	parts, doomed := make([][]scan.Part, len(writers)), make([][]roaring.Bitmap, len(writers))
	for i, target := range d.Targets {
		var err error
		if parts[i], _, err = target.Relation.Table.Parts(); err != nil {
			return 0, err
		}
		doomed[i] = make([]roaring.Bitmap, len(parts[i]))
	}
	var scratch []int64
	var run []uint32
	err := st.Run(d.Node, d.Wanted(), func(b column.Batch) error {
		for t, v := range b[:len(writers)] {
			marks, positions := doomed[slices.Index(writers, writers[t])], v.Ints(&scratch)
			for i := 0; i < len(positions); {
				if v.IsNull(i) {
					i++
					continue
				}
				part := positions[i] >> 32
				for run = run[:0]; i < len(positions) && positions[i]>>32 == part && !v.IsNull(i); i++ {
					run = append(run, uint32(positions[i]))
				}
				marks[part].AddMany(run)
			}
		}
		if st.Written != nil {
			return st.Written(b[1:])
		}
		return nil
	})
	if err != nil {
		return 0, err
	}
	var count int64
	for t, w := range writers {
		for i, part := range parts[t] {
			if err := st.deleteMarked(w, part, &doomed[t][i]); err != nil {
				return 0, err
			}
			count += int64(doomed[t][i].GetCardinality())
		}
	}
	return count, nil
}

func (st *Statement) deleteMarked(w *Writer, part scan.Part, marked *roaring.Bitmap) error {
	if marked.IsEmpty() {
		return nil
	}
	run := make([]uint32, min(marked.GetCardinality(), batchRows))
	for next := marked.ManyIterator(); ; {
		n := next.NextMany(run)
		if n == 0 {
			return nil
		}
		if err := st.env().Stopped(); err != nil {
			return err
		}
		if err := w.delete(part, run[:n]...); err != nil {
			return err
		}
	}
}
