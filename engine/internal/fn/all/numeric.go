package all

import _ "github.com/sketchsql/sketchsql/engine/internal/fn/numeric" // registers its entries
