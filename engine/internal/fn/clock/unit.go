package clock

import (
	"bytes"
	"strings"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// unit is that of an interval.
type unit struct {
	name string
	// fields has what each number of an interval is worth: months, or else microseconds.
	fields []int64
	months bool
}

var units = func() map[string]unit {
	units := map[string]unit{
		"year":       {fields: []int64{12}, months: true},
		"quarter":    {fields: []int64{3}, months: true},
		"month":      {fields: []int64{1}, months: true},
		"year_month": {fields: []int64{12, 1}, months: true},
		"week":       {fields: []int64{7 * types.Day}},
	}
	names := []string{"day", "hour", "minute", "second", "microsecond"}
	worth := []int64{types.Day, types.Hour, types.Minute, types.Second, 1}
	for i, first := range names {
		units[first] = unit{fields: worth[i : i+1]}
		for j := i + 1; j < len(names); j++ {
			units[first+"_"+names[j]] = unit{fields: worth[i : j+1]}
		}
	}
	return units
}()

func unitOf(env *fn.Env, arg fn.Arg) (unit, error) {
	given, _ := constantText(env, arg)
	name := strings.TrimPrefix(strings.ToLower(given), "sql_tsi_")
	u, ok := units[name]
	if !ok {
		return u, badUnit("%q is not a unit of time", given)
	}
	u.name = name
	return u, nil
}

func badUnit(format, name string) error {
	return mysql.NewSQLError(mysql.ERParseError, mysql.SSClientError, format, name)
}

func (u unit) finest() int64   { return u.fields[len(u.fields)-1] }
func (u unit) wholeDays() bool { return u.months || u.finest() >= types.Day }

// param returns the Param of an amount of u.
func (u unit) param(t types.Type) types.Type {
	switch {
	case len(u.fields) > 1:
		return types.LongText
	case u.name == "second":
		return secondsParam(t)
	}
	return types.BigInt
}

// amountAt returns row i of a param in months or microseconds, at most farthest either
// way. It is null if the interval is malformed.
func (u unit) amountAt(v *column.Vector, i int) int64 {
	switch {
	case len(u.fields) > 1:
		return u.parse(v.BytesAt(i))
	case u.finest() == types.Second:
		return secondsAt(v, i, types.TowardZero)
	}
	return times(v.IntAt(i), u.finest())
}

func times(n, worth int64) int64 {
	if product, fits := types.Multiply(n, worth); fits {
		return min(max(product, -farthest), farthest)
	}
	return (n>>63 | 1) * farthest
}

// parse reads numbers with anything between them. Too few are the last fields.
func (u unit) parse(text []byte) int64 {
	text, negative := bytes.CutPrefix(bytes.TrimLeft(text, " \t\r\n"), []byte("-"))
	var numbers [5]int64
	count, digits := 0, 0
	for at := 0; at < len(text); at++ {
		if !isDigit(text[at]) {
			continue
		}
		if count == len(u.fields) {
			return null
		}
		for digits = 0; at < len(text) && isDigit(text[at]); at, digits = at+1, digits+1 {
			numbers[count] = times(numbers[count], 10) + int64(text[at]-'0')
		}
		count++
	}
	if !u.months && u.finest() == 1 && count > 0 && digits < types.MaxFraction {
		numbers[count-1] *= types.Pow10(types.MaxFraction - digits)
	}
	var total int64
	for i, worth := range u.fields[len(u.fields)-count:] {
		total = min(total+times(numbers[i], worth), farthest)
	}
	if negative {
		return -total
	}
	return total
}

func isDigit(c byte) bool { return c-'0' <= 9 }
