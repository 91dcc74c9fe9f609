package regex

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func running() error { return nil }

func randomText(random *rand.Rand, most int, from ...string) string {
	var s strings.Builder
	for range 1 + random.IntN(most) {
		s.WriteString(from[random.IntN(len(from))])
	}
	return s.String()
}

func TestAutomatonAndFindAgreeWithRE2(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 2000 {
		pattern := randomText(random, 5, "a", "b*", "é", ".", "^", "$", `\b`, "|", "(a|bA)+", `[^a]`, "a?")
		r, err := Compile([]byte(pattern), Flags{random.IntN(2) == 0, random.IntN(2) == 0, random.IntN(2) == 0})
		if err != nil {
			t.Fatal(pattern, err)
		}
		a := r.Automaton(running)
		for range 20 {
			text := []byte(strings.TrimRight(randomText(random, 6, "a", "b", "A", "É", "é", " ", "\n"), "\n"))
			if got, _ := a.Match(text); got != r.whole.Match(text) {
				t.Fatalf("%s in %q: %v", r.whole, text, got)
			}
			all := r.whole.FindAllSubmatchIndex(text, 2)
			if len(all) == 2 && all[0][1] > all[0][0] {
				// RE2 leaves out an empty match just after another.
				if got, _ := r.Find(text, all[0][1], running); got[1] > all[0][1] && !slices.Equal(got, all[1]) {
					t.Fatalf("%s in %q: %v, want %v", r.whole, text, got, all[1])
				}
			}
		}
	}
}

func TestManyStates(t *testing.T) {
	r, _ := Compile([]byte("a[ab]{14}c"), Flags{})
	a, text := r.Automaton(running), strings.Repeat(randomText(rand.New(rand.NewPCG(7, 8)), 20000, "a", "b"), 2)
	for tail, want := range map[string]bool{"abbbbbbbbbbbbbbc": true, "bbbbbbbbbbbbbbbc": false} {
		if got, _ := a.Match([]byte(text + tail)); got != want || a.size > 2*maxSize {
			t.Errorf("%s: %v, with %d bytes of states", tail, got, a.size)
		}
	}
}

func TestLongSearchStops(t *testing.T) {
	killed := errors.New("killed")
	r, _ := Compile([]byte("[ab]{1000}c"), Flags{})
	if _, err := r.Find([]byte(strings.Repeat("a", 1_000_000)), 0, func() error { return killed }); !errors.Is(err, killed) {
		t.Errorf("got %v", err)
	}
}
