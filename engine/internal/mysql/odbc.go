package mysql

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/sqltypes"
	querypb "github.com/dolthub/vitess/go/vt/proto/query"
)

// announcedType is the type that the client is told. MariaDB Connector/ODBC 3.1
// cannot read a JSON column, such as a top-k, so it is told text. It gives no
// name of its own, but no other client tracks just these two variables.
func announcedType(ctx *sql.Context, t querypb.Type) querypb.Type {
	if t == sqltypes.TypeJSON {
		tracked, _ := ctx.GetSessionVariable(ctx, "session_track_system_variables")
		if tracked == "autocommit,transaction_isolation" || tracked == "autocommit,tx_isolation" {
			return sqltypes.Text
		}
	}
	return t
}
