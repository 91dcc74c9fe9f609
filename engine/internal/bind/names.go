package bind

import (
	"strconv"
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// resolve finds what a name means, from the innermost scope out. The field is nil for an alias.
func (b *binder) resolve(s *scope, c *parse.Column) (*plan.Expr, *field) {
	for at := s; at != nil; at = at.outer {
		if at.block == nil {
			continue
		}
		e, f := b.resolveIn(at, c, at.block != s.block)
		if e == nil {
			continue
		}
		at.read = true
		for in := s; in != at.outer; in = in.outer {
			if in.block != nil && in.block.aggregate != nil {
				in.block.aggregate.reads(at.block)
			}
		}
		return e, f
	}
	k := s.block
	if f := s.find(c); f != nil { // only HAVING hides a field
		if k.unselected == nil {
			k.unselected = map[plan.ID]string{}
		}
		k.unselected[f.column.ID] = spell(c)
		return b.read(f), f
	}
	if k.combined && c.Table != "" {
		failf(errTableInOrder, "Table '%s' from one of the SELECTs cannot be used in global ORDER clause", c.Table)
	}
	unknownColumn(spell(c), k.clause)
	return nil, nil
}

// resolveIn looks for a name in one scope. nested says that the name stands in a subquery of it.
func (b *binder) resolveIn(s *scope, c *parse.Column, nested bool) (*plan.Expr, *field) {
	k := s.block
	if k.clause == havingClause && k.aggregate == nil && !nested {
		return b.selectedOrKey(s, c), nil
	}
	if f := s.find(c); f != nil {
		return b.read(f), f
	}
	if k.clause < groupClause && (k.clause != fieldList || !nested) {
		return nil, nil
	}
	it := b.itemNamed(s, c)
	switch {
	case it == nil:
		return nil, nil
	case k.clause == fieldList && k.item != nil && it.index > k.item.index:
		if !it.Aliased {
			return nil, nil
		}
		failf(errForwardReference, "Reference '%s' not supported (forward reference in item list)", c.Name)
	}
	e := b.itemValue(s, it)
	if !nested {
		return e, nil
	}
	// A subquery reads a column, because the grouping does not rewrite the expressions inside one.
	if it.column == nil {
		it.column = b.computed(k, it.Name, e)
	}
	return it.column, nil
}

// selectedOrKey resolves a name as HAVING does: a column that is a key wins over an alias.
func (b *binder) selectedOrKey(s *scope, c *parse.Column) *plan.Expr {
	var found *field
	match := func(f *field) {
		if !f.is(c) {
			return
		}
		if found != nil && found != f {
			ambiguousColumn(spell(c), s.block.clause)
		}
		found = f
	}
	for _, key := range s.block.keys {
		match(key.field)
	}
	if found == nil {
		if it := b.itemNamed(s, c); it != nil {
			return b.itemValue(s, it)
		}
		for _, it := range s.block.items {
			match(it.field)
		}
	}
	if found == nil {
		return nil
	}
	return plan.Ref(found.column)
}

// itemNamed returns the item of the select list that c names, or nil.
func (b *binder) itemNamed(s *scope, c *parse.Column) (found *item) {
	if c.Table != "" {
		return nil
	}
	for _, it := range s.block.aliases[strings.ToLower(c.Name)] {
		switch {
		case it.binding:
		case found == nil:
			found = it
		case found.Expr != nil && !isColumn(found.Expr):
			return found // MySQL looks no further than an alias of an expression
		case it.Expr != nil && !isColumn(it.Expr):
			return it
		case !plan.Equal(b.itemExpr(s, found), b.itemExpr(s, it)):
			ambiguousColumn(c.Name, s.block.clause)
		}
	}
	return found
}

func isColumn(e parse.Expr) bool {
	_, ok := e.(*parse.Column)
	return ok
}

// itemValue returns the value of an item for another clause that names it.
func (b *binder) itemValue(s *scope, it *item) *plan.Expr {
	k := s.block
	it.expr = b.once(k, b.itemExpr(s, it))
	switch results := b.resultsIn(k, it.expr); {
	case k.clause == groupClause && results != 0:
		failf(errCannotGroup, "Can't group on '%s'", it.Name)
	case k.clause != orderClause && k.clause != fieldList && results&ofWindow != 0:
		failf(errWindowAlias, "You cannot use the alias '%s' of an expression containing a window function in this context.'", it.Name)
	}
	return it.expr
}

// itemOf returns the item that a key of GROUP BY or ORDER BY stands for, or nil.
func (b *binder) itemOf(s *scope, key parse.Order) *item {
	k := s.block
	if key.Position > 0 && key.Position <= len(k.items) {
		return k.items[key.Position-1]
	}
	if key.Position > 0 {
		unknownColumn(strconv.Itoa(key.Position), k.clause)
	}
	c, ok := key.Expr.(*parse.Column)
	if !ok {
		return nil
	}
	it := b.itemNamed(s, c)
	if it == nil || k.clause != groupClause {
		return it
	}
	// GROUP BY prefers a column of FROM to an alias.
	fields := s.candidates(c)
	if len(fields) != 1 {
		return it
	}
	if !plan.Equal(b.itemExpr(s, it), plan.Ref(fields[0].column)) {
		b.Env.Warn(errAmbiguous, "Column '%s' in %s is ambiguous", c.Name, k.clause)
	}
	return nil
}
