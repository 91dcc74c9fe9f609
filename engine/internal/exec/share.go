package exec

import (
	"slices"
	"sync"
)

// laneRows is the fewest rows that get a lane of their own, unless they are much work.
const laneRows = 1 << 16

func countRows(pieces []piece) (total int) {
	for _, x := range pieces {
		total += x.hi - x.lo
	}
	return total
}

// cut parts the pieces after n rows, or up to 7 more.
func cut(pieces []piece, n int) (front, back []piece) {
	for i, x := range pieces {
		if n <= 0 {
			return pieces[:i:i], pieces[i:]
		}
		if at := (x.lo + n + 7) &^ 7; at < x.hi {
			return append(pieces[:i:i], piece{x.part, x.lo, at}), slices.Concat([]piece{{x.part, at, x.hi}}, pieces[i+1:])
		}
		n -= x.hi - x.lo
	}
	return pieces, nil
}

// morsels cuts the pieces into runs of at most n rows of one part.
func morsels(pieces []piece, n int) (all []piece) {
	n = (n + 7) &^ 7
	for _, x := range pieces {
		for lo := x.lo; lo < x.hi; lo += n {
			all = append(all, piece{x.part, lo, min(lo+n, x.hi)})
		}
	}
	return all
}

// share is a run of rows that one lane reads from the front, while another core
// may take its end away.
type share struct {
	state collector

	mu     sync.Mutex
	unread []piece
}

// split cuts the rows into n runs of equal length.
func split(pieces []piece, n int) (shares []*share) {
	for total := countRows(pieces); len(pieces) > 0; {
		s := new(share)
		s.unread, pieces = cut(pieces, total/max(n, 1)+1)
		s.unread, shares = slices.Clone(s.unread), append(shares, s)
	}
	return shares
}

// claim takes up to n rows of the front piece, and reports whether they end it. It returns no rows at the end.
func (s *share) claim(n int) (x piece, last bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.unread) == 0 {
		return piece{}, true
	}
	front := &s.unread[0]
	x = piece{front.part, front.lo, min(front.lo+n, front.hi)}
	if front.lo = x.hi; front.lo < front.hi {
		return x, false
	}
	s.unread = s.unread[1:]
	return x, true
}

func (s *share) remaining() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return countRows(s.unread)
}

// halve gives up the later half of the unread rows, if that is least rows or more.
func (s *share) halve(least int) (back []piece) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if half := countRows(s.unread) / 2; half >= least {
		s.unread, back = cut(s.unread, half)
	}
	return back
}

// shift is the shares that are read at the same time, in the order of their rows.
// Cores differ in speed and rows in cost, so equal shares do not end together.
type shift struct {
	mu     sync.Mutex
	shares []*share
}

// relieve makes a new share from the end of the one that is furthest behind. It
// returns nil if that would have fewer than least rows.
func (c *shift) relieve(least int) *share {
	c.mu.Lock()
	defer c.mu.Unlock()
	behind, most := 0, 0
	for i, s := range c.shares {
		if n := s.remaining(); n > most {
			behind, most = i, n
		}
	}
	back := c.shares[behind].halve(least)
	if len(back) == 0 {
		return nil
	}
	s := &share{unread: back}
	c.shares = slices.Insert(c.shares, behind+1, s)
	return s
}
