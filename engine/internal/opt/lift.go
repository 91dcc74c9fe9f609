package opt

import (
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
)

// lifted stands for a correlated node. Its rows are those of node, which is not
// correlated, for which the conditions are true. values has its columns that node lacks.
type lifted struct {
	node       plan.Node
	conditions []*plan.Expr
	values     map[plan.ID]*plan.Expr
}

// lift pulls the correlated expressions out of n, if it can.
func (u *unnesting) lift(n plan.Node) (lifted, bool) {
	if !u.correlatedNode(n) {
		return lifted{node: n}, true
	}
	switch n := n.(type) {
	case *plan.Filter:
		if in, ok := u.lift(n.Input); ok {
			return u.liftFilter(in, n.Conditions), true
		}
	case *plan.Project:
		if in, ok := u.lift(n.Input); ok {
			return u.liftItems(in, n.Items)
		}
	case *plan.Sort:
		if in, ok := u.lift(n.Input); ok {
			in.node, ok = u.rebuild(n, in)
			return in, ok
		}
	case *plan.Aggregate:
		if len(n.Keys) > 0 {
			return u.liftAggregate(n)
		}
	case *plan.Window:
		return u.liftWindow(n)
	case *plan.Limit:
		w := u.numbering(n)
		if l, ok := u.liftWindow(w); ok {
			l.node = u.filter(l.node, u.within(n, w))
			return l, true
		}
	case *plan.Join:
		return u.liftJoin(n)
	}
	return lifted{}, false
}

// stuck reports whether e can be evaluated only where the outer values are known.
func (u *unnesting) stuck(e *plan.Expr) bool { return e.Reads.Meets(u.outer) || u.alarmed(e) }

func (u *unnesting) liftFilter(in lifted, conditions []*plan.Expr) lifted {
	up, stay := partition(tidy(slice.Map(conditions, u.substitution(in.values))), u.stuck)
	return lifted{u.filter(in.node, stay), slices.Concat(in.conditions, up), in.values}
}

func (u *unnesting) liftItems(in lifted, items []plan.Item) (lifted, bool) {
	value := u.substitution(in.values)
	in.values = u.definitions(items)
	for id, e := range in.values {
		if in.values[id] = value(e); huge(in.values[id]) {
			return in, false
		}
	}
	return in, true
}

// rebuild puts a node of one input above in.node, unless one of its expressions is stuck.
func (u *unnesting) rebuild(n plan.Node, in lifted) (plan.Node, bool) {
	n = plan.MapExprs(above(n, in.node), u.substitution(in.values))
	return n, !slices.ContainsFunc(plan.Exprs(n), u.stuck)
}

// keyed lifts a node whose rows for one left row are those with certain values of some keys.
func (u *unnesting) keyed(n plan.Node) (in lifted, keys []*plan.Expr, ok bool) {
	if in, ok = u.lift(n); !ok {
		return in, nil, false
	}
	inner := u.columns(in.node)
	for _, c := range in.conditions {
		if key, _, ok := sides(c, inner); ok && !u.alarmed(c) {
			keys = append(keys, key)
		} else if c.Reads.Meets(inner) {
			return in, nil, false
		}
	}
	return in, keys, true
}

// liftAggregate groups by the keys of the correlation too.
func (u *unnesting) liftAggregate(n *plan.Aggregate) (lifted, bool) {
	in, keys, ok := u.keyed(n.Input)
	if !ok || n.Level.ID != 0 || len(keys)+len(n.Keys) == 0 || n.Bytewise && !every(keys, func(k *plan.Expr) bool { return exact(k.Type) }) {
		return in, false
	}
	rebuilt, ok := u.rebuild(n, in)
	out := lifted{}
	out.node = plan.Changed(rebuilt.(*plan.Aggregate), func(a *plan.Aggregate) {
		for _, c := range in.conditions {
			if key, other, ok := sides(c, u.columns(in.node)); ok {
				item := u.named("key", key)
				a.Keys, c = append(slices.Clip(a.Keys), item), c.WithArgs([]*plan.Expr{other, u.ref(item.Column)})
			}
			out.conditions = append(out.conditions, c)
		}
	})
	return out, ok
}

// liftWindow partitions by the keys of the correlation too.
func (u *unnesting) liftWindow(n *plan.Window) (lifted, bool) {
	in, keys, ok := u.keyed(n.Input)
	if !ok {
		return in, false
	}
	rebuilt, ok := u.rebuild(n, in)
	in.node = plan.Changed(rebuilt.(*plan.Window), func(w *plan.Window) { w.Partition = append(keys, w.Partition...) })
	return in, ok
}

// numbering returns a Window that numbers the input of a Limit.
func (p *planner) numbering(n *plan.Limit) *plan.Window {
	var call plan.WindowCall
	if call.Func, _ = fn.Lookup("row_number"); call.Func == nil {
		p.fail(errors.New("the function row_number is not linked in"))
	} else if bound, err := call.Func.Window(p.Env, nil); err != nil {
		p.fail(err)
	} else {
		call.Positional, call.Column = bound, p.IDs.New("row_number", bound.Type)
	}
	w := &plan.Window{Input: n.Input, Calls: []plan.WindowCall{call}}
	if sort, ok := n.Input.(*plan.Sort); ok {
		w.Input, w.Order = sort.Input, sort.Keys
	}
	return w
}

// within returns the conditions on a numbering that keep the rows of its Limit.
func (p *planner) within(n *plan.Limit, numbering *plan.Window) (conditions []*plan.Expr) {
	number := p.ref(numbering.Calls[0].Column)
	if n.Offset > 0 {
		conditions = append(conditions, p.call(">", number, plan.Int(n.Offset)))
	}
	if last := n.Offset + n.Count; last < math.MaxInt64 {
		conditions = append(conditions, p.call("<=", number, plan.Int(last)))
	}
	return conditions
}

func (u *unnesting) liftJoin(n *plan.Join) (lifted, bool) {
	if n.Lateral || n.Kind == plan.Full || n.Kind != plan.Inner && u.correlatedNode(n.Right) {
		return lifted{}, false
	}
	left, ok := u.lift(n.Left)
	if !ok {
		return left, false
	}
	right, ok := u.lift(n.Right)
	if !ok {
		return right, false
	}
	out := lifted{conditions: slices.Concat(left.conditions, right.conditions), values: map[plan.ID]*plan.Expr{}}
	maps.Copy(out.values, left.values)
	maps.Copy(out.values, right.values)
	j := plan.MapExprs(n, u.substitution(out.values)).(*plan.Join)
	if j.Left, j.Right, out.node = left.node, right.node, j; j.Kind == plan.Inner {
		var up []*plan.Expr
		up, j.On = partition(j.On, u.stuck)
		out.conditions = append(out.conditions, up...)
	}
	return out, !slices.ContainsFunc(plan.Exprs(j), u.stuck)
}
