package view

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/exact"
	"github.com/sketchsql/sketchsql/engine/internal/exec"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// program is a plan that lacks only its table: a scan, a filter and a grouping.
type program struct {
	scan     plan.Scan
	filters  []*plan.Expr
	grouping plan.Aggregate
	having   []*plan.Expr
	columns  []plan.Column
}

// programs are the ways in which a view's rows are aggregated.
type programs struct {
	// From the table's rows:
	build    *program // partial rows
	subtract *program // partial rows that take them out, if the view subtracts
	touch    *program // the keys of their groups, and a count

	// From partial rows:
	merge  *program // one partial row for each group that has rows
	census *program // the keys of the groups that have several, and a count

	// partialRows scans partial rows, with their positions.
	partialRows plan.Scan
	// wanted are the columns of a list of keys, and isWanted compares a row's keys to them.
	wanted   []plan.Column
	isWanted []*plan.Expr
}

func (d *Definition) compile(ids *plan.IDs) error {
	// A witness is the table's own column, so the keys read either kind of row.
	stored, out := d.fields(ids), d.fields(ids)
	var carried []plan.Item
	for i, w := range d.witnesses {
		stored[i] = w.Column
		if key := d.asKey(plan.Ref(w.Column)); key != nil {
			out[i] = key.Column
		} else {
			carried = append(carried, plan.Item{Column: out[i], Expr: plan.Ref(w.Column)})
		}
	}
	var build, subtract, merge []plan.Aggregation
	for i, p := range d.partials {
		col, name, negated := len(d.witnesses)+i, string(p.kind), p.negated
		if negated == nil {
			negated = p.build
		}
		build = append(build, aggregation(out[col], "partial "+name, p.build, p.args...))
		subtract = append(subtract, aggregation(out[col], "negated "+name, negated, p.args...))
		merge = append(merge, aggregation(out[col], "merged "+name, p.merge, plan.Ref(stored[col])))
	}
	rows := out[d.rowsColumn()]
	count := []plan.Aggregation{aggregation(rows, "partial count", exact.Count())}
	keys := append(slice.Map(d.keys, func(key plan.Item) plan.Column { return key.Column }), rows)
	several, err := plan.Call(d.env, ">", plan.Ref(rows), plan.Int(1))
	if err != nil {
		return err
	}

	// Stored groups are bytewise, so that a query may tell apart what a collation joins.
	grouping := func(carried []plan.Item, aggregations []plan.Aggregation) plan.Aggregate {
		return plan.Aggregate{Keys: d.keys, Bytewise: true, Carried: carried, Aggregations: aggregations}
	}
	table, some := plan.Scan{Fields: d.input}, []*plan.Expr{plan.Ref(rows)}
	d.build = &program{table, d.filters, grouping(carried, build), some, out}
	d.subtract = &program{table, d.filters, grouping(carried, subtract), some, out}
	d.touch = &program{table, d.filters, grouping(nil, count), some, keys}
	d.merge = &program{plan.Scan{Fields: stored, Heavy: d.holdsStates()}, nil, grouping(carried, merge), some, out}
	d.census = &program{plan.Scan{Fields: stored}, nil, grouping(nil, count), []*plan.Expr{several}, keys}

	d.partialRows = plan.Scan{Fields: stored, Position: ids.New("position", types.BigInt)}
	for _, key := range d.keys {
		wanted := ids.New(key.Column.Name, key.Expr.Type)
		equal, err := plan.Call(d.env, "<=>", key.Expr, plan.Ref(wanted))
		if err != nil {
			return err
		}
		d.wanted, d.isWanted = append(d.wanted, wanted), append(d.isWanted, equal)
	}
	return nil
}

// input returns the rows of a table that pass some conditions, and then the program's own.
func (p *program) input(table plan.Table, conditions ...*plan.Expr) plan.Node {
	scan := p.scan
	scan.Table = table
	return filtered(&scan, slices.Concat(conditions, p.filters)...)
}

// run groups an input. A batch is valid during the call only.
func (p *program) run(env *fn.Env, input plan.Node, emit func(column.Batch) error) error {
	grouping := p.grouping
	grouping.Input = input
	return exec.Executor{Env: env}.Run(filtered(&grouping, p.having...), p.columns, emit)
}

// among keeps the rows, of the table or partial ones, whose keys SQL holds equal to
// a row of keys. So it takes whole groups, and perhaps more than were listed.
func (d *Definition) among(rows plan.Node, keys scan.Part) plan.Node {
	if len(d.keys) == 0 {
		return rows
	}
	listed := &plan.Scan{Table: &partsTable{"keys", []scan.Part{keys}}, Fields: d.wanted}
	return &plan.Join{Kind: plan.Semi, Left: rows, Right: listed, On: d.isWanted}
}
