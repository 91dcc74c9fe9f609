package table

import (
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/table/assign"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// shaper makes values into rows that obey a definition, for one statement.
type shaper struct {
	*Statement
	def        *Definition
	converters []assign.Converter
	// refusesNull makes NULL for a NOT NULL column an error, and onNull words that.
	refusesNull bool
	onNull      func(name string, row int64) *mysql.SQLError

	// Expressions are bound when they are first needed.
	scope    *Scope
	layout   eval.Layout
	formulas map[*Expression]*formula
}

// formula is a compiled expression of the definition.
type formula struct {
	*plan.Expr
	values eval.Evaluator // nil for a constant
}

func (st *Statement) newShaper(def *Definition) shaper {
	s := shaper{Statement: st, def: def, converters: make([]assign.Converter, len(def.Columns)), refusesNull: st.env().Strict}
	s.onNull = func(name string, _ int64) *mysql.SQLError { return nullError(name) }
	for i := range s.converters {
		s.converters[i] = assign.To(def.Columns[i].Type, st.env(), st.Mode.Mode)
	}
	return s
}

// formula compiles an expression for column at, or with -1 a condition.
func (s *shaper) formula(e *Expression, at int) (*formula, error) {
	if f := s.formulas[e]; f != nil {
		return f, nil
	}
	if s.scope == nil {
		s.scope, s.formulas = NewScope(s.def, s.Binder), map[*Expression]*formula{}
		s.layout = eval.LayoutOf(s.scope.columns)
	}
	bound, err := s.scope.Bind(e, at)
	if err == nil && at < 0 {
		bound, err = plan.Truth(s.env(), bound)
	}
	if err != nil {
		return nil, err
	}
	f := &formula{Expr: bound}
	if bound.Form != plan.ConstantForm {
		f.values = eval.Compiler{Env: s.env()}.Values(s.layout, []*plan.Expr{bound})()
	}
	s.formulas[e] = f
	return f, nil
}

// on evaluates f for some of the rows of r.
func (f *formula) on(r *rows, some eval.Rows) (*column.Vector, error) {
	frame := &eval.Frame{Len: r.n, Columns: r.vectors}
	if f.values == nil {
		return repeat(single(f.Value), some.Count(frame)), nil
	}
	out, err := f.values(frame, some)
	if err != nil {
		return nil, err
	}
	return out[0], nil
}

// convert returns v, which has some of the rows of r, as column at holds it.
func (s *shaper) convert(r *rows, some eval.Rows, at int, v *column.Vector, from types.Type) (*column.Vector, error) {
	return s.converters[at].Vector(v, from, func(i int, p *assign.Problem) error {
		return s.report(p, r.number(some.At(i)), s.def.Name, s.def.Columns[at].Name)
	})
}

// store is convert for a column that may be NOT NULL.
func (s *shaper) store(r *rows, some eval.Rows, at int, v *column.Vector, from types.Type) (*column.Vector, error) {
	c := &s.def.Columns[at]
	out, err := s.convert(r, some, at, v, from)
	if !c.NotNull || v.Valid == nil && from.Kind != column.Null {
		return out, err
	}
	var places []uint32
	for i := range v.Len {
		if v.IsNull(i) || from.Kind == column.Null {
			if nullErr := s.null(at, r.number(some.At(i))); nullErr != nil {
				return nil, earlier(err, nullErr)
			}
			places = append(places, uint32(i))
		}
	}
	if err != nil || places == nil {
		return out, err
	}
	return overlay(out, places, repeat(single(s.converters[at].Zero()), len(places))), nil
}

// null objects to NULL for a column that is NOT NULL.
func (s *shaper) null(at int, row int64) error {
	if !s.refusesNull && s.told >= maxWarnings {
		return nil
	}
	return s.object(s.refusesNull, row, s.onNull(s.def.Columns[at].Name, row))
}

// compute sets some of the rows of column at to an expression of the definition.
func (s *shaper) compute(r *rows, some eval.Rows, at int, e *Expression) error {
	f, err := s.formula(e, at)
	if err != nil {
		return err
	}
	var v *column.Vector
	if f.values == nil {
		if v, err = s.store(r, some, at, single(f.Value), f.Type); err == nil {
			v = repeat(v, some.Count(&eval.Frame{Len: r.n}))
		}
	} else if v, err = f.on(r, some); err == nil {
		v, err = s.store(r, some, at, v, f.Type)
	}
	if err != nil {
		return err
	}
	if some != nil {
		v = overlay(r.vectors[at], some, v)
	}
	r.vectors[at] = v
	return nil
}

// check drops the rows that fail a CHECK, or fails.
func (s *shaper) check(r *rows) error {
	var first error
	for _, c := range s.def.Checks {
		if r.n == 0 {
			break
		}
		kept, err := s.passing(r, c)
		if first = earlier(first, err); first == nil {
			r.keep(kept)
		}
	}
	return first
}

func (s *shaper) passing(r *rows, c Check) ([]uint32, error) {
	f, err := s.formula(c.Condition, -1)
	if err != nil {
		return nil, err
	}
	v, err := f.on(r, nil)
	if err != nil {
		return nil, err
	}
	kept := make([]uint32, 0, r.n)
	for i := range r.n {
		if v.IsNull(i) || v.IntAt(i) != 0 {
			kept = append(kept, uint32(i))
		} else if err := s.object(!s.Ignore, r.number(i), checkError(c.Name)); err != nil {
			return nil, err
		}
	}
	return kept, nil
}

// implicit returns what a column with no default holds when it is given no value.
func (s *shaper) implicit(at int) column.Value {
	c := &s.def.Columns[at]
	switch {
	case !c.NotNull || at == s.def.AutoIncrement:
		return column.NullValue(c.Type.Type)
	case c.Type.Wire == sqltypes.Enum:
		return column.TextValue(c.Type.Labels()[0])
	}
	return s.converters[at].Zero()
}

// lacksDefault objects if a column must be given a value.
func (s *shaper) lacksDefault(at int, row int64) error {
	c := &s.def.Columns[at]
	if c.Computed != nil || !c.NotNull || at == s.def.AutoIncrement || c.Type.Wire == sqltypes.Enum {
		return nil
	}
	return s.object(s.env().Strict, row, noDefaultError(c.Name))
}
