package text

import (
	"bytes"
	"crypto/md5"
	"crypto/rand"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"hash/crc32"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// errWrongValue is MySQL's ER_WRONG_VALUE_FOR_TYPE.
const errWrongValue = 1411

// The functions that hash, encode and decode bytes.
func init() {
	digits := func(n int64) func(*call) types.Type { return func(c *call) types.Type { return c.literal(n) } }
	define(function{names: "md5", takes: "b", result: digits(2 * md5.Size), row: func(r *row) error {
		sum := md5.Sum(r.bytes(0))
		return r.giveDigest(sum[:])
	}})
	define(function{names: "sha1,sha", takes: "b", result: digits(2 * sha1.Size), row: func(r *row) error {
		sum := sha1.Sum(r.bytes(0))
		return r.giveDigest(sum[:])
	}})
	define(function{names: "sha2", takes: "bi", result: digits(2 * sha512.Size), row: sha2})
	define(function{names: "crc32", takes: "b", result: integer(10), row: func(r *row) error {
		return r.giveInt(int(crc32.ChecksumIEEE(r.bytes(0))))
	}})
	define(function{names: "unhex", takes: "b", row: unhex, result: func(c *call) types.Type { return types.Binary((c.params[0].Bytes() + 1) / 2) }})
	define(function{names: "to_base64", takes: "b", row: toBase64, result: func(c *call) types.Type { return c.literal(base64Size(c.params[0].Bytes())) }})
	define(function{names: "from_base64", takes: "t", row: fromBase64, result: func(c *call) types.Type { return types.Binary(c.params[0].Bytes() * 3 / 4) }})
	const mostRandom = 1024
	define(function{names: "random_bytes", takes: "i", depends: fn.OnChance, result: func(*call) types.Type { return types.Binary(mostRandom) },
		row: func(r *row) error {
			n := r.int(0)
			if n < 1 || n > mostRandom {
				return types.OutOfRange("length", r.name)
			}
			r.buf = append(r.buf[:0], make([]byte, n)...)
			_, _ = rand.Read(r.buf) // it never fails
			return r.give(r.buf)
		}})
}

func (r *row) giveDigest(sum []byte) error { return r.giveBuilt(hex.AppendEncode(r.buf[:0], sum)) }

func sha2(r *row) error {
	switch s := r.bytes(0); r.int(1) {
	case 224:
		sum := sha256.Sum224(s)
		return r.giveDigest(sum[:])
	case 0, 256:
		sum := sha256.Sum256(s)
		return r.giveDigest(sum[:])
	case 384:
		sum := sha512.Sum384(s)
		return r.giveDigest(sum[:])
	case 512:
		sum := sha512.Sum512(s)
		return r.giveDigest(sum[:])
	}
	r.env.Warn(1583, "Incorrect parameters in the call to native function 'sha2'")
	return r.giveNull()
}

func unhex(r *row) error {
	digits := r.bytes(0)
	if len(digits)%2 == 1 {
		digits = append([]byte("0"), digits...)
	}
	if out, err := hex.AppendDecode(r.buf[:0], digits); err == nil {
		return r.giveBuilt(out)
	}
	r.out.AppendNull()
	return r.env.Complain(errWrongValue, "Incorrect string value: '%.128s' for function unhex", r.bytes(0))
}

// base64Line is the bytes that make one line of 76 characters.
const base64Line = 57

func base64Size(n int64) int64 { return (n+2)/3*4 + max(n-1, 0)/base64Line }

func toBase64(r *row) error {
	s, out := r.bytes(0), r.buf[:0]
	if ok, err := r.fits(base64Size(int64(len(s)))); !ok {
		return err
	}
	for ; len(s) > base64Line; s = s[base64Line:] {
		out = append(base64.StdEncoding.AppendEncode(out, s[:base64Line]), '\n')
	}
	return r.giveBuilt(base64.StdEncoding.AppendEncode(out, s))
}

func fromBase64(r *row) error {
	s := r.text(0)
	if bytes.ContainsAny(s, " \t\v\f") {
		s = bytes.Join(bytes.Fields(s), nil)
	}
	if out, err := base64.StdEncoding.AppendDecode(r.buf[:0], s); err == nil {
		return r.giveBuilt(out)
	}
	return r.giveNull()
}
