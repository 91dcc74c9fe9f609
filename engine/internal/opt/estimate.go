package opt

import (
	"math"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/opt/joinorder"
	"github.com/sketchsql/sketchsql/engine/internal/opt/stats"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
)

// estimates is what has been worked out from statistics.
type estimates struct {
	tables    map[*plan.Scan]*stats.Table
	counts    map[plan.Node]float64
	varieties map[site]variety
	notNulls  map[site]bool
	trials    map[trial]verdicts
	// quiet is an Env whose warnings go nowhere.
	quiet *fn.Env
}

// Guesses, for want of statistics.
const (
	unknownRows    = 100_000 // of a file
	expandedRows   = 10      // of a table function
	recursiveRows  = 100     // for each row of the start
	calendarValues = 400     // of a function of a time
)

// table returns the statistics of a Scan, or nil if it has none. Reading it reports any fault.
func (p *planner) table(n *plan.Scan) *stats.Table {
	t, ok := p.tables[n]
	if !ok {
		if parts, ok, err := n.Table.Parts(); ok && err == nil {
			t = p.Statistics.Table(parts)
		}
		put(&p.tables, n, t)
	}
	return t
}

func (p *planner) rows(n plan.Node) float64 {
	if rows, ok := p.counts[n]; ok {
		return rows
	}
	const most = 1e30
	return put(&p.counts, n, min(p.countRows(n), most))
}

// shrunk takes a share of some rows, but not less than one.
func shrunk(rows, share float64) float64 { return max(rows*share, min(rows, 1)) }

func (p *planner) countRows(n plan.Node) float64 {
	switch n := n.(type) {
	case *plan.Scan:
		if t := p.table(n); t != nil {
			return float64(t.Rows())
		}
		return unknownRows
	case *plan.Values:
		return float64(len(n.Rows))
	case *plan.Filter:
		return shrunk(p.rows(n.Input), p.selectivity(n.Input, n.Conditions))
	case *plan.Aggregate:
		if len(n.Keys) == 0 {
			return 1
		}
		return p.groups(n.Input, slice.Map(n.Keys, func(k plan.Item) *plan.Expr { return k.Expr }))
	case *plan.Join:
		rows := shrunk(p.rows(n.Left), p.fanOut(n))
		if n.Kind == plan.Full {
			return max(rows, p.rows(n.Right))
		}
		return rows
	case *plan.Limit:
		return min(max(p.rows(n.Input)-float64(n.Offset), 1), p.rows(n.Input), float64(n.Count))
	case *plan.Union:
		rows := 0.0
		for _, input := range n.Inputs {
			rows += p.rows(input)
		}
		return rows
	case *plan.With:
		return p.rows(n.Input)
	case *plan.Read:
		if shared := p.shared[n.Relation]; shared != nil {
			return p.rows(shared)
		}
		return 1
	case *plan.Recursive:
		return p.rows(n.Start) * recursiveRows
	case *plan.Expand:
		return p.rows(n.Input) * expandedRows
	}
	return p.rows(plan.Inputs(n)[0])
}

// groups estimates the different values of some keys in the rows of n.
func (p *planner) groups(n plan.Node, keys []*plan.Expr) float64 {
	groups := 1.0
	for _, key := range keys {
		groups = min(groups*p.varietyOf(key, p.scope(n)).distinct, p.rows(n))
	}
	return groups
}

// fanOut estimates the rows that a join gives for each left row.
func (p *planner) fanOut(j *plan.Join) float64 {
	if j.Kind == plan.Mark || j.Kind == plan.Single {
		return 1
	}
	var key joinorder.Key
	var rightKeys []*plan.Expr
	scope, rest := p.scope(j.Left, j.Right), 1.0
	for _, c := range j.On {
		if r, l, ok := sides(c, p.columns(j.Right)); ok {
			a, b := p.varietyOf(l, scope), p.varietyOf(r, scope)
			key.Add(max(a.domain, b.domain), min(a.whole, b.whole))
			rightKeys = append(rightKeys, r)
		} else {
			rest *= guess(c, p.domains(scope))
		}
	}
	matches := p.rows(j.Right) / key.Domain() * rest
	if j.Kind == plan.Inner {
		return matches
	}
	if j.GivesRight() {
		return max(matches, 1)
	}
	matched := min(matches, p.groups(j.Right, rightKeys)/key.Domain(), 1)
	if j.Kind == plan.Semi {
		return matched
	}
	// An anti join is seldom written to find nothing.
	return max(1-matched, 0.2)
}

// variety describes the values of a column.
type variety struct {
	// domain counts the values that it draws from. Conditions on other columns do not change that.
	domain float64
	// distinct counts those that are there.
	distinct float64
	// whole is the rows of the table that it comes from.
	whole float64
}

// scope returns a function that describes the columns of some nodes. Any other column has one value.
func (p *planner) scope(nodes ...plan.Node) func(plan.ID) variety {
	return func(id plan.ID) variety {
		for _, n := range nodes {
			if p.columns(n).Has(id) {
				return p.variety(site{n, id})
			}
		}
		return variety{1, 1, 1}
	}
}

func (p *planner) varietyOf(e *plan.Expr, scope func(plan.ID) variety) variety {
	v := variety{1, 1, 1}
	for _, id := range e.Reads {
		c := scope(id)
		v.whole = max(v.whole, c.whole)
		v.domain, v.distinct = min(v.domain*c.domain, max(v.whole, c.domain)), min(v.distinct*c.distinct, max(v.whole, c.distinct))
	}
	most := math.Inf(1)
	switch {
	case e.Form == plan.ColumnForm:
	case e.Type.Boolean:
		most = 2
	case e.Form == plan.CaseForm && len(e.Args[1].Reads) == 0:
		most = float64(len(e.Args)/2 + 1)
	case e.Form == plan.CallForm && e.Op() != fn.Cast && e.Scalar.Keeps != nil && e.Args[len(e.Args)-1].Type.HasDate():
		most = calendarValues
	}
	return variety{min(v.domain, most), min(v.distinct, most), v.whole}
}

func (p *planner) variety(s site) variety {
	if v, ok := p.varieties[s]; ok {
		return v
	}
	v := p.measure(s)
	v.domain = max(v.domain, 1)
	v.distinct = max(min(v.distinct, v.domain, p.rows(s.node)), 1)
	return put(&p.varieties, s, v)
}

func (p *planner) measure(s site) variety {
	rows := p.rows(s.node)
	switch n := s.node.(type) {
	case *plan.Scan:
		if t, i := p.table(n), position(n.Fields, s.id); t != nil && i >= 0 {
			// A statement on one table has no choice that is worth a sketch.
			d := math.Sqrt(rows)
			if p.has&joins != 0 {
				d = t.Distinct(p.Env, i)
			}
			return variety{d, d, rows}
		}
	case *plan.Union:
		var v variety
		for k, input := range n.Inputs {
			part := p.variety(site{input, n.From[k][position(n.Fields, s.id)].ID})
			v = variety{max(v.domain, part.domain), v.distinct + part.distinct, v.whole + part.whole}
		}
		return variety{max(v.domain, min(v.distinct, float64(len(n.Inputs)))), v.distinct, v.whole}
	}
	if input, e := definition(s); e != nil {
		return p.varietyOf(e, p.scope(input))
	}
	below, ok := p.origin(s)
	if !ok {
		return variety{rows, rows, rows}
	}
	v, before := p.variety(below), p.rows(below.node)
	if f, ok := s.node.(*plan.Filter); ok {
		own, _ := partition(f.Conditions, func(c *plan.Expr) bool { return len(c.Reads) == 1 && c.Reads[0] == s.id })
		v.domain *= p.selectivity(f.Input, own)
	}
	if rows < before {
		// A value is gone if all its rows are.
		v.distinct *= 1 - math.Pow(1-rows/before, before/v.distinct)
	}
	return v
}
