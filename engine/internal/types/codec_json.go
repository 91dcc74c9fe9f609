package types

import (
	"bytes"
	"context"
	"encoding/json"
	"strconv"

	"github.com/dolthub/go-mysql-server/sql"
	gms "github.com/dolthub/go-mysql-server/sql/types"
)

// exactDigits is how many digits of an integer a float64 always holds.
const exactDigits = 15

func toJSON(ctx context.Context, v any) ([]byte, error) {
	doc, err := convert[sql.JSONWrapper](ctx, gms.JSON, v)
	if err != nil {
		return nil, err
	}
	return gms.JsonToMySqlBytes(ctx, doc)
}

// ParseJSON reads a document. Unlike go-mysql-server, it keeps every digit of a
// 64-bit integer.
func ParseJSON(ctx context.Context, text []byte) (sql.JSONWrapper, error) {
	doc, err := convert[sql.JSONWrapper](ctx, gms.JSON, text)
	if err != nil || !hasLongNumber(text) {
		return doc, err
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	var value any
	if err := decoder.Decode(&value); err != nil {
		return nil, err
	}
	return gms.JSONDocument{Val: withNumbers(value)}, nil
}

func hasLongNumber(text []byte) bool {
	run := 0
	for _, c := range text {
		if run++; c-'0' > 9 {
			run = 0
		} else if run > exactDigits {
			return true
		}
	}
	return false
}

// withNumbers replaces each json.Number, in place where it can.
func withNumbers(value any) any {
	switch v := value.(type) {
	case []any:
		for i := range v {
			v[i] = withNumbers(v[i])
		}
	case map[string]any:
		for key := range v {
			v[key] = withNumbers(v[key])
		}
	case json.Number:
		if n, err := v.Int64(); err == nil && len(v) > exactDigits {
			return n
		}
		if n, err := strconv.ParseUint(v.String(), 10, 64); err == nil && len(v) > exactDigits {
			return n
		}
		f, _ := v.Float64() // the first parse has shown it to be in range
		return f
	}
	return value
}
