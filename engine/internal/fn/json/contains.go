package json

import (
	"iter"

	"github.com/sketchsql/sketchsql/engine/internal/jsondoc"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// The functions that compare documents.
func init() {
	define(function{names: "json_contains", takes: "dd", optional: "t", result: types.Bool, row: func(r *row) error {
		candidate, err := r.doc(1)
		if err != nil {
			return err
		}
		target, err := r.at(2)
		if target == nil {
			return r.giveNull(err)
		}
		found, err := r.contains(target, candidate)
		if err != nil {
			return err
		}
		return r.giveBool(found)
	}})
	define(function{names: "json_overlaps", takes: "dd", result: types.Bool, row: overlaps})
	define(function{names: "member of", takes: "vd", result: types.Bool, row: func(r *row) error {
		doc, err := r.doc(1)
		if err != nil {
			return err
		}
		wanted := r.value(0)
		for element := range elements(doc) {
			if equal(element, wanted) {
				return r.giveBool(true)
			}
		}
		return r.giveBool(false)
	}})
}

// equal compares values in normal form, in which only numbers have several spellings.
func equal(a, b []byte) bool {
	if kind := jsondoc.KindOf(a); kind != jsondoc.KindOf(b) {
		return false
	} else if kind != jsondoc.Number && !kind.Nests() {
		return string(a) == string(b)
	}
	return jsondoc.Compare(a, b) == 0
}

// elements lists those of an array. Any other value is its own only element.
func elements(value []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		if jsondoc.KindOf(value) != jsondoc.Array {
			yield(value)
			return
		}
		for c := jsondoc.Open(value); c.Next(); {
			if !yield(c.Value) {
				return
			}
		}
	}
}

func (r *row) contains(target, candidate []byte) (bool, error) {
	switch jsondoc.KindOf(target) {
	case jsondoc.Object:
		if jsondoc.KindOf(candidate) != jsondoc.Object {
			return false, nil
		}
		for _, p := range pairs(target, candidate) {
			if p.a == nil {
				return false, nil
			}
			if p.b != nil {
				if found, err := r.contains(p.a, p.b); !found {
					return false, err
				}
			}
		}
	case jsondoc.Array:
		for wanted := range elements(candidate) {
			if found, err := r.hasElement(target, wanted); !found {
				return false, err
			}
		}
	default:
		return equal(target, candidate), nil
	}
	return true, nil
}

// hasElement reports whether an element of array contains wanted. An array does if one of its own does.
func (r *row) hasElement(array, wanted []byte) (bool, error) {
	kind := jsondoc.KindOf(wanted)
	for c := jsondoc.Open(array); c.Next(); {
		if err := r.tick(); err != nil {
			return false, err
		}
		if inner := jsondoc.KindOf(c.Value); inner == kind || inner == jsondoc.Array {
			if found, err := r.contains(c.Value, wanted); found || err != nil {
				return found, err
			}
		}
	}
	return false, nil
}

func overlaps(r *row) error {
	a, err := r.doc(0)
	if err != nil {
		return err
	}
	b, err := r.doc(1)
	if err != nil {
		return err
	}
	if jsondoc.KindOf(a) == jsondoc.Object && jsondoc.KindOf(b) == jsondoc.Object {
		for _, p := range pairs(a, b) {
			if p.a != nil && p.b != nil && equal(p.a, p.b) {
				return r.giveBool(true)
			}
		}
		return r.giveBool(false)
	}
	if len(a) > len(b) {
		a, b = b, a
	}
	inA := map[string]bool{}
	for element := range elements(a) {
		r.buf = jsondoc.AppendKey(r.buf[:0], element)
		inA[string(r.buf)] = true
	}
	for element := range elements(b) {
		if r.buf = jsondoc.AppendKey(r.buf[:0], element); inA[string(r.buf)] {
			return r.giveBool(true)
		}
	}
	return r.giveBool(false)
}
