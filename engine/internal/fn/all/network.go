package all

import _ "github.com/sketchsql/sketchsql/engine/internal/fn/network" // registers its entries
