package opt

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// maxDomainNodes is the most nodes of a statement that domains are pushed through. Each
// level of nesting goes through all those within it, and adds to them.
const maxDomainNodes = 600

// domain is the different values that a left side has in the outer columns.
type domain struct {
	*unnesting
	rows sharing
	// The columns of rows are one for each of sources, and then one for the bytes of each that has
	// several spellings of a value. identity lists the columns that tell rows apart.
	sources  []plan.Column
	identity []int
	// widened has the Withs whose rows now carry the domain.
	widened map[*plan.Relation]*plan.Relation
}

// spread is the rows of a correlated node for all rows of the domain. tags are its copies of the domain's columns.
type spread struct {
	node plan.Node
	tags []plan.Column
}

// viaDomain lifts what push makes of a node.
func (u *unnesting) viaDomain(push func(*domain) (spread, bool)) (lifted, bool) {
	d := &domain{unnesting: u, widened: map[*plan.Relation]*plan.Relation{}}
	d.sources, _ = partition(u.live(u.left), func(c plan.Column) bool { return u.outer.Has(c.ID) })
	left := u.share("outer rows", u.left)
	read, copies := u.reread(left, d.sources)
	distinct := &plan.Aggregate{Input: read}
	for i, e := range d.values(copies) {
		if item := u.named("bytes", e); slices.Contains(d.identity, i) {
			distinct.Keys = append(distinct.Keys, item)
		} else {
			distinct.Carried = append(distinct.Carried, item)
		}
	}
	d.rows = u.share("domain", &plan.Project{Input: distinct, Items: u.pass(d.inOrder(distinct))})
	s, ok := push(d)
	if !ok || u.err != nil {
		return lifted{}, false
	}
	u.left, u.sharings = left.original(), append(u.sharings, left, d.rows)
	return lifted{node: s.node, conditions: d.same(d.values(d.sources), slice.Map(s.tags, u.ref))}, true
}

// values returns the domain's columns for a row of the left side, and sets identity.
func (d *domain) values(sources []plan.Column) []*plan.Expr {
	values := slice.Map(sources, d.ref)
	d.identity = nil
	for i, c := range sources {
		if c.Type.Form() == column.BytesForm && !exact(c.Type) {
			i, values = len(values), append(values, d.cast(values[i], types.LongBlob))
		}
		d.identity = append(d.identity, i)
	}
	slices.Sort(d.identity)
	return values
}

// inOrder returns the domain's columns from an Aggregate whose first keys are the identity, and
// whose first carried columns are the rest.
func (d *domain) inOrder(a *plan.Aggregate) []plan.Column {
	keys, carried := a.Keys, a.Carried
	columns := make([]plan.Column, max(len(d.sources), d.identity[len(d.identity)-1]+1))
	for i := range columns {
		if slices.Contains(d.identity, i) {
			columns[i], keys = keys[0].Column, keys[1:]
		} else {
			columns[i], carried = carried[0].Column, carried[1:]
		}
	}
	return columns
}

// same returns the conditions that two rows are of one row of the domain.
func (d *domain) same(a, b []*plan.Expr) []*plan.Expr {
	return slice.Map(d.identity, func(i int) *plan.Expr { return d.call("<=>", a[i], b[i]) })
}

func (d *domain) read() spread {
	node, tags := d.reread(d.rows, d.rows.columns)
	return spread{node, tags}
}

// bind returns a copy of n whose own expressions read tags in the place of the outer columns.
func (d *domain) bind(n plan.Node, tags []plan.Column) plan.Node {
	return plan.MapExprs(n, d.inlining(d.assign(d.sources, tags)))
}

func (d *domain) push(n plan.Node) (spread, bool) {
	if *d.budget--; *d.budget < 0 || d.stopped() {
		return spread{}, false
	}
	if !d.correlatedNode(n) {
		s := d.read()
		if !isOneRow(n) {
			s.node = &plan.Join{Left: n, Right: s.node}
		}
		return s, true
	}
	switch n := n.(type) {
	case *plan.Filter, *plan.Sort, *plan.Expand, *plan.Project, *plan.Window:
		return d.pushRowwise(n)
	case *plan.Limit:
		w := d.numbering(n)
		s, ok := d.pushRowwise(w)
		if ok {
			s.node = d.filter(s.node, d.within(n, w))
		}
		return s, ok
	case *plan.Aggregate:
		return d.pushAggregate(n)
	case *plan.Join:
		return d.pushJoin(n)
	case *plan.Union:
		return d.pushUnion(n)
	case *plan.With:
		return d.pushWith(n)
	case *plan.Read:
		if relation := d.widened[n.Relation]; relation != nil {
			tags := d.fresh(d.rows.columns)
			return spread{&plan.Read{Relation: relation, Fields: slices.Concat(n.Fields, tags)}, tags}, true
		}
	}
	return spread{}, false
}

func (d *domain) pushRowwise(n plan.Node) (spread, bool) {
	s, ok := d.push(plan.Inputs(n)[0])
	if !ok {
		return s, false
	}
	s.node = d.bind(above(n, s.node), s.tags)
	switch n := s.node.(type) {
	case *plan.Project:
		n.Items = append(n.Items, d.pass(s.tags)...)
	case *plan.Window:
		n.Partition = append(slice.Map(d.identity, func(i int) *plan.Expr { return d.ref(s.tags[i]) }), n.Partition...)
	}
	return s, true
}

// group gives the groups of an Aggregate, so none for a row of the domain that has no input.
func (d *domain) group(n *plan.Aggregate) (spread, bool) {
	s, ok := d.push(n.Input)
	if !ok || n.Level.ID != 0 {
		return s, false
	}
	var keys, carried []plan.Item
	for i, tag := range s.tags {
		if item := d.named("", d.ref(tag)); slices.Contains(d.identity, i) {
			keys = append(keys, item)
		} else {
			carried = append(carried, item)
		}
	}
	a := d.bind(above(n, s.node), s.tags).(*plan.Aggregate)
	a.Keys, a.Carried = append(keys, a.Keys...), append(carried, a.Carried...)
	return spread{a, d.inOrder(a)}, true
}

func (d *domain) pushAggregate(n *plan.Aggregate) (spread, bool) {
	if len(n.Keys) > 0 {
		return d.group(n)
	}
	grouped, items, ok := d.defaults(n)
	if !ok {
		return spread{}, false
	}
	groups, ok := d.group(grouped)
	if !ok {
		return groups, false
	}
	all := d.read()
	j := &plan.Join{Kind: plan.Left, Left: all.node, Right: groups.node, On: d.same(slice.Map(all.tags, d.ref), slice.Map(groups.tags, d.ref))}
	return spread{&plan.Project{Input: j, Items: append(items, d.pass(all.tags)...)}, all.tags}, true
}

func (d *domain) pushJoin(n *plan.Join) (spread, bool) {
	needsRight := n.Kind == plan.Full || d.correlatedNode(n.Right)
	needsLeft := n.Kind != plan.Inner || !needsRight || d.correlatedNode(n.Left)
	left, right, ok := spread{node: n.Left}, spread{node: n.Right}, !n.Lateral
	if ok && needsLeft {
		left, ok = d.push(n.Left)
	}
	if ok && needsRight {
		right, ok = d.push(n.Right)
	}
	if !ok {
		return spread{}, false
	}
	tags := left.tags
	if !needsLeft {
		tags = right.tags
	}
	j := d.bind(n, tags).(*plan.Join)
	if j.Left, j.Right = left.node, right.node; needsLeft && needsRight {
		j.On = append(d.same(slice.Map(left.tags, d.ref), slice.Map(right.tags, d.ref)), j.On...)
	}
	if n.Kind != plan.Full {
		return spread{j, tags}, true
	}
	items := make([]plan.Item, len(tags))
	for i, tag := range tags {
		items[i] = d.named(tag.Name, coalesce(d.ref(tag), d.ref(right.tags[i])))
	}
	return spread{d.extend(j, items...), slice.Map(items, func(item plan.Item) plan.Column { return item.Column })}, true
}

func (d *domain) pushUnion(n *plan.Union) (spread, bool) {
	tags := d.fresh(d.rows.columns)
	out := &plan.Union{Fields: slices.Concat(n.Fields, tags)}
	for i, input := range n.Inputs {
		s, ok := d.push(input)
		if !ok {
			return s, false
		}
		out.Inputs, out.From = append(out.Inputs, s.node), append(out.From, slices.Concat(n.From[i], s.tags))
	}
	return spread{out, tags}, true
}

func (d *domain) pushWith(n *plan.With) (spread, bool) {
	out := *n
	if d.correlatedNode(n.Shared) {
		s, ok := d.push(n.Shared)
		if !ok {
			return s, false
		}
		out.Relation = put(&d.widened, n.Relation, &plan.Relation{Name: n.Relation.Name})
		out.Shared = &plan.Project{Input: s.node, Items: d.pass(append(n.Shared.Columns(), s.tags...))}
		d.shared[out.Relation] = out.Shared
	}
	s, ok := d.push(n.Input)
	out.Input = s.node
	return spread{&out, s.tags}, ok
}
