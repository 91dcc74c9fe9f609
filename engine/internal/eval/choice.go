package eval

import (
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/intern"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/column"
)

// choice is a CASE or a COALESCE. It piles up the values of its branches, each for just
// the rows that reach it, and then puts them in the order of the rows.
type choice struct {
	m        *machine
	branches []branch
	// results starts with the branches that are constants.
	results   *pile
	constants int
	places    []uint32 // in results, by row of the frame

	rest  [2]Sieve
	at    []uint32
	taker column.Taker
	coder coder
}

type branch struct {
	*plan.Expr
	when  Selector // nil for the last of a CASE
	then  value
	place uint32 // of a constant
}

func (m *machine) choice(e *plan.Expr) *choice {
	c := &choice{m: m}
	for args := e.Args; len(args) > 0; args = args[1:] {
		var b branch
		if e.Form == plan.CaseForm && len(args) > 1 {
			b.when, args = m.selector(args[0], true), args[1:]
		}
		b.Expr, b.then = args[0], m.value(args[0])
		c.branches = append(c.branches, b)
	}
	c.results = newPile(m.Env, e.Type.Type)
	return c
}

// begin gives every row the last branch, if that is a constant, and reports whether it is.
func (c *choice) begin(f *Frame) (filled bool, err error) {
	if c.places == nil {
		for i, b := range c.branches {
			if b.Form == plan.ConstantForm {
				one, _ := fn.Repeat(b.Value)(1, nil) // it cannot fail
				c.branches[i].place = uint32(c.results.Len)
				if err := c.results.add(one); err != nil {
					return false, err
				}
			}
		}
		c.constants = c.results.Len
	}
	c.results.cut(c.constants)
	places, last := column.Resize(&c.places, f.Len), &c.branches[len(c.branches)-1]
	if filled = last.Form == plan.ConstantForm; filled {
		intern.Fill(places, last.place)
	}
	return filled, nil
}

// coded reports whether the result is a few texts, which are best passed on as a dictionary.
func (c *choice) coded() bool { return c.results.Width == 0 && c.constants == len(c.branches) }

func (c *choice) byConditions(f *Frame, rows Rows) (*column.Vector, error) {
	filled, err := c.begin(f)
	if err != nil {
		return nil, err
	}
	rest, turn := rows, 0
	for i := range c.branches[:len(c.branches)-int(column.Bit(filled))] {
		b, taken := &c.branches[i], rest
		if b.when != nil {
			if taken, err = b.when(f, rest); err != nil {
				return nil, err
			} else if taken.None() {
				continue
			}
		}
		if taken.Count(f) == rows.Count(f) && !c.coded() {
			return b.then(f, rows)
		}
		if _, err := c.put(f, taken, b); err != nil {
			return nil, err
		}
		if taken.Count(f) == rest.Count(f) || filled && i == len(c.branches)-2 {
			break
		}
		rest, turn = c.m.without(f, rest, taken, &c.rest[turn]), turn^1
	}
	return c.end(rows)
}

func (c *choice) byNulls(f *Frame, rows Rows) (*column.Vector, error) {
	v, err := c.branches[0].then(f, rows)
	if err != nil || v.Valid == nil {
		return v, err
	}
	if _, err = c.begin(f); err == nil {
		err = c.pileUp(rows, v)
	}
	rest, turn := rows, 0
	for i := 1; i < len(c.branches) && err == nil && v.Valid != nil; i++ {
		s := &c.rest[turn]
		s.judgeNulls(v, true)
		nulls := s.Keep(rest)
		if nulls.None() {
			break
		}
		if nulls.Count(f) < rest.Count(f) {
			rest, turn = nulls, turn^1
		}
		if v, err = c.put(f, rest, &c.branches[i]); v == nil && err == nil {
			v, err = c.branches[i].then(f, rest)
		}
	}
	if err != nil {
		return nil, err
	}
	return c.end(rows)
}

// put gives rows the values of a branch, and returns those unless it is a constant.
func (c *choice) put(f *Frame, rows Rows, b *branch) (*column.Vector, error) {
	if b.Form == plan.ConstantForm {
		if rows == nil {
			intern.Fill(c.places, b.place)
		}
		for _, r := range rows {
			c.places[r] = b.place
		}
		return nil, nil
	}
	v, err := b.then(f, rows)
	if err != nil {
		return nil, err
	}
	return v, c.pileUp(rows, v)
}

func (c *choice) pileUp(rows Rows, v *column.Vector) error {
	number(c.places, rows, c.results.Len)
	return c.results.add(v)
}

func (c *choice) end(rows Rows) (*column.Vector, error) {
	at := placesOf(&c.at, c.places, rows)
	if c.coded() {
		return c.coder.vector(c.results, at), nil
	}
	// A long constant is about to be copied for each of its rows.
	if offsets := c.results.Offsets; offsets != nil && int(offsets[c.constants])*len(at) > smallBytes {
		size := 0
		for _, i := range at {
			size += int(offsets[i+1] - offsets[i])
		}
		if err := allows(c.m.Env, size); err != nil {
			return nil, err
		}
	}
	return c.taker.Take(&c.results.Vector, at), nil
}

// connective is the value of an AND or an OR. An argument is evaluated only for the rows that
// those before it leave undecided.
func (m *machine) connective(e *plan.Expr) value {
	args, neutral := m.values(e.Args), e.Form == plan.AndForm
	var sieves [2]Sieve
	var truths, valid, nulls []byte // by row of the frame
	var out column.Vector
	var taker column.Taker
	return func(f *Frame, rows Rows) (*column.Vector, error) {
		rest, turn, anyNull := rows, 0, false
		for i := 0; i < len(args) && !rest.None(); i++ {
			v, err := args[i](f, rest)
			if err != nil {
				return nil, err
			}
			s := &sieves[turn]
			s.judgeRange(v, 0, 0, !neutral)
			if v.Valid != nil {
				if !anyNull {
					clear(column.Resize(&nulls, f.Len))
					anyNull = true
				}
				for j := range s.verdicts {
					null := column.Bit(v.IsNull(j))
					s.verdicts[j] |= null
					nulls[rest.At(j)] |= null
				}
			}
			if undecided := s.Keep(rest); undecided.Count(f) < rest.Count(f) {
				rest, turn = undecided, turn^1
			}
		}
		out = column.Vector{Type: e.Type.Type, Len: f.Len, Width: 1, Data: column.Resize(&truths, f.Len)}
		intern.Fill(truths, column.Bit(neutral == (rest == nil)))
		for _, r := range rest {
			truths[r] = column.Bit(neutral)
		}
		if anyNull {
			out.Valid = column.Resize(&valid, (f.Len+7)/8)
			intern.Fill(valid, 0xff)
			for i := range rest.Count(f) {
				r := rest.At(i)
				valid[r>>3] &^= nulls[r] << (r & 7)
			}
		}
		if rows == nil {
			return &out, nil
		}
		return taker.Take(&out, rows), nil
	}
}
