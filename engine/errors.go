package engine

import (
	"context"
	"errors"
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
	goerrors "gopkg.in/src-d/go-errors.v1"

	"github.com/sketchsql/sketchsql/storage"
)

// Error is a statement's failure, as a MySQL client would receive it.
type Error struct {
	Number  uint16 // MySQL's error number, such as 1213 for a conflict
	State   string // the SQLSTATE
	Message string

	cause error
}

func (e *Error) Error() string { return e.Message }

// Unwrap returns the cause, such as context.Canceled or the error of a Source.
func (e *Error) Unwrap() error { return e.cause }

// code is a MySQL error number with its SQLSTATE.
type code struct {
	number uint16
	state  string
}

var (
	codeUnknown        = code{1105, "HY000"}
	codeSyntax         = code{1064, "42000"}
	codeEmptyQuery     = code{1065, "42000"}
	codeDenied         = code{1045, "28000"}
	codeNoThread       = code{1094, "HY000"}
	codeNotOwner       = code{1095, "HY000"}
	codeTooLarge       = code{1153, "08S01"}
	codeArguments      = code{1210, "HY000"}
	codeConflict       = code{1213, "40001"}
	codeUnsupported    = code{1235, "42000"}
	codeNotWritable    = code{1288, "HY000"}
	codeNoLocalFiles   = code{3948, "42000"}
	codeInterrupted    = code{1317, "70100"}
	codePlaceholders   = code{1390, "HY000"}
	codeTooPrepared    = code{1461, "42000"}
	codeInternal       = code{1815, "HY000"}
	codeOutOfSync      = code{2014, "HY000"}
	codeInsecure       = code{3159, "HY000"}
	codeDiskFull       = code{1021, "HY000"}
	codeDamaged        = code{1877, "HY000"}
	codeShutdown       = code{1053, "08S01"}
	codeTimeout        = code{3024, "HY000"}
	codeCharset        = code{1115, "42000"}
	codeSeveralRows    = code{1172, "42000"}
	codeColumnCounts   = code{1222, "21000"}
	codeNotPrepared    = code{1243, "HY000"}
	codeWrongCollation = code{1253, "42000"}
	codeCollation      = code{1273, "HY000"}
	codeNoData         = code{1329, "02000"}
	codeViewArguments  = code{1351, "HY000"}
	codeInTransaction  = code{1568, "25001"}
)

func (c code) errorf(format string, args ...any) *Error {
	return &Error{Number: c.number, State: c.state, Message: fmt.Sprintf(format, args...)}
}

func (c code) wrap(cause error, message string) *Error {
	return &Error{Number: c.number, State: c.state, Message: message, cause: cause}
}

// The reasons for which a statement is stopped.
var (
	errKilled       = codeInterrupted.errorf("Query execution was interrupted")
	errDisconnected = codeInterrupted.errorf("Query execution was interrupted: the client has gone")
	errTimeout      = codeTimeout.errorf("Query execution was interrupted, maximum statement execution time exceeded")
	errShutdown     = codeShutdown.errorf("Server shutdown in progress")
	errClosed       = codeShutdown.errorf("the session is closed")
)

// kindCodes are the errors that go-mysql-server gives no number or state.
var kindCodes = []struct {
	code
	kinds []*goerrors.Kind
}{
	{code{1007, "HY000"}, []*goerrors.Kind{sql.ErrDatabaseExists}},
	{code{1044, "42000"}, []*goerrors.Kind{sql.ErrDatabaseAccessDeniedForUser}},
	{code{1046, "3D000"}, []*goerrors.Kind{sql.ErrNoDatabaseSelected}},
	{code{1048, "23000"}, []*goerrors.Kind{sql.ErrInsertIntoNonNullableProvidedNull}},
	{code{1049, "42000"}, []*goerrors.Kind{sql.ErrDatabaseNotFound}},
	{code{1050, "42S01"}, []*goerrors.Kind{sql.ErrTableAlreadyExists, sql.ErrExistingView}},
	{code{1051, "42S02"}, []*goerrors.Kind{sql.ErrUnknownTable, sql.ErrViewDoesNotExist}},
	{code{1052, "23000"}, []*goerrors.Kind{sql.ErrAmbiguousColumnName, sql.ErrAmbiguousColumnOrAliasName}},
	{code{1054, "42S22"}, []*goerrors.Kind{sql.ErrColumnNotFound, sql.ErrTableColumnNotFound, sql.ErrUnknownColumn}},
	{code{1059, "42000"}, []*goerrors.Kind{sql.ErrInvalidIdentifier}},
	{code{1060, "42S21"}, []*goerrors.Kind{sql.ErrDuplicateColumn, sql.ErrColumnExists}},
	{code{1061, "42000"}, []*goerrors.Kind{sql.ErrDuplicateKey}},
	{code{1062, "23000"}, []*goerrors.Kind{sql.ErrPrimaryKeyViolation, sql.ErrUniqueKeyViolation, sql.ErrDuplicateEntry}},
	{codeSyntax, []*goerrors.Kind{sql.ErrSyntaxError}},
	{code{1067, "42000"}, []*goerrors.Kind{sql.ErrIncompatibleDefaultType, sql.ErrInvalidColumnDefaultValue}},
	{code{1075, "42000"}, []*goerrors.Kind{sql.ErrInvalidAutoIncCols, sql.ErrWrongAutoKey}},
	{code{1136, "21S01"}, []*goerrors.Kind{sql.ErrInsertIntoMismatchValueCount, sql.ErrColValCountMismatch}},
	{code{1142, "42000"}, []*goerrors.Kind{sql.ErrPrivilegeCheckFailed, sql.ErrTableAccessDeniedForUser}},
	{code{1146, "42S02"}, []*goerrors.Kind{sql.ErrTableNotFound}},
	{code{1193, "HY000"}, []*goerrors.Kind{sql.ErrUnknownSystemVariable}},
	{codeUnsupported, []*goerrors.Kind{sql.ErrUnsupportedFeature, sql.ErrUnsupportedSyntax}},
	{codeNotPrepared, []*goerrors.Kind{sql.ErrUnknownPreparedStatement}},
	{code{1264, "22003"}, []*goerrors.Kind{sql.ErrValueOutOfRange, types.ErrConvertToDecimalLimit}},
	{code{1288, "HY000"}, []*goerrors.Kind{plan.ErrInsertIntoNotSupported, plan.ErrUpdateNotSupported, plan.ErrDeleteFromNotSupported}},
	{code{1292, "22007"}, []*goerrors.Kind{types.ErrConvertingToTime, types.ErrConvertingToTimeOutOfRange}},
	{code{1305, "42000"}, []*goerrors.Kind{sql.ErrFunctionNotFound}},
	{code{1364, "HY000"}, []*goerrors.Kind{sql.ErrInsertIntoNonNullableDefaultNullColumn}},
	{code{1406, "22001"}, []*goerrors.Kind{types.ErrLengthBeyondLimit}},
	{code{1792, "25006"}, []*goerrors.Kind{sql.ErrReadOnlyTransaction}},
	{code{3819, "HY000"}, []*goerrors.Kind{sql.ErrCheckConstraintViolated}},
}

// causes returns err and what it wraps, through go-mysql-server's wrappers too.
func causes(err error) []error {
	var all []error
	for err != nil {
		all = append(all, err)
		switch wrapper := err.(type) { //nolint:errorlint // this is the walk down the chain
		case sql.WrappedInsertError:
			err = wrapper.Cause
		case sql.WrappedTypeConversionError:
			err = wrapper.Err
		default:
			err = errors.Unwrap(err)
		}
	}
	return all
}

// asError gives any error its MySQL number.
func asError(err error) *Error {
	chain := causes(err)
	cause, message := errors.Join(chain...), err.Error()
	var own *Error
	var numbered *mysql.SQLError
	switch {
	case errors.As(cause, &own):
		return code{own.Number, own.State}.wrap(cause, message)
	case errors.Is(cause, storage.ErrConflict):
		return codeConflict.wrap(cause, "Deadlock found: the transaction conflicts with one that committed first, "+
			"and has been rolled back; try restarting transaction")
	case errors.Is(cause, storage.ErrDiskFull):
		return codeDiskFull.wrap(cause, message)
	case errors.Is(cause, storage.ErrDamaged):
		return codeDamaged.wrap(cause, message)
	case errors.Is(cause, context.Canceled), errors.Is(cause, context.DeadlineExceeded):
		return codeInterrupted.wrap(cause, errKilled.Message+": "+message)
	case errors.As(cause, &numbered):
		// Its own text ends with its number and state, which a client shows apart.
		return code{uint16(numbered.Num), numbered.State}.wrap(cause, numbered.Message)
	}
	for _, link := range chain {
		for _, row := range kindCodes {
			for _, kind := range row.kinds {
				if kind.Is(link) {
					return row.wrap(cause, message)
				}
			}
		}
		if cast := sql.CastSQLError(link); cast.Num != mysql.ERUnknownError {
			return code{uint16(cast.Num), cast.State}.wrap(cause, message)
		}
	}
	return codeUnknown.wrap(cause, message)
}
