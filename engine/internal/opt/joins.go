package opt

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/opt/joinorder"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
)

// orderJoins chooses the order and the sides of each group of adjacent joins.
func (p *planner) orderJoins(n plan.Node) plan.Node {
	if !p.reorderable(n) || p.stopped() {
		n = p.mapInputs(n, p.orderJoins)
		if j, ok := n.(*plan.Join); ok {
			return p.orient(j)
		}
		return n
	}
	r := &region{planner: p, owners: map[plan.ID]int{}}
	r.add(n, joinorder.MaxRelations)
	r.classify()
	if p.stopped() {
		return n
	}
	var constant []*plan.Expr
	for _, c := range r.conditions {
		if c.reads == (joinorder.Set{}) {
			constant = append(constant, c.expr)
		}
	}
	return p.filter(r.build(r.graph().Order()), constant)
}

func (p *planner) reorderable(n plan.Node) bool {
	switch n := n.(type) {
	case *plan.Filter:
		return !slices.ContainsFunc(n.Conditions, p.pinned) && p.reorderable(n.Input)
	case *plan.Join:
		return !n.Lateral && n.Kind != plan.Full && !slices.ContainsFunc(plan.Exprs(n), p.pinned)
	}
	return false
}

func reversible(j *plan.Join) bool {
	return !j.Lateral && (j.Kind == plan.Left || j.Kind == plan.Semi || j.Kind == plan.Anti)
}

// orient has a join hold its smaller side in memory, if it can.
func (p *planner) orient(j *plan.Join) *plan.Join {
	if j.Lateral || ownVolatile(j) {
		return j
	}
	left, right := p.rows(j.Left), p.rows(j.Right)
	return plan.Changed(j, func(c *plan.Join) {
		switch {
		case reversible(j):
			// Holding the left side takes a second pass over it, and holding the right only its keys.
			c.BuildLeft = joinorder.Reverses(2*left, right) && p.hashed(j) && (right > orderedUpTo || !ordered(j.Left))
		case (j.Kind == plan.Inner || j.Kind == plan.Full) && joinorder.Reverses(left, right):
			c.Left, c.Right = j.Right, j.Left
		}
	})
}

// orderedUpTo is the most rows that a join holds in memory to keep the order of its left side.
const orderedUpTo = 1 << 20

// ordered reports whether the rows of n are in an order that a reader would expect to see
// again: that of a sort or of a JSON array.
func ordered(n plan.Node) bool {
	switch n := n.(type) {
	case *plan.Sort, *plan.Expand:
		return true
	case *plan.Filter, *plan.Project, *plan.Limit:
		return ordered(plan.Inputs(n)[0])
	case *plan.Join:
		return n.Kind != plan.Inner && ordered(n.Left)
	}
	return false
}

// hashed reports whether a join has a key.
func (p *planner) hashed(j *plan.Join) bool {
	return slices.ContainsFunc(plan.Exprs(j), func(c *plan.Expr) bool {
		_, other, ok := sides(c, p.columns(j.Right))
		return ok && len(other.Reads) > 0
	})
}

// region is a group of adjacent joins, taken apart.
type region struct {
	*planner
	leaves []leaf
	// owners has the leaf of each column.
	owners     map[plan.ID]int
	pending    []*plan.Expr
	conditions []between
	// classes lists the columns that are all equal.
	classes [][]*plan.Expr
}

type leaf struct {
	node plan.Node
	// join is set if node is the right side of a join that is not inner.
	join *plan.Join
}

// between is a condition, and the leaves that it reads.
type between struct {
	expr  *plan.Expr
	reads joinorder.Set
}

// add takes n apart into at most room leaves.
func (r *region) add(n plan.Node, room int) {
	if room < 2 || !r.reorderable(n) {
		r.addLeaf(leaf{node: r.orderJoins(n)})
		return
	}
	switch n := n.(type) {
	case *plan.Filter:
		r.add(n.Input, room)
		r.pending = append(r.pending, n.Conditions...)
	case *plan.Join:
		before := len(r.leaves)
		if r.add(n.Left, room-1); n.Kind == plan.Inner {
			r.add(n.Right, room-(len(r.leaves)-before))
			r.pending = append(r.pending, n.On...)
		} else {
			r.owners[n.Flag.ID] = len(r.leaves)
			r.addLeaf(leaf{r.orderJoins(n.Right), n})
		}
	}
}

func (r *region) addLeaf(l leaf) {
	for _, id := range r.columns(l.node) {
		r.owners[id] = len(r.leaves)
	}
	r.leaves = append(r.leaves, l)
}

// reads returns the leaves, of those before limit, that have one of some columns.
func (r *region) reads(columns plan.Set, limit int) (set joinorder.Set) {
	for _, id := range columns {
		if i, ok := r.owners[id]; ok && i < limit {
			set = set.With(i)
		}
	}
	return set
}

// classify sorts the pending conditions into classes and the rest.
func (r *region) classify() {
	inner := func(e *plan.Expr) bool {
		i, ok := r.owners[e.Column.ID]
		return ok && r.leaves[i].join == nil
	}
	classOf := map[plan.ID]int{}
	find := func(e *plan.Expr) int {
		i, ok := classOf[e.Column.ID]
		if !ok {
			i, r.classes = len(r.classes), append(r.classes, []*plan.Expr{e})
			classOf[e.Column.ID] = i
		}
		return i
	}
	for _, c := range r.pending {
		a, b, ok := equated(c)
		if !ok || !inner(a) || !inner(b) {
			r.conditions = append(r.conditions, between{c, r.reads(c.Reads, len(r.leaves))})
			continue
		}
		if i, k := find(a), find(b); i != k {
			for _, member := range r.classes[k] {
				classOf[member.Column.ID] = i
			}
			r.classes[i], r.classes[k] = append(r.classes[i], r.classes[k]...), nil
		}
	}
	// Columns of one leaf are equated there, and the first stands for them.
	for i, class := range r.classes {
		first := map[int]*plan.Expr{}
		r.classes[i], _ = partition(class, func(member *plan.Expr) bool {
			owner := r.owners[member.Column.ID]
			if other, ok := first[owner]; ok {
				r.conditions = append(r.conditions, between{r.call("=", other, member), joinorder.Set{}.With(owner)})
				return false
			}
			first[owner] = member
			return true
		})
	}
}

func (r *region) variety(id plan.ID) variety {
	if i, ok := r.owners[id]; ok {
		return r.scope(r.leaves[i].node)(id)
	}
	return variety{1, 1, 1}
}

func (r *region) graph() *joinorder.Graph {
	g := &joinorder.Graph{}
	for i, l := range r.leaves {
		relation := joinorder.Relation{Rows: max(r.rows(l.node), 1)}
		if l.join != nil {
			relation.Attachment = &joinorder.Attachment{
				Needs: r.reads(plan.Reads(plan.Exprs(l.join)...), i), Factor: r.fanOut(l.join),
				Hashed: r.hashed(l.join), Reversible: reversible(l.join),
			}
		}
		g.Relations = append(g.Relations, relation)
	}
	for _, class := range r.classes {
		g.Classes = append(g.Classes, slice.Map(class, func(member *plan.Expr) joinorder.Member {
			v := r.variety(member.Column.ID)
			return joinorder.Member{Relation: r.owners[member.Column.ID], Domain: v.domain, Whole: v.whole}
		}))
	}
	for _, c := range r.conditions[:min(len(r.conditions), 2*joinorder.MaxRelations)] {
		g.Conditions = append(g.Conditions, joinorder.Condition{Reads: c.reads, Selectivity: guess(c.expr, r.domains(r.variety)), Hashed: joinsColumns(c.expr)})
	}
	return g
}

// due returns the conditions that can be tested on a set of leaves, and on none of some smaller ones.
func (r *region) due(set joinorder.Set, parts ...joinorder.Set) (all []*plan.Expr) {
	for _, c := range r.conditions {
		if c.reads != (joinorder.Set{}) && c.reads.Within(set) && !slices.ContainsFunc(parts, c.reads.Within) {
			all = append(all, c.expr)
		}
	}
	return all
}

func (r *region) build(t *joinorder.Tree) plan.Node {
	if t.Left == nil {
		return r.filter(r.leaves[t.Relation].node, r.due(t.Set))
	}
	left := r.build(t.Left)
	if l := r.leaves[t.Right.Relation]; t.Right.Left == nil && l.join != nil {
		j := plan.Changed(l.join, func(c *plan.Join) { c.Left, c.Right = left, l.node })
		return r.filter(r.orient(j), r.due(t.Set, t.Left.Set))
	}
	j := &plan.Join{Left: left, Right: r.build(t.Right)}
	for _, class := range r.classes {
		if a, b := r.member(class, t.Left.Set), r.member(class, t.Right.Set); a != nil && b != nil {
			j.On = append(j.On, r.call("=", a, b))
		}
	}
	j.On = append(j.On, r.due(t.Set, t.Left.Set, t.Right.Set)...)
	put(&r.counts, plan.Node(j), t.Rows)
	return j
}

// member returns the column of a class that is in the largest of some leaves, which is the one that is streamed.
func (r *region) member(class []*plan.Expr, set joinorder.Set) (best *plan.Expr) {
	most := -1.0
	for _, e := range class {
		if i := r.owners[e.Column.ID]; set.Has(i) && r.rows(r.leaves[i].node) > most {
			best, most = e, r.rows(r.leaves[i].node)
		}
	}
	return best
}
