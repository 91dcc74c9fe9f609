package exec

import (
	"sync"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/engine/internal/exec/store"
	"github.com/sketchsql/sketchsql/engine/internal/intern"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// relation is the rows of a With, or of the last round of a Recursive.
type relation struct {
	id    *plan.Relation
	outer *relation
	// wanted tells, by position, which columns some Read needs, and slots where the rows have them.
	wanted []bool
	slots  []int
	rows   func() (*store.Table, error)
}

// within returns a compiler that also sees a new relation.
func (c *compiler) within(id *plan.Relation, width int) (*compiler, *relation) {
	inner := *c
	inner.relations = &relation{id: id, outer: c.relations, wanted: make([]bool, width), slots: make([]int, width)}
	return &inner, inner.relations
}

func (c *compiler) relation(id *plan.Relation) *relation {
	r := c.relations
	for r != nil && r.id != id {
		r = r.outer
	}
	return r
}

// wantAll keeps every column of the relations that n reads, as it will be compiled too late to ask.
func (c *compiler) wantAll(n plan.Node) {
	if read, ok := n.(*plan.Read); ok {
		if r := c.relation(read.Relation); r != nil {
			for i := range r.wanted {
				r.want(i)
			}
		}
	}
	for _, input := range plan.Inputs(n) {
		c.wantAll(input)
	}
}

// want writes only what changes, as lanes that compile a lateral side ask again.
func (r *relation) want(position int) {
	if !r.wanted[position] {
		r.wanted[position] = true
	}
}

func (c *compiler) read(n *plan.Read, need plan.Set) *operator {
	r, columns := c.relation(n.Relation), among(n.Fields, need)
	positions := slots(n.Fields, columns)
	for _, position := range positions {
		r.want(position)
	}
	return &operator{columns, func(out pipe) error {
		t, err := r.rows()
		if err != nil {
			return err
		}
		at := make([]int, len(positions))
		for i, position := range positions {
			at[i] = r.slots[position]
		}
		return out.sifted(columns).feed(c.Profile.source(n, tableInput(t, at, nil)))
	}}
}

func (c *compiler) with(n *plan.With, need plan.Set) *operator {
	all := n.Shared.Columns()
	inner, r := c.within(n.Relation, len(all))
	in := inner.compile(n.Input, need)
	var wanted []*plan.Expr
	for i, col := range all {
		if r.wanted[i] {
			wanted = append(wanted, plan.Ref(col))
		}
	}
	shared := c.hold(n, n.Shared, nil, wanted)
	for i, at := 0, shared.at; i < len(all); i++ {
		if r.wanted[i] {
			r.slots[i], at = at[0], at[1:]
		}
	}
	return &operator{in.columns, func(out pipe) error {
		lease := c.lease(n)
		defer lease.Release()
		r.rows = sync.OnceValues(func() (*store.Table, error) { return shared.load(lease, nil) })
		defer func() { r.rows = nil }()
		return in.run(out)
	}}
}

// errRecursion is MySQL's ER_CTE_MAX_RECURSION_DEPTH.
const errRecursion = 3636

func (c *compiler) recursive(n *plan.Recursive) *operator {
	inner, r := c.within(n.Relation, len(n.Fields))
	for i := range r.slots {
		r.slots[i] = i
	}
	side := func(c *compiler, part plan.Node) *holding {
		from := part.Columns()
		op := c.compile(part, plan.SetOf(from...))
		op = retyped(op.pick(slots(op.columns, from), n.Fields), from)
		return &holding{operator: op, compiler: c, node: n, types: heldTypes(n.Fields)}
	}
	start, step := side(c, n.Start), side(inner, n.Step)
	return &operator{n.Fields, func(out pipe) error {
		lease, seenLease := c.lease(n), c.lease(n)
		defer lease.Release()
		defer seenLease.Release()
		defer func() { r.rows = nil }()
		var seen *intern.Tuples
		if n.Distinct {
			seen = intern.NewTuples(equalities(n.Fields))
		}
		last, err := start.load(lease, nil)
		for round := int64(1); err == nil; round++ {
			if seen != nil {
				if last, err = unseen(last, seen, lease); err != nil {
					return err
				} else if err := seenLease.Resize(seen.Bytes()); err != nil {
					return err
				}
			}
			if last.Len == 0 {
				return nil
			}
			if err := out.feed(tableInput(last, r.slots, nil)); err != nil {
				return err
			}
			if round > n.MaxRounds {
				return mysql.NewSQLError(errRecursion, mysql.SSUnknownSQLState,
					"Recursive query aborted after %d iterations. Try increasing @@cte_max_recursion_depth to a larger value.", round)
			}
			before := last
			r.rows = func() (*store.Table, error) { return before, nil }
			last, err = step.load(lease, nil)
			before.Release()
		}
		return err
	}}
}

// unseen replaces a table by its rows that are new to seen.
func unseen(t *store.Table, seen *intern.Tuples, lease *budget.Lease) (*store.Table, error) {
	defer t.Release()
	held, vectors := make([]column.Type, len(t.Columns)), make([]*column.Vector, len(t.Columns))
	for i, c := range t.Columns {
		held[i] = c.Type
	}
	fresh, pickers, step := store.NewBuilder(held, lease, false), make([]store.Picker, len(held)), t.BatchRows(batchRows)
	for lo := 0; lo < t.Len; lo += step {
		hi, known := min(lo+step, t.Len), seen.Len()
		for i, c := range t.Columns {
			vectors[i] = pickers[i].Slice(c, lo, hi)
		}
		ids, err := seen.Number(vectors)
		if err != nil {
			return nil, err
		}
		if rows := intern.Firsts(nil, ids, known); rows != nil {
			if err := fresh.Append(hi-lo, vectors, rows, false); err != nil {
				return nil, err
			}
		}
	}
	return fresh.Finish()
}

// equality says which values of a type SQL holds equal.
func equality(t types.Type) intern.Equality {
	eq := intern.Equality{Type: t.Type}
	if t.Form() == column.BytesForm {
		eq.SortKey = t.EqualKey()
	}
	return eq
}

func equalities(columns []plan.Column) []intern.Equality {
	eqs := make([]intern.Equality, len(columns))
	for i, c := range columns {
		eqs[i] = equality(c.Type)
	}
	return eqs
}
