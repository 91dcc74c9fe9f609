package eval

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	_ "github.com/dolthub/go-mysql-server/sql/variables"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	_ "github.com/sketchsql/sketchsql/engine/internal/fn/all"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

var text = types.Text(20, sql.Collation_Default)

// builder makes expressions, and fails its test if one cannot be bound.
type builder struct {
	t   testing.TB
	env *fn.Env
}

func newBuilder(t testing.TB, zone *time.Location) builder {
	return builder{t, fn.NewEnv(sql.NewEmptyContext(), zone)}
}

func (b builder) must(e *plan.Expr, err error) *plan.Expr {
	if err != nil {
		b.t.Fatal(err)
	}
	return e
}

func (b builder) call(name string, args ...*plan.Expr) *plan.Expr {
	return b.must(plan.Call(b.env, name, args...))
}

func literal(s string) *plan.Expr { return plan.Constant(text, column.TextValue(s)) }

func ref(id plan.ID, t types.Type) *plan.Expr {
	return plan.Ref(plan.Column{ID: id, Type: t, Name: fmt.Sprint("c", id)})
}

// generator makes expressions that share parts, and frames of every shape.
type generator struct {
	builder
	*rand.Rand
	made [4][]*plan.Expr
	dict *column.Builder
}

const (
	aNumber = iota
	aCondition
	aText
	aTime
)

var (
	small, large = ref(1, types.BigInt), ref(2, types.BigInt)
	wide, double = ref(3, types.Decimal(30, 2)), ref(4, types.Double)
	coded, flat  = ref(5, text), ref(6, text)
	day, stamp   = ref(7, types.Date), ref(8, types.Timestamp(0))
	moment       = ref(9, types.DateTime(6))
	all          = []*plan.Expr{small, large, wide, double, coded, flat, day, stamp, moment}
	allLayout    = Layout{1, 2, 3, 4, 5, 6, 7, 8, 9}
)

// autumn is shortly before Europe's clocks go back.
var autumn = time.Date(2024, 10, 26, 22, 0, 0, 0, time.UTC).UnixMicro()

func pick[T any](g *generator, from ...T) T { return from[g.IntN(len(from))] }

func (g *generator) leaf(kind int) *plan.Expr {
	switch kind {
	case aText:
		return pick(g, coded, coded, flat, literal(fmt.Sprint(g.IntN(9))), literal("x"), plan.Null(text))
	case aTime:
		return pick(g, day, stamp, moment)
	case aCondition:
		return pick(g, small, g.compare(pick(g, small, large), plan.Int(g.Int64N(9)-4)), g.compare(coded, literal("3")),
			g.compare(pick(g, day, stamp, moment), literal("2024-10-27")), g.call("isnull", pick(g, all...)))
	}
	return pick(g, small, small, large, wide, double, plan.Int(g.Int64N(9)-4), plan.Null(types.BigInt))
}

func (g *generator) compare(a, b *plan.Expr) *plan.Expr {
	if g.IntN(4) == 0 {
		a, b = b, a
	}
	return g.call(pick(g, "=", "<>", "<", "<=", ">", ">=", "<=>"), a, b)
}

func (g *generator) expr(kind, depth int) *plan.Expr {
	if depth == 0 || g.IntN(8) == 0 {
		return g.leaf(kind)
	}
	if len(g.made[kind]) > 0 && g.IntN(4) == 0 {
		return pick(g, g.made[kind]...)
	}
	e := g.compound(kind, func(kind int) *plan.Expr { return g.expr(kind, depth-1) })
	g.made[kind] = append(g.made[kind], e)
	return e
}

func (g *generator) compound(kind int, sub func(kind int) *plan.Expr) *plan.Expr {
	switch n := g.IntN(10); {
	case n == 0:
		return g.call("if", sub(aCondition), sub(kind), sub(kind))
	case n == 1:
		return g.must(plan.Case(g.env, sub(aCondition), sub(kind), sub(aCondition), sub(kind), sub(kind)))
	case n == 2:
		return g.call("coalesce", sub(kind), sub(kind), sub(kind))
	case kind == aTime:
		return g.call(pick(g, "date", "datetime", "last_day"), sub(aTime))
	case kind == aText && n < 6:
		return g.call("date_format", sub(aTime), literal(pick(g, "%Y-%m", "%d %H", "%H:%i", "%s")))
	case kind == aText:
		return g.call(pick(g, "nullif", "greatest"), sub(aText), sub(aText))
	case kind == aNumber && n < 5:
		return g.call(pick(g, "hour", "minute", "year", "dayofweek"), sub(aTime))
	case kind == aNumber && n == 5:
		return g.call("div", g.call("unix_timestamp", sub(aTime)), plan.Int(pick[int64](g, 300, 3600)))
	case kind == aNumber:
		return g.call(pick(g, "+", "-", "%", "least"), sub(aNumber), sub(aNumber))
	case n < 5:
		return pick(g, plan.And, plan.Or)(sub(aCondition), sub(aCondition), sub(aCondition))
	case n == 5:
		return g.call("not", sub(aCondition))
	case n == 6:
		return g.call("in", sub(aNumber), plan.Int(1), plan.Int(-2), plan.Int(3))
	case n == 7:
		return g.compare(g.call("year", sub(aTime)), plan.Int(2023+g.Int64N(3)))
	case n == 8:
		return g.compare(g.call("date", sub(aTime)), literal("2024-10-27"))
	}
	of := pick(g, aNumber, aText)
	return g.compare(sub(of), sub(of))
}

func (g *generator) frame() *Frame {
	f := &Frame{Len: 1 + g.IntN(pick(g, 5, 100)), Stats: make([]scan.Stats, len(all))}
	if g.dict == nil || g.IntN(3) == 0 {
		g.dict = column.NewBuilder(text.Type)
	}
	for range 3 {
		g.dict.AppendBytes(fmt.Append(nil, g.IntN(9)))
	}
	for i, e := range all {
		b, sorted, at := column.NewBuilder(e.Type.Type), g.IntN(2) == 0, pick(g, autumn, -types.Hour)
		var narrow []byte
		for range f.Len {
			x := column.Value{Type: e.Type.Type, Int: g.Int64N(9) - 4, Float: float64(g.IntN(9)) / 2, Bytes: fmt.Append(nil, g.IntN(9))}
			x.Wide = new(big.Int).Lsh(big.NewInt(x.Int), uint(70*(g.IntN(30)/29)))
			if at += g.Int64N(600) * types.Second; e == day {
				x.Int = types.DayOf(autumn) + 50*x.Int
			} else if e.Type.HasDate() && sorted {
				x.Int = at
			} else if e.Type.HasDate() {
				x.Int = at + x.Int*types.Hour
			}
			if b.Append(x); e == coded {
				narrow = append(narrow, byte(g.IntN(g.dict.Len())))
			} else {
				narrow = append(narrow, byte(x.Int))
			}
		}
		v := b.Vector()
		if e == small || e == coded {
			v.Width, v.Data, v.Offsets = 1, narrow, nil
		}
		if e == coded {
			v.Dict = g.dict.Vector()
		}
		if f.Stats[i].Sorted = sorted && (e == stamp || e == moment); !sorted {
			for range (f.Len + 7) / 8 {
				v.Valid = append(v.Valid, byte(g.Uint32()|g.Uint32()))
			}
		}
		f.Columns = append(f.Columns, v)
	}
	return f
}

func (g *generator) rows(f *Frame) (rows Rows) {
	for i := range f.Len * g.IntN(2) {
		if g.IntN(3) > 0 {
			rows = append(rows, uint32(i))
		}
	}
	return rows
}

// folded computes e for one row as constants are computed, with no part of this package.
func (g *generator) folded(e *plan.Expr, f *Frame, row int) column.Value {
	by := map[plan.ID]*plan.Expr{}
	for i, c := range all {
		by[c.Column.ID] = plan.Constant(c.Type, f.Columns[i].Value(row))
	}
	out := plan.Fold(g.env, plan.Substitute(by).Rewrite(e))
	if out.Form != plan.ConstantForm {
		g.t.Fatalf("%s stays %s", e, out)
	}
	return out.Value
}

func TestShortcutsAgreeWithPlainAndWithFolding(t *testing.T) {
	oslo, err := time.LoadLocation("Europe/Oslo")
	if err != nil {
		t.Fatal(err)
	}
	for seed := range uint64(500) {
		g := &generator{Rand: rand.New(rand.NewPCG(seed, 1))}
		g.builder = newBuilder(t, pick(g, time.UTC, oslo, time.FixedZone("", 20700)))
		conditions := []*plan.Expr{g.expr(aCondition, 3), g.expr(aCondition, 1), g.expr(aCondition, 0)}[:1+g.IntN(3)]
		exprs := []*plan.Expr{g.expr(aNumber, 4), g.expr(aText, 3), g.expr(aCondition, 4), g.expr(aTime, 2), plan.And(conditions...)}
		var evaluators []Evaluator
		var selectors []Selector
		for _, plain := range []bool{true, false} {
			c := Compiler{Env: g.env, Plain: plain}
			evaluators, selectors = append(evaluators, c.Values(allLayout, exprs)()), append(selectors, c.Filter(allLayout, conditions)())
		}
		for range 4 {
			f := g.frame()
			rows := g.rows(f)
			want, kept := make([][]column.Value, len(exprs)), Rows{}
			for i := range rows.Count(f) {
				for j, e := range exprs {
					want[j] = append(want[j], g.folded(e, f, rows.At(i)))
				}
				if truth := want[len(exprs)-1][i]; !truth.Null && truth.Int != 0 {
					kept = append(kept, uint32(rows.At(i)))
				}
			}
			for way := range evaluators {
				values, err := evaluators[way](f, rows)
				if err != nil {
					t.Fatalf("seed %d: %v", seed, err)
				}
				for j, v := range values {
					for i, x := range want[j] {
						if v.Len != len(want[j]) || v.Type != x.Type || column.Compare(v.Value(i), x) != 0 {
							t.Fatalf("seed %d, way %d, row %d: %s is %v, want %v", seed, way, i, exprs[j], v.Value(i), x)
						}
					}
				}
				if got, err := selectors[way](f, rows); err != nil || got.Count(f) != len(kept) || got != nil && !slices.Equal(got, kept) {
					t.Fatalf("seed %d, way %d: %s keeps %v, %v; want %v", seed, way, conditions, got, err, kept)
				}
			}
			for _, s := range (Compiler{Env: g.env}).Spans(conditions) {
				for _, row := range kept {
					if v := f.Columns[s.Column-1]; v.IsNull(int(row)) || v.IntAt(int(row)) < s.Lo || v.IntAt(int(row)) > s.Hi {
						t.Fatalf("seed %d: %s is true outside %v", seed, conditions, s)
					}
				}
			}
		}
	}
}
