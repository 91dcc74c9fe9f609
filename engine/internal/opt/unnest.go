package opt

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// unnest turns lateral joins into plain ones, from the inside out. It lifts the correlated
// expressions out of the right side if that is enough, and otherwise evaluates that side once for
// the domain of all outer values (Neumann and Kemper, "Unnesting Arbitrary Queries").
func (p *planner) unnest(n plan.Node) plan.Node {
	budget := maxDomainNodes
	var walk func(plan.Node) plan.Node
	walk = func(n plan.Node) plan.Node {
		n = p.mapInputs(n, walk)
		j, ok := n.(*plan.Join)
		if !ok || !j.Lateral || p.shape(j.Right).volatile || ownVolatile(j) {
			return n
		}
		if !p.correlated(j) {
			return plan.Changed(j, func(c *plan.Join) { c.Lateral = false })
		}
		u := &unnesting{planner: p, join: j, left: j.Left, outer: p.shape(j.Right).outer.Intersect(p.columns(j.Left)), budget: &budget}
		if l, ok := u.top(j.Right, true); ok {
			return u.finish(l)
		}
		return j
	}
	return walk(n)
}

// unnesting is the work on one lateral join.
type unnesting struct {
	*planner
	join *plan.Join
	// left is the join's left side, with what has been attached to it.
	left plan.Node
	// outer has the columns of left that the right side reads.
	outer plan.Set
	// sharings go around the result, the first outermost.
	sharings []sharing
	budget   *int
}

// top is lift for the nodes at the top of the right side. There, whatever gives its rows for
// each left row can be attached to the left side. bare says that those above only rename columns.
func (u *unnesting) top(n plan.Node, bare bool) (lifted, bool) {
	if !u.correlatedNode(n) {
		return lifted{node: n}, true
	}
	switch n := n.(type) {
	case *plan.Filter:
		in, ok := u.top(n.Input, false)
		if !ok {
			return in, false
		}
		return u.liftFilter(in, n.Conditions), true
	case *plan.Project:
		in, ok := u.top(n.Input, bare && every(n.Items, func(item plan.Item) bool {
			return item.Expr.Form == plan.ColumnForm && !u.outer.Has(item.Expr.Column.ID)
		}))
		if !ok {
			return in, false
		}
		return u.liftItems(in, n.Items)
	case *plan.Aggregate:
		if len(n.Keys) == 0 {
			return u.scalar(n)
		}
	case *plan.Expand:
		keeps := u.join.Kind == plan.Left && bare && len(u.join.On) == 0
		if isOneRow(n.Input) && (u.join.Kind == plan.Inner || keeps) {
			u.attach(plan.Changed(n, func(c *plan.Expand) { c.Input, c.Outer = u.left, n.Outer || keeps }))
			return lifted{node: n.Input}, true
		}
	}
	if l, ok := u.lift(n); ok {
		return l, true
	}
	return u.viaDomain(func(d *domain) (spread, bool) { return d.push(n) })
}

func (u *unnesting) correlatedNode(n plan.Node) bool { return u.shape(n).outer.Meets(u.outer) }

func (u *unnesting) attach(left plan.Node) {
	u.outer, u.left = u.outer.Union(u.columns(left).Without(u.columns(u.left))), left
}

// scalar attaches an Aggregate without keys. That gives a row even for a left row that matches nothing.
func (u *unnesting) scalar(n *plan.Aggregate) (lifted, bool) {
	grouped, items, ok := u.defaults(n)
	if !ok {
		return lifted{}, false
	}
	l, ok := u.liftAggregate(grouped)
	if !ok {
		if l, ok = u.viaDomain(func(d *domain) (spread, bool) { return d.group(grouped) }); !ok {
			return l, false
		}
	}
	u.attach(&plan.Join{Kind: plan.Left, Left: u.left, Right: l.node, On: l.conditions})
	return lifted{node: plan.OneRow(), values: u.definitions(items)}, true
}

// defaults returns an Aggregate without keys under new columns, and the items that give its
// own columns after an outer join: where that found no group, the values for no rows.
func (p *planner) defaults(n *plan.Aggregate) (grouped *plan.Aggregate, items []plan.Item, ok bool) {
	grouped = &plan.Aggregate{Input: n.Input}
	for _, carried := range n.Carried {
		renamed := plan.Item{Column: p.IDs.New(carried.Column.Name, carried.Column.Type), Expr: carried.Expr}
		grouped.Carried, items = append(grouped.Carried, renamed), append(items, plan.Item{Column: carried.Column, Expr: p.ref(renamed.Column)})
	}
	var found *plan.Expr
	for _, a := range n.Aggregations {
		groups := a.Bound.Func.New()
		groups.Grow(1)
		if groups.Flush() != nil {
			return nil, nil, false
		}
		empty, err := groups.Result(0)
		if err != nil {
			return nil, nil, false
		}
		own := a.Column
		a.Column = p.IDs.New(own.Name, own.Type)
		grouped.Aggregations = append(grouped.Aggregations, a)
		value := p.ref(a.Column)
		switch {
		case empty.Null:
		case builtin(a) == "count":
			value = coalesce(value, plan.Constant(own.Type, empty))
		default:
			if found == nil {
				rows := p.aggregation("count")
				grouped.Aggregations, found = append(grouped.Aggregations, rows), p.ref(rows.Column)
			}
			value = choose(found, value, plan.Constant(own.Type, empty))
		}
		items = append(items, plan.Item{Column: own, Expr: value})
	}
	return grouped, items, p.err == nil
}

// finish joins the left side to what the right has become.
func (u *unnesting) finish(l lifted) plan.Node {
	value := u.substitution(l.values)
	j := plan.MapExprs(u.join, value).(*plan.Join)
	j.Left, j.Right, j.On, j.Lateral = u.left, l.node, tidy(slices.Concat(l.conditions, j.On)), false

	// matched is true in a row that has a match, and own has the columns that are NULL in any other.
	out, matched, own, flag := plan.Node(j), plan.True, u.columns(l.node), u.pass(plan.Made(j))
	optional := j.Kind == plan.Left || j.Kind == plan.Single
	switch {
	case isOneRow(l.node):
		out, matched, flag = u.withOneRow(j)
	case optional && !every(u.live(u.join.Right), func(c plan.Column) bool { return nulling(value(u.ref(c))).Meets(own) }):
		marker := u.named("matched", plan.True)
		j.Right, matched = u.extend(l.node, marker), u.ref(marker.Column)
	}
	items := append(u.pass(u.live(u.join.Left)), flag...)
	if j.GivesRight() {
		for _, c := range u.live(u.join.Right) {
			e := value(u.ref(c))
			if optional && !nulling(e).Meets(own) {
				e = choose(matched, e, plan.Null(e.Type))
			}
			items = append(items, plan.Item{Column: c, Expr: e})
		}
	}
	out = &plan.Project{Input: out, Items: items}
	for _, s := range slices.Backward(u.sharings) {
		out = s.around(out)
	}
	return out
}

// withOneRow does without a join whose right side is one row of no columns.
func (u *unnesting) withOneRow(j *plan.Join) (out plan.Node, matched *plan.Expr, flag []plan.Item) {
	matched = plan.And(j.On...)
	switch j.Kind {
	case plan.Inner, plan.Semi:
		return u.filter(j.Left, j.On), plan.True, nil
	case plan.Anti:
		return u.filter(j.Left, []*plan.Expr{choose(matched, plan.False, plan.True)}), matched, nil
	case plan.Mark:
		test := plan.True
		if j.Test != nil {
			test = u.call("not", u.call("not", j.Test))
		}
		return j.Left, matched, flagged(j, choose(matched, test, plan.False))
	}
	delete(u.alarms, j.Flag.ID)
	return j.Left, matched, flagged(j, plan.False)
}
