package engine

import (
	"database/sql/driver"
	"math"
	"time"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	gms "github.com/dolthub/go-mysql-server/sql/types"

	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

func argumentValues(args []any) ([]column.Value, error) {
	values := make([]column.Value, len(args))
	for i, arg := range args {
		var err error
		if values[i], err = argumentValue(arg); err != nil {
			return nil, codeArguments.errorf("argument %d: %v", i+1, err)
		}
	}
	return values, nil
}

func argumentValue(arg any) (column.Value, error) {
	switch v := arg.(type) {
	case nil:
		return column.Value{Null: true}, nil
	case int64:
		return column.IntValue(v), nil
	case uint64:
		return column.Value{Type: column.Type{Kind: column.Uint}, Int: int64(v)}, nil
	case float64:
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return column.Value{}, sql.ErrValueOutOfRange.New(v, gms.Float64)
		}
		return column.FloatValue(v), nil
	case bool:
		if v {
			return column.IntValue(1), nil
		}
		return column.IntValue(0), nil
	case string:
		return column.TextValue(v), nil
	case []byte:
		return column.Value{Type: column.Type{Kind: column.Binary}, Null: v == nil, Bytes: v}, nil
	case time.Time:
		if v.IsZero() {
			return column.Value{Type: column.Type{Kind: column.DateTime}, Int: types.ZeroDateTime}, nil
		}
		return column.Value{Type: column.Type{Kind: column.DateTime}, Int: v.UnixMicro()}, nil
	}
	plain, err := driver.DefaultParameterConverter.ConvertValue(arg)
	if err != nil {
		return column.Value{}, err
	}
	return argumentValue(plain)
}

func argumentExprs(values []column.Value, collation sql.CollationID) []*plan.Expr {
	exprs := make([]*plan.Expr, len(values))
	for i, v := range values {
		exprs[i] = argumentExpr(v, collation)
	}
	return exprs
}

// argumentExpr types an argument as a literal. Clients send bytes as they do texts.
func argumentExpr(v column.Value, collation sql.CollationID) *plan.Expr {
	if v.Null {
		return plan.Null(types.Null)
	}
	if v.Type.Kind == column.Text && !utf8.Valid(v.Bytes) {
		v = column.BinaryValue(v.Bytes)
	}
	return plan.Constant(types.Literal(v, collation), v)
}
