package all

import _ "github.com/sketchsql/sketchsql/engine/internal/fn/sketch" // registers its entries
