package table

import (
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// Rewrite copies rows that obeyed the definition old to an empty table. sources has, for
// each of its columns, the old one whose values it takes, or -1 for its default.
func (st *Statement) Rewrite(w *Writer, old *Definition, parts []scan.Part, sources []int) error {
	var columns, read []int
	for at, from := range sources {
		if from >= 0 {
			columns, read = append(columns, at), append(read, from)
		}
	}
	if at := w.def.AutoIncrement; at >= 0 && sources[at] >= 0 {
		st.Mode.keepsZero = st.Mode.keepsZero || sources[at] == old.AutoIncrement
		if old.Columns[sources[at]].Type.Type == w.def.Columns[at].Type.Type {
			used, err := LargestCounter(st.env(), parts, sources[at])
			if err != nil {
				return err
			}
			w.stored.RaiseCounter(used)
		}
	}
	in := st.Inserter(w, columns)
	in.quiet = true
	in.onNull = func(name string, _ int64) *mysql.SQLError {
		return mysql.NewSQLError(mysql.ERInvalidUseOfNull, "22004", "Invalid use of NULL value: column '%s' cannot be null", name)
	}
	return EachBatch(st.env(), parts, read, func(b column.Batch, n int) error {
		defer st.tell()
		r := in.newRows(n)
		var first error
		for i, at := range columns {
			was, now := &old.Columns[read[i]], &w.def.Columns[at]
			if was.Type == now.Type && (was.NotNull || !now.NotNull) {
				r.vectors[at] = b[i]
			} else {
				first = earlier(first, in.give(r, at, b[i], was.Type))
			}
		}
		if first != nil {
			return first
		}
		return in.finish(r, nil)
	})
}

// Verify returns an error if a row of parts fails a check.
func (st *Statement) Verify(def *Definition, parts []scan.Part, c Check) error {
	s := st.newShaper(def)
	all := make([]int, len(def.Columns))
	for i := range all {
		all[i] = i
	}
	return EachBatch(st.env(), parts, all, func(b column.Batch, n int) error {
		_, err := s.passing(&rows{vectors: b, n: n}, c)
		return err
	})
}
