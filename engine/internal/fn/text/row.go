package text

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// MySQL's numbers.
const (
	errWrongArguments = 1210
	errPacketOverflow = 1301
)

// row is one row of a call's arguments, and what a kernel keeps between rows.
type row struct {
	*call
	// env is that of the run, and hides that of the binding.
	env     *fn.Env
	vectors []*column.Vector
	i       int
	out     *column.Builder
	// buf is where a result is put together.
	buf []byte
	// encoders has, for each argument that is not in UTF-8, what gives its bytes.
	encoders []*types.Conversion
	// limit is max_allowed_packet, once it has been needed.
	limit int64
}

func (c *call) each(env *fn.Env, f func(r *row) error) fn.Kernel {
	r := &row{call: c, env: env, encoders: make([]*types.Conversion, len(c.params))}
	for i, t := range c.params {
		if !isUTF8(t) {
			r.encoders[i] = env.Conversion(t, types.LongBlob)
			r.encoders[i].Explicit = true
		}
	}
	each := fn.Each
	if c.scalar.TakesNull {
		each = fn.EachOrNull
	}
	return each(env, c.scalar.Type, func(args []*column.Vector, i int, out *column.Builder) error {
		r.vectors, r.i, r.out = args, i, out
		return f(r)
	})
}

func (r *row) isNull(k int) bool { return r.vectors[k].IsNull(r.i) }
func (r *row) int(k int) int64   { return r.vectors[k].IntAt(r.i) }

// text returns string argument k, as the call counts it.
func (r *row) text(k int) []byte {
	if r.binary {
		return r.bytes(k)
	}
	return r.vectors[k].BytesAt(r.i)
}

// bytes returns string argument k in its character set.
func (r *row) bytes(k int) []byte {
	if r.encoders[k] == nil {
		return r.vectors[k].BytesAt(r.i)
	}
	v, _ := r.encoders[k].Apply(r.vectors[k].Value(r.i)) // every text has bytes
	return v.Bytes
}

// intOr returns an integer argument that may be left out.
func (r *row) intOr(k int, absent int64) int64 {
	if k >= len(r.vectors) {
		return absent
	}
	return r.int(k)
}

func (r *row) give(s []byte) error {
	r.out.AppendBytes(s)
	return nil
}

// giveBuilt gives a result that was appended to r.buf[:0].
func (r *row) giveBuilt(s []byte) error {
	r.buf = s
	return r.give(s)
}

func (r *row) giveInt(n int) error {
	r.out.AppendInt(int64(n))
	return nil
}

func (r *row) giveBool(b bool) error {
	if b {
		return r.giveInt(1)
	}
	return r.giveInt(0)
}

func (r *row) giveNull() error {
	r.out.AppendNull()
	return nil
}

// leastPacket is the lowest that max_allowed_packet can be.
const leastPacket = 1024

func (r *row) maxPacket() int64 {
	if r.limit == 0 {
		r.limit = column.MaxBytes / 2
		_ = r.env.Session(func(ctx *sql.Context) error { // without the variable, a vector's limit holds
			setting, err := ctx.GetSessionVariable(ctx, "max_allowed_packet")
			switch n := setting.(type) {
			case int64:
				r.limit = min(r.limit, n)
			case uint64:
				r.limit = min(r.limit, int64(n))
			}
			return err
		})
	}
	return r.limit
}

// fits reports whether a result of size bytes may be made. If not, the row has been
// given NULL, or there is an error.
func (r *row) fits(size int64) (bool, error) {
	if size <= leastPacket {
		return true, nil
	}
	if size > r.maxPacket() {
		r.out.AppendNull()
		return false, r.env.Complain(errPacketOverflow, "Result of %s() was larger than max_allowed_packet (%d) - truncated", r.name, r.limit)
	}
	err := r.env.Allows(r.out.Size() + int(size))
	return err == nil, err
}
