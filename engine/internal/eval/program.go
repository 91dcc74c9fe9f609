package eval

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// program is what is known of some expressions before any row is seen. Goroutines share it.
type program struct {
	Compiler
	layout Layout
	// nodes has one node for all the parts that are equal, other than columns and constants.
	nodes  map[*plan.Expr]*node
	byHash map[uint64][]*node
	// columns has a reference to each column that a node reads.
	columns map[plan.ID]*plan.Expr
	grains  grainFinder
	// step, unless it is zero, is the most rows that are evaluated at once.
	step int
}

// node is an expression that has arguments, or is a call.
type node struct {
	*plan.Expr
	uses int
	// works says that it does more than compare and choose.
	works bool
	// keys, if there are any, are few values that decide its own.
	keys []key
	// outermost says that some use of it is not inside an expression that has the same keys.
	outermost bool
}

// key is an input of a memo.
type key struct {
	*plan.Expr
	grain Grain
	// coded says that it is only known to repeat while it comes with a dictionary.
	coded bool
}

const (
	// Each part of an expression has buffers as long as a batch. A large expression is
	// given few rows at a time, so that these hold about mostValues in all.
	mostValues = 1 << 20
	manyParts  = 256
	leastStep  = 32
	// mostKeys is the most columns whose combinations are expected to repeat.
	mostKeys = 3
)

func (c Compiler) program(layout Layout, exprs []*plan.Expr) *program {
	p := &program{Compiler: c, layout: layout}
	for _, e := range exprs {
		if n := p.visit(e); n != nil {
			n.outermost = true
		}
	}
	if slices.ContainsFunc(exprs, func(e *plan.Expr) bool { return e.Depends >= fn.OnOrder }) {
		p.step = 1
	} else if len(p.nodes) > manyParts {
		p.step = max(mostValues/len(p.nodes), leastStep)
	}
	return p
}

func isLeaf(e *plan.Expr) bool { return e.Form == plan.ColumnForm || e.Form == plan.ConstantForm }

// isSimple reports whether e is a test of stored values that costs less to repeat than to keep.
func isSimple(e *plan.Expr) bool {
	op := e.Op()
	return op >= fn.Equal && op <= fn.IsNull && !slices.ContainsFunc(e.Inputs(), func(arg *plan.Expr) bool { return !isLeaf(arg) })
}

// visit counts a use of e, and returns its node.
func (p *program) visit(e *plan.Expr) *node {
	if isLeaf(e) {
		return nil
	}
	n := p.nodes[e]
	if n == nil {
		if p.nodes == nil {
			p.nodes, p.byHash, p.columns = map[*plan.Expr]*node{}, map[uint64][]*node{}, map[plan.ID]*plan.Expr{}
		}
		n = p.find(e)
		p.nodes[e] = n
	}
	n.uses++
	return n
}

func (p *program) find(e *plan.Expr) *node {
	if e.Volatile() {
		return p.add(e)
	}
	for _, n := range p.byHash[e.Hash()] {
		if plan.Equal(n.Expr, e) {
			return n
		}
	}
	n := p.add(e)
	p.byHash[e.Hash()] = append(p.byHash[e.Hash()], n)
	return n
}

func (p *program) add(e *plan.Expr) *node {
	n := &node{Expr: e, works: e.Type.Form() == column.BytesForm || e.Form == plan.CallForm && (e.Op() == fn.Other || e.Op() == fn.Like)}
	for _, arg := range e.Inputs() {
		if inner := p.visit(arg); inner != nil {
			n.works = n.works || inner.works
		} else if arg.Form == plan.ColumnForm {
			p.columns[arg.Column.ID] = arg
		}
	}
	if p.Plain {
		return n
	}
	n.keys = p.keysOf(n)
	for _, arg := range e.Inputs() {
		if inner := p.nodes[arg]; inner != nil && (!n.isConstant() && n.keys == nil || n.isCostly() || len(arg.Reads) < len(e.Reads)) {
			inner.outermost = true
		}
	}
	return n
}

func (n *node) isConstant() bool { return len(n.Reads) == 0 && !n.Volatile() }

func (n *node) isCostly() bool { return n.Form == plan.CallForm && n.Scalar.Costly }

// keysOf returns the inputs by which n is worth remembering, or nil.
func (p *program) keysOf(n *node) (keys []key) {
	if n.Volatile() || len(n.Reads) == 0 || n.Op() == fn.IsNull && isSimple(n.Expr) {
		return nil
	}
	if n.isCostly() {
		for _, arg := range n.Inputs() {
			if len(arg.Reads) > 0 {
				p.visit(arg)
				keys = append(keys, key{Expr: arg, grain: Grain{Unit: 1}})
			}
		}
		return keys
	}
	spells := n.Type.Form() == column.BytesForm
	if len(n.Reads) > mostKeys || len(n.Reads) > 1 && !spells {
		return nil
	}
	for _, id := range n.Reads {
		k := key{Expr: p.columns[id], grain: Grain{Unit: 1}}
		switch t := k.Type; {
		case t.Form() == column.BytesForm:
			k.coded = true
		case t.Kind == column.Date && n.works:
		case t.Kind == column.DateTime || t.Kind == column.Timestamp:
			// A number is computed sooner than a short bucket is found.
			if k.grain = p.grains.of(n.Expr, id); k.grain.Unit == 1 || k.grain.Unit < types.Minute && !spells {
				return nil
			}
		default:
			return nil
		}
		keys = append(keys, k)
	}
	return keys
}
