package table

import (
	"context"
	"math"
	"slices"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// counterOf returns the counter that a value of an AUTO_INCREMENT column has used.
func counterOf(v *column.Vector, i int) uint64 {
	switch {
	case v.IsNull(i):
		return 0
	case v.Type.Kind == column.Uint:
		return uint64(v.IntAt(i))
	case v.Type.Kind == column.Float:
		return uint64(min(max(math.Round(v.FloatAt(i)), 0), math.MaxInt64))
	default:
		return uint64(max(v.IntAt(i), 0))
	}
}

func largestOf(v *column.Vector) (largest uint64) {
	for i := range v.Len {
		largest = max(largest, counterOf(v, i))
	}
	return largest
}

// LargestCounter returns the counter that the values of a column have used.
func LargestCounter(ctx context.Context, parts []scan.Part, at int) (largest uint64, err error) {
	err = EachBatch(ctx, parts, []int{at}, func(b column.Batch, _ int) error {
		largest = max(largest, largestOf(b[0]))
		return nil
	})
	return largest, err
}

// next takes the next value that auto_increment_increment and auto_increment_offset allow.
func (in *Inserter) next() (uint64, error) {
	step, offset := in.Mode.step, in.Mode.offset
	for in.w.stored.Counter() < math.MaxUint64 {
		if n := in.w.stored.NextCounter(); step <= 1 || n%step == offset%step {
			return n, nil
		}
	}
	return 0, mysql.NewSQLError(erAutoIncrementEnd, mysql.SSUnknownSQLState, "table %s has used every AUTO_INCREMENT value", in.def.Name)
}

// number gives each NULL and zero of the AUTO_INCREMENT column a new value, and lists
// those rows.
func (in *Inserter) number(r *rows) (numbered []uint32, err error) {
	at := in.def.AutoIncrement
	given := r.vectors[at]
	isZero := func(i int) bool { return given.IntAt(i) == 0 }
	if given.Type.Kind == column.Float {
		isZero = func(i int) bool { return given.FloatAt(i) == 0 }
	}
	var ids []int64
	var largest uint64
	for i := range r.n {
		if !given.IsNull(i) && (in.Mode.keepsZero || !isZero(i)) {
			largest = max(largest, counterOf(given, i))
			continue
		}
		in.w.stored.RaiseCounter(largest)
		id, err := in.next()
		if err != nil {
			return nil, err
		}
		numbered, ids = append(numbered, uint32(i)), append(ids, int64(id))
	}
	if in.w.stored.RaiseCounter(largest); numbered == nil {
		return nil, nil
	}
	v, err := in.convert(r, numbered, at, column.OfInts(types.Unsigned.Type, ids), types.Unsigned)
	if err != nil {
		return nil, err
	}
	if len(numbered) < r.n {
		v = overlay(given, numbered, v)
	}
	r.vectors[at] = v
	return numbered, nil
}

// isNumbered reports whether row i of r is one that number listed.
func isNumbered(r *rows, i int, numbered []uint32) bool {
	_, found := slices.BinarySearch(numbered, uint32(r.origin(i)))
	return found
}

// noteID notes the AUTO_INCREMENT value of a row that was inserted.
func (in *Inserter) noteID(v *column.Vector, i int, numbered bool) {
	if in.Result.LastID = counterOf(v, i); numbered && in.Result.FirstID == 0 {
		in.Result.FirstID = in.Result.LastID
	}
}

// readsCounter reports whether any value or check was computed from the AUTO_INCREMENT column.
func (in *Inserter) readsCounter() bool {
	for _, f := range in.formulas {
		if slices.Contains(in.scope.Reads(f.Expr), in.def.AutoIncrement) {
			return true
		}
	}
	return false
}
