package all

import _ "github.com/sketchsql/sketchsql/engine/internal/fn/window" // registers its entries
