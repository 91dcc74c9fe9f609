package jsondoc

import (
	"bytes"
	"cmp"
	"slices"
)

// Normalize validates text, and appends its normal form.
func Normalize(dst, text []byte) ([]byte, error) {
	if err := Validate(text); err != nil {
		return dst, err
	}
	return AppendNormal(dst, text), nil
}

// AppendNormal appends the normal form of a value that was given as text, in which
// a number is a 64-bit integer or else a double.
func AppendNormal(dst, value []byte) []byte {
	dst, _ = writer{text: value, respell: true}.value(dst, skipSpace(value, 0))
	return dst
}

// AppendTidy is AppendNormal for a value of the type JSON. Its numbers stay as they
// are spelled, because they may have been DECIMALs.
func AppendTidy(dst, value []byte) []byte {
	dst, _ = writer{text: value}.value(dst, skipSpace(value, 0))
	return dst
}

// CompareKeys orders two members of an object by their names, given as JSON strings.
func CompareKeys(a, b []byte) int {
	a, b = Unquote(a), Unquote(b)
	if len(a) != len(b) {
		return cmp.Compare(len(a), len(b))
	}
	return bytes.Compare(a, b)
}

// writer's methods append the part of text that begins at i, and return where it ends.
type writer struct {
	text    []byte
	respell bool
}

func (w writer) value(dst []byte, i int) ([]byte, int) {
	if i >= len(w.text) {
		return append(dst, "null"...), i
	}
	switch w.text[i] {
	case '[':
		return w.array(dst, i)
	case '{':
		return w.object(dst, i)
	case '"':
		return w.string(dst, i)
	}
	end := skipValue(w.text, i)
	if w.respell && w.text[i] <= '9' {
		return appendNumber(dst, w.text[i:end]), end
	}
	return append(dst, w.text[i:end]...), end
}

func (w writer) string(dst []byte, i int) ([]byte, int) {
	if end := skipPlain(w.text, i+1); end < len(w.text) && w.text[end] == '"' {
		return append(dst, w.text[i:end+1]...), end + 1
	}
	var buf [128]byte
	end := skipString(w.text, i)
	return AppendQuoted(dst, AppendUnquoted(buf[:0], w.text[i:end])), end
}

func (w writer) array(dst []byte, i int) ([]byte, int) {
	dst = append(dst, '[')
	first := len(dst)
	for i = skipSeparators(w.text, i+1); i < len(w.text) && w.text[i] != ']'; i = skipSeparators(w.text, i) {
		if len(dst) > first {
			dst = append(dst, ", "...)
		}
		dst, i = w.value(dst, i)
	}
	return append(dst, ']'), i + 1
}

// span is where a member lies in the output.
type span struct{ start, colon, end int }

func (w writer) object(dst []byte, i int) ([]byte, int) {
	var buf [16]span
	members, sorted := buf[:0], true
	dst = append(dst, '{')
	for i = skipSeparators(w.text, i+1); i < len(w.text) && w.text[i] != '}'; i = skipSeparators(w.text, i) {
		if len(members) > 0 {
			dst = append(dst, ", "...)
		}
		m := span{start: len(dst)}
		dst, i = w.string(dst, i)
		m.colon = len(dst)
		dst, i = w.value(append(dst, ": "...), skipSeparators(w.text, i))
		m.end = len(dst)
		sorted = sorted && (len(members) == 0 || members[len(members)-1].compare(m, dst) < 0)
		members = append(members, m)
	}
	if !sorted {
		dst = sortMembers(dst, members)
	}
	return append(dst, '}'), i + 1
}

func (a span) compare(b span, text []byte) int {
	return CompareKeys(text[a.start:a.colon], text[b.start:b.colon])
}

// sortMembers rewrites the members that dst ends with. The last of equal keys counts.
func sortMembers(dst []byte, members []span) []byte {
	first, end := members[0].start, len(dst)
	slices.SortFunc(members, func(a, b span) int { return cmp.Or(a.compare(b, dst), b.start-a.start) })
	for k, m := range members {
		if k > 0 {
			if members[k-1].compare(m, dst) == 0 {
				continue
			}
			dst = append(dst, ", "...)
		}
		dst = append(dst, dst[m.start:m.end]...)
	}
	return append(dst[:first], dst[end:]...)
}
