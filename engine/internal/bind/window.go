package bind

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
)

const unnamedWindow = "<unnamed window>"

// nameWindows makes the windows of a WINDOW clause known, each with what it inherits.
func (k *block) nameWindows(windows []parse.NamedWindow) {
	if len(windows) == 0 {
		return
	}
	k.namedWindows = map[string]*parse.Window{}
	for _, w := range windows {
		if k.namedWindows[strings.ToLower(w.Name)] != nil {
			failf(errDuplicateWindow, "Window '%s' is defined twice.", w.Name)
		}
		k.namedWindows[strings.ToLower(w.Name)] = w.Window
	}
	for _, w := range windows {
		k.namedWindow(w.Name, 0)
	}
}

func (k *block) namedWindow(name string, depth int) *parse.Window {
	key := strings.ToLower(name)
	if k.namedWindows[key] == nil {
		failf(errNoSuchWindow, "Window name '%s' is not defined.", name)
	}
	if depth > len(k.namedWindows) {
		failf(errWindowCycle, "There is a circularity in the window dependency graph.")
	}
	k.namedWindows[key] = k.inherit(k.namedWindows[key], name, depth+1)
	return k.namedWindows[key]
}

// inherit returns w with the parts of the window that it builds on.
func (k *block) inherit(w *parse.Window, name string, depth int) *parse.Window {
	if w.Base == "" {
		return w
	}
	out := *k.namedWindow(w.Base, depth)
	switch {
	case len(out.Partition) > 0 && len(w.Partition) > 0:
		failf(errWindowPartition, "A window which depends on another cannot define partitioning: '%s' has a PARTITION BY already.", w.Base)
	case out.Frame != nil && w.Frame != nil:
		failf(errWindowFrame, "Window '%s' has a frame definition, so cannot be referenced by another window.", w.Base)
	case len(out.OrderBy) > 0 && len(w.OrderBy) > 0:
		failf(errWindowOrder, "Window '%s' cannot inherit '%s' since both contain an ORDER BY clause.", name, w.Base)
	}
	out.Partition = slices.Concat(out.Partition, w.Partition)
	out.OrderBy, out.Frame = slices.Concat(out.OrderBy, w.OrderBy), cmp.Or(w.Frame, out.Frame)
	return &out
}

// checkWindows binds the named windows for their errors, as no function may use them.
func (b *binder) checkWindows(s *scope, windows []parse.NamedWindow) {
	for _, named := range windows {
		w := s.block.namedWindow(named.Name, 0)
		b.frame(s, named.Name, w.Frame, b.windowKeys(s, w).Order)
	}
}

// windowCall binds a call with OVER, and returns its result.
func (b *binder) windowCall(s *scope, f *fn.Func, c *parse.Call, precise bool) *plan.Expr {
	k := s.block
	misplaced := func() {
		failf(errWindowUse, "You cannot use the window function '%s' in this context.'", c.Name)
	}
	if !k.selects && !k.combined || k.clause != fieldList && k.clause != orderClause || k.aggregate != nil {
		misplaced()
	}
	var call plan.WindowCall
	if f.Aggregate != nil {
		call.Aggregation = b.aggregation(s, f, c)
	} else {
		call = b.positional(s, f, c)
	}
	if b.resultsIn(k, call.Args...)&ofWindow != 0 {
		misplaced()
	}
	name := unnamedWindow
	if c.Over.Bare {
		name = c.Over.Base
	}
	over := k.inherit(c.Over, name, 0)
	w := b.windowKeys(s, over)
	call.Frame = b.frame(s, name, over.Frame, w.Order)
	return b.resultOf(k, call.Aggregation, precise, func(a plan.Aggregation) plan.Column {
		call.Aggregation = a
		return k.addWindowCall(w, call)
	})
}

func (b *binder) positional(s *scope, f *fn.Func, c *parse.Call) plan.WindowCall {
	requirePlain(c)
	requireArguments(f, c)
	args := b.exprs(s, c.Args)
	// A count of rows is NTILE's only argument, and the second of the others.
	if count := min(len(args)-1, 1); (count == 1 || f.Name == "ntile") && b.isUnknown(c.Args[count]) {
		args[count] = plan.Int(1)
	}
	bound := must(f.Window(b.Env, plan.Describe(args)))
	return plan.WindowCall{Positional: bound, Aggregation: plan.Aggregation{
		Column: b.IDs.New(callName(f, false, args), bound.Type), Func: f, Args: must(plan.CastAll(b.Env, args, bound.Params)),
	}}
}

// windowKeys returns a Window that has only the partition and the order of w.
func (b *binder) windowKeys(s *scope, w *parse.Window) *plan.Window {
	k := s.block
	defer k.enter(place{clause: windowPartition, item: k.item})()
	out := &plan.Window{Partition: slice.Map(w.Partition, func(e parse.Expr) *plan.Expr { return b.windowKey(s, e) })}
	k.clause = windowOrder
	for _, key := range w.OrderBy {
		e := plan.Int(int64(key.Position))
		if key.Position == 0 {
			e = b.windowKey(s, key.Expr)
		}
		out.Order = append(out.Order, plan.SortKey{Expr: e, Descending: key.Descending})
	}
	return out
}

func (b *binder) windowKey(s *scope, e parse.Expr) *plan.Expr {
	// Over groups, the alias of an aggregate hides a column that is no key.
	if c, ok := e.(*parse.Column); ok && len(s.block.keys) > 0 && !slices.ContainsFunc(s.block.keys, func(k key) bool { return k.field.is(c) }) {
		if it := b.itemNamed(s, c); it != nil && b.resultsIn(s.block, b.itemExpr(s, it)) == ofAggregate {
			return b.itemValue(s, it)
		}
	}
	return b.once(s.block, b.expr(s, e))
}

// addWindowCall returns the column of a call, or of the same one made earlier.
func (k *block) addWindowCall(w *plan.Window, call plan.WindowCall) plan.Column {
	i := slices.IndexFunc(k.windows, func(other *plan.Window) bool {
		return slices.EqualFunc(w.Partition, other.Partition, plan.Equal) &&
			slices.EqualFunc(w.Order, other.Order, func(a, b plan.SortKey) bool { return a.Descending == b.Descending && plan.Equal(a.Expr, b.Expr) })
	})
	if i < 0 {
		k.windows = append(k.windows, w)
	} else {
		w = k.windows[i]
	}
	for _, other := range w.Calls {
		if sameAggregation(other.Aggregation, call.Aggregation) && sameFrame(other.Frame, call.Frame) {
			return other.Column
		}
	}
	w.Calls = append(w.Calls, call)
	k.addResult(call.Column, ofWindow)
	return call.Column
}

// addWindows adds the windows of a SELECT to the node of s.
func (b *binder) addWindows(s *scope) {
	for _, w := range s.block.windows {
		b.attach(s, plan.Exprs(w)...)
		w.Input, s.node = s.node, w
	}
}
