// Package distinct is the grouped accumulator of APPROX_DISTINCT. It gives what
// an hll.Sketch for each group would, with no object for each group and no call
// for each row.
package distinct

import (
	"sync"

	"github.com/sketchsql/sketchsql/internal/agg"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/hllcore"
	"github.com/sketchsql/sketchsql/internal/large"
	"github.com/sketchsql/sketchsql/sketches/hll"
	"github.com/sketchsql/sketchsql/udf/internal/feed"
)

type groups struct {
	table
	options hll.Options
	spec    *feed.Spec
	state   func(*hll.Sketch) (column.Value, error)

	reading sync.Mutex // held by a merge from these groups

	encoder    *feed.Encoder
	dictionary dictionary

	present, owners, codes, chosen []uint32
	spare                          []byte
	words, tokens                  []uint64
}

// New returns accumulators for sketches whose options have their defaults filled
// in. The result is the count, or what state makes of the sketch if it is set.
func New(o hll.Options, spec *feed.Spec, state func(*hll.Sketch) (column.Value, error)) agg.Groups {
	return &groups{
		table:   table{precision: o.Precision, exact: hllcore.ExactLimit},
		options: o, spec: spec, state: state, encoder: feed.NewEncoder(spec),
	}
}

func (g *groups) Grow(n int) { g.grow(n) }

// target is where rows go: each to its own of groups, or all to only if that is nil.
type target struct {
	groups []uint32
	only   uint32
}

func targetOf(groups []uint32) target {
	if only, ok := feed.OneGroup(groups); ok {
		return target{only: only}
	}
	return target{groups: groups}
}

func (g *groups) deliver(to target, tokens []uint64) {
	if to.groups == nil {
		g.addAll(to.only, tokens)
	} else {
		g.add(to.groups, tokens)
	}
}

func (g *groups) Add(n int, groups []uint32, inputs []*column.Vector) error {
	v, rows := inputs[0], feed.Present(&g.present, n, inputs)
	if n == 0 || rows != nil && len(rows) == 0 {
		return nil
	}
	if groups != nil {
		groups = feed.Gather(&g.owners, groups[:n], rows)
	}
	to := targetOf(groups)
	if v.Dict != nil {
		g.addCodes(to, v.Dict, feed.Gather(&g.chosen, v.Codes(&g.codes), rows))
	} else if words, ok := g.encoder.Words(v); ok {
		g.addWords(to, feed.Gather(&g.words, words, rows))
	} else {
		g.addValues(to, v, rows)
	}
	return nil
}

func (g *groups) addWords(to target, words []uint64) {
	scratch := column.Resize(&g.tokens, min(len(words), hllcore.Chunk))
	for at := 0; at < len(words); at += len(scratch) {
		part, end := to, min(at+len(scratch), len(words))
		if to.groups != nil {
			part.groups = to.groups[at:end]
		} else if r := g.registers(to.only); r != nil {
			r.AddWords(scratch, words[at:], g.spec.Seed)
			return
		}
		g.deliver(part, hllcore.Words(scratch, words[at:end], g.spec.Seed, 0))
	}
}

// addValues adds the chosen rows of v, or all if rows is nil.
func (g *groups) addValues(to target, v *column.Vector, rows []uint32) {
	floor, n := uint8(0), len(rows)
	if rows == nil {
		n = v.Len
	}
	if r := g.registers(to.only); r != nil && to.groups == nil {
		floor = r.Floor(n)
	}
	g.deliver(to, g.tokenize(v, rows, floor))
}

func (g *groups) tokenize(v *column.Vector, rows []uint32, floor uint8) []uint64 {
	var b feed.Batch
	g.encoder.Encode(&b, v, rows)
	return hllcore.Pack(column.Resize(&g.tokens, len(b.Hashes)), b.Hashes, b.Hashes2, floor)
}

func (g *groups) Flush() error {
	g.leaveDictionary()
	return nil
}

// Count implements agg.Counter for the groups whose count is the length of a span.
func (g *groups) Count(group uint32) (int64, bool) {
	if g.settle(group) > 0 || g.state != nil || g.options.NoExact || g.registers(group) != nil {
		return 0, false
	}
	lo, hi := g.pages[group/pageGroups].span(uint8(group))
	return int64(hi - lo), true
}

func (g *groups) Result(group uint32) (column.Value, error) {
	if n, ok := g.Count(group); ok {
		return column.IntValue(n), nil
	}
	tokens := g.logged(group)
	if g.registers(group) == nil {
		s := &g.sorter
		s.expect(min(len(tokens), g.exact+1))
		if s.kept, _ = s.unique(large.Grow(s.kept[:0], len(tokens)), tokens, g.exact+1); len(s.kept) <= g.exact {
			return g.smallResult(s.kept)
		}
	}
	r := g.makeDense(group)
	r.Update(tokens)
	return g.denseResult(r.Values)
}

// smallResult is for a group that is still a log. Without an exact phase it has registers only meanwhile.
func (g *groups) smallResult(tokens []uint64) (column.Value, error) {
	if !g.options.NoExact || len(tokens) == 0 {
		return g.exactResult(tokens)
	}
	r := hllcore.Registers{Values: column.Resize(&g.spare, 1<<g.precision)}
	clear(r.Values)
	r.Update(tokens)
	return g.denseResult(r.Values)
}

func (g *groups) denseResult(values []byte) (column.Value, error) {
	if g.state == nil {
		estimate, _ := hllcore.Estimate(values, !g.options.NoExact)
		return column.IntValue(hllcore.Round(estimate)), nil
	}
	s, err := hll.FromRegisters(g.options, values)
	if err != nil {
		return column.Value{}, err
	}
	return g.state(s)
}

func (g *groups) exactResult(tokens []uint64) (column.Value, error) {
	if g.state == nil {
		return column.IntValue(int64(len(tokens))), nil
	}
	s, err := hll.New(g.options)
	if err != nil {
		return column.Value{}, err
	}
	for _, token := range tokens {
		s.AddHash(hllcore.Hash(token))
	}
	return g.state(s)
}

func (g *groups) Bytes() int64 { return g.bytes() + g.dictionary.bytes() }
