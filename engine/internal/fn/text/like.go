package text

import (
	"bytes"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/fn/text/like"
	"github.com/sketchsql/sketchsql/internal/column"
)

func init() {
	define(function{names: "like", takes: "ss?t", result: condition, kernel: bindLike})
}

func bindLike(c *call) (func(*fn.Env) fn.Kernel, error) {
	alphabet, escape := like.NewAlphabet(c.merged.Collation), '\\'
	if len(c.args) == 3 {
		text, given := c.args[2].As(c.env, c.params[2])
		ok := c.args[2].Const != nil
		if given {
			escape, ok = alphabet.Escape(text.Bytes)
		}
		if !ok {
			return nil, mysql.NewSQLError(errWrongArguments, mysql.SSUnknownSQLState, "Incorrect arguments to ESCAPE")
		}
		// ESCAPE NULL means the backslash.
		c.scalar.TakesNull = !given
	}
	c.scalar.Op = fn.Like
	var fixed *like.Pattern
	if text, ok := c.args[1].As(c.env, c.params[1]); ok && (!c.binary || isUTF8(c.params[0]) && isUTF8(c.params[1])) {
		fixed = like.Compile(text.Bytes, escape, alphabet)
	}
	return func(env *fn.Env) fn.Kernel {
		k := &likeKernel{matcher: like.Matcher{Stopped: env.Stopped}, pattern: fixed, folds: alphabet.Folds()}
		if k.out.Type, k.out.Width = c.scalar.Type.Type, 1; fixed != nil {
			return k.run
		}
		return c.each(env, func(r *row) error {
			if r.isNull(0) || r.isNull(1) {
				return r.giveNull()
			}
			if text := r.text(1); k.pattern == nil || !bytes.Equal(text, r.buf) {
				k.pattern, r.buf = like.Compile(text, escape, alphabet), append(r.buf[:0], text...)
			}
			match, err := k.matcher.Match(k.pattern, r.text(0))
			if err != nil {
				return err
			}
			return r.giveBool(match)
		})
	}, nil
}

// likeKernel matches a vector against one pattern.
type likeKernel struct {
	matcher like.Matcher
	pattern *like.Pattern
	folds   bool
	out     column.Vector
}

func (k *likeKernel) run(n int, args []*column.Vector) (*column.Vector, error) {
	v := args[0]
	k.out.Len, k.out.Valid = n, v.Valid
	clear(column.Resize(&k.out.Data, n))
	if needle, enough := k.pattern.Needle(); needle != nil && v.Dict == nil && !k.folds {
		return &k.out, k.search(v, needle, enough)
	}
	for i := range n {
		if !v.IsNull(i) {
			if err := k.try(v, i); err != nil {
				return nil, err
			}
		}
	}
	return &k.out, nil
}

func (k *likeKernel) try(v *column.Vector, i int) error {
	match, err := k.matcher.Match(k.pattern, v.BytesAt(i))
	if match {
		k.out.Data[i] = 1
	}
	return err
}

// search looks for the needle in the bytes of all rows at once, and so never visits a row without it.
func (k *likeKernel) search(v *column.Vector, needle []byte, enough bool) error {
	offsets := v.Offsets[:v.Len+1]
	all := v.Data[:offsets[v.Len]]
	for i := 0; i < v.Len; i++ {
		found := index(all[offsets[i]:], needle)
		if found < 0 {
			break
		}
		start := offsets[i] + int32(found)
		for offsets[i+1] <= start {
			i++
		}
		switch {
		case int(offsets[i+1]-start) < len(needle): // it runs into the next row
		case enough:
			k.out.Data[i] = 1
		default:
			if err := k.try(v, i); err != nil {
				return err
			}
		}
	}
	return nil
}
