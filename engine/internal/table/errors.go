package table

import (
	"errors"

	"github.com/dolthub/vitess/go/mysql"
)

// MySQL's numbers for the errors that vitess has no name for.
const (
	erTooFewFields     = 1261
	erTooManyFields    = 1262
	erNullToNotNull    = 1263
	erNoDefault        = 1364
	erAutoIncrementEnd = 1467
	erCheckViolated    = 3819
)

const stateConstraint = "23000"

func nullError(name string) *mysql.SQLError {
	return mysql.NewSQLError(mysql.ERBadNullError, stateConstraint, "Column '%s' cannot be null", name)
}

func noDefaultError(name string) *mysql.SQLError {
	return mysql.NewSQLError(erNoDefault, mysql.SSUnknownSQLState, "Field '%s' doesn't have a default value", name)
}

func checkError(name string) *mysql.SQLError {
	return mysql.NewSQLError(erCheckViolated, mysql.SSUnknownSQLState, "Check constraint '%s' is violated.", name)
}

// earlier returns the error that going a row at a time would meet first. Either may be nil.
func earlier(a, b error) error {
	var first, second *RowError
	if a == nil || errors.As(a, &first) && errors.As(b, &second) && second.Row < first.Row {
		return b
	}
	return a
}
