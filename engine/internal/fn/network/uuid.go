package network

import (
	"crypto/rand"
	"encoding/hex"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

type uuid [16]byte

// uuidLength is the characters of a UUID with dashes.
const uuidLength = 36

// uuidGroups is the bytes of each part between dashes.
var uuidGroups = [...]int{4, 2, 2, 2, 6}

func init() {
	fn.Register(&fn.Func{Name: "uuid", Scalar: bindRandomUUID})
	test("is_uuid", func(s []byte, _ bool) bool { _, ok := parseUUID(s); return ok })
	// The flag moves the slowest part of a version 1 UUID's time to the front.
	respell("uuid_to_bin", func(*fn.Env) types.Type { return types.Binary(16) }, func(dst, s []byte, swap bool) ([]byte, bool) {
		u, ok := parseUUID(s)
		if swap {
			return append(append(append(append(dst, u[6:8]...), u[4:6]...), u[:4]...), u[8:]...), ok
		}
		return append(dst, u[:]...), ok
	})
	respell("bin_to_uuid", func(env *fn.Env) types.Type { return literal(env, uuidLength) }, func(dst, s []byte, swap bool) ([]byte, bool) {
		var u uuid
		if len(s) != len(u) {
			return dst, false
		}
		if u = uuid(s); swap {
			copy(u[:4], s[4:8])
			copy(u[4:6], s[2:4])
			copy(u[6:8], s[:2])
		}
		return u.append(dst), true
	})
}

// bindRandomUUID gives version 4, which tells nothing of the machine.
func bindRandomUUID(*fn.Env, []fn.Arg) (*fn.Scalar, error) {
	t := types.Text(uuidLength, sql.Collation_utf8mb3_general_ci)
	t.Coercibility = types.Coercible
	return &fn.Scalar{Type: t, Depends: fn.OnChance, New: func(env *fn.Env) fn.Kernel {
		var u uuid
		var buf []byte
		return fn.Each(env, t, func(_ []*column.Vector, _ int, out *column.Builder) error {
			_, _ = rand.Read(u[:]) // it never fails
			u[6], u[8] = u[6]&0x0f|0x40, u[8]&0x3f|0x80
			buf = u.append(buf[:0])
			out.AppendBytes(buf)
			return nil
		})
	}}, nil
}

// respell registers a function of a UUID and an optional flag, for which NULL is false.
func respell(name string, result func(*fn.Env) types.Type, f func(dst, s []byte, swap bool) ([]byte, bool)) {
	fn.Register(&fn.Func{Name: name, MinArgs: 1, MaxArgs: 2, Scalar: func(env *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
		t, params := result(env), []types.Type{args[0].Type.AsText(env.Collation), types.BigInt}
		return &fn.Scalar{Type: t, Params: params[:len(args)], TakesNull: len(args) > 1, New: func(env *fn.Env) fn.Kernel {
			var buf []byte
			return fn.EachOrNull(env, t, func(args []*column.Vector, i int, out *column.Builder) error {
				if args[0].IsNull(i) {
					out.AppendNull()
					return nil
				}
				s, ok := args[0].BytesAt(i), false
				if buf, ok = f(buf[:0], s, len(args) > 1 && !args[1].IsNull(i) && args[1].IntAt(i) != 0); !ok {
					return mysql.NewSQLError(errWrongValue, mysql.SSUnknownSQLState, "Incorrect string value: '%.128s' for function %s", s, name)
				}
				out.AppendBytes(buf)
				return nil
			})
		}}, nil
	}})
}

// parseUUID reads 32 digits, or those with dashes, or those in braces.
func parseUUID(s []byte) (u uuid, ok bool) {
	if len(s) == uuidLength+2 && s[0] == '{' && s[len(s)-1] == '}' {
		s = s[1 : len(s)-1]
	}
	dashed := len(s) == uuidLength
	if !dashed && len(s) != 2*len(u) {
		return u, false
	}
	at := 0
	for _, size := range uuidGroups {
		if dashed && at > 0 {
			if s[0] != '-' {
				return u, false
			}
			s = s[1:]
		}
		if _, err := hex.Decode(u[at:], s[:2*size]); err != nil {
			return u, false
		}
		at, s = at+size, s[2*size:]
	}
	return u, true
}

func (u *uuid) append(dst []byte) []byte {
	at := 0
	for _, size := range uuidGroups {
		if at > 0 {
			dst = append(dst, '-')
		}
		dst, at = hex.AppendEncode(dst, u[at:at+size]), at+size
	}
	return dst
}
