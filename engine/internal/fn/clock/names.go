package clock

import (
	"strings"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

func init() {
	register("dayname", 1, 1, bindName(dayNames, weekday))
	register("monthname", 1, 1, bindName(monthNames, func(date int64) int64 {
		_, month, _ := types.Civil(date)
		return int64(month - 1)
	}))
	register("get_format", 2, 2, bindGetFormat)
}

// warnOfLocale is for a function that gives the name of a month or a day.
func warnOfLocale(env *fn.Env) {
	if locale, err := variable[string](env, "lc_time_names"); err == nil && locale != "" && !strings.HasPrefix(strings.ToLower(locale), "en_") {
		env.Warn(mysql.ERNotSupportedYet, "The names of months and days are in English: lc_time_names = %s is not supported", locale)
	}
}

// bindName binds a function that picks one of some names, which are its dictionary.
func bindName(names []string, pick func(date int64) int64) binder {
	return func(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
		warnOfLocale(env)
		s := datePart{types.BigInt, ofReal(pick)}.bind(args, 0)
		s.Type = textType(env, int64(len("September")))
		dict, newPicker := column.NewBuilder(s.Type.Type), s.New
		for _, name := range names {
			dict.AppendBytes([]byte(name))
		}
		dict.Vector().Distinct = true
		s.New = func(env *fn.Env) fn.Kernel {
			picker, out := newPicker(env), &column.Vector{Type: s.Type.Type, Width: 1, Dict: dict.Vector()}
			return func(n int, args []*column.Vector) (*column.Vector, error) {
				picks, err := picker(n, args)
				if err != nil {
					return nil, err
				}
				out.Len, out.Valid = n, picks.Valid
				for i := range column.Resize(&out.Data, n) {
					out.Data[i] = min(byte(picks.IntAt(i)), byte(len(names)-1)) // a NULL's code must be in range too
				}
				return out, nil
			}
		}
		return s, nil
	}
}

// standards gives the layouts of a date, of a time, and of both.
var standards = map[string][3]string{
	"usa":      {"%m.%d.%Y", "%h:%i:%s %p", "%Y-%m-%d %H.%i.%s"},
	"jis":      {"%Y-%m-%d", "%H:%i:%s", "%Y-%m-%d %H:%i:%s"},
	"iso":      {"%Y-%m-%d", "%H:%i:%s", "%Y-%m-%d %H:%i:%s"},
	"eur":      {"%d.%m.%Y", "%H.%i.%s", "%Y-%m-%d %H.%i.%s"},
	"internal": {"%Y%m%d", "%H%i%s", "%Y%m%d%H%i%s"},
}

func bindGetFormat(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
	name, _ := constantText(env, args[0])
	kind, ok := map[string]int{"date": 0, "time": 1, "datetime": 2, "timestamp": 2}[strings.ToLower(name)]
	if !ok {
		return nil, badUnit("GET_FORMAT takes DATE, TIME or DATETIME, not %q", name)
	}
	t := textType(env, int64(len(standards["iso"][2])))
	return &fn.Scalar{Type: t, Params: []types.Type{{}, types.LongText}, New: toText(t, func(*run) func([]byte, []*column.Vector, int) []byte {
		return func(dst []byte, args []*column.Vector, i int) []byte {
			if layouts, ok := standards[strings.ToLower(string(args[1].BytesAt(i)))]; ok {
				return append(dst, layouts[kind]...)
			}
			return nil
		}
	})}, nil
}
