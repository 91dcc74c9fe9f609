package eval

import (
	"github.com/sketchsql/sketchsql/engine/internal/intern"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/column"
)

// What is known of a condition for an entry of a dictionary. The first two are verdicts.
const (
	fails byte = iota
	passes
	untested
	beingTested
)

// entries tests a condition on one column once for each entry of its dictionary, at the
// first row that has the entry.
type entries struct {
	test  Selector
	dict  *column.Vector
	known []byte // by code
	null  byte
	fresh []uint32
	sieve Sieve
}

func (m *machine) byEntry(id plan.ID, test Selector) Selector {
	slot := m.slot(id)
	if slot < 0 {
		return test
	}
	e := &entries{test: test, null: untested}
	return func(f *Frame, rows Rows) (Rows, error) {
		v := f.Columns[slot]
		if v.Dict == nil || v.Dict.Len == 0 || v.Dict != e.dict && rows.Count(f) < fewRows {
			return test(f, rows)
		}
		if v.Dict != e.dict {
			e.dict, e.known = v.Dict, e.known[:0]
		}
		if have := len(e.known); have < v.Dict.Len {
			e.known = append(e.known, make([]byte, v.Dict.Len-have)...)
			intern.Fill(e.known[have:], untested)
		}
		for !e.judge(v, rows, e.sieve.Verdicts(rows.Count(f))) {
			if err := e.learn(f, v, rows); err != nil {
				e.dict, e.null = nil, untested
				return nil, err
			}
		}
		return e.sieve.Keep(rows), nil
	}
}

// judge reports whether it knew the verdict of every row.
func (e *entries) judge(v *column.Vector, rows Rows, verdicts []byte) bool {
	var all byte
	switch v.Width {
	case 1:
		all = lookUp(verdicts, e.known, v.Data, rows)
	case 2:
		all = lookUp(verdicts, e.known, column.View[uint16](v.Data), rows)
	default:
		all = lookUp(verdicts, e.known, column.View[uint32](v.Data), rows)
	}
	if v.Valid != nil {
		all = 0
		for i := range verdicts {
			r := rows.At(i)
			valid := -(v.Valid[r>>3] >> (r & 7) & 1)
			verdicts[i] = verdicts[i]&valid | e.null&^valid
			all |= verdicts[i]
		}
	}
	return all < untested
}

func lookUp[C uint8 | uint16 | uint32](verdicts, known []byte, codes []C, rows Rows) (all byte) {
	if rows == nil {
		for i, code := range codes[:len(verdicts)] {
			verdict := known[code]
			verdicts[i] = verdict
			all |= verdict
		}
		return all
	}
	for i, r := range rows[:len(verdicts)] {
		verdict := known[codes[r]]
		verdicts[i] = verdict
		all |= verdict
	}
	return all
}

// learn tests the entries that judge did not know.
func (e *entries) learn(f *Frame, v *column.Vector, rows Rows) error {
	of := func(row uint32) *byte {
		if v.IsNull(int(row)) {
			return &e.null
		}
		return &e.known[v.CodeAt(int(row))]
	}
	e.fresh = e.fresh[:0]
	for i, verdict := range e.sieve.verdicts {
		if verdict == untested {
			if row := uint32(rows.At(i)); *of(row) == untested {
				*of(row), e.fresh = beingTested, append(e.fresh, row)
			}
		}
	}
	passed, err := e.test(f, e.fresh)
	if err != nil {
		return err
	}
	for _, row := range e.fresh {
		*of(row) = fails
	}
	for _, row := range passed {
		*of(row) = passes
	}
	return nil
}
