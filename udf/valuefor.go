package udf

import (
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/udf/internal/entry"
	"github.com/sketchsql/sketchsql/udf/internal/item"
)

// ValueFor reports whether a state was built from values of another class than
// a takes. If so it returns a type for the value with which a call merges with it.
func (a *Aggregate) ValueFor(state []byte) (value Arg, differs bool) {
	s, err := entry.Decode(state)
	if err != nil {
		return value, false
	}
	if _, err := item.Unify(s.Domain, a.spec.Domain); err == nil {
		return value, false
	}
	kinds := map[item.Class]column.Kind{
		item.Number: column.Float, item.Text: column.Text, item.JSON: column.JSON,
		item.Date: column.Date, item.DateTime: column.DateTime, item.Time: column.Time,
		item.Fixed: column.Int, item.Unsigned: column.Uint, item.Float: column.Float,
	}
	value = Arg{Type: column.Type{Kind: kinds[s.Domain.Class]}, Collation: s.Domain.Collation}
	if s.Domain.Scale > 0 {
		value.Type = column.Type{Kind: column.Decimal, Precision: column.MaxNarrowPrecision, Scale: s.Domain.Scale}
	}
	return value, true
}
