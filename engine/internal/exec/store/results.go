package store

import (
	"math/big"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Listed returns the results of groups if they can be had at once, which several goroutines may ask.
func Listed(states agg.Groups, groups []uint32) *column.Vector {
	if lister, ok := states.(agg.Lister); ok {
		return lister.Results(groups)
	}
	return nil
}

// Results returns the results of groups, which have type t.
func Results(env *fn.Env, states agg.Groups, t column.Type, groups []uint32) (*column.Vector, error) {
	if v := Listed(states, groups); v != nil {
		return v, nil
	}
	out := column.NewBuilder(t)
	for _, group := range groups {
		x, err := states.Result(group)
		if err == nil {
			err = env.Allows(out.Size() + len(x.Bytes))
		}
		if err != nil {
			return nil, err
		}
		out.Append(x)
	}
	return out.Vector(), nil
}

// Append adds x to out. Decimals that are held alike may still differ in whether they are wide.
func Append(out *column.Builder, x column.Value) {
	if wide := out.Vector().Type.Form() == column.WideForm; wide && x.Wide == nil {
		x.Wide = big.NewInt(x.Int)
	} else if !wide && x.Wide != nil {
		x.Int = x.Wide.Int64()
	}
	out.Append(x)
}
