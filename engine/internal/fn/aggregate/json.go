package aggregate

import (
	"encoding/binary"
	"slices"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/jsondoc"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// MySQL's errors for the name of a member.
const (
	errBinaryName    = 3144
	errNullName      = 3158
	stateInvalidJSON = "22032"
)

func init() {
	register("json_arrayagg", bindArray)
	fn.Register(&fn.Func{Name: "json_objectagg", MinArgs: 2, MaxArgs: 2, Aggregate: bindObject})
}

func bindArray(env *fn.Env, call fn.AggregateCall) (*fn.Aggregate, error) {
	f := &lister{result: types.JSON.Type, join: enclose(env, '[', ']')}
	f.newReader = func() func(*item, []*column.Vector, int) (bool, error) {
		return func(it *item, inputs []*column.Vector, i int) (bool, error) {
			it.text = appendJSON(it.text, inputs[0], i)
			return true, nil
		}
	}
	if call.Distinct {
		f = distinctTexts(f)
	}
	return bound(call, types.JSON, []types.Type{types.JSONValue}, f), nil
}

// distinctTexts makes f keep the first item with each text.
func distinctTexts(f *lister) *lister {
	f.settle = func(items []item) ([]item, bool) {
		seen := map[string]bool{}
		return slices.DeleteFunc(items, func(it item) bool {
			again := seen[string(it.text)]
			if !again {
				seen[string(it.text)] = true
			}
			return again
		}), false
	}
	return f
}

func bindObject(env *fn.Env, call fn.AggregateCall) (*fn.Aggregate, error) {
	if call.Args[0].Type.Kind == column.Binary {
		return nil, mysql.NewSQLError(errBinaryName, stateInvalidJSON, "Cannot create a JSON value from a string with CHARACTER SET 'binary'.")
	}
	f := &lister{result: types.JSON.Type, join: enclose(env, '{', '}')}
	f.newReader = func() func(*item, []*column.Vector, int) (bool, error) {
		return func(it *item, inputs []*column.Vector, i int) (bool, error) {
			if inputs[0].IsNull(i) {
				return false, mysql.NewSQLError(errNullName, stateInvalidJSON, "JSON documents may not contain NULL member names.")
			}
			// MySQL orders members by the length of their names first.
			name := inputs[0].BytesAt(i)
			it.identity = append(binary.BigEndian.AppendUint32(it.identity, uint32(len(name))), name...)
			it.text = appendJSON(append(jsondoc.AppendQuoted(it.text, name), ": "...), inputs[1], i)
			return true, nil
		}
	}
	f.settle = func(items []item) ([]item, bool) {
		slices.Reverse(items) // the last value of a name counts
		return firstOfEach(items), false
	}
	return bound(call, types.JSON, []types.Type{types.LongText, types.JSONValue}, f), nil
}

func appendJSON(dst []byte, v *column.Vector, i int) []byte {
	if v.IsNull(i) {
		return append(dst, "null"...)
	}
	return append(dst, v.BytesAt(i)...)
}

func enclose(env *fn.Env, opening, closing byte) func([]item) ([]byte, error) {
	return func(items []item) ([]byte, error) {
		size := 0
		for _, it := range items {
			size += len(it.text) + len(", ")
		}
		if err := env.Allows(size); err != nil {
			return nil, err
		}
		text := append(append(make([]byte, 0, size), opening), items[0].text...)
		for _, it := range items[1:] {
			text = append(append(text, ", "...), it.text...)
		}
		return append(text, closing), nil
	}
}
