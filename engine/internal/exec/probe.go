package exec

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/eval"
	"github.com/sketchsql/sketchsql/engine/internal/exec/lookup"
	"github.com/sketchsql/sketchsql/engine/internal/exec/store"
	"github.com/sketchsql/sketchsql/engine/internal/intern"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/internal/scan"
)

// prober is a join's stage in one lane.
type prober struct {
	*held
	*pairer
	keyValues eval.Evaluator
	out       *framer
	next      push

	// counts has, by row of the frame, how many partners it has met, up to 2, and partners the first.
	counts   []byte
	partners []uint32
	sieve    eval.Sieve
	valid    []byte
	flag     column.Vector
	doubts   map[*lookup.Table]*pairer
}

func (h *held) stage(l *lane, next push) push {
	p := &prober{held: h, pairer: newPairer(l, h.rows, h.table, h.rest), keyValues: h.keyValues(), next: next}
	p.out = newFramer(h.out, h.rows)
	var join func(f *eval.Frame, rows eval.Rows, keys []*column.Vector) error
	switch kind := h.node.Kind; {
	case h.node.BuildLeft && kind != plan.Left:
		join = p.markHeld
	case kind == plan.Semi || kind == plan.Anti:
		join = p.semi
	case kind == plan.Mark:
		join = p.mark
	case kind == plan.Single || kind == plan.Left && !h.node.BuildLeft && h.table.Unique():
		join = p.single
	default:
		join = p.inner
	}
	return func(f *eval.Frame, rows eval.Rows) error {
		keys, err := p.keyValues(f, rows)
		if err != nil {
			return err
		}
		return join(f, rows, keys)
	}
}

// inner gives each matching pair, and for an outer join then the probing rows that are in none.
func (p *prober) inner(f *eval.Frame, rows eval.Rows, keys []*column.Vector) error {
	outer := p.node.Kind == plan.Full || p.node.Kind == plan.Left && !p.node.BuildLeft
	once := p.held.table.Unique()
	found, ids, err := p.find(f, rows, keys, !once || p.test != nil || len(p.out.build) > 0 || p.matched != nil)
	if err != nil {
		return err
	}
	if outer {
		clear(column.Resize(&p.counts, f.Len))
	}
	err = p.pairs(f, found, ids, nil, func(left, right []uint32) error {
		for i := 0; outer && i < len(left); i++ {
			p.counts[left[i]] = 1
		}
		if p.matched != nil {
			p.setMatched(right)
		}
		switch {
		case once && len(left) == f.Len:
			return p.next(p.out.beside(f, right), nil)
		case once && len(p.out.build) == 0:
			return p.next(p.out.beside(f, nil), left)
		}
		return p.next(p.out.pairs(f, left, right), nil)
	})
	if err != nil || !outer {
		return err
	}
	if rows = p.counted(f, rows, false); rows.None() {
		return nil
	}
	intern.Fill(column.Resize(&p.partners, f.Len), store.None)
	return p.next(p.out.beside(f, p.partners), rows)
}

func (h *held) setMatched(rows []uint32) {
	for _, row := range rows {
		if word, bit := &h.matched[row>>5], uint32(1)<<(row&31); word.Load()&bit == 0 {
			word.Or(bit)
		}
	}
}

// markHeld notes the held rows that have a partner.
func (p *prober) markHeld(f *eval.Frame, rows eval.Rows, keys []*column.Vector) error {
	found, ids, err := p.find(f, rows, keys, true)
	if err != nil {
		return err
	}
	if table := p.held.table; p.test == nil && !table.Unique() {
		// The rows of a key are matched all at once, so its first tells of the rest.
		n, first := 0, make([]uint32, 1)
		for i, id := range ids {
			first[0], _ = table.Span(id)
			if table.Resolve(first); p.matched[first[0]>>5].Load()>>(first[0]&31)&1 == 0 {
				p.setMatched(first)
				found[n], ids[n] = found[i], id
				n++
			}
		}
		found, ids = found[:n], ids[:n]
	}
	return p.pairs(f, found, ids, nil, func(_, right []uint32) error {
		p.setMatched(right)
		return nil
	})
}

// counted returns those of rows that have met a partner, or those that have not.
func (p *prober) counted(f *eval.Frame, rows eval.Rows, met bool) eval.Rows {
	verdicts := p.sieve.Verdicts(rows.Count(f))
	for i := range verdicts {
		verdicts[i] = column.Bit(p.counts[rows.At(i)] != 0 == met)
	}
	return p.sieve.Keep(rows)
}

// meet sets the count of each of rows that has a partner by way of with, to count.
func (p *prober) meet(with *pairer, f *eval.Frame, rows eval.Rows, keys []*column.Vector, count byte) error {
	found, ids, err := with.find(f, rows, keys, with.test != nil)
	if err != nil {
		return err
	}
	met := func(left, _ []uint32) error {
		for _, row := range left {
			p.counts[row] = count
		}
		return nil
	}
	if with.test == nil {
		return met(found, nil)
	}
	return with.pairs(f, found, ids, func(row uint32) bool { return p.counts[row] == 0 }, met)
}

func (p *prober) semi(f *eval.Frame, rows eval.Rows, keys []*column.Vector) (err error) {
	if p.node.Kind == plan.Semi && p.test == nil {
		if rows, _, err = p.find(f, rows, keys, false); len(rows) == f.Len {
			return p.next(p.out.beside(f, nil), nil)
		}
		if len(rows) == 0 {
			return err
		}
	} else {
		clear(column.Resize(&p.counts, f.Len))
		err = p.meet(p.pairer, f, rows, keys, 1)
		rows = p.counted(f, rows, p.node.Kind == plan.Semi)
	}
	if err != nil || rows.None() {
		return err
	}
	return p.next(p.out.beside(f, nil), rows)
}

// single gives each row once, beside its first partner.
func (p *prober) single(f *eval.Frame, rows eval.Rows, keys []*column.Vector) error {
	found, ids, err := p.find(f, rows, keys, true)
	if err != nil {
		return err
	}
	counts, partners := column.Resize(&p.counts, f.Len), column.Resize(&p.partners, f.Len)
	clear(counts)
	// A row that is not listed needs no NULL.
	intern.Fill(partners, store.None*uint32(column.Bit(len(found) < rows.Count(f) || p.test != nil)))
	err = p.pairs(f, found, ids, func(row uint32) bool { return counts[row] < 2 }, func(left, right []uint32) error {
		for i, row := range left {
			if counts[row] == 0 {
				partners[row] = right[i]
			}
			counts[row] = min(counts[row]+1, 2)
		}
		return nil
	})
	if err != nil {
		return err
	}
	for i := 0; p.flags && i < len(counts); i++ {
		counts[i] >>= 1
	}
	return p.next(p.flagged(p.out.beside(f, partners), nil), rows)
}

// flagged adds the counts to a frame as the join's flag, if that is wanted.
func (p *prober) flagged(f *eval.Frame, valid []byte) *eval.Frame {
	if p.flags {
		p.flag = column.Vector{Type: p.node.Flag.Type.Type, Len: f.Len, Width: 1, Data: p.counts, Valid: valid}
		f.Columns, f.Stable = append(f.Columns, &p.flag), false
		if f.Stats != nil {
			p.out.stats = append(f.Stats, scan.Stats{})
			f.Stats = p.out.stats
		}
	}
	return f
}

// unknown is the count of a row whose mark is NULL.
const unknown = 2

func (p *prober) mark(f *eval.Frame, rows eval.Rows, keys []*column.Vector) error {
	clear(column.Resize(&p.counts, f.Len))
	if err := p.meet(p.pairer, f, rows, keys, 1); err != nil {
		return err
	}
	if p.doubt == nil {
		return p.next(p.flagged(p.out.beside(f, nil), nil), rows)
	}
	// If Test is only keys, it can be NULL just where one of those is.
	var anywhere, nearNulls []uint32
	withNulls := withNull(keys[p.onKeys:], nil)
	for i := 0; i < rows.Count(f) && (withNulls != nil || p.nulls != nil || !p.testIsKeys); i++ {
		_, hasNull := slices.BinarySearch(withNulls, uint32(i))
		if p.counts[rows.At(i)] != 0 {
			continue
		} else if hasNull || !p.testIsKeys {
			anywhere = append(anywhere, uint32(i))
		} else if p.nulls != nil {
			nearNulls = append(nearNulls, uint32(i))
		}
	}
	if anywhere == nil && nearNulls == nil {
		return p.next(p.flagged(p.out.beside(f, nil), nil), rows)
	}
	if err := p.doubted(p.everyRow, f, rows, keys, anywhere); err != nil {
		return err
	}
	if err := p.doubted(p.nullRows, f, rows, keys, nearNulls); err != nil {
		return err
	}
	clear(column.Resize(&p.valid, (f.Len+7)/8))
	for i, count := range p.counts {
		p.valid[i>>3] |= column.Bit(count != unknown) << (i & 7)
	}
	return p.next(p.flagged(p.out.beside(f, nil), p.valid), rows)
}

// doubted finds, for the given places in rows, whether Test is NULL with any row of a table.
func (p *prober) doubted(load func() (*lookup.Table, error), f *eval.Frame, rows eval.Rows, keys []*column.Vector, at []uint32) error {
	if at == nil {
		return nil
	}
	table, err := load()
	if err != nil {
		return err
	}
	if p.doubts == nil {
		p.doubts = map[*lookup.Table]*pairer{}
	}
	if p.doubts[table] == nil {
		p.doubts[table] = newPairer(p.lane, p.rows, table, p.doubt)
	}
	keys = takeAll(nil, new([]column.Taker), keys[:p.onKeys], at)
	return p.meet(p.doubts[table], f, within(f, rows, at), keys, unknown)
}
