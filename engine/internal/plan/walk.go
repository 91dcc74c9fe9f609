package plan

import "slices"

// Columns implements Node.
func (n *Scan) Columns() []Column { return withOptional(n.Fields, n.Position) }

// Columns implements Node.
func (n *Values) Columns() []Column { return n.Fields }

// Columns implements Node.
func (n *Filter) Columns() []Column { return n.Input.Columns() }

// Columns implements Node.
func (n *Project) Columns() []Column { return appendItems(nil, n.Items) }

// Columns implements Node.
func (n *Aggregate) Columns() []Column {
	columns := appendItems(appendItems(nil, n.Keys), n.Carried)
	for _, a := range n.Aggregations {
		columns = append(columns, a.Column)
	}
	return withOptional(columns, n.Level)
}

// Columns implements Node.
func (n *Join) Columns() []Column { return appendColumns(nil, n) }

// Columns implements Node.
func (n *Sort) Columns() []Column { return n.Input.Columns() }

// Columns implements Node.
func (n *Limit) Columns() []Column { return n.Input.Columns() }

// Columns implements Node.
func (n *Window) Columns() []Column { return appendColumns(nil, n) }

// Columns implements Node.
func (n *Union) Columns() []Column { return n.Fields }

// Columns implements Node.
func (n *With) Columns() []Column { return n.Input.Columns() }

// Columns implements Node.
func (n *Read) Columns() []Column { return n.Fields }

// Columns implements Node.
func (n *Recursive) Columns() []Column { return n.Fields }

// Columns implements Node.
func (n *Expand) Columns() []Column { return appendColumns(nil, n) }

// GivesRight reports whether a join's rows have the columns of its right side.
func (n *Join) GivesRight() bool { return n.Kind != Semi && n.Kind != Anti && n.Kind != Mark }

// appendColumns copies each column once, however many nodes pass it on.
func appendColumns(columns []Column, n Node) []Column {
	switch n := n.(type) {
	case *Filter, *Sort, *Limit, *With, *Window, *Expand:
		inputs := Inputs(n)
		return append(appendColumns(columns, inputs[len(inputs)-1]), Made(n)...)
	case *Join:
		if columns = appendColumns(columns, n.Left); n.GivesRight() {
			columns = appendColumns(columns, n.Right)
		}
		return append(columns, Made(n)...)
	}
	return append(columns, n.Columns()...)
}

func withOptional(columns []Column, c Column) []Column {
	if c.ID == 0 {
		return columns
	}
	return append(slices.Clip(columns), c)
}

func appendItems(columns []Column, items []Item) []Column {
	columns = slices.Grow(columns, len(items))
	for _, item := range items {
		columns = append(columns, item.Column)
	}
	return columns
}

// Inputs lists the nodes directly below n.
func Inputs(n Node) []Node {
	switch n := n.(type) {
	case *Filter:
		return []Node{n.Input}
	case *Project:
		return []Node{n.Input}
	case *Aggregate:
		return []Node{n.Input}
	case *Sort:
		return []Node{n.Input}
	case *Limit:
		return []Node{n.Input}
	case *Window:
		return []Node{n.Input}
	case *Expand:
		return []Node{n.Input}
	case *Join:
		return []Node{n.Left, n.Right}
	case *With:
		return []Node{n.Shared, n.Input}
	case *Recursive:
		return []Node{n.Start, n.Step}
	case *Union:
		return n.Inputs
	}
	return nil
}

// Changed returns a changed copy of a node.
func Changed[N any](n *N, change func(*N)) *N {
	c := *n
	change(&c)
	return &c
}

// WithInputs returns n above other inputs, or n itself if they are the same.
func WithInputs(n Node, in []Node) Node {
	if slices.Equal(in, Inputs(n)) {
		return n
	}
	switch n := n.(type) {
	case *Filter:
		return Changed(n, func(c *Filter) { c.Input = in[0] })
	case *Project:
		return Changed(n, func(c *Project) { c.Input = in[0] })
	case *Aggregate:
		return Changed(n, func(c *Aggregate) { c.Input = in[0] })
	case *Sort:
		return Changed(n, func(c *Sort) { c.Input = in[0] })
	case *Limit:
		return Changed(n, func(c *Limit) { c.Input = in[0] })
	case *Window:
		return Changed(n, func(c *Window) { c.Input = in[0] })
	case *Expand:
		return Changed(n, func(c *Expand) { c.Input = in[0] })
	case *Join:
		return Changed(n, func(c *Join) { c.Left, c.Right = in[0], in[1] })
	case *With:
		return Changed(n, func(c *With) { c.Shared, c.Input = in[0], in[1] })
	case *Recursive:
		return Changed(n, func(c *Recursive) { c.Start, c.Step = in[0], in[1] })
	case *Union:
		return Changed(n, func(c *Union) { c.Inputs = in })
	}
	return n
}

// MapInputs returns n above f of each of its inputs.
func MapInputs(n Node, f func(Node) Node) Node { return WithInputs(n, mapAll(Inputs(n), f)) }

func mapAll[T any](all []T, f func(T) T) []T {
	out := slices.Clone(all)
	for i, x := range out {
		out[i] = f(x)
	}
	return out
}

// MapExprs returns a copy of n with f of each of its own expressions.
func MapExprs(n Node, f func(*Expr) *Expr) Node {
	optional := func(e *Expr) *Expr {
		if e == nil {
			return nil
		}
		return f(e)
	}
	list := func(exprs []*Expr) []*Expr { return mapAll(exprs, f) }
	item := func(x Item) Item { return Item{x.Column, f(x.Expr)} }
	key := func(k SortKey) SortKey { return SortKey{f(k.Expr), k.Descending} }
	aggregation := func(a Aggregation) Aggregation {
		a.Args = list(a.Args)
		return a
	}
	call := func(w WindowCall) WindowCall {
		w.Aggregation = aggregation(w.Aggregation)
		for _, edge := range []*Edge{&w.Frame.Start, &w.Frame.End} {
			edge.Key, edge.Limit = optional(edge.Key), optional(edge.Limit)
		}
		return w
	}
	switch n := n.(type) {
	case *Values:
		return Changed(n, func(c *Values) { c.Rows = mapAll(n.Rows, list) })
	case *Filter:
		return Changed(n, func(c *Filter) { c.Conditions = list(n.Conditions) })
	case *Project:
		return Changed(n, func(c *Project) { c.Items = mapAll(n.Items, item) })
	case *Aggregate:
		return Changed(n, func(c *Aggregate) {
			c.Keys, c.Carried, c.Aggregations = mapAll(n.Keys, item), mapAll(n.Carried, item), mapAll(n.Aggregations, aggregation)
		})
	case *Sort:
		return Changed(n, func(c *Sort) { c.Keys = mapAll(n.Keys, key) })
	case *Window:
		return Changed(n, func(c *Window) {
			c.Partition, c.Order, c.Calls = list(n.Partition), mapAll(n.Order, key), mapAll(n.Calls, call)
		})
	case *Expand:
		return Changed(n, func(c *Expand) { c.Args = list(n.Args) })
	case *Join:
		return Changed(n, func(c *Join) { c.On, c.Test = list(n.On), optional(n.Test) })
	}
	return n
}

// Exprs lists n's own expressions.
func Exprs(n Node) (all []*Expr) {
	MapExprs(n, func(e *Expr) *Expr {
		all = append(all, e)
		return e
	})
	return all
}

// Outer returns the columns that the nodes from n down read, and that none of them makes.
// It walks them all.
func Outer(n Node) Set {
	var read, made Set
	var walk func(Node)
	walk = func(n Node) {
		for _, e := range Exprs(n) {
			read = append(read, e.Reads...)
		}
		for _, c := range Made(n) {
			made = append(made, c.ID)
		}
		for _, input := range Inputs(n) {
			walk(input)
		}
	}
	walk(n)
	return read.settle().Without(made.settle())
}

// Made lists the columns that n makes, leaving out those that it passes on.
func Made(n Node) []Column {
	computed := func(items []Item) (columns []Column) {
		for _, item := range items {
			if item.Expr.Form != ColumnForm || item.Expr.Column.ID != item.Column.ID {
				columns = append(columns, item.Column)
			}
		}
		return columns
	}
	switch n := n.(type) {
	case *Filter, *Sort, *Limit, *With:
		return nil
	case *Project:
		return computed(n.Items)
	case *Aggregate:
		return slices.Concat(computed(n.Keys), computed(n.Carried), n.Columns()[len(n.Keys)+len(n.Carried):])
	case *Join:
		return withOptional(nil, n.Flag)
	case *Window:
		columns := make([]Column, len(n.Calls))
		for i, call := range n.Calls {
			columns[i] = call.Column
		}
		return columns
	case *Expand:
		return n.Fields
	}
	return n.Columns()
}

// Volatile reports whether any expression from n down is volatile.
func Volatile(n Node) bool {
	return slices.ContainsFunc(Exprs(n), (*Expr).Volatile) || slices.ContainsFunc(Inputs(n), Volatile)
}
