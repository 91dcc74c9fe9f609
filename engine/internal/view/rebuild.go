package view

import (
	"math"

	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/exec"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
	"github.com/sketchsql/sketchsql/storage"
)

// rebuild replaces the partial rows of some groups by what the table now holds.
// Rows that other transactions add meanwhile bring their own.
func (c *change) rebuild(keys scan.Part) error {
	c.state.noteDeletion()
	reaches := c.reaches()
	if err := c.remove(c.env, c.rows, keys, reaches); err != nil {
		return err
	}
	var within []*plan.Expr
	for _, r := range reaches {
		if r.bounded {
			conditions, err := spanConditions(c.env, r.column, r.span)
			if err != nil {
				return err
			}
			within = append(within, conditions...)
		}
	}
	table, err := tableOf(c.base)
	if err != nil {
		return err
	}
	return c.build.run(c.env, c.among(c.build.input(table, within...), keys), c.store)
}

// remove deletes the partial rows among some keys, and widens reaches by them.
func (d *Definition) remove(env *fn.Env, stored *storage.Table, keys scan.Part, reaches []*reach) error {
	table, err := tableOf(stored)
	if err != nil {
		return err
	}
	rows := d.partialRows
	rows.Table = table
	columns := []plan.Column{rows.Position}
	for _, r := range reaches {
		columns = append(columns, rows.Fields[r.min], rows.Fields[r.max], rows.Fields[r.count], rows.Fields[d.rowsColumn()])
	}
	var scratch []int64
	var positions []uint32
	return exec.Executor{Env: env}.Run(d.among(&rows, keys), columns, func(found column.Batch) error {
		for i, r := range reaches {
			r.widen(found[1+4*i:])
		}
		for places := found[0].Ints(&scratch); len(places) > 0; places = places[len(positions):] {
			part := places[0] >> 32
			for positions = positions[:0]; len(positions) < len(places) && places[len(positions)]>>32 == part; {
				positions = append(positions, uint32(places[len(positions)]))
			}
			if err := stored.Delete(table.parts[part], positions...); err != nil {
				return err
			}
		}
		return nil
	})
}

// reach is the values that the rows of some groups have in an ordered witness,
// which lets a rebuild skip the rest of the table.
type reach struct {
	column  plan.Column
	span    eval.Span
	bounded bool
	// These are stored columns. count equals that of the rows when none is NULL.
	min, max, count int
}

func (l *layout) reaches() (all []*reach) {
	for i, w := range l.witnesses {
		r := &reach{w.Column, eval.Span{Lo: math.MaxInt64, Hi: math.MinInt64}, true, w.min, w.max, w.count}
		if w.isKey {
			r.min, r.max, r.count = i, i, l.rowsColumn()
		}
		if ordered(w.Type.Type) {
			all = append(all, r)
		}
	}
	return all
}

// widen takes in partial rows: their min, max and count, and their count of rows.
func (r *reach) widen(v column.Batch) {
	for row := 0; row < v.Len() && r.bounded; row++ {
		if r.bounded = !v[0].IsNull(row) && v[2].IntAt(row) == v[3].IntAt(row); r.bounded {
			r.span.Lo, r.span.Hi = min(r.span.Lo, v[0].IntAt(row)), max(r.span.Hi, v[1].IntAt(row))
		}
	}
}

// spanConditions returns the conditions that c is in a span, and so not NULL.
func spanConditions(env *fn.Env, c plan.Column, s eval.Span) (conditions []*plan.Expr, err error) {
	if s.Lo > s.Hi {
		return []*plan.Expr{plan.False}, nil
	}
	compare := func(operator string, bound int64) {
		if err == nil {
			var e *plan.Expr
			e, err = plan.Call(env, operator, plan.Ref(c), plan.Constant(types.Of(c.Type.Type), column.Value{Int: bound}))
			conditions = append(conditions, e)
		}
	}
	if s.Lo != math.MinInt64 || s.Hi == math.MaxInt64 {
		compare(">=", s.Lo)
	}
	if s.Hi != math.MaxInt64 {
		compare("<=", s.Hi)
	}
	return conditions, err
}
