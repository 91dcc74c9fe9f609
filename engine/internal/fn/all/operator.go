package all

import _ "github.com/sketchsql/sketchsql/engine/internal/fn/operator" // registers the operators
