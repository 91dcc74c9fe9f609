package fn

import (
	"math"

	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// What a Modern function Keeps holds between these times.
const (
	ModernFrom = 2 * types.Day
	ModernTo   = (math.MaxInt32*types.Second/types.Day - 2) * types.Day
)
