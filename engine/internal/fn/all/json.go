package all

import _ "github.com/sketchsql/sketchsql/engine/internal/fn/json" // registers its entries
