package bind

import (
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// block is what the clauses of one SELECT, UPDATE or DELETE have in common.
type block struct {
	// depth counts the blocks around this one.
	depth int
	// selects is set for a SELECT, and combined for the ORDER BY and LIMIT after a set operation.
	selects, combined bool
	// writes is set if tables are named to be written, and so need no SELECT privilege until they are read.
	writes bool
	// bare is set if there is no node to join a subquery to.
	bare bool
	place

	items   []*item
	aliases map[string][]*item

	keys []key
	// level is the Level of a grouping WITH ROLLUP.
	level        plan.Column
	aggregations []plan.Aggregation
	byHash       map[uint64][]int
	// unselected names the columns that HAVING reads although they are neither selected nor keys.
	// That is an error unless they are part of a key.
	unselected map[plan.ID]string

	namedWindows map[string]*parse.Window
	windows      []*plan.Window
	// results says which columns are those of aggregates and of window functions.
	results map[plan.ID]resultKind
}

// place is the part of a block that is being bound.
type place struct {
	clause clause
	// item is the one of the select list that is being bound, or nil.
	item *item
	// aggregate is the call whose arguments are being bound, or nil.
	aggregate *openCall
}

type resultKind uint8

const (
	ofAggregate resultKind = 1 << iota
	ofWindow
)

// clause decides what a name may mean.
type clause uint8

const (
	fieldList clause = iota
	fromClause
	tableArgument
	onClause
	whereClause
	groupClause
	havingClause
	orderClause
	windowPartition
	windowOrder
)

// String is the clause's name in MySQL's errors.
func (c clause) String() string {
	return [...]string{
		"field list", "from clause", "a table function argument", "on clause", "where clause", "group statement",
		"having clause", "order clause", "window partition by", "window order by",
	}[c]
}

func newBlock(outer *scope) *block {
	for outer != nil && outer.block == nil {
		outer = outer.outer
	}
	if outer == nil {
		return &block{}
	}
	return &block{depth: outer.block.depth + 1}
}

// enter moves to another part of the block, and returns the function that moves back.
func (k *block) enter(p place) (leave func()) {
	was := k.place
	k.place = p
	return func() { k.place = was }
}

// takesAggregates reports whether an aggregate of the block may stand where it is being bound.
func (k *block) takesAggregates() bool {
	return k.selects && (k.clause == fieldList || k.clause >= havingClause)
}

func (k *block) isGrouped() bool { return len(k.keys) > 0 || len(k.aggregations) > 0 }

func (k *block) addResult(c plan.Column, kind resultKind) {
	if k.results == nil {
		k.results = map[plan.ID]resultKind{}
	}
	k.results[c.ID] = kind
}

// item is an entry of a select list, after stars are expanded.
type item struct {
	parse.Item
	index int
	// expr is nil until it is bound. That happens early if another clause names it.
	expr    *plan.Expr
	binding bool
	// field is set if the item is just a column.
	field *field
	// column has the value of expr, if a subquery reads it.
	column *plan.Expr
}

// listItems makes the select list known, without binding its expressions yet.
func (b *binder) listItems(s *scope, items []parse.Item) {
	k := s.block
	k.aliases = make(map[string][]*item, len(items))
	add := func(it *item) {
		name := strings.ToLower(it.Name)
		it.index = len(k.items)
		k.items, k.aliases[name] = append(k.items, it), append(k.aliases[name], it)
	}
	for _, it := range items {
		if it.Expr != nil {
			add(&item{Item: it})
			continue
		}
		for _, f := range s.star(it.Star) {
			if !b.isGranted(f) {
				b.denyTable("SELECT", f.table.relation.Name)
			}
			add(&item{Item: parse.Item{Name: f.name}, expr: plan.Ref(f.column), field: f})
		}
	}
}

// itemExpr returns the expression of an item of s.
func (b *binder) itemExpr(s *scope, it *item) *plan.Expr {
	if it.expr != nil {
		return it.expr
	}
	defer s.block.enter(place{clause: fieldList, item: it})()
	it.binding = true
	if c, ok := it.Expr.(*parse.Column); ok {
		it.expr, it.field = b.resolve(s, c)
	} else {
		it.expr = b.expr(s, it.Expr)
	}
	it.binding = false
	return it.expr
}
