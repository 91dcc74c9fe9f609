package view

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
)

// Definition is a view's SELECT, bound, and the plans that keep it. It is safe for
// concurrent use.
type Definition struct {
	env   *fn.Env
	table string
	input []plan.Column // the table's

	// These read the input. The aggregations are in the order in which they are written.
	filters      []*plan.Expr
	keys         []plan.Item
	aggregations []plan.Aggregation
	// outputs are the view's columns. They read those of keys and aggregations.
	outputs []plan.Item
	shown   []int // by key: the output that is just that key

	filterShapes, keyShapes []*plan.Expr
	zoned                   bool // it would mean something else in another time zone

	layout
	finishes []finish // by aggregation
	programs
}

// Define plans a new view. Its error says why the SELECT cannot be maintained.
func Define(source Source, columnsOf ColumnsOf) (*Definition, error) {
	return define(source, columnsOf, nil)
}

// define plans a view that is kept already, or with a nil kept a new one.
func define(source Source, columnsOf ColumnsOf, kept *kept) (*Definition, error) {
	q, err := source.parse()
	if err != nil {
		return nil, err
	}
	b, err := source.binder(columnsOf)
	if err == nil && kept == nil {
		err = vetter{b}.query(q)
	}
	if err != nil {
		return nil, err
	}
	d := &Definition{env: b.Env}
	if err = d.bind(b, q); err == nil && kept == nil {
		err = d.vet()
	}
	if err != nil {
		return nil, err
	}
	shapes := newShaper(d.input, true)
	d.filterShapes, d.keyShapes = slice.Map(d.filters, shapes.of), slice.Map(itemExprs(d.keys), shapes.of)
	_, keys := writtenQuery(q, nil, d.input)
	if err := d.lay(keys, shapes, kept); err != nil {
		return nil, err
	}
	for _, a := range d.aggregations {
		f, ok := d.finishOf(d.env, shapes, a, false)
		if !ok {
			return nil, fmt.Errorf("its partial rows do not hold %s", callText(a))
		}
		d.finishes = append(d.finishes, f)
	}
	return d, d.compile(b.IDs)
}

// bind takes the SELECT apart.
func (d *Definition) bind(b *bind.Binder, q *parse.Query) error {
	bound, err := b.Query(q)
	if err != nil {
		return err
	}
	var above []plan.Node
	n := bound.Node
	for p, ok := n.(*plan.Project); ok; p, ok = n.(*plan.Project) {
		above, n = append(above, p), p.Input
	}
	slices.Reverse(above)
	grouping, ok := n.(*plan.Aggregate)
	if !ok {
		return errNoGrouping
	}
	c, other := chainOf(grouping.Input)
	if _, nested := other.(*plan.Aggregate); nested {
		return errors.New("its input is the result of another grouping")
	} else if other != nil {
		return errors.New("its input is not a stored table or a stream")
	}
	c.flatten()
	d.table, d.input, d.filters = c.scan.Table.Name(), c.scan.Fields, conjuncts(slice.Map(c.conditions(), c.inline))
	d.filters = slices.DeleteFunc(d.filters, func(e *plan.Expr) bool { return e.Form == plan.ConstantForm && !e.Value.Null && e.Value.Int != 0 })

	// What the grouping carries counts only if it is made of keys.
	carried := map[plan.ID]*plan.Expr{}
	for _, item := range slices.Concat(grouping.Keys, grouping.Carried) {
		carried[item.Column.ID] = c.inline(item.Expr)
	}
	for _, key := range grouping.Keys {
		d.keys = append(d.keys, plan.Item{Column: b.IDs.New(key.Column.Name, key.Column.Type), Expr: c.inline(key.Expr)})
	}
	inline, spell, keyed := inliner(above), plan.Substitute(carried), plan.NewRewriter(d.asKey)
	for _, f := range bound.Fields {
		f.Column.Name = f.Name
		d.outputs = append(d.outputs, plan.Item{Column: f.Column, Expr: keyed.Rewrite(spell.Rewrite(inline(plan.Ref(f.Column))))})
	}
	d.aggregations = slice.Map(grouping.Aggregations, c.inlined)
	return d.checkOutputs()
}

// asKey returns the column of the first key that is e, or nil.
func (d *Definition) asKey(e *plan.Expr) *plan.Expr {
	for _, key := range d.keys {
		if plan.Equal(key.Expr, e) {
			return plan.Ref(key.Column)
		}
	}
	return nil
}

// checkOutputs refuses what a group does not settle, and groups that look alike.
func (d *Definition) checkOutputs() error {
	for _, key := range d.keys {
		want := d.asKey(key.Expr)
		shown := slices.IndexFunc(d.outputs, func(out plan.Item) bool { return plan.Equal(out.Expr, want) })
		if shown < 0 {
			return fmt.Errorf("the key %s is not in the SELECT list", key.Expr)
		}
		d.shown = append(d.shown, shown)
	}
	input, names := plan.SetOf(d.input...), map[string]bool{}
	for _, out := range d.outputs {
		name := out.Column.Name
		switch {
		case out.Expr.Reads.Meets(input):
			return fmt.Errorf("the column %s is neither a key nor an aggregate", name)
		case names[strings.ToLower(name)]:
			return fmt.Errorf("two columns are named %s", name)
		}
		names[strings.ToLower(name)] = true
	}
	return nil
}

// Reads lists the columns of the table that the view needs.
func (d *Definition) Reads() (columns []int) {
	exprs := slices.Clone(d.filters)
	for _, p := range d.partials {
		exprs = append(exprs, p.args...)
	}
	for _, w := range d.witnesses {
		exprs = append(exprs, plan.Ref(w.Column))
	}
	read := plan.Reads(exprs...)
	for i, c := range d.input {
		if read.Has(c.ID) {
			columns = append(columns, i)
		}
	}
	return columns
}

// same reports whether two definitions on one table keep the same of the same groups.
func (d *Definition) same(other *Definition) bool {
	return sameShapes(d.filterShapes, other.filterShapes) && sameShapes(d.keyShapes, other.keyShapes) &&
		slices.EqualFunc(d.distinctPartials(), other.distinctPartials(), partial.same)
}
