package mysql

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/sqltypes"
	querypb "github.com/dolthub/vitess/go/vt/proto/query"

	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Field is a column of a result.
type Field struct {
	Name string
	// Type may be TIMESTAMP, but the values are then those of the session's clock.
	Type                               types.Type
	NotNull, PrimaryKey, AutoIncrement bool
	// These are set for a column that comes straight from a table.
	Database, Table, TableAlias, Source string
}

// anyDecimals says that a number has no fixed count of decimals.
const anyDecimals = 31

// resultsCharset returns the character set in which a session is sent texts.
func resultsCharset(ctx *sql.Context) sql.CharacterSetID {
	set := ctx.GetCharacterSetResults()
	if set == sql.CharacterSet_Unspecified || set == sql.CharacterSet_binary {
		return sql.Collation_Default.CharacterSet()
	}
	return set
}

// Describe gives columns as MySQL does, since tools take their types from here.
func Describe(ctx *sql.Context, fields []Field) []*querypb.Field {
	described := make([]*querypb.Field, len(fields))
	for i, f := range fields {
		d := &querypb.Field{
			Name: f.Name, OrgName: f.Source, Table: f.TableAlias, OrgTable: f.Table, Database: f.Database,
			Type: announcedType(ctx, f.Type.Wire), Charset: uint32(sql.Collation_binary),
			ColumnLength: f.Type.SQL().MaxTextResponseByteLength(ctx), Flags: f.flags(), Decimals: uint32(f.Type.Fraction),
		}
		switch f.Type.Kind {
		case column.Text, column.JSON:
			d.Charset = uint32(resultsCharset(ctx))
		case column.Time:
			// A TIME column declares no fraction, and holds microseconds. Some drivers cut a value to this.
			if f.Type.Fraction == 0 {
				d.Decimals = types.MaxFraction
			}
		case column.Float:
			d.Decimals = anyDecimals
		case column.Decimal:
			d.Decimals = uint32(f.Type.Scale)
		}
		described[i] = d
	}
	return described
}

func (f Field) flags() uint32 {
	_, ofType := sqltypes.TypeToMySQL(f.Type.Wire)
	flags := querypb.MySqlFlag(ofType)
	if f.NotNull {
		flags |= querypb.MySqlFlag_NOT_NULL_FLAG
	}
	if f.AutoIncrement {
		flags |= querypb.MySqlFlag_AUTO_INCREMENT_FLAG
	}
	if f.PrimaryKey {
		flags |= querypb.MySqlFlag_PRI_KEY_FLAG
	}
	return uint32(flags)
}
