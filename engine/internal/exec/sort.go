package exec

import (
	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/engine/internal/exec/order"
	"github.com/sketchsql/sketchsql/engine/internal/exec/store"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

func keyExprs(keys []plan.SortKey) []*plan.Expr {
	exprs := make([]*plan.Expr, len(keys))
	for i, key := range keys {
		exprs[i] = key.Expr
	}
	return exprs
}

// sorted orders a table whose columns at hold the keys. The order's memory counts against lease.
func (c *compiler) sorted(t *store.Table, keys []plan.SortKey, at []int, lease *budget.Lease) (*order.Sorted, error) {
	vectors, err := t.Wholes(at[:len(keys)])
	if err != nil {
		return nil, err
	}
	by := make([]order.Key, len(keys))
	for i, key := range keys {
		by[i] = order.Key{Type: key.Expr.Type, Values: vectors[i], Descending: key.Descending}
	}
	if err := c.Env.Memory.Fits(int64(t.Len) * order.RowBytes); err != nil {
		return nil, err
	}
	sorted, err := order.Sort(c.Env, by, t.Len)
	if err != nil {
		return nil, err
	}
	return sorted, lease.Reserve(int64(4 * t.Len))
}

func (c *compiler) sort(n *plan.Sort, need plan.Set) *operator {
	in := c.hold(n, n.Input, need, keyExprs(n.Keys))
	columns := among(in.columns, need)
	at := slots(in.columns, columns)
	return &operator{columns, func(out pipe) error {
		lease := c.lease(n)
		defer lease.Release()
		t, err := in.load(lease, across(out.bounds, columns))
		if err != nil {
			return err
		}
		var sorted *order.Sorted
		err = c.Profile.spend(n, func() (err error) {
			sorted, err = c.sorted(t, n.Keys, in.at, lease)
			return err
		})
		if err != nil {
			return err
		}
		return out.feed(c.Profile.source(n, tableInput(t, at, sorted.Rows)))
	}}
}
