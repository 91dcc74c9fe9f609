package text

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/sketchsql/sketchsql/internal/simd"
)

func randomBytes(random *rand.Rand, most int) []byte {
	const letters = "aab`\x00\x01\xe1/"
	s := make([]byte, random.IntN(most+1))
	few := 2 + random.IntN(len(letters)-1)
	for i := range s {
		s[i] = letters[random.IntN(few)]
	}
	return s
}

func TestIndex(t *testing.T) {
	simd.Each(func(level simd.Level) {
		random := rand.New(rand.NewPCG(1, 2))
		for range 20_000 {
			haystack, needle := randomBytes(random, 300), randomBytes(random, 9)
			if got, want := index(haystack, needle), bytes.Index(haystack, needle); got != want {
				t.Fatalf("%s: %q is at %d in %q, not %d", level, needle, want, haystack, got)
			}
		}
	})
}

func TestPartsAtAByte(t *testing.T) {
	random, separator := rand.New(rand.NewPCG(3, 4)), []byte("a")
	for range 20_000 {
		s, n := randomBytes(random, 40), 1+random.IntN(12)
		parts := bytes.Split(s, separator)
		if got, want := beforeNth(s, 'a', int64(n)), bytes.Join(parts[:min(n, len(parts))], separator); !bytes.Equal(got, want) {
			t.Fatalf("the first %d parts of %q are %q", n, s, got)
		}
		if got, want := afterNthLast(s, 'a', -int64(n)), bytes.Join(parts[max(len(parts)-n, 0):], separator); !bytes.Equal(got, want) {
			t.Fatalf("the last %d parts of %q are %q", n, s, got)
		}
	}
}
