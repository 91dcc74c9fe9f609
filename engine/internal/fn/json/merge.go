package json

import (
	"iter"

	"github.com/sketchsql/sketchsql/engine/internal/jsondoc"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

func init() {
	define(function{names: "json_merge_preserve,json_merge", takes: "dd", repeats: "d", result: types.JSON, row: merge(appendPreserved)})
	define(function{names: "json_merge_patch", takes: "dd", repeats: "d", takesNull: true, result: types.JSON, row: merge(appendPatched)})
}

// merge folds the documents from the left. After a NULL the result is unknown, until
// a patch that is not an object replaces it.
func merge(appendMerged func(dst, a, b []byte) []byte) func(r *row) error {
	return func(r *row) error {
		var merged []byte
		for k := range r.vectors {
			if r.isNull(k) {
				merged = nil
				continue
			}
			doc, err := r.doc(k)
			if err != nil {
				return err
			}
			if merged != nil {
				merged = appendMerged(r.spare[:0], merged, doc)
				if err := r.keep(merged); err != nil {
					return err
				}
			} else if k == 0 || jsondoc.KindOf(doc) != jsondoc.Object {
				merged = doc
			}
		}
		if merged == nil {
			return r.giveNull(nil)
		}
		r.out.AppendBytes(merged)
		return nil
	}
}

// pair is the values that two objects have for a key. One may be nil.
type pair struct{ a, b []byte }

// pairs lists, in order, the keys that either of two objects in normal form has.
func pairs(a, b []byte) iter.Seq2[[]byte, pair] {
	return func(yield func([]byte, pair) bool) {
		x, y := jsondoc.Open(a), jsondoc.Open(b)
		for inX, inY := x.Next(), y.Next(); inX || inY; {
			order := 1
			if inX && inY {
				order = jsondoc.CompareKeys(x.Key, y.Key)
			} else if inX {
				order = -1
			}
			var key []byte
			var p pair
			if order <= 0 {
				key, p.a = x.Key, x.Value
				inX = x.Next()
			}
			if order >= 0 {
				key, p.b = y.Key, y.Value
				inY = y.Next()
			}
			if !yield(key, p) {
				return
			}
		}
	}
}

func appendKey(dst, key []byte) []byte { return append(append(comma(dst), key...), ": "...) }

func appendPreserved(dst, a, b []byte) []byte {
	switch {
	case a == nil || b == nil:
		return append(append(dst, a...), b...)
	case jsondoc.KindOf(a) == jsondoc.Object && jsondoc.KindOf(b) == jsondoc.Object:
		dst = append(dst, '{')
		for key, p := range pairs(a, b) {
			dst = appendPreserved(appendKey(dst, key), p.a, p.b)
		}
		return append(dst, '}')
	}
	dst = append(dst, '[')
	for _, value := range [][]byte{a, b} {
		if jsondoc.KindOf(value) == jsondoc.Array {
			value = value[1 : len(value)-1]
		}
		if len(value) > 0 {
			dst = append(comma(dst), value...)
		}
	}
	return append(dst, ']')
}

// appendPatched follows RFC 7396.
func appendPatched(dst, target, patch []byte) []byte {
	if jsondoc.KindOf(patch) != jsondoc.Object {
		return append(dst, patch...)
	}
	if jsondoc.KindOf(target) != jsondoc.Object {
		target = nil
	}
	dst = append(dst, '{')
	for key, p := range pairs(target, patch) {
		if p.b == nil {
			dst = append(appendKey(dst, key), p.a...)
		} else if jsondoc.KindOf(p.b) != jsondoc.Null {
			dst = appendPatched(appendKey(dst, key), p.a, p.b)
		}
	}
	return append(dst, '}')
}
