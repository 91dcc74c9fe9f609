package all

import _ "github.com/sketchsql/sketchsql/engine/internal/fn/session" // registers its entries
