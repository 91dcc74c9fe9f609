// Package network holds the entries of the functions on IP addresses and UUIDs.
package network

import (
	"encoding/binary"
	"math"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// errWrongValue is MySQL's ER_WRONG_VALUE_FOR_TYPE.
const errWrongValue = 1411

// longestAddress is the characters of an IPv6 address.
const longestAddress = 39

func init() {
	ofString("inet_aton", types.Unsigned, func(s []byte, _ bool, out *column.Builder) bool {
		n, ok := parseShort(s)
		if ok {
			out.AppendInt(int64(n))
		}
		return ok
	})
	ofString("inet6_aton", types.Binary(16), func(s []byte, _ bool, out *column.Builder) bool {
		if four, ok := parse4(s); ok {
			out.AppendBytes(four[:])
		} else if sixteen, ok := parse6(s); ok {
			out.AppendBytes(sixteen[:])
		} else {
			return false
		}
		return true
	})
	ofString("inet6_ntoa", types.Text(longestAddress, types.LongText.Collation), func(s []byte, isBinary bool, out *column.Builder) bool {
		var buf [longestAddress]byte
		switch {
		case isBinary && len(s) == 4:
			out.AppendBytes(append4(buf[:0], s))
		case isBinary && len(s) == 16:
			out.AppendBytes(append6(buf[:0], s))
		default:
			return false
		}
		return true
	})
	test("is_ipv4", func(s []byte, _ bool) bool { _, ok := parse4(s); return ok })
	test("is_ipv6", func(s []byte, _ bool) bool { _, ok := parse6(s); return ok })
	test("is_ipv4_compat", func(s []byte, isBinary bool) bool {
		return isBinary && hasPrefix(s, 0) && binary.BigEndian.Uint32(s[12:]) > 1
	})
	test("is_ipv4_mapped", func(s []byte, isBinary bool) bool { return isBinary && hasPrefix(s, 0xffff) })
	fn.Register(&fn.Func{Name: "inet_ntoa", MinArgs: 1, MaxArgs: 1, Scalar: bindNumberToAddress})
}

// literal returns the type of a text that takes no collation from the arguments.
func literal(env *fn.Env, length int64) types.Type {
	t := types.Text(length, env.Collation)
	t.Coercibility = types.Coercible
	return t
}

// ofString registers a function of one string. f appends the result, or reports that the
// string is not what it takes.
func ofString(name string, result types.Type, f func(s []byte, isBinary bool, out *column.Builder) bool) {
	fn.Register(&fn.Func{Name: name, MinArgs: 1, MaxArgs: 1, Scalar: func(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
		t, isBinary := result, args[0].Type.Kind == column.Binary
		if t.Kind == column.Text {
			t = literal(env, t.Width())
		}
		return &fn.Scalar{Type: t, Params: []types.Type{args[0].Type.AsText(env.Collation)}, New: func(env *fn.Env) fn.Kernel {
			return fn.Each(env, t, func(args []*column.Vector, i int, out *column.Builder) error {
				if f(args[0].BytesAt(i), isBinary, out) {
					return nil
				}
				out.AppendNull()
				return env.Complain(errWrongValue, "Incorrect string value: '%.128s' for function %s", args[0].BytesAt(i), name)
			})
		}}, nil
	}})
}

// test registers a condition on one string.
func test(name string, holds func(s []byte, isBinary bool) bool) {
	ofString(name, types.Bool, func(s []byte, isBinary bool, out *column.Builder) bool {
		var n int64
		if holds(s, isBinary) {
			n = 1
		}
		out.AppendInt(n)
		return true
	})
}

func bindNumberToAddress(env *fn.Env, _ []fn.Arg) (*fn.Scalar, error) {
	t := literal(env, 15)
	return &fn.Scalar{Type: t, Params: []types.Type{types.BigInt}, New: func(env *fn.Env) fn.Kernel {
		return fn.Each(env, t, func(args []*column.Vector, i int, out *column.Builder) error {
			n := args[0].IntAt(i)
			if uint64(n) > math.MaxUint32 {
				out.AppendNull()
				return env.Complain(errWrongValue, "Incorrect integer value: '%d' for function inet_ntoa", n)
			}
			var buf [15]byte
			out.AppendBytes(append4(buf[:0], []byte{byte(n >> 24), byte(n >> 16), byte(n >> 8), byte(n)}))
			return nil
		})
	}}, nil
}
