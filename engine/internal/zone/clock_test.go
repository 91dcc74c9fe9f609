package zone

import (
	"math/rand/v2"
	"testing"
	"time"
)

func TestClockAgreesAroundEveryChange(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for name, step := range map[string]time.Duration{
		"UTC": 24 * time.Hour, "-03:30": 30 * time.Minute, "Europe/Oslo": time.Hour, "Australia/Lord_Howe": 30 * time.Minute, "Pacific/Apia": time.Hour,
	} {
		loc, _ := Load(name)
		if got := Step(loc); got != step.Microseconds() {
			t.Errorf("%s has the step %d, want %v", name, got, step)
		}
		c := NewClock(loc)
		for change := time.Unix(0, 0).In(loc); !change.IsZero() && change.Year() < 2030; _, change = change.ZoneBounds() {
			for range 200 {
				at := change.UTC().Add(time.Duration(rng.IntN(600)-300)*15*time.Minute - time.Duration(rng.IntN(2))*time.Microsecond)
				if c.Wall(at.UnixMicro()) != Wall(at, loc).UnixMicro() || c.Instant(at.UnixMicro()) != Instant(at, loc).UnixMicro() {
					t.Fatalf("%s differs at %v", name, at)
				}
			}
		}
	}
}
