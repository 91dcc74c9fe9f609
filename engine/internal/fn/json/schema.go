package json

import (
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn/text/regex"
	"github.com/sketchsql/sketchsql/engine/internal/jsondoc"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// The functions that hold a document to a JSON Schema, draft 4.
func init() {
	define(function{names: "json_schema_valid", takes: "dd", result: types.Bool, row: validating(func(r *row, v *violation) error {
		return r.giveBool(v == nil)
	})})
	define(function{names: "json_schema_validation_report", takes: "dd", result: types.JSON, row: validating(func(r *row, v *violation) error {
		return r.giveBuilt(v.appendReport(r.buf[:0]))
	})})
}

// place is a value, and the JSON Pointer to it.
type place struct {
	value   []byte
	pointer string
}

// part returns an element or a member, by its index or its name.
func (p place) part(name string, value []byte) place {
	name = strings.ReplaceAll(strings.ReplaceAll(name, "~", "~0"), "/", "~1")
	return place{value, p.pointer + "/" + strings.ReplaceAll(url.QueryEscape(name), "+", "%20")}
}

// parts lists the elements or the members, and their indexes or names.
func (p place) parts(yield func(string, place) bool) {
	c := jsondoc.Open(p.value)
	for n := 0; c.Next(); n++ {
		name := strconv.Itoa(n)
		if c.Key != nil {
			name = string(jsondoc.Unquote(c.Key))
		}
		if !yield(name, p.part(name, c.Value)) {
			return
		}
	}
}

// get returns a place with no value if there is no such part.
func (p place) get(name string) place {
	c := jsondoc.Open(p.value)
	for n := 0; c.Next(); n++ {
		if c.Key != nil && string(jsondoc.Unquote(c.Key)) == name || c.Key == nil && strconv.Itoa(n) == name {
			return p.part(name, c.Value)
		}
	}
	return place{}
}

func (p place) is(kind jsondoc.Kind) bool { return p.value != nil && jsondoc.KindOf(p.value) == kind }

// violation is the first requirement that a document fails.
type violation struct{ keyword, schema, document string }

func (v *violation) appendReport(dst []byte) []byte {
	if v == nil {
		return append(dst, `{"valid": true}`...)
	}
	// Pointers and keywords have no character that JSON escapes.
	return fmt.Appendf(dst, `{"valid": false, "reason": "The JSON document location '%[3]s' failed requirement '%[1]s' at JSON Schema location '%[2]s'", `+
		`"schema-location": "%[2]s", "document-location": "%[3]s", "schema-failed-keyword": "%[1]s"}`, v.keyword, v.schema, v.document)
}

// validator's methods return nil for a valid value, and for any value once err is set.
type validator struct {
	*row
	root     place
	patterns map[string]*regex.Automaton
	depth    int
	err      error
}

func validating(give func(r *row, v *violation) error) func(r *row) error {
	return func(r *row) error {
		schema, err := r.doc(0)
		if err != nil {
			return err
		}
		if jsondoc.KindOf(schema) != jsondoc.Object {
			return mysql.NewSQLError(3853, "22032", "Invalid JSON type in argument 1 to function %s; an object is required.", r.name)
		}
		doc, err := r.doc(1)
		if err != nil {
			return err
		}
		v := validator{row: r, root: place{schema, "#"}, patterns: map[string]*regex.Automaton{}}
		failed := v.check(v.root, place{doc, "#"})
		if v.err != nil {
			return v.err
		}
		return give(r, failed)
	}
}

// maxSchemaDepth ends a $ref that leads to itself.
const maxSchemaDepth = 10 * jsondoc.MaxDepth

func (v *validator) check(schema, doc place) *violation {
	if v.err == nil {
		v.err = v.tick()
	}
	if v.depth > maxSchemaDepth {
		v.err = jsondoc.ErrTooDeep
	}
	if v.err != nil || !schema.is(jsondoc.Object) {
		return nil
	}
	v.depth++
	defer func() { v.depth-- }()
	if ref := schema.get("$ref"); ref.is(jsondoc.String) {
		return v.check(v.resolve(string(jsondoc.Unquote(ref.value))), doc)
	}
	keyword := v.failedAlone(schema, doc)
	if keyword == "" {
		if failed := v.checkParts(schema, doc); failed != nil {
			return failed
		}
		keyword = v.failedTogether(schema, doc)
	}
	if keyword == "" {
		return nil
	}
	return &violation{keyword, schema.pointer, doc.pointer}
}

func (v *validator) resolve(ref string) place {
	pointer, local := strings.CutPrefix(ref, "#")
	if !local {
		v.err = mysql.NewSQLError(1235, "42000", "references to other documents in a JSON Schema are not supported")
	}
	if plain, err := url.PathUnescape(pointer); err == nil {
		pointer = plain
	}
	at := v.root
	for _, name := range strings.Split(pointer, "/")[1:] {
		at = at.get(strings.ReplaceAll(strings.ReplaceAll(name, "~1", "/"), "~0", "~"))
	}
	return at
}

// matches reports whether text has a match of pattern. As in MySQL, one that is invalid matches all.
func (v *validator) matches(pattern string, text []byte) bool {
	automaton, known := v.patterns[pattern]
	if !known {
		if compiled, err := regex.Compile([]byte(pattern), regex.Flags{}); err == nil {
			automaton = compiled.Automaton(v.env.Stopped)
		}
		v.patterns[pattern] = automaton
	}
	if automaton == nil || v.err != nil {
		return true
	}
	var match bool
	match, v.err = automaton.Match(text)
	return match
}
