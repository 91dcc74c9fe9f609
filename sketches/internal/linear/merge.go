package linear

import (
	"fmt"
	"math"

	"github.com/sketchsql/sketchsql/sketches"
	"github.com/sketchsql/sketchsql/sketches/internal/tally"
)

// Combine adds sign (1 or -1) times other to c, at the lower precision of the
// two. It only reads other, which may be c itself.
func Combine(c, other *Core, sign int64) error {
	if c == other {
		twin := Core{config: c.config}
		if err := Combine(&twin, c, 1); err != nil {
			return err
		}
		other = &twin
	}
	if a, b := c.config.Kind, other.config.Kind; a != b {
		return fmt.Errorf("%w: the kinds differ, %v and %v", sketches.ErrIncompatible, a, b)
	}
	if err := other.overflowed(); err != nil {
		return err
	}
	if err := c.lower(other.config.Params); err != nil {
		return err
	}
	c.count(sign * other.total)
	c.overflow = c.overflow || sign < 0 && other.total == math.MinInt64
	if other.body != nil {
		if c.body == nil {
			c.body = c.config.New(c.config.Params)
		}
		c.body.Combine(other.body, sign)
	}
	totals := other.table.Totals()
	if sign < 0 {
		var ok bool
		if totals, ok = tally.Negated(totals); !ok {
			c.overflow = true
		}
	}
	if c.body == nil && c.table.Len() == 0 {
		c.table.Reserve(len(totals))
	}
	c.absorb(other.table.Keys(), totals)
	return c.overflowed()
}

// lower brings c to the precision that it shares with p.
func (c *Core) lower(p Params) error {
	p, err := meet(c.config.Params, p)
	if err != nil || p == c.config.Params {
		return err
	}
	coarse, err := configure(c.config.Family, p)
	if err != nil {
		return err
	}
	coarse.stop, c.config = c.config.stop, coarse
	if fine := c.body; fine != nil {
		c.body = coarse.New(p)
		c.body.Combine(fine, 1)
	}
	return nil
}

// JoinSize estimates the sum over keys of a's total times b's. Unless both are
// exact, it calls estimate with two bodies of the same parameters.
func JoinSize(a, b *Core, estimate func(a, b Body, p Params) sketches.Estimate[float64]) (none sketches.Estimate[float64], err error) {
	p, err := meet(a.config.Params, b.config.Params)
	if err != nil {
		return none, err
	}
	for _, c := range []*Core{a, b} {
		if err := c.Err(); err != nil {
			return none, err
		}
	}
	if a.Exact() && b.Exact() {
		return sketches.Exact(a.table.Product(&b.table)), nil
	}
	return estimate(a.bodyAt(p), b.bodyAt(p), p), nil
}

// bodyAt returns a new body that holds all of c.
func (c *Core) bodyAt(p Params) Body {
	body := c.config.New(p)
	if c.body != nil {
		body.Combine(c.body, 1)
	}
	body.Add(c.table.Keys(), c.table.Totals())
	return body
}
