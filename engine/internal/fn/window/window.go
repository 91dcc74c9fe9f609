// Package window has the entries of the functions that are only called with OVER.
// They settle types and counts: the executor computes the values.
package window

import (
	"math"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

func init() {
	// Ranks are signed, unlike MySQL's, so that the difference of two may be negative.
	for name, w := range map[string]fn.Window{
		"row_number":   {Kind: fn.RowNumber, Type: types.BigInt},
		"rank":         {Kind: fn.Rank, Type: types.BigInt},
		"dense_rank":   {Kind: fn.DenseRank, Type: types.BigInt},
		"percent_rank": {Kind: fn.PercentRank, Type: types.Double},
		"cume_dist":    {Kind: fn.CumeDist, Type: types.Double},
	} {
		register(name, 0, 0, func([]fn.Arg) (*fn.Window, error) { return &w, nil })
	}
	register("ntile", 1, 1, func(args []fn.Arg) (*fn.Window, error) {
		n, err := count("ntile", args[0], 1)
		return &fn.Window{Kind: fn.Ntile, Type: types.BigInt, N: n}, err
	})
	register("first_value", 1, 1, func(args []fn.Arg) (*fn.Window, error) {
		return &fn.Window{Kind: fn.NthValue, Type: args[0].Type, N: 1}, nil
	})
	register("last_value", 1, 1, func(args []fn.Arg) (*fn.Window, error) {
		return &fn.Window{Kind: fn.LastValue, Type: args[0].Type}, nil
	})
	register("nth_value", 2, 2, func(args []fn.Arg) (*fn.Window, error) {
		n, err := count("nth_value", args[1], 1)
		return &fn.Window{Kind: fn.NthValue, Type: args[0].Type, N: n}, err
	})
	registerShift("lag", fn.Lag)
	registerShift("lead", fn.Lead)
}

func register(name string, least, most int, bind func(args []fn.Arg) (*fn.Window, error)) {
	fn.Register(&fn.Func{Name: name, MinArgs: least, MaxArgs: most, Window: func(_ *fn.Env, args []fn.Arg) (*fn.Window, error) {
		return bind(args)
	}})
}

func registerShift(name string, kind fn.WindowKind) {
	register(name, 1, 3, func(args []fn.Arg) (w *fn.Window, err error) {
		w = &fn.Window{Kind: kind, Type: args[0].Type, N: 1}
		if len(args) > 1 {
			w.N, err = count(name, args[1], 0)
		}
		if len(args) > 2 && err == nil {
			w.Type, err = types.Common(args[0].Type, args[2].Type)
			w.Params = []types.Type{w.Type, {}, w.Type}
		}
		return w, err
	})
}

// mostRows is more than any partition has, and safe to add to a position.
const mostRows = math.MaxInt64 / 2

// count reads a constant number of rows.
func count(name string, arg fn.Arg, least int64) (int64, error) {
	switch v := arg.Const; {
	case v == nil || v.Null:
	case v.Type.Kind == column.Uint && v.Int < 0:
		return mostRows, nil
	case (v.Type.Kind == column.Int || v.Type.Kind == column.Uint) && v.Int >= least:
		return min(v.Int, mostRows), nil
	}
	return 0, mysql.NewSQLError(mysql.ERWrongArguments, mysql.SSUnknownSQLState,
		"Incorrect arguments to %s: the count must be a constant integer of at least %d", name, least)
}
