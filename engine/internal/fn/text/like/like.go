// Package like matches texts against the patterns of SQL's LIKE. A match never backs
// up past a %, so it takes at most the product of the two lengths.
package like

import (
	"bytes"
	"unicode/utf8"
)

// NoEscape is the escape character of a pattern that has none.
const NoEscape rune = -1

// Pattern is a compiled pattern. It is immutable.
type Pattern struct {
	// runs are the parts between the % signs.
	runs     []run
	alphabet *Alphabet
}

// run matches a fixed number of characters.
type run struct {
	pieces []piece
	length int
}

// piece is some characters of any kind, and then a literal.
type piece struct {
	skip    int
	literal []byte
}

// Compile reads a pattern.
func Compile(pattern []byte, escape rune, alphabet *Alphabet) *Pattern {
	p := &Pattern{alphabet: alphabet}
	var r run
	for len(pattern) > 0 {
		c, size := alphabet.decode(pattern)
		escaped := c == escape && size < len(pattern)
		if escaped {
			pattern = pattern[size:]
			_, size = alphabet.decode(pattern)
		}
		switch {
		case c == '%' && !escaped:
			if r.length > 0 || len(p.runs) == 0 {
				p.runs, r = append(p.runs, r), run{}
			}
		case c == '_' && !escaped:
			if len(r.pieces) == 0 || r.last().literal != nil {
				r.pieces = append(r.pieces, piece{})
			}
			r.last().skip++
			r.length++
		default:
			if len(r.pieces) == 0 {
				r.pieces = append(r.pieces, piece{})
			}
			r.last().literal = alphabet.AppendFolded(r.last().literal, pattern[:size])
			r.length++
		}
		pattern = pattern[size:]
	}
	p.runs = append(p.runs, r)
	return p
}

func (r *run) last() *piece { return &r.pieces[len(r.pieces)-1] }

// Needle returns bytes that every match, once folded, holds. If enough is set,
// whatever holds them matches. They are nil for a pattern that a text's beginning decides sooner.
func (p *Pattern) Needle() (needle []byte, enough bool) {
	if len(p.runs) < 3 || p.runs[0].length > 0 {
		return nil, false
	}
	for _, r := range p.runs {
		for _, piece := range r.pieces {
			if len(piece.literal) > len(needle) {
				needle = piece.literal
			}
		}
	}
	only := p.runs[1].pieces
	return needle, len(p.runs) == 3 && p.runs[2].length == 0 && len(only) == 1 && only[0].skip == 0
}

// Matcher applies patterns, for one goroutine.
type Matcher struct {
	// Stopped is asked now and then during a long match.
	Stopped func() error
	folded  []byte
	work    int
}

// checkEvery is the characters compared after which a Matcher asks whether to stop.
const checkEvery = 1 << 20

// Match reports whether all of text matches p.
func (m *Matcher) Match(p *Pattern, text []byte) (bool, error) {
	if p.alphabet.Folds() {
		m.folded = p.alphabet.AppendFolded(m.folded[:0], text)
		text = m.folded
	}
	at, last := p.begins(text, 0, p.runs[0].pieces), len(p.runs)-1
	if at < 0 || last == 0 {
		return at == len(text), nil
	}
	for i := 1; i < last; i++ {
		var err error
		if at, err = m.find(p, text, at, &p.runs[i]); at < 0 {
			return false, err
		}
	}
	start := p.back(text, p.runs[last].length)
	return start >= at && p.begins(text, start, p.runs[last].pieces) == len(text), nil
}

// find returns the end of the first match of r from at on, or -1.
func (m *Matcher) find(p *Pattern, text []byte, at int, r *run) (int, error) {
	first := &r.pieces[0]
	for at = p.forward(text, at, first.skip); at >= 0; at = p.forward(text, at, 1) {
		i := bytes.Index(text[at:], first.literal)
		if i < 0 {
			break
		}
		at += i
		if end := p.begins(text, at+len(first.literal), r.pieces[1:]); end >= 0 {
			return end, nil
		}
		if m.work += r.length; m.work > checkEvery {
			m.work = 0
			if err := m.Stopped(); err != nil {
				return -1, err
			}
		}
	}
	return -1, nil
}

// begins returns the end of a match of pieces that starts at at, or -1.
func (p *Pattern) begins(text []byte, at int, pieces []piece) int {
	for i := range pieces {
		if at = p.forward(text, at, pieces[i].skip); at < 0 || !bytes.HasPrefix(text[at:], pieces[i].literal) {
			return -1
		}
		at += len(pieces[i].literal)
	}
	return at
}

// forward returns the position n characters after at, or -1.
func (p *Pattern) forward(text []byte, at, n int) int {
	for ; n > 0; n-- {
		if at == len(text) {
			return -1
		}
		for at++; at < len(text) && !utf8.RuneStart(text[at]) && !p.alphabet.binary; {
			at++
		}
	}
	return at
}

// back returns the position n characters before the end, or -1.
func (p *Pattern) back(text []byte, n int) int {
	at := len(text)
	for ; n > 0 && at >= 0; n-- {
		for at--; at > 0 && !utf8.RuneStart(text[at]) && !p.alphabet.binary; {
			at--
		}
	}
	return at
}
