package exec

import (
	"math/rand/v2"
	"sync"
	"testing"
)

func randomPieces(rng *rand.Rand) []piece {
	pieces := make([]piece, 1+rng.IntN(6))
	for i := range pieces {
		lo := 8 * rng.IntN(4)
		pieces[i] = piece{i, lo, lo + 1 + rng.IntN(1<<rng.IntN(14))}
	}
	return pieces
}

// drain reads a share as a lane does, and calls between after each batch.
func drain(s *share, between func()) (read []piece) {
	for x, _ := s.claim(16); x.lo < x.hi; x, _ = s.claim(16) {
		read = append(read, x)
		between()
	}
	return read
}

// checkCover fails unless the shares, in order, have read each row of want once.
func checkCover(t *testing.T, want []piece, shares []*share, read map[*share][]piece) {
	t.Helper()
	for _, s := range shares {
		for _, x := range read[s] {
			if len(want) == 0 || x.part != want[0].part || x.lo != want[0].lo || x.hi > want[0].hi || x.lo%8 != 0 {
				t.Fatalf("read %v, with %v to go", x, want)
			}
			if want[0].lo = x.hi; x.hi == want[0].hi {
				want = want[1:]
			}
		}
	}
	if len(want) > 0 {
		t.Fatalf("%v was not read", want)
	}
}

func TestRelievedSharesKeepEveryRowInOrder(t *testing.T) {
	relieved := 0
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		all := &shift{shares: []*share{{unread: randomPieces(rand.New(rand.NewPCG(seed, 1)))}}}
		read := map[*share][]piece{}
		var work func(*share)
		work = func(s *share) {
			read[s] = drain(s, func() {
				if rng.IntN(4) > 0 {
					return
				}
				if taken := all.relieve(1 + rng.IntN(40)); taken != nil {
					relieved++
					work(taken)
				}
			})
		}
		work(all.shares[0])
		checkCover(t, randomPieces(rand.New(rand.NewPCG(seed, 1))), all.shares, read)
	}
	if relieved < 300 {
		t.Fatalf("only %d shares were relieved", relieved)
	}
}

func TestConcurrentRelief(t *testing.T) {
	for seed := range uint64(100) {
		shares := split(randomPieces(rand.New(rand.NewPCG(seed, 1))), 4)
		all, read := &shift{shares: append([]*share(nil), shares...)}, map[*share][]piece{}
		var wg sync.WaitGroup
		var mu sync.Mutex
		for _, s := range shares {
			wg.Go(func() {
				for ; s != nil; s = all.relieve(1) {
					rows := drain(s, func() {})
					mu.Lock()
					read[s] = rows
					mu.Unlock()
				}
			})
		}
		wg.Wait()
		checkCover(t, randomPieces(rand.New(rand.NewPCG(seed, 1))), all.shares, read)
	}
}
