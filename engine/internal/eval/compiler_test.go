package eval

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// counted is how many rows the functions below were given. They give their argument, but for ticket, which gives the count.
var counted int

func init() {
	for name, s := range map[string]fn.Scalar{"counted": {}, "costly": {Costly: true}, "ticket": {Depends: fn.OnOrder}} {
		fn.Register(&fn.Func{Name: name, MinArgs: 1, MaxArgs: 1, Scalar: func(_ *fn.Env, args []fn.Arg) (*fn.Scalar, error) {
			s := s
			s.Type = args[0].Type
			s.Keeps = func(_ int, want int64) int64 { return want }
			s.New = func(env *fn.Env) fn.Kernel {
				return fn.EachOrNull(env, s.Type, func(args []*column.Vector, i int, out *column.Builder) error {
					if counted++; name == "ticket" {
						out.AppendInt(int64(counted))
					} else {
						out.Append(args[0].Value(i))
					}
					return nil
				})
			}
			return &s, nil
		}})
	}
}

// series is a frame whose one column holds 0, step, 2*step and so on.
func series(c *plan.Expr, n int, step int64) *Frame {
	values := make([]int64, n)
	for i := range values {
		values[i] = int64(i) * step
	}
	return &Frame{Len: n, Columns: []*column.Vector{column.OfInts(c.Type.Type, values)}}
}

func (b builder) evaluate(plain bool, f *Frame, exprs ...*plan.Expr) []*column.Vector {
	b.t.Helper()
	counted = 0
	values, err := Compiler{b.env, plain}.Values(Layout(plan.Reads(exprs...)), exprs)()(f, nil)
	if err != nil {
		b.t.Fatal(err)
	}
	return values
}

func (b builder) keep(plain bool, f *Frame, conditions ...*plan.Expr) Rows {
	b.t.Helper()
	counted = 0
	rows, err := Compiler{b.env, plain}.Filter(Layout(plan.Reads(conditions...)), conditions)()(f, nil)
	if err != nil {
		b.t.Fatal(err)
	}
	return rows
}

func TestSharedPartsAreComputedOnceForEachRow(t *testing.T) {
	b := newBuilder(t, time.UTC)
	sum, chosen, either := b.call("counted", large), b.call("counted", large), b.call(">", b.call("counted", large), plan.Int(49))
	for i := range int64(40) {
		test := b.call("<", b.call("%", large, plan.Int(i+2)), plan.Int(2))
		sum = b.call("+", sum, sum)
		chosen = b.call("+", b.call("if", test, chosen, plan.Int(0)), b.call("if", b.call("isnull", large), plan.Int(0), chosen))
		either = plan.Or(plan.And(test, either), plan.And(b.call(">=", large, plan.Int(0)), either))
	}
	f := series(large, 100, 1)
	for _, plain := range []bool{true, false} {
		if got := b.evaluate(plain, f, sum)[0].IntAt(3); got != 3<<40 || counted != f.Len {
			t.Errorf("got %d in %d calls", got, counted)
		}
		if got := b.evaluate(plain, f, chosen)[0].IntAt(1); got != 1<<40 || counted != f.Len {
			t.Errorf("got %d in %d calls", got, counted)
		}
		if got := b.keep(plain, f, either); len(got) != 50 || counted != f.Len {
			t.Errorf("kept %v in %d calls", got, counted)
		}
	}
}

func TestLongChainsOfConditions(t *testing.T) {
	b := newBuilder(t, time.UTC)
	var differs, equals []*plan.Expr
	for i := range int64(10_000) {
		differs = append(differs, b.call("<>", b.call("+", large, plan.Int(i)), plan.Int(3*i)))
		equals = append(equals, b.call("=", large, plan.Int(2*i)))
	}
	f := series(large, 301, 1)
	if odd, even := b.keep(false, f, differs...), b.keep(false, f, plan.Or(equals...)); len(odd) != 150 || len(even) != 151 || odd[149] != 299 {
		t.Errorf("kept %v and %v", odd, even)
	}
	values := b.evaluate(false, f, plan.And(differs...), plan.Or(equals...))
	for i := range f.Len {
		if odd, even := values[0].IntAt(i), values[1].IntAt(i); odd != int64(i%2) || even != 1-odd {
			t.Fatalf("row %d: got %d and %d", i, odd, even)
		}
	}
}

func TestRowsThatDoNotReachABranchRaiseNothing(t *testing.T) {
	b := newBuilder(t, time.UTC)
	b.env.Strict = true
	zero, f := b.call("=", large, plan.Int(0)), series(large, 20, 1)
	quotient, overflow := b.call("div", plan.Int(40), large), b.call("+", plan.Int(math.MaxInt64), plan.Int(1))
	guarded := []*plan.Expr{
		b.call("if", zero, plan.Int(1), quotient), plan.Or(zero, quotient), b.call("not", plan.And(large, b.call("not", quotient))),
		b.call("coalesce", b.call("nullif", zero, plan.Int(0)), quotient), b.call("if", b.call("<", large, plan.Int(0)), overflow, plan.Int(1)),
	}
	for _, plain := range []bool{true, false} {
		for _, e := range guarded {
			if b.evaluate(plain, f, e)[0].IntAt(0) != 1 || b.keep(plain, f, e) != nil {
				t.Errorf("%s is not true", e)
			}
		}
		for _, e := range []*plan.Expr{quotient, b.call("if", zero, overflow, plan.Int(1))} {
			if _, err := (Compiler{b.env, plain}).Values(Layout{large.Column.ID}, []*plan.Expr{e})()(f, nil); err == nil {
				t.Errorf("%s does not fail", e)
			}
		}
	}
}

func TestInputsThatRepeatAreComputedOnce(t *testing.T) {
	b := newBuilder(t, time.UTC)
	entries := column.NewBuilder(text.Type)
	for _, s := range []string{"a", "unused", "b"} {
		entries.AppendBytes([]byte(s))
	}
	f := &Frame{Len: 100, Columns: []*column.Vector{{Type: text.Type, Len: 100, Width: 1, Data: slices.Repeat([]byte{2, 0}, 50), Dict: entries.Vector()}}}
	if v := b.evaluate(false, f, b.call("counted", coded))[0]; counted != 2 || v.Dict == nil || string(v.BytesAt(99)) != "a" {
		t.Errorf("a dictionary took %d calls, and gave %v", counted, v)
	}
	if rows := b.keep(false, f, b.call("=", b.call("counted", coded), literal("b"))); counted != 2 || len(rows) != 50 {
		t.Errorf("a dictionary took %d calls, and kept %v", counted, rows)
	}
	for _, sorted := range []bool{true, false} {
		f = series(moment, 600, types.Minute)
		f.Stats = []scan.Stats{{Sorted: sorted}}
		if v := b.evaluate(false, f, b.call("hour", b.call("counted", moment)))[0]; counted != 10 || v.IntAt(599) != 9 {
			t.Errorf("ten hours took %d calls", counted)
		}
	}
	if b.evaluate(false, series(large, 100, 1), b.call("costly", b.call("%", large, plan.Int(7)))); counted != 7 {
		t.Errorf("seven arguments took %d calls", counted)
	}
}

func TestOrderedFunctionsSeeOneRowAtATime(t *testing.T) {
	b := newBuilder(t, time.UTC)
	values := b.evaluate(false, series(large, 3, 1), b.call("ticket", large), b.call("ticket", large))
	if first, second := values[0].Ints(new([]int64)), values[1].Ints(new([]int64)); !slices.Equal(slices.Concat(first, second), []int64{1, 3, 5, 2, 4, 6}) {
		t.Errorf("got %v and %v", first, second)
	}
}

func TestLongTextsMustFitTheBudget(t *testing.T) {
	b := newBuilder(t, time.UTC)
	b.env.Memory = budget.New("the limit", 8<<20, nil)
	long, spelled := literal(strings.Repeat("x", 1<<20)), b.must(plan.Cast(b.env, large, text))
	some := b.call("counted", b.call("if", b.call("<", large, plan.Int(3)), long, literal("")))
	for _, exprs := range [][]*plan.Expr{
		{b.call("if", large, long, spelled)},
		{some, b.call("counted", some), b.call("counted", b.call("counted", some))},
	} {
		if _, err := (Compiler{Env: b.env}).Values(Layout{large.Column.ID}, exprs)()(series(large, 20, 1), nil); err == nil || !strings.Contains(err.Error(), "the limit") {
			t.Errorf("got %v", err)
		}
	}
}

func TestGrains(t *testing.T) {
	b := newBuilder(t, time.FixedZone("", 5*3600+1800))
	for e, want := range map[*plan.Expr]int64{
		moment: 1, b.call("year", day): 1, b.call("date", moment): types.Day, b.call("date", stamp): 30 * types.Minute,
		b.call("date_format", moment, literal("%Y %H")):                               types.Hour,
		b.call("+", b.call("hour", moment), b.call("minute", moment)):                 types.Minute,
		b.call("floor", b.call("/", b.call("unix_timestamp", stamp), plan.Int(300))):  5 * types.Minute,
		b.call("if", b.call("<", moment, literal("2024-01-01")), moment, plan.Int(0)): 1,
	} {
		if got := GrainOf(e, e.Reads[0]).Unit; got != want {
			t.Errorf("%s has a grain of %d, want %d", e, got, want)
		}
	}
}

func TestSpans(t *testing.T) {
	b, year := newBuilder(t, time.UTC), types.DateOf(2024, 1, 1)
	for _, c := range []struct {
		condition *plan.Expr
		lo, hi    int64
		exact     bool
	}{
		{b.call("<", plan.Int(5), large), 6, math.MaxInt64, true},
		{b.call("not", b.call(">=", large, plan.Int(5))), math.MinInt64, 4, true},
		{b.call("between", large, plan.Int(2), plan.Int(4)), 2, 4, true},
		{b.call("in", large, plan.Int(7), plan.Int(3)), 3, 7, false},
		{b.call("=", b.call("year", day), plan.Int(2024)), year, year + 365, false},
		{b.call("=", b.call("date", moment), literal("2024-01-01")), year * types.Day, (year+1)*types.Day - 1, false},
	} {
		_, exact := SpanOf(c.condition)
		if got := (Compiler{Env: b.env}).Spans([]*plan.Expr{c.condition}); !slices.Equal(got, []Span{{c.condition.Reads[0], c.lo, c.hi}}) || exact != c.exact {
			t.Errorf("%s: got %v, exact %v", c.condition, got, exact)
		}
	}
}
