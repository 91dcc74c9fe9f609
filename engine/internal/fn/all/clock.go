package all

import _ "github.com/sketchsql/sketchsql/engine/internal/fn/clock" // registers its entries
