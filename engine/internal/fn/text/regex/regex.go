// Package regex runs MySQL's regular expressions on RE2's engine, in time linear in the
// text. So it has no back-references and no look-around.
package regex

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"regexp/syntax"
	"slices"
	"sync"
	"unicode/utf8"

	"github.com/dolthub/vitess/go/mysql"
)

// Flags are MySQL's match types.
type Flags struct{ IgnoreCase, Multiline, DotAll bool }

// Regex is a compiled expression. It is safe for concurrent use.
type Regex struct {
	program *syntax.Prog
	whole   *regexp.Regexp
	// resumed skips a character, which only gives context, and captures the first match after it.
	resumed func() (*regexp.Regexp, error)
	// asserts has the kinds of position that the expression tests for.
	asserts syntax.EmptyOp
	dollar  bool
}

// Compile reads an expression. Its errors are MySQL's.
func Compile(pattern []byte, flags Flags) (*Regex, error) {
	if len(pattern) == 0 {
		return nil, mysql.NewSQLError(3685, mysql.SSUnknownSQLState, "Illegal argument to a regular expression.")
	}
	source := translate(string(pattern), flags)
	tree, err := syntax.Parse(source, syntax.Perl)
	if err != nil {
		return nil, sqlError(err)
	}
	r := &Regex{dollar: hasDollar(tree)}
	if r.program, err = syntax.Compile(tree.Simplify()); err != nil {
		return nil, sqlError(err)
	}
	if r.whole, err = regexp.Compile(source); err != nil {
		return nil, sqlError(err)
	}
	for _, inst := range r.program.Inst {
		if inst.Op == syntax.InstEmptyWidth {
			r.asserts |= syntax.EmptyOp(inst.Arg)
		}
	}
	r.resumed = sync.OnceValues(func() (*regexp.Regexp, error) { return regexp.Compile(`\A(?s:.+?)(` + tree.String() + `)`) })
	return r, nil
}

func hasDollar(tree *syntax.Regexp) bool {
	return tree.Op == syntax.OpEndText && tree.Flags&syntax.WasDollar != 0 || slices.ContainsFunc(tree.Sub, hasDollar)
}

func sqlError(err error) error {
	number := 3688
	if bad := (*syntax.Error)(nil); errors.As(err, &bad) {
		switch bad.Code {
		case syntax.ErrMissingParen, syntax.ErrUnexpectedParen:
			number = 3691
		case syntax.ErrMissingBracket:
			number = 3696
		case syntax.ErrInvalidRepeatSize:
			number = 3693
		case syntax.ErrInvalidCharRange:
			number = 3697
		case syntax.ErrInvalidEscape, syntax.ErrTrailingBackslash:
			number = 3689
		}
	}
	return mysql.NewSQLError(number, mysql.SSUnknownSQLState, "The regular expression is invalid: %v", err)
}

// checkEvery is the steps of the program after which a search asks whether to stop.
const checkEvery = 1 << 22

// Find returns where the first match from start on, and each of its groups, begins
// and ends. It returns nil if there is none.
func (r *Regex) Find(text []byte, start int, stopped func() error) (match []int, err error) {
	const looksBack = syntax.EmptyBeginLine | syntax.EmptyBeginText | syntax.EmptyWordBoundary | syntax.EmptyNoWordBoundary
	re := r.whole
	if start > 0 && r.asserts&looksBack != 0 {
		if r.program.StartCond()&syntax.EmptyBeginText != 0 {
			return nil, nil
		}
		if re, err = r.resumed(); err != nil {
			return nil, sqlError(err)
		}
		_, size := utf8.DecodeLastRune(text[:start])
		start -= size
	}
	if rest, cost := text[start:], len(r.program.Inst); len(rest) < checkEvery/cost {
		match = re.FindSubmatchIndex(rest)
	} else {
		reader := watchedReader{text: bytes.NewReader(rest), cost: cost, stopped: stopped}
		if match = re.FindReaderSubmatchIndex(&reader); reader.err != nil {
			return nil, reader.err
		}
	}
	if match != nil && re != r.whole {
		match = match[2:]
	}
	for i, at := range match {
		if at >= 0 {
			match[i] += start
		}
	}
	return match, nil
}

// watchedReader ends a text early when the statement must stop.
type watchedReader struct {
	text       io.RuneReader
	cost, work int
	stopped    func() error
	err        error
}

func (w *watchedReader) ReadRune() (rune, int, error) {
	if w.work += w.cost; w.work > checkEvery {
		w.work, w.err = 0, w.stopped()
	}
	if w.err != nil {
		return 0, 0, w.err
	}
	return w.text.ReadRune()
}

// Expand appends a replacement for a match, with the text of a group for each $1 or ${name}.
func (r *Regex) Expand(dst, replacement, text []byte, match []int, limit int) ([]byte, error) {
	for i := 0; i < len(replacement) && len(dst) <= limit; i++ {
		switch c := replacement[i]; c {
		case '\\':
			if i++; i < len(replacement) {
				dst = append(dst, replacement[i])
			}
		case '$':
			group, size := r.group(replacement[i+1:])
			if group < 0 {
				return nil, mysql.NewSQLError(3887, mysql.SSUnknownSQLState, "A capture group has an invalid name.")
			}
			if group > r.whole.NumSubexp() {
				return nil, ErrOutOfBounds
			}
			if i += size; match[2*group] >= 0 {
				dst = append(dst, text[match[2*group]:match[2*group+1]]...)
			}
		default:
			dst = append(dst, c)
		}
	}
	return dst, nil
}

// ErrOutOfBounds is the error for a position or a group that does not exist.
var ErrOutOfBounds error = mysql.NewSQLError(3686, mysql.SSUnknownSQLState, "Index out of bounds in regular expression search.")

// group reads what follows a $. A number has as many digits as name a group.
func (r *Regex) group(text []byte) (group, size int) {
	if bytes.HasPrefix(text, []byte("{")) {
		end := bytes.IndexByte(text, '}')
		if end < 0 {
			return -1, 0
		}
		return r.whole.SubexpIndex(string(text[1:end])), end + 1
	}
	for ; size < len(text) && text[size]-'0' <= 9; size++ {
		next := group*10 + int(text[size]-'0')
		if size > 0 && next > r.whole.NumSubexp() {
			break
		}
		group = next
	}
	if size == 0 {
		return -1, 0
	}
	return group, size
}
