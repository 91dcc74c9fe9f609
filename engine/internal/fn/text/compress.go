package text

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"io"
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// A compressed string is empty, or is the length of the original in four bytes and then a zlib stream.
const lengthBytes = 4

// MySQL's numbers for a string that cannot be uncompressed.
const (
	errUncompressedTooBig = 1256
	errZlibBuffer         = 1258
	errZlibData           = 1259
)

func init() {
	blob := func(*call) types.Type { return types.LongBlob }
	define(function{names: "compress", takes: "b", costly: true, result: blob, kernel: bindCompress})
	define(function{names: "uncompress", takes: "b", costly: true, result: blob, row: uncompress})
	define(function{names: "uncompressed_length", takes: "b", result: integer(10), row: func(r *row) error {
		size, _ := r.originalLength()
		return r.giveInt(size)
	}})
}

func bindCompress(c *call) (func(*fn.Env) fn.Kernel, error) {
	const step = 1 << 20
	return func(env *fn.Env) fn.Kernel {
		var out bytes.Buffer
		w := zlib.NewWriter(&out)
		return c.each(env, func(r *row) error {
			s := r.bytes(0)
			if len(s) == 0 {
				return r.give(nil)
			}
			out.Reset()
			out.Write(binary.LittleEndian.AppendUint32(out.AvailableBuffer(), uint32(len(s))))
			w.Reset(&out)
			for part := range slices.Chunk(s, step) {
				_, _ = w.Write(part) // a buffer takes all
				if err := env.Stopped(); err != nil {
					return err
				}
			}
			// The dot keeps a CHAR column from trimming the stream.
			if _ = w.Close(); bytes.HasSuffix(out.Bytes(), []byte(" ")) {
				out.WriteByte('.')
			}
			return r.give(out.Bytes())
		})
	}, nil
}

// originalLength reads the head of argument 0, and warns if there is nothing after it.
func (r *row) originalLength() (size int, ok bool) {
	s := r.bytes(0)
	if len(s) > lengthBytes {
		return int(binary.LittleEndian.Uint32(s) & (1<<30 - 1)), true
	}
	if len(s) > 0 {
		r.env.Warn(errZlibData, "ZLIB: Input data corrupted")
	}
	return 0, len(s) == 0
}

func uncompress(r *row) error {
	s := r.bytes(0)
	size, ok := r.originalLength()
	switch {
	case !ok:
		return r.giveNull()
	case len(s) == 0:
		return r.give(nil)
	case int64(size) > r.maxPacket():
		r.env.Warn(errUncompressedTooBig, "Uncompressed data size too large; the maximum size is %d (probably, length of uncompressed data was corrupted)", r.limit)
		return r.giveNull()
	}
	if err := r.env.Allows(r.out.Size() + size); err != nil {
		return err
	}
	out := bytes.NewBuffer(r.buf[:0])
	stream, err := zlib.NewReader(bytes.NewReader(s[lengthBytes:]))
	if err == nil {
		_, err = out.ReadFrom(io.LimitReader(stream, int64(size)+1))
	}
	switch {
	case out.Len() > size:
		r.env.Warn(errZlibBuffer, "ZLIB: Not enough room in the output buffer (probably, length of uncompressed data was corrupted)")
	case err != nil:
		r.env.Warn(errZlibData, "ZLIB: Input data corrupted")
	default:
		return r.giveBuilt(out.Bytes())
	}
	return r.giveNull()
}
