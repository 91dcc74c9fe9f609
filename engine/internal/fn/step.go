package fn

import (
	"math"
	"time"

	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// What a Modern function Keeps holds between these times.
const (
	ModernFrom = 2 * types.Day
	ModernTo   = (math.MaxInt32*types.Second/types.Day - 2) * types.Day
)

// CommonStep returns the greatest step that divides both. Zero is any step.
func CommonStep(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// ZoneStep returns how much of a step survives a conversion to or from loc, in modern times.
func ZoneStep(step int64, loc *time.Location) int64 {
	for at := time.UnixMicro(0).In(loc); step > 1; {
		_, offset := at.Zone()
		step = CommonStep(step, int64(max(offset, -offset))*types.Second)
		_, end := at.ZoneBounds()
		if end.IsZero() || end.UnixMicro() > ModernTo || !end.After(at) {
			break
		}
		step, at = CommonStep(step, end.UnixMicro()), end
	}
	return step
}
