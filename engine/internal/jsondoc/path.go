package jsondoc

import (
	"bytes"
	"strconv"
	"unicode"

	"github.com/dolthub/vitess/go/mysql"
)

// Path is one of MySQL's path expressions, such as $.a[last].b, $[1 to 3] or $**.c.
type Path struct {
	steps []step
	// Many is set if it has a wildcard or a range, and so may match several values.
	Many bool
	// Ordered is set if the order of its matches follows that of members, so that it
	// must be given a document in normal form.
	Ordered bool
	// counts is set if a step counts from the end of an array.
	counts bool
	// repeats is set if it may reach a value in two ways.
	repeats bool
}

type stepKind uint8

const (
	memberStep    stepKind = iota // .name
	cellStep                      // [from]
	rangeStep                     // [from to to]
	anyMemberStep                 // .*
	anyCellStep                   // [*]
	descentStep                   // **
)

type step struct {
	kind     stepKind
	name     string
	from, to index
	// strict keeps an index to arrays.
	strict bool
}

// index is n, or last-n.
type index struct {
	n    int
	last bool
}

// in returns the position that x means in an array of a length. It may lie outside.
func (x index) in(length int) int {
	if x.last {
		return length - 1 - x.n
	}
	return x.n
}

// wraps reports whether the step takes a value that is not an array to itself, as
// the only element of one.
func (s *step) wraps() bool {
	return (s.kind == cellStep || s.kind == rangeStep) && !s.strict && s.from.in(1) <= 0 && s.to.in(1) >= 0
}

// Strict makes p match nothing where it indexes a value that is not an array, as
// JSON_KEYS and JSON_SEARCH have it.
func (p *Path) Strict() {
	for i := range p.steps {
		p.steps[i].strict = true
	}
}

// maxSteps bounds the stack that a walk needs. A document is far less deep.
const maxSteps = 1000

// ParsePath reads a path.
func ParsePath(text []byte) (*Path, error) {
	r, p := pathReader{text: text}, &Path{}
	ok, descended := r.take("$"), false
	for ok && skipSpace(text, r.at) < len(text) {
		var s step
		s, ok = r.step()
		p.steps = append(p.steps, s)
		p.Many = p.Many || s.kind >= rangeStep
		p.counts = p.counts || s.from.last
		p.repeats = p.repeats || descended && (s.kind == descentStep || s.wraps())
		descended = descended || s.kind == descentStep
		p.Ordered = p.Ordered || descended || s.kind == anyMemberStep
		if len(p.steps) > maxSteps {
			return nil, ErrTooDeep
		}
	}
	if !ok {
		return nil, mysql.NewSQLError(3143, "42000", "Invalid JSON path expression. The error is around character position %d.", r.at)
	}
	return p, nil
}

type pathReader struct {
	text []byte
	at   int
}

// take skips space, and then word if that is next.
func (r *pathReader) take(word string) bool {
	r.at = skipSpace(r.text, r.at)
	if !bytes.HasPrefix(r.text[r.at:], []byte(word)) {
		return false
	}
	r.at += len(word)
	return true
}

func (r *pathReader) step() (step, bool) {
	switch {
	case r.take("**"):
		return step{kind: descentStep}, skipSpace(r.text, r.at) < len(r.text) && r.text[r.at] != '*'
	case r.take("."):
		if r.take("*") {
			return step{kind: anyMemberStep}, true
		}
		if r.at < len(r.text) && r.text[r.at] == '[' {
			return r.step() // $.[0], which MySQL refuses, has only one meaning
		}
		name, ok := r.name()
		return step{kind: memberStep, name: name}, ok
	case r.take("["):
		if r.take("*") {
			return step{kind: anyCellStep}, r.take("]")
		}
		s, ok := r.cells()
		return s, ok && r.take("]")
	}
	return step{}, false
}

func (r *pathReader) name() (string, bool) {
	start := r.at
	if r.take(`"`) {
		r.at = skipString(r.text, start)
		quoted := r.text[start:r.at]
		return string(Unquote(quoted)), Validate(quoted) == nil
	}
	for r.at < len(r.text) && !isSpace(r.text[r.at]) && r.text[r.at] != '.' && r.text[r.at] != '[' && r.text[r.at] != '*' {
		r.at++
	}
	quoted := []byte(`"` + string(r.text[start:r.at]) + `"`)
	name := Unquote(quoted)
	return string(name), Validate(quoted) == nil && isIdentifier(name)
}

// isIdentifier applies ECMAScript's rule, which is that for a name without quotes.
func isIdentifier(name []byte) bool {
	for i, r := range string(name) {
		begins := unicode.IsLetter(r) || r == '$' || r == '_' || unicode.Is(unicode.Nl, r)
		if !begins && (i == 0 || !unicode.In(r, unicode.Nd, unicode.Mn, unicode.Mc, unicode.Pc, unicode.Join_Control)) {
			return false
		}
	}
	return len(name) > 0
}

func (r *pathReader) cells() (s step, ok bool) {
	s.kind = cellStep
	s.from, ok = r.index()
	if s.to = s.from; !ok || !r.take("to") {
		return s, ok
	}
	if r.at == len(r.text) || !isSpace(r.text[r.at-len("to")-1]) || !isSpace(r.text[r.at]) {
		return s, false
	}
	s.kind = rangeStep
	s.to, ok = r.index()
	return s, ok && (s.from.last != s.to.last || s.from.in(0) <= s.to.in(0))
}

func (r *pathReader) index() (x index, ok bool) {
	if x.last = r.take("last"); x.last && !r.take("-") {
		return x, true
	}
	start := skipSpace(r.text, r.at)
	r.at = skipDigits(r.text, start)
	n, err := strconv.ParseUint(string(r.text[start:r.at]), 10, 32)
	x.n = int(n)
	return x, err == nil
}

// AppendMemberStep appends the step that leads to a member, given its name as a JSON string.
func AppendMemberStep(path, key []byte) []byte {
	if name := Unquote(key); isIdentifier(name) {
		key = name
	}
	return append(append(path, '.'), key...)
}
