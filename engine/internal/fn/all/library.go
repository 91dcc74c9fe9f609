package all

import _ "github.com/sketchsql/sketchsql/engine/internal/fn/library" // registers its entries
