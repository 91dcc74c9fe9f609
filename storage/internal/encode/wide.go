package encode

import (
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// wideEncoder keeps decimals of more than 18 digits as they are.
type wideEncoder struct{ values *column.Builder }

func (e wideEncoder) fit(_ *column.Vector, _, hi, _ int) int { return hi }
func (e wideEncoder) add(v *column.Vector, lo, hi int)       { e.values.AppendRows(v, lo, hi) }
func (e wideEncoder) size() int                              { return e.values.Size() }
func (e wideEncoder) reserve(int)                            {}
func (e wideEncoder) reset()                                 { e.values.Reset() }

func (e wideEncoder) finish(v *column.Vector) scan.Stats {
	v.Width, v.Data = e.values.Vector().Width, e.values.Vector().Data
	stats := scan.Stats{Sorted: true}
	for i := range v.Len {
		x := v.Value(i)
		switch {
		case x.Null:
		case !stats.Bounded:
			stats.Bounded, stats.Min, stats.Max = true, x, x
		case column.Compare(x, stats.Max) >= 0:
			stats.Max = x
		case column.Compare(x, stats.Min) < 0:
			stats.Min, stats.Sorted = x, false
		default:
			stats.Sorted = false
		}
	}
	return stats
}
