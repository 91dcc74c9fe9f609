package text

import (
	"strings"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/fn/text/regex"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

func init() {
	define(function{names: "regexp_like", takes: "ss?t", result: condition, kernel: matching(2, regexpLike)})
	define(function{names: "regexp_instr", takes: "ss?iiit", costly: true, result: integer(10), kernel: matching(5, regexpInstr)})
	define(function{names: "regexp_substr", takes: "ss?iit", costly: true, result: likeFirst, kernel: matching(4, regexpSubstr)})
	define(function{names: "regexp_replace", takes: "sst?iit", costly: true, kernel: matching(5, regexpReplace),
		result: func(c *call) types.Type { return c.sized(types.MaxLength) }})
}

// expression is a compiled pattern, for one goroutine.
type expression struct {
	*regex.Regex
	automaton *regex.Automaton
	stopped   func() error
}

// maxExpressions is the most compiled patterns that a kernel keeps.
const maxExpressions = 16

// matching compiles argument 1 under the match type, which is argument flagsAt.
func matching(flagsAt int, f func(r *row, e *expression) error) func(c *call) (func(*fn.Env) fn.Kernel, error) {
	return func(c *call) (func(*fn.Env) fn.Kernel, error) {
		fixed := c.args[1].Const != nil && (len(c.args) <= flagsAt || c.args[flagsAt].Const != nil)
		return func(env *fn.Env) fn.Kernel {
			var e *expression
			known := map[[2]string]*expression{}
			return c.each(env, func(r *row) error {
				if e != nil && fixed {
					return f(r, e)
				}
				var flags []byte
				if flagsAt < len(r.vectors) {
					flags = r.text(flagsAt)
				}
				if e = known[[2]string{string(r.text(1)), string(flags)}]; e == nil {
					compiled, err := c.compile(r.text(1), flags)
					if err != nil {
						return err
					}
					if len(known) == maxExpressions {
						clear(known)
					}
					e = &expression{Regex: compiled, automaton: compiled.Automaton(env.Stopped), stopped: env.Stopped}
					known[[2]string{string(r.text(1)), string(flags)}] = e
				}
				return f(r, e)
			})
		}, nil
	}
}

func (c *call) compile(pattern, matchType []byte) (*regex.Regex, error) {
	flags := regex.Flags{IgnoreCase: strings.HasSuffix(c.merged.Collation.Name(), "_ci")}
	for _, letter := range matchType {
		switch letter {
		case 'c', 'i':
			flags.IgnoreCase = letter == 'i'
		case 'm':
			flags.Multiline = true
		case 'n':
			flags.DotAll = true
		case 'u': // RE2 knows no other line ends than those of Unix
		default:
			return nil, mysql.NewSQLError(errWrongArguments, mysql.SSUnknownSQLState, "Incorrect arguments to %s", c.name)
		}
	}
	return regex.Compile(pattern, flags)
}

func regexpLike(r *row, e *expression) error {
	match, err := e.automaton.Match(r.text(0))
	if err != nil {
		return err
	}
	return r.giveBool(match)
}

// matches passes each match from start on to f, until that returns false.
func (e *expression) matches(r *row, s []byte, start int, f func(match []int) (bool, error)) error {
	if some, err := e.automaton.Match(s); !some {
		return err
	}
	for n := 1; ; n++ {
		match, err := e.Find(s, start, e.stopped)
		if match == nil {
			return err
		}
		if more, err := f(match); !more || err != nil {
			return err
		}
		if start = match[1]; start == match[0] {
			if start == len(s) {
				return nil
			}
			start += r.offset(s[start:], 1)
		}
		if n%16 == 0 {
			if err := e.stopped(); err != nil {
				return err
			}
		}
	}
}

// occurrence returns match number n, or nil.
func (e *expression) occurrence(r *row, s []byte, start int, n int64) (found []int, err error) {
	err = e.matches(r, s, start, func(match []int) (bool, error) {
		if n--; n <= 0 {
			found = match
		}
		return n > 0, nil
	})
	return found, err
}

// start returns the offset in s of the position that is argument k, which may be just past the end.
func (r *row) start(s []byte, k int) (int, error) {
	position := r.intOr(k, 1)
	if position < 1 {
		return 0, mysql.NewSQLError(1583, "42000", "Incorrect parameters in the call to native function '%s'", r.name)
	}
	if position > 1 && position-1 > int64(r.length(s)) {
		return 0, regex.ErrOutOfBounds
	}
	return r.offset(s, position-1), nil
}

func regexpInstr(r *row, e *expression) error {
	s, position, end := r.text(0), r.intOr(2, 1), r.intOr(4, 0)
	if end != 0 && end != 1 {
		return mysql.NewSQLError(errWrongArguments, mysql.SSUnknownSQLState, "Incorrect arguments to regexp_instr: return_option must be 1 or 0.")
	}
	if position < 1 || len(s) > 0 && position > int64(r.length(s)) {
		return regex.ErrOutOfBounds
	}
	// Unlike the other functions, this one lets ^ match at the position.
	s = s[r.offset(s, position-1):]
	match, err := e.occurrence(r, s, 0, r.intOr(3, 1))
	if err != nil {
		return err
	}
	if match == nil {
		return r.giveInt(0)
	}
	return r.giveInt(int(position) + r.length(s[:match[end]]))
}

func regexpSubstr(r *row, e *expression) error {
	s := r.text(0)
	start, err := r.start(s, 2)
	if err != nil {
		return err
	}
	match, err := e.occurrence(r, s, start, r.intOr(3, 1))
	if err != nil {
		return err
	}
	if match == nil {
		return r.giveNull()
	}
	return r.give(s[match[0]:match[1]])
}

func regexpReplace(r *row, e *expression) error {
	s, replacement, n := r.text(0), r.text(2), r.intOr(4, 0)
	start, err := r.start(s, 3)
	if err != nil {
		return err
	}
	if len(s) == 0 {
		return r.give(nil)
	}
	out, done, all, limit := r.buf[:0], 0, n == 0, int(r.maxPacket())
	err = e.matches(r, s, start, func(match []int) (_ bool, err error) {
		if n > 1 {
			n--
			return true, nil
		}
		out, err = e.Expand(append(out, s[done:match[0]]...), replacement, s, match, limit)
		done = match[1]
		return all && len(out) <= limit, err
	})
	if err != nil {
		return err
	}
	if ok, err := r.fits(int64(len(out) + len(s) - done)); !ok {
		return err
	}
	return r.giveBuilt(append(out, s[done:]...))
}
