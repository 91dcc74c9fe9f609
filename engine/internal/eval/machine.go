package eval

import (
	"fmt"
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/intern"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/column"
)

// value gives an expression's value for some rows, at least one. The result is valid
// until rows that are not among those are asked of any value of its machine, or
// until it is called again.
type value func(f *Frame, rows Rows) (*column.Vector, error)

// machine is the memory in which one goroutine runs a program. A round is the
// evaluation of one batch, in which each value is asked for some of the batch's rows.
type machine struct {
	*program
	round int
	rows  Rows
	count int

	taken  []takenColumn // by slot
	shared map[*node]*shared
	// places has, in round placed, the place in rows of each row of the frame.
	places []uint32
	placed int
	// marks is zero outside the function that is using it.
	marks []byte
	// work and bytes count the calls since the last check, and the texts made in this round.
	work, bytes int
	// codes and sink are for warm.
	codes []uint32
	sink  byte
}

// takenColumn is a column at the rows of a round.
type takenColumn struct {
	round  int
	taker  column.Taker
	vector *column.Vector
}

func (p *program) machine() *machine { return &machine{program: p} }

func (m *machine) begin(f *Frame, rows Rows) {
	m.round++
	m.rows, m.count, m.bytes = rows, rows.Count(f), 0
}

const (
	// checkEvery is the calls after which a machine asks whether it must stop.
	checkEvery = 64
	// smallBytes is the size of texts that need no room in the budget.
	smallBytes = 1 << 20
)

func (m *machine) tick() error {
	if m.work++; m.work%checkEvery != 0 {
		return nil
	}
	return m.Env.Stopped()
}

func (m *machine) values(exprs []*plan.Expr) []value {
	values := make([]value, len(exprs))
	for i, e := range exprs {
		values[i] = m.value(e)
	}
	return values
}

// value compiles one use of e.
func (m *machine) value(e *plan.Expr) value {
	switch e.Form {
	case plan.ColumnForm:
		return m.column(e.Column)
	case plan.ConstantForm:
		return repeated(e.Value)
	}
	n := m.nodes[e]
	if n.isShared() {
		return m.share(n)
	}
	return m.remember(n)
}

func (n *node) isShared() bool { return n.uses > 1 && !isSimple(n.Expr) }

// remember compiles n so that inputs that were seen before are not computed again, where that pays.
func (m *machine) remember(n *node) value {
	direct := m.compute(n)
	switch {
	case m.Plain || !n.outermost && !n.isCostly():
		return direct
	case n.isConstant():
		return once(direct)
	case n.keys != nil:
		return m.memo(n, direct)
	}
	return direct
}

func (m *machine) compute(n *node) value {
	switch n.Form {
	case plan.AndForm, plan.OrForm:
		return m.connective(n.Expr)
	case plan.CaseForm:
		return m.choice(n.Expr).byConditions
	case plan.CoalesceForm:
		return m.choice(n.Expr).byNulls
	}
	return m.call(n.Expr)
}

func (m *machine) call(e *plan.Expr) value {
	inputs := m.values(e.Inputs())
	args := make([]*column.Vector, len(inputs))
	var kernel fn.Kernel
	return func(f *Frame, rows Rows) (_ *column.Vector, err error) {
		for i, input := range inputs {
			if args[i], err = input(f, rows); err != nil {
				return nil, err
			}
			if v := args[i]; v.Dict != nil && v.Dict.Width == 0 && len(v.Dict.Data) > cachedBytes {
				m.warm(v)
			}
		}
		if kernel == nil {
			kernel = e.Scalar.New(m.Env)
		}
		v, err := kernel(rows.Count(f), args)
		if err != nil {
			return nil, err
		}
		if v.Width == 0 && !slices.Contains(args, v) {
			f.Made += len(v.Data)
			if m.bytes += len(v.Data); m.bytes > smallBytes {
				if err := m.Env.Memory.Fits(int64(m.bytes)); err != nil {
					return nil, err
				}
			}
		}
		return v, m.tick()
	}
}

// cachedBytes is the size past which a dictionary does not stay in the processor's cache.
const cachedBytes = 4 << 20

// warm loads the texts of some rows from their dictionary. Here the cache misses overlap, and in a kernel they would not.
func (m *machine) warm(v *column.Vector) {
	codes, data, offsets := v.Codes(&m.codes), v.Dict.Data, v.Dict.Offsets
	sink := m.sink
	for _, code := range codes {
		sink += byte(offsets[code])
	}
	for _, code := range codes {
		sink += data[min(int(offsets[code]), len(data)-1)] + data[max(offsets[code+1], 1)-1]
	}
	m.sink = sink
}

func (m *machine) slot(id plan.ID) int { return slices.Index(m.layout, id) }

func (m *machine) column(c plan.Column) value {
	slot := m.slot(c.ID)
	if slot < 0 {
		return func(*Frame, Rows) (*column.Vector, error) {
			return nil, fmt.Errorf("the plan reads column %s (#%d) where it is not given", c.Name, c.ID)
		}
	}
	var taker *column.Taker
	return func(f *Frame, rows Rows) (*column.Vector, error) {
		if rows == nil {
			return f.Columns[slot], nil
		}
		if len(rows) < m.count {
			if taker == nil {
				taker = new(column.Taker)
			}
			return taker.Take(f.Columns[slot], rows), nil
		}
		if m.taken == nil {
			m.taken = make([]takenColumn, len(m.layout))
		}
		t := &m.taken[slot]
		if t.round != m.round {
			t.round, t.vector = m.round, t.taker.Take(f.Columns[slot], rows)
		}
		return t.vector, nil
	}
}

func repeated(x column.Value) value {
	var kernel fn.Kernel
	return func(f *Frame, rows Rows) (*column.Vector, error) {
		if kernel == nil {
			kernel = fn.Repeat(x)
		}
		return kernel(rows.Count(f), nil)
	}
}

// once computes a constant when a row first needs it.
func once(direct value) value {
	var known value
	return func(f *Frame, rows Rows) (*column.Vector, error) {
		if known == nil {
			v, err := direct(f, Rows{uint32(rows.At(0))})
			if err != nil {
				return nil, err
			}
			known = repeated(v.Value(0).Clone())
		}
		return known(f, rows)
	}
}

// without returns, in the memory of s, those of rows that are not among taken, which is some but not all of them.
func (m *machine) without(f *Frame, rows, taken Rows, s *Sieve) Rows {
	if len(m.marks) < f.Len {
		m.marks = make([]byte, f.Len)
	}
	marks, verdicts := m.marks, s.Verdicts(rows.Count(f))
	if rows == nil {
		intern.Fill(verdicts, 1)
		for _, r := range taken {
			verdicts[r] = 0
		}
		return s.Keep(nil)
	}
	for _, r := range taken {
		marks[r] = 1
	}
	for i, r := range rows {
		verdicts[i], marks[r] = marks[r]^1, 0
	}
	return s.Keep(rows)
}
