package regex

import (
	"bytes"
	"regexp/syntax"
	"slices"
	"unicode/utf8"

	"github.com/sketchsql/sketchsql/internal/column"
)

// Automaton tells whether texts hold a match, with one look-up for each character. It
// makes its states as the texts reach them. It is for one goroutine.
type Automaton struct {
	regex   *Regex
	stopped func() error
	states  []state
	byKey   map[string]int32
	// ascii has, at a state's number plus one plus a character, the number of the next state.
	// The numbers are multiples of stride. others has the rest of Unicode.
	ascii  []int32
	others map[[2]int32]int32
	// size is roughly the bytes of the states.
	size    int
	work    int
	visited []bool
}

// state is the instructions that wait for a character, and one of the kind of the last.
type state struct {
	waiting  []uint32
	previous rune
}

const (
	stride    = utf8.RuneSelf + 1 // a slot for endOfText, and then those of ASCII
	endOfText = -1
	// maxSize is the size at which the states are forgotten, to be made again.
	maxSize = 1 << 20

	// These stand for states. The first real one is where a text begins.
	unknown = 0
	matched = -1
	failed  = -2
	begin   = stride
)

// Automaton returns a new one. It asks stopped now and then.
func (r *Regex) Automaton(stopped func() error) *Automaton {
	a := &Automaton{regex: r, stopped: stopped, visited: make([]bool, len(r.program.Inst))}
	a.forget()
	return a
}

func (a *Automaton) forget() {
	a.states, a.ascii, a.size = make([]state, 1), make([]int32, stride), 0
	a.byKey, a.others = map[string]int32{}, map[[2]int32]int32{}
	a.number(state{previous: endOfText})
}

// Match reports whether any part of text matches.
func (a *Automaton) Match(text []byte) (bool, error) {
	found, err := a.run(text)
	if !found && err == nil && a.regex.dollar && bytes.HasSuffix(text, []byte("\n")) {
		// In MySQL, $ also matches before a line break that ends the text.
		return a.run(bytes.TrimSuffix(text[:len(text)-1], []byte("\r")))
	}
	return found, err
}

func (a *Automaton) run(text []byte) (bool, error) {
	at := int32(begin)
	for i := 0; at > 0; {
		for ascii := a.ascii; i < len(text) && text[i] < utf8.RuneSelf; i++ {
			next := ascii[at+1+int32(text[i])]
			if next <= unknown {
				break
			}
			at = next
		}
		r, size := rune(endOfText), 0
		if i < len(text) {
			r, size = utf8.DecodeRune(text[i:])
		}
		var next int32
		if r < utf8.RuneSelf {
			next = a.ascii[at+1+r]
		} else {
			next = a.others[[2]int32{at, r}]
		}
		if next == unknown {
			if a.work += len(a.visited); a.work > checkEvery {
				a.work = 0
				if err := a.stopped(); err != nil {
					return false, err
				}
			}
			next = a.learn(at, r)
		}
		at, i = next, i+size
	}
	return at == matched, nil
}

// learn works out the state after a character, and remembers it.
func (a *Automaton) learn(at int32, r rune) int32 {
	from := a.states[at/stride]
	if a.size > maxSize {
		a.forget()
		at = a.number(from)
	}
	next := a.step(from, r)
	if r < utf8.RuneSelf {
		a.ascii[at+1+r] = next
	} else {
		a.others[[2]int32{at, r}] = next
		a.size += 32
	}
	return next
}

func (a *Automaton) step(from state, r rune) int32 {
	program, position := a.regex.program, syntax.EmptyOpContext(from.previous, r)
	next := state{previous: ' '}
	if r == '\n' {
		next.previous = r
	} else if syntax.IsWordChar(r) {
		next.previous = 'a'
	}
	clear(a.visited)
	for todo := append(slices.Clone(from.waiting), uint32(program.Start)); len(todo) > 0; {
		pc := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; a.visited[pc] {
			continue
		}
		a.visited[pc] = true
		switch inst := &program.Inst[pc]; inst.Op {
		case syntax.InstMatch:
			return matched
		case syntax.InstFail:
		case syntax.InstAlt, syntax.InstAltMatch:
			todo = append(todo, inst.Out, inst.Arg)
		case syntax.InstCapture, syntax.InstNop:
			todo = append(todo, inst.Out)
		case syntax.InstEmptyWidth:
			if syntax.EmptyOp(inst.Arg)&^position == 0 {
				todo = append(todo, inst.Out)
			}
		default:
			if inst.MatchRune(r) {
				next.waiting = append(next.waiting, inst.Out)
			}
		}
	}
	if r == endOfText || next.waiting == nil && program.StartCond()&syntax.EmptyBeginText != 0 {
		return failed
	}
	slices.Sort(next.waiting)
	next.waiting = slices.Compact(next.waiting)
	return a.number(next)
}

func (a *Automaton) number(s state) int32 {
	key := string(s.previous) + string(column.AsBytes(s.waiting))
	n, ok := a.byKey[key]
	if !ok {
		n = int32(len(a.ascii))
		a.byKey[key], a.states, a.ascii = n, append(a.states, s), append(a.ascii, make([]int32, stride)...)
		a.size += 4*stride + 2*len(key)
	}
	return n
}
