package operator

import (
	"math"
	"math/big"
	"time"

	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/engine/internal/zone"
	"github.com/sketchsql/sketchsql/internal/column"
)

// side is how an argument enters a comparison: cast to a type, or if it is constant perhaps as another value.
type side struct {
	param    types.Type
	constant *column.Value
}

// align holds the sides of a op b alike. Where it can it changes a constant and leaves the
// other side as it is stored, so that the comparison is a range of stored values.
func align(env *fn.Env, op fn.Op, a, b fn.Arg) (left, right side, err error) {
	if a.Const != nil && (b.Const == nil || b.Type.IsTemporal() && !a.Type.IsTemporal()) {
		right, left, err = align(env, Mirror(op), b, a)
		return left, right, err
	}
	if b.Const != nil && !b.Const.Null && (a.Const == nil || a.Type.IsTemporal()) {
		below, above, ok, err := neighbours(env, a.Type, b)
		if op == fn.Less || op == fn.GreaterOrEqual {
			below = above
		}
		if err != nil || ok && (op == fn.LessOrEqual || op == fn.Greater || column.Compare(below, above) == 0) {
			t := a.Type
			if t.IsTemporal() && t.Kind != column.Date && below.Int%t.Resolution() != 0 {
				t.Fraction = types.MaxFraction
			} else if t.IsInteger() {
				t = types.Of(t.Type)
			}
			return side{param: a.Type}, side{t, &below}, err
		}
	}
	t, err := comparedAs(env, a.Type, b.Type)
	return sideAs(a.Type, t), sideAs(b.Type, t), err
}

// Mirror returns the comparison that says the same of its sides when they change places.
func Mirror(op fn.Op) fn.Op {
	switch op {
	case fn.Less:
		return fn.Greater
	case fn.LessOrEqual:
		return fn.GreaterOrEqual
	case fn.Greater:
		return fn.Less
	case fn.GreaterOrEqual:
		return fn.LessOrEqual
	}
	return op
}

// sideAs leaves a side as it is if it compares as t does.
func sideAs(from, t types.Type) side {
	if from.Kind == t.Kind && from.Scale == t.Scale && from.Collation == t.Collation {
		return side{param: from}
	}
	return side{param: t}
}

// comparedAs returns the type in which MySQL compares a with b.
func comparedAs(env *fn.Env, a, b types.Type) (types.Type, error) {
	if a.Kind == column.Null || b.Kind == column.JSON || b.IsTemporal() && !a.IsTemporal() && a.Kind != column.JSON {
		a, b = b, a
	}
	switch {
	case b.Kind == column.Null:
		return a, nil
	case a.Kind == column.JSON:
		return types.JSONValue, nil
	case a.IsString() && b.IsString():
		return types.MergeText(max(a.Width(), b.Width()), env.Collation, a, b)
	case a.IsTemporal() && a.Kind == b.Kind:
		a.Fraction = max(a.Fraction, b.Fraction)
		return a, nil
	case a.Kind == column.Time && b.IsString():
		return types.Time(types.MaxFraction), nil
	case a.IsTemporal() && !b.IsNumber():
		return types.DateTime(types.MaxFraction), nil
	}
	return types.Common(a.AsNumber(), b.AsNumber())
}

// neighbours returns the values held as t that are nearest to a constant from below and from above.
// They are equal if t holds the constant. It reports false if the two do not compare in t.
func neighbours(env *fn.Env, t types.Type, constant fn.Arg) (below, above column.Value, ok bool, err error) {
	switch {
	case constant.Type.Kind == column.JSON:
	case t.IsTemporal():
		return temporalNeighbours(env, t, constant)
	case t.IsExact():
		count, scale, exact := exactValue(env, t, constant)
		if !exact {
			break
		}
		if t.Wire == sqltypes.Year && scale == 0 && count.Sign() > 0 && count.BitLen() < 8 {
			count = big.NewInt(int64(types.FullYear(int(count.Int64()))))
		}
		below, okBelow := types.FromBig(t.Type, types.ShiftBig(count, int(t.Scale)-scale, types.Down))
		above, okAbove := types.FromBig(t.Type, types.ShiftBig(count, int(t.Scale)-scale, types.Up))
		return below, above, okBelow && okAbove, nil
	}
	return below, above, false, nil
}

// floatDigits is how many digits of a decimal a double always tells apart.
const floatDigits = 15

// exactValue reads a constant as a count of 10^-scale, if it then compares with values of t as it should.
func exactValue(env *fn.Env, t types.Type, constant fn.Arg) (count *big.Int, scale int, ok bool) {
	x, from := *constant.Const, constant.Type.AsNumber()
	switch {
	case from.IsExact():
		x, ok = constant.As(env, from)
	case constant.Type.Kind == column.Float:
		if math.Abs(x.Float) >= 1e15 || t.Kind == column.Decimal && t.Precision > floatDigits {
			return nil, 0, false
		}
		return types.ParseDecimal(types.AppendFloat(nil, x.Float, 64))
	case constant.Type.IsString() && !constant.Type.HasLabels():
		// Some drivers quote every value.
		return types.ParseDecimal(x.Bytes)
	}
	if !ok {
		return nil, 0, false
	}
	return types.Big(x), int(from.Scale), true
}

func temporalNeighbours(env *fn.Env, t types.Type, constant fn.Arg) (below, above column.Value, ok bool, err error) {
	if t.Kind == column.Time && constant.Type.HasDate() {
		return below, above, false, nil
	}
	held := types.Of(t.Type)
	if t.Kind == column.Date {
		held = types.DateTime(types.MaxFraction)
	}
	x, ok := constant.As(env, held)
	if !ok && t.HasDate() {
		text := constant.Type.AppendValue(nil, *constant.Const)
		m, _ := types.ParseDateTime(text)
		x = column.Value{Type: held.Type, Int: types.ZeroDateTime}
		ok = m.Micros == types.ZeroDateTime || string(text) == "0"
		if !ok && constant.Type.IsString() {
			name := map[column.Kind]string{column.Date: "DATE", column.DateTime: "DATETIME", column.Timestamp: "TIMESTAMP"}[t.Kind]
			err = mysql.NewSQLError(types.ErrWrongValue, mysql.SSUnknownSQLState, "Incorrect %s value: '%.128s'", name, text)
		}
	}
	if ok && t.Kind == column.Timestamp && constant.Type.Kind != column.Timestamp && zone.NearChange(time.UnixMicro(x.Int), env.Zone) {
		return below, above, false, nil // the clocks are compared, and no one instant stands for this reading
	}
	if t.Kind != column.Date {
		return x, x, ok, err
	}
	return column.Value{Type: t.Type, Int: types.DayOf(x.Int)}, column.Value{Type: t.Type, Int: types.DayOf(x.Int + types.Day - 1)}, ok, err
}

// dependence returns what the values of the sides depend on, beside the arguments.
func dependence(args []fn.Arg, sides []side) (d fn.Dependence) {
	for i, s := range sides {
		d = max(d, castDependence(args[i].Type, s.param))
	}
	return d
}
