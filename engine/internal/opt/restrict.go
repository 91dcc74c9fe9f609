package opt

import (
	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// Restricting pays from this many rows on, if it keeps at most this share of them.
const (
	restrictFrom  = 10_000
	restrictShare = 0.2
)

// restrict finds the joins that will use few of the groups or partitions of one side.
// A semi join with the other side's keys then keeps the rest from being computed.
func (p *planner) restrict(n plan.Node) plan.Node {
	n = p.mapInputs(n, p.restrict)
	j, ok := n.(*plan.Join)
	if !ok || j.Lateral || j.Kind == plan.Full || p.shape(j).volatile {
		return n
	}
	if out := p.restrictSide(j, 1); out != nil {
		return out
	}
	if j.Kind == plan.Inner || j.Kind == plan.Semi {
		if out := p.restrictSide(j, 0); out != nil {
			return out
		}
	}
	return j
}

// restrictSide restricts the left (0) or the right (1) side of a join, or returns nil.
func (p *planner) restrictSide(j *plan.Join, side int) plan.Node {
	inputs := plan.Inputs(j)
	other := inputs[1-side]
	var path []site
	var own, key plan.Column
	var source site
	best := restrictShare
	for _, pair := range p.links(j, j.On) {
		// These two hold their right side in memory, however large.
		held := side == 1 && (j.Kind == plan.Mark || j.Kind == plan.Single)
		candidate := p.pathToGroups(site{inputs[side], pair[side].Column.ID}, held)
		if candidate == nil {
			continue
		}
		target := candidate[len(candidate)-1]
		if p.rows(target.node) < restrictFrom {
			continue
		}
		share := func(s site) float64 {
			if s.node == nil || p.rows(s.node) > p.rows(target.node)*restrictShare {
				return 1
			}
			return p.variety(s).distinct / max(p.variety(target).domain, p.variety(s).domain)
		}
		// A table that is read again does not have to be held, so it may keep a few more rows.
		whole := site{other, pair[1-side].Column.ID}
		from := p.smallestSource(whole, map[site]bool{})
		if share(from) > min(10*share(whole), restrictShare) {
			from = whole
		}
		if share(from) < best {
			best, path, source, key = share(from), candidate, from, pair[1-side].Column
			columns := target.node.Columns()
			own = columns[position(columns, target.id)]
		}
	}
	if path == nil {
		return nil
	}

	around := func(n plan.Node) plan.Node { return n }
	var keys plan.Node
	var copies []plan.Column
	if p.rereadable(source.node) {
		columns := source.node.Columns()
		keys, copies = p.again(source.node, columns[position(columns, source.id):][:1])
	} else {
		s := p.share("outer rows", other)
		keys, copies = p.reread(s, []plan.Column{key})
		inputs[1-side], around = s.original(), s.around
	}
	restricted := p.orderJoins(&plan.Join{
		Kind: plan.Semi, Left: path[len(path)-1].node, Right: keys, On: []*plan.Expr{p.call("=", p.ref(own), p.ref(copies[0]))},
	})
	for i := len(path) - 2; i >= 0; i-- {
		restricted = above(path[i].node, restricted)
	}
	inputs[side] = restricted
	// All that the join would have matched is still there.
	out := p.orient(plan.WithInputs(j, inputs).(*plan.Join))
	put(&p.counts, plan.Node(out), p.rows(j))
	return around(out)
}

// pathToGroups follows a column down to the input of the lowest Aggregate or Window that
// has it as a key. If there is none it returns nil, or when held is set just s.
func (p *planner) pathToGroups(s site, held bool) []site {
	path, length := []site{s}, 0
	if held {
		length = 1
	}
	for {
		below, ok := p.origin(s)
		grouping := false
		switch n := s.node.(type) {
		case *plan.Filter, *plan.Project, *plan.Sort:
		case *plan.Aggregate:
			grouping = true
			ok = ok && n.Level.ID == 0 && !every(n.Keys, func(k plan.Item) bool { return k.Column.ID != s.id })
		case *plan.Window:
			grouping = true
			ok = ok && !every(n.Partition, func(e *plan.Expr) bool { return e.Column.ID != s.id })
		default:
			ok = false
		}
		if !ok {
			break
		}
		if path, s = append(path, below), below; grouping {
			length = len(path)
		}
	}
	if length == 0 {
		return nil
	}
	return path[:length]
}

func (p *planner) rereadable(n plan.Node) bool { return p.cheap(n) && len(p.shape(n).outer) == 0 }

// smallestSource returns the smallest filtered table that has every value of s, or no site.
func (p *planner) smallestSource(s site, seen map[site]bool) (best site) {
	if seen[s] {
		return site{}
	}
	if seen[s] = true; p.rereadable(s.node) {
		return s
	}
	for _, below := range p.supersets(s) {
		if found := p.smallestSource(below, seen); found.node != nil && (best.node == nil || p.rows(found.node) < p.rows(best.node)) {
			best = found
		}
	}
	return best
}
