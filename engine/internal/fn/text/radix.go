package text

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"

	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// The functions that spell integers in other bases, or as bytes.
func init() {
	define(function{names: "hex", takes: "b", kernel: bindHex, result: func(c *call) types.Type {
		if c.args[0].Type.IsNumber() {
			return c.literal(16)
		}
		return c.literal(2 * c.params[0].Bytes())
	}})
	spelled := func(c *call) types.Type { return c.literal(65) }
	define(function{names: "conv", takes: "tii", result: spelled, kernel: inBase(0)})
	define(function{names: "bin", takes: "t", result: spelled, kernel: inBase(2)})
	define(function{names: "oct", takes: "t", result: spelled, kernel: inBase(8)})
	define(function{names: "char", takes: "u+", takesNull: true, row: func(r *row) error { return r.giveBuilt(r.characters(0)) },
		result: func(c *call) types.Type { return types.Binary(4 * int64(len(c.args))) }})
	// The first argument is a NULL of the character set.
	define(function{names: "char using", takes: "au+", takesNull: true, kernel: bindCharUsing, result: func(c *call) types.Type {
		t := types.Text(4*int64(len(c.args)-1), c.args[0].Type.Collation)
		t.Coercibility = types.Coercible
		return t
	}})
}

func (c *call) rows(f func(r *row) error) (func(*fn.Env) fn.Kernel, error) {
	return func(env *fn.Env) fn.Kernel { return c.each(env, f) }, nil
}

func bindHex(c *call) (func(*fn.Env) fn.Kernel, error) {
	if t := c.args[0].Type; t.IsNumber() {
		if c.params[0] = types.BigInt; t.IsInteger() {
			c.params[0] = t
		}
		return c.rows(func(r *row) error { return r.giveDigits(uint64(r.int(0)), 16) })
	}
	return c.rows(func(r *row) error {
		const digits = "0123456789ABCDEF"
		s, out := r.bytes(0), r.buf[:0]
		if ok, err := r.fits(2 * int64(len(s))); !ok {
			return err
		}
		for _, b := range s {
			out = append(out, digits[b>>4], digits[b&15])
		}
		return r.giveBuilt(out)
	})
}

// giveDigits takes n as signed if the base is negative.
func (r *row) giveDigits(n uint64, base int64) error {
	if base < 0 {
		r.buf = strconv.AppendInt(r.buf[:0], int64(n), int(-base))
	} else {
		r.buf = strconv.AppendUint(r.buf[:0], n, int(base))
	}
	for i, c := range r.buf {
		if c >= 'a' {
			r.buf[i] = c - 'a' + 'A'
		}
	}
	return r.give(r.buf)
}

// inBase is CONV, from base 10 to the given one unless the arguments say otherwise.
func inBase(base int64) func(c *call) (func(*fn.Env) fn.Kernel, error) {
	isBase := func(n int64) bool { return n >= -36 && n <= 36 && n*n >= 4 }
	return func(c *call) (func(*fn.Env) fn.Kernel, error) {
		isBits := c.args[0].Type.Numeral || c.args[0].Type.Wire == sqltypes.Bit
		if isBits {
			c.params[0] = types.Unsigned
		}
		return c.rows(func(r *row) error {
			from, to := r.intOr(1, 10), r.intOr(2, base)
			switch {
			case !isBase(from) || !isBase(to) || !isBits && len(r.text(0)) == 0:
				return r.giveNull()
			case isBits:
				return r.giveDigits(uint64(r.int(0)), to)
			}
			return r.giveDigits(parseDigits(r.text(0), from), to)
		})
	}
}

// parseDigits reads as much of s as is a number, signed if the base is negative. One that is too large is the largest.
func parseDigits(s []byte, base int64) uint64 {
	s, minus := bytes.CutPrefix(bytes.TrimLeft(s, " \t\n\v\f\r"), []byte("-"))
	if !minus {
		s = bytes.TrimPrefix(s, []byte("+"))
	}
	var n uint64
	radix, overflow := uint64(max(base, -base)), false
	for _, c := range s {
		digit := uint64(c - '0')
		if digit > 9 {
			digit = uint64(c|0x20-'a') + 10
		}
		if digit >= radix {
			break
		}
		high, low := bits.Mul64(n, radix)
		if n = low + digit; high > 0 || n < low {
			n, overflow = math.MaxUint64, true
			break
		}
	}
	switch {
	case base < 0 && minus:
		return -min(n, 1<<63)
	case base < 0:
		return min(n, math.MaxInt64)
	case minus && !overflow:
		return -n
	}
	return n
}

// characters returns the low four bytes of each argument from first on, without leading zeros.
func (r *row) characters(first int) []byte {
	r.buf = r.buf[:0]
	for k := first; k < len(r.vectors); k++ {
		if !r.isNull(k) {
			var word [4]byte
			n := uint32(r.int(k))
			binary.BigEndian.PutUint32(word[:], n)
			r.buf = append(r.buf, word[bits.LeadingZeros32(n|1)/8:]...)
		}
	}
	return r.buf
}

func bindCharUsing(c *call) (func(*fn.Env) fn.Kernel, error) {
	return func(env *fn.Env) fn.Kernel {
		decode := env.Conversion(types.LongBlob, c.scalar.Type)
		decode.Explicit = true
		return c.each(env, func(r *row) error {
			v, err := decode.Apply(column.BinaryValue(r.characters(1)))
			r.out.Append(v)
			return err
		})
	}, nil
}
