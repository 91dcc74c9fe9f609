package all

import _ "github.com/sketchsql/sketchsql/engine/internal/fn/text" // registers its entries
