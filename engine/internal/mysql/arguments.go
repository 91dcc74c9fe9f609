package mysql

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"
	querypb "github.com/dolthub/vitess/go/vt/proto/query"

	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Arguments returns those of a prepared statement. Strings and bytes, which clients do not tell apart, are Text.
func Arguments(prepared *mysql.PrepareData) ([]column.Value, error) {
	args := make([]column.Value, prepared.ParamsCount)
	for i := range args {
		var err error
		if args[i], err = argument(prepared.BindVars["v"+strconv.Itoa(i+1)], querypb.Type(prepared.ParamsType[i])); err != nil {
			return nil, mysql.NewSQLError(mysql.ERWrongArguments, mysql.SSUnknownSQLState, "argument %d: %v", i+1, err)
		}
	}
	return args, nil
}

// argument reads one, which the protocol library has spelled as text.
func argument(given *querypb.BindVariable, declared querypb.Type) (column.Value, error) {
	switch {
	case given == nil || given.Type == sqltypes.Null:
		return column.Value{Null: true}, nil
	case sqltypes.IsSigned(given.Type):
		n, err := strconv.ParseInt(string(given.Value), 10, 64)
		return column.IntValue(n), err
	case sqltypes.IsUnsigned(given.Type):
		n, err := strconv.ParseUint(string(given.Value), 10, 64)
		return column.Value{Type: types.Unsigned.Type, Int: int64(n)}, err
	case sqltypes.IsFloat(given.Type):
		f, err := strconv.ParseFloat(string(given.Value), 64)
		if math.IsNaN(f) || math.IsInf(f, 0) {
			err = fmt.Errorf("%v is out of range for DOUBLE", f)
		}
		return column.FloatValue(f), err
	case declared == sqltypes.Decimal:
		return decimalArgument(given.Value)
	case declared == sqltypes.Date || declared == sqltypes.Datetime || declared == sqltypes.Timestamp || declared == sqltypes.Time:
		return timeArgument(string(given.Value), declared), nil
	default:
		return column.Value{Type: column.Type{Kind: column.Text}, Bytes: given.Value}, nil
	}
}

// timeArgument mends the library's spelling, in which 5 microseconds are ".5" and the zero date is a space.
func timeArgument(spelled string, declared querypb.Type) column.Value {
	if whole, micros, ok := strings.Cut(spelled, "."); ok && len(micros) < 6 {
		spelled = whole + "." + strings.Repeat("0", 6-len(micros)) + micros
	}
	if at, err := time.Parse("2006-1-2 15:4:5", spelled); err == nil {
		return column.Value{Type: column.Type{Kind: column.DateTime}, Int: at.UnixMicro()}
	}
	if at, err := time.Parse("2006-1-2", spelled); err == nil {
		return column.Value{Type: types.Date.Type, Int: types.DayOf(at.UnixMicro())}
	}
	if m, ok := types.ParseTime([]byte(spelled)); ok && declared == sqltypes.Time && spelled != " " {
		return column.Value{Type: column.Type{Kind: column.Time}, Int: m.Micros}
	}
	if spelled == " " {
		spelled = "0000-00-00"
	}
	return column.TextValue(spelled)
}

func decimalArgument(digits []byte) (column.Value, error) {
	count, scale, clean := types.ParseDecimal(digits)
	if kept := min(max(scale, 0), types.MaxScale); kept != scale {
		count, scale = types.ShiftBig(count, kept-scale, types.HalfAway), kept
	}
	size := len(strings.TrimPrefix(count.String(), "-"))
	value, fits := types.FromBig(types.Decimal(size-scale, scale).Type, count)
	if !clean || !fits || size > types.MaxPrecision {
		return value, fmt.Errorf("%.80q is not a DECIMAL", digits)
	}
	return value, nil
}
