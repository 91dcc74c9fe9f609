package text

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// The functions that tell of their argument's type.
func init() {
	name := func(*call) types.Type {
		t := types.Text(64, sql.Collation_utf8mb3_general_ci)
		t.Coercibility = types.Coercible
		return t
	}
	define(function{names: "charset", takes: "a", takesNull: true, result: name, row: func(r *row) error {
		return r.give([]byte(collationOf(r.params[0]).CharacterSet().Name()))
	}})
	define(function{names: "collation", takes: "a", takesNull: true, result: name, row: func(r *row) error {
		return r.give([]byte(collationOf(r.params[0]).Name()))
	}})
	define(function{names: "coercibility", takes: "a", takesNull: true, result: integer(1), row: func(r *row) error {
		return r.giveInt(int(r.params[0].AsText(r.env.Collation).Coercibility))
	}})
}

func collationOf(t types.Type) sql.CollationID {
	if t.Kind != column.Text && t.Kind != column.JSON {
		return sql.Collation_binary
	}
	return t.AsText(sql.Collation_binary).Collation
}
