package linear

import (
	"cmp"
	"fmt"
	"unsafe"

	"github.com/sketchsql/sketchsql/sketches"
	"github.com/sketchsql/sketchsql/sketches/internal/tally"
)

// smallBatch is the most keys that are buffered for a family with no Buffer.
const smallBatch = 8

// Core is a linear sketch: the sum of a table of exact totals and, once there
// are too many, a body. A public sketch embeds it, so every exported method is
// public API, and what only a family needs is a function of this package.
//
// A copy of an empty Core is independent of it, and allocates nothing.
type Core struct {
	config   *config
	table    tally.Table
	body     Body
	total    int64
	overflow bool
	seen     bool // nothing has changed since the last call of Changed
}

// StopWhen makes c give up adding keys once stop returns true.
func StopWhen(c *Core, stop func() bool) {
	own := *c.config
	own.stop, c.config = stop, &own
}

// Slow is a Body to which adding one batch may take long.
type Slow interface {
	// AddUntil is Add, but gives up once stop returns true.
	AddUntil(keys []uint64, weights []int64, stop func() bool)
}

func (c *Core) addToBody(keys []uint64, weights []int64) {
	if slow, ok := c.body.(Slow); ok && c.config.stop != nil {
		slow.AddUntil(keys, weights, c.config.stop)
	} else {
		c.body.Add(keys, weights)
	}
}

// New returns an empty sketch. A zero Seed means the default.
func New(f *Family, p Params) (Core, error) {
	p.Seed = cmp.Or(p.Seed, sketches.DefaultSeed)
	c, err := configure(f, p)
	return Core{config: c}, err
}

// Made returns s, or nil if making it failed.
func Made[S any](s *S, err error) (*S, error) {
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Add adds weight to the total of key. A negative weight deletes.
func (c *Core) Add(key uint64, weight int64) {
	c.count(weight)
	c.table.Add(key, weight)
	if c.table.Len() > c.limit() {
		c.spill()
	}
}

// AddBatch adds weights[i] to the total of keys[i], or 1 if weights is nil.
func (c *Core) AddBatch(keys []uint64, weights []int64) {
	if weights == nil {
		c.count(int64(len(keys)))
	} else {
		weights = weights[:len(keys)]
		c.countAll(weights)
	}
	c.absorb(keys, weights)
}

func (c *Core) count(weight int64) {
	var ok bool
	c.total, ok = tally.Sum(c.total, weight)
	c.overflow, c.seen = c.overflow || !ok, false
}

func (c *Core) countAll(weights []int64) {
	total, wrapped := c.total, int64(0)
	for _, w := range weights {
		sum := total + w
		total, wrapped = sum, wrapped|(total^sum)&(w^sum)
	}
	c.total, c.overflow, c.seen = total, c.overflow || wrapped < 0, false
}

// absorb adds keys whose weight is already counted.
func (c *Core) absorb(keys []uint64, weights []int64) {
	for len(keys) > 0 {
		if c.body != nil && c.config.Buffer == 0 && len(keys) > smallBatch {
			c.addToBody(keys, weights)
			return
		}
		n := c.table.AddBatch(keys, weights, 0, c.limit())
		if c.table.Len() > c.limit() {
			c.spill()
		}
		if keys = keys[n:]; weights != nil {
			weights = weights[n:]
		}
	}
}

// limit is one short of a round number, at which the table's memory is full.
func (c *Core) limit() int {
	if c.body == nil {
		return c.config.hold - 1
	}
	return max(c.config.Buffer, smallBatch) - 1
}

// spill empties the table into the body, unless the sketch is still exact.
func (c *Core) spill() {
	c.table.Trim()
	first := c.body == nil
	if first {
		if c.Exact() {
			return
		}
		c.body = c.config.New(c.config.Params)
	}
	if c.table.Len() > 0 {
		c.addToBody(c.table.Keys(), c.table.Totals())
		c.table.Reset()
	}
	if first && c.config.Buffer == 0 {
		c.overflow, c.table = c.overflow || c.table.Overflowed(), tally.Table{}
	}
}

// Total returns the sum of all weights.
func (c *Core) Total() int64 { return c.total }

// Exact reports whether the sketch still holds every total exactly.
func (c *Core) Exact() bool {
	if c.body != nil || c.config.NoExact {
		return false
	}
	if c.table.Len() > c.config.exact {
		c.table.Trim()
	}
	return c.table.Len() <= c.config.exact
}

// Size returns the bytes of memory that the sketch holds.
func (c *Core) Size() int {
	size := int(unsafe.Sizeof(*c)) + c.table.Size()
	if c.body != nil {
		size += c.body.Size()
	}
	return size
}

// Err reports why the sketch's answers cannot be trusted, or nil if they can. It
// wraps sketches.ErrOverflow once a total has passed 64 bits. If the sketch
// assumes that no total is negative, it wraps sketches.ErrNegative for as long as
// it can see one that is. Such a sketch still merges and has bytes.
func (c *Core) Err() error {
	table, body := Settle(c)
	if err := c.overflowed(); err != nil || !c.config.Strict {
		return err
	}
	if c.total < 0 || body == nil && table.HasNegative() || body != nil && body.(Strict).HasNegative() {
		return fmt.Errorf("%w: an item's total is negative, and a %v sketch cannot answer while more is deleted than was added",
			sketches.ErrNegative, c.config.Kind)
	}
	return nil
}

func (c *Core) overflowed() error {
	if body, ok := c.body.(Checked); c.overflow || c.table.Overflowed() || ok && body.Overflowed() {
		return sketches.ErrOverflow
	}
	return nil
}

// ParamsOf returns the parameters of c.
func ParamsOf(c *Core) Params { return c.config.Params }

// FamilyOf returns the family of c.
func FamilyOf(c *Core) *Family { return c.config.Family }

// Settle returns what to answer from: the totals while c is exact, and its body
// otherwise. The other result is nil.
func Settle(c *Core) (*tally.Table, Body) {
	if c.Exact() {
		return &c.table, nil
	}
	c.spill()
	return nil, c.body
}

// View is Settle with the totals in the order of their keys, and none of them zero.
func View(c *Core) (*tally.Table, Body) {
	table, body := Settle(c)
	if table != nil {
		table.Sort()
	}
	return table, body
}

// Changed reports whether c has changed since the last call, for a family that
// keeps something derived from it.
func Changed(c *Core) bool {
	changed := !c.seen
	c.seen = true
	return changed
}
