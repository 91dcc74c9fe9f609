package like

import (
	"strings"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
)

// Alphabet says which characters a collation holds equal. It is immutable.
type Alphabet struct {
	binary bool
	// weigh is nil if a character equals only itself.
	weigh sql.CollationSorter
	// ascii has, for an ASCII character, the first that equals it, and byWeight that for a weight.
	ascii    [utf8.RuneSelf]byte
	byWeight map[int32]byte
}

// NewAlphabet returns the Alphabet of a collation.
func NewAlphabet(c sql.CollationID) *Alphabet {
	a := &Alphabet{binary: c == sql.Collation_binary}
	if a.binary || strings.HasSuffix(c.Name(), "_bin") || c.Sorter() == nil {
		return a
	}
	a.weigh, a.byWeight = c.Sorter(), make(map[int32]byte, len(a.ascii))
	for r := range rune(len(a.ascii)) {
		if _, known := a.byWeight[a.weigh(r)]; !known {
			a.byWeight[a.weigh(r)] = byte(r)
		}
		a.ascii[r] = a.byWeight[a.weigh(r)]
	}
	return a
}

// Folds reports whether different characters may be equal.
func (a *Alphabet) Folds() bool { return a.weigh != nil }

// AppendFolded appends the same bytes for characters that are equal. As in UTF-8, just
// the first byte of each is a utf8.RuneStart, so positions carry over.
func (a *Alphabet) AppendFolded(dst, text []byte) []byte {
	if !a.Folds() {
		return append(dst, text...)
	}
	for i := 0; i < len(text); {
		if c := text[i]; c < utf8.RuneSelf {
			dst = append(dst, a.ascii[c])
			i++
			continue
		}
		r, size := utf8.DecodeRune(text[i:])
		w := a.weigh(r)
		if c, ok := a.byWeight[w]; ok {
			dst = append(dst, c)
		} else {
			dst = append(dst, 0xc0|byte(w>>18), 0x80|byte(w>>12)&63, 0x80|byte(w>>6)&63, 0x80|byte(w)&63)
		}
		i += size
	}
	return dst
}

func (a *Alphabet) decode(text []byte) (rune, int) {
	if a.binary {
		return rune(text[0]), 1
	}
	return utf8.DecodeRune(text)
}

// Escape reads the text of an ESCAPE clause, which is at most one character.
func (a *Alphabet) Escape(text []byte) (escape rune, ok bool) {
	if len(text) == 0 {
		return NoEscape, true
	}
	escape, size := a.decode(text)
	return escape, size == len(text)
}
