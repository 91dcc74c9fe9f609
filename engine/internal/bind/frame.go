package bind

import (
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// maxFrameRows is more rows than any partition has, and leaves room to add a row's number.
const maxFrameRows = 1 << 60

// frame binds the frame of a window, which may be nil.
func (b *binder) frame(s *scope, window string, f *parse.Frame, order []plan.SortKey) plan.Frame {
	switch {
	case f == nil && len(order) == 0:
		return plan.Frame{}
	case f == nil:
		return plan.Frame{Range: true, End: plan.Edge{Kind: plan.CurrentRow}}
	case f.Start.Kind == parse.UnboundedFollowing:
		failf(errFrameStart, "Window '%s': frame start cannot be UNBOUNDED FOLLOWING.", window)
	case f.End.Kind == parse.UnboundedPreceding:
		failf(errFrameEnd, "Window '%s': frame end cannot be UNBOUNDED PRECEDING.", window)
	case f.Start.Kind > f.End.Kind:
		badDistance(window)
	}
	edge := func(e parse.Edge) plan.Edge {
		switch {
		case e.Kind == parse.CurrentRow:
			return plan.Edge{Kind: plan.CurrentRow}
		case e.Kind != parse.Preceding && e.Kind != parse.Following:
			return plan.Edge{Kind: plan.Unbounded}
		case f.Range:
			return b.rangeEdge(s, window, e, order)
		}
		return b.rowsEdge(window, e)
	}
	return plan.Frame{Range: f.Range, Start: edge(f.Start), End: edge(f.End)}
}

func badDistance(window string) {
	failf(errFrameDistance, "Window '%s': frame start or end is negative, NULL or of non-integral type", window)
}

func (b *binder) rowsEdge(window string, e parse.Edge) plan.Edge {
	if e.Unit != "" {
		failf(errRowsInterval, "Window '%s': INTERVAL can only be used with RANGE frames.", window)
	}
	rows, ok := b.count(e.Offset)
	if !ok {
		badDistance(window)
	}
	if rows = min(rows, maxFrameRows); e.Kind == parse.Preceding {
		rows = -rows
	}
	return plan.Edge{Kind: plan.Offset, Rows: rows}
}

func (b *binder) rangeEdge(s *scope, window string, e parse.Edge, order []plan.SortKey) plan.Edge {
	if len(order) != 1 || order[0].Expr.Type.Form() == column.BytesForm {
		failf(errRangeKey, "Window '%s' with RANGE N PRECEDING/FOLLOWING frame requires exactly one ORDER BY expression, of numeric or temporal type", window)
	}
	key := order[0].Expr
	switch temporal := key.Type.IsTemporal(); {
	case temporal && e.Unit == "":
		failf(errRangeTemporal, "Window '%s' with RANGE frame has ORDER BY expression of datetime type. Only INTERVAL bound value allowed.", window)
	case !temporal && e.Unit != "":
		failf(errRangeNumeric, "Window '%s' with RANGE frame has ORDER BY expression of numeric type, INTERVAL bound value not allowed.", window)
	}
	distance := b.distance(s, window, e.Offset)
	back := (e.Kind == parse.Preceding) != order[0].Descending
	var limit *plan.Expr
	switch {
	case e.Unit != "" && back:
		limit = b.call("date_sub", key, distance, word(e.Unit))
	case e.Unit != "":
		limit = b.call("date_add", key, distance, word(e.Unit))
	case back:
		limit = b.call("-", b.withRoom(key), b.withRoom(distance))
	default:
		limit = b.call("+", b.withRoom(key), b.withRoom(distance))
	}
	return plan.Edge{Kind: plan.Offset, Key: must(plan.Cast(b.Env, key, limit.Type)), Limit: limit}
}

// distance binds how far an edge of a range lies from the current row.
func (b *binder) distance(s *scope, window string, e parse.Expr) *plan.Expr {
	if b.isUnknown(e) {
		return plan.Int(1)
	}
	d := b.expr(s, e)
	if d.Form != plan.ConstantForm {
		failf(errRangeNotConstant, "Window '%s' has a non-constant frame bound.", window)
	}
	negative := d.Value.Null || len(d.Value.Bytes) > 0 && d.Value.Bytes[0] == '-'
	if !negative && d.Type.Form() != column.BytesForm {
		negative = column.Compare(d.Value, column.Zero(d.Value.Type)) < 0
	}
	if negative {
		badDistance(window)
	}
	return d
}

// withRoom returns a number in a type in which a sum or a difference of two cannot overflow.
func (b *binder) withRoom(e *plan.Expr) *plan.Expr {
	const safe = 1 << 61
	switch t := e.Type; {
	case !t.IsInteger():
		return e
	case e.Form == plan.ConstantForm && e.Value.Int >= 0 && e.Value.Int < safe, t.Kind == column.Int && t.Wire != types.BigInt.Wire:
		return must(plan.Cast(b.Env, e, types.BigInt))
	}
	return must(plan.Cast(b.Env, e, types.Decimal(20, 0)))
}

func sameFrame(a, b plan.Frame) bool {
	same := func(a, b plan.Edge) bool {
		return a.Kind == b.Kind && a.Rows == b.Rows && (a.Limit == b.Limit || a.Limit != nil && b.Limit != nil && plan.Equal(a.Limit, b.Limit))
	}
	return a.Range == b.Range && same(a.Start, b.Start) && same(a.End, b.End)
}
