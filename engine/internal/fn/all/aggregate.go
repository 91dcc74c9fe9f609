package all

import _ "github.com/sketchsql/sketchsql/engine/internal/fn/aggregate" // registers its entries
