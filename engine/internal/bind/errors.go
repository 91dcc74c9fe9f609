package bind

import (
	"strings"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
)

// failure carries an error up to the exported method that catches it.
type failure struct{ err error }

func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case failure:
		*err = r.err
	default:
		panic(r)
	}
}

func fail(err error) { panic(failure{err}) }

// failf fails with the error of MySQL that has a number.
func failf(number int, format string, args ...any) {
	fail(mysql.NewSQLError(number, stateOf(number), format, args...))
}

func check(err error) {
	if err != nil {
		fail(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

// MySQL's numbers for the errors of a query.
const (
	errNoDatabase        = 1046
	errAmbiguous         = 1052
	errUnknownTable      = 1051
	errUnknownColumn     = 1054
	errNotGrouped        = 1055
	errCannotGroup       = 1056
	errDuplicateColumn   = 1060
	errSyntax            = 1064
	errDuplicateAlias    = 1066
	errInvalidDefault    = 1067
	errNoTables          = 1096
	errGroupFunction     = 1111
	errCharset           = 1115
	errTooManyTables     = 1116
	errNotAggregated     = 1140
	errTableDenied       = 1142
	errColumnDenied      = 1143
	errArguments         = 1210
	errColumnCounts      = 1222
	errUnsupported       = 1235
	errOperandColumns    = 1241
	errSeveralRows       = 1242
	errForwardReference  = 1247
	errTableInOrder      = 1250
	errWrongCollation    = 1253
	errCollation         = 1273
	errInvalidText       = 1300
	errNoFunction        = 1305
	errColumnList        = 1353
	errInvalidView       = 1356
	errNoDefault         = 1364
	errIllegalValue      = 1367
	errScale             = 1425
	errPrecision         = 1426
	errScaleAbove        = 1427
	errDisplayWidth      = 1439
	errViewRecursion     = 1462
	errTooDeep           = 1473
	errWrongValue        = 1525
	errArgumentCount     = 1582
	errAggregateInUnion  = 3028
	errLockedTable       = 3568
	errNeedsUnion        = 3573
	errNeedsStart        = 3574
	errRecursiveGrouping = 3575
	errNoSuchWindow      = 3579
	errWindowCycle       = 3580
	errWindowPartition   = 3581
	errWindowFrame       = 3582
	errWindowOrder       = 3583
	errFrameStart        = 3584
	errFrameEnd          = 3585
	errFrameDistance     = 3586
	errRangeKey          = 3587
	errRangeTemporal     = 3588
	errRangeNumeric      = 3589
	errRangeNotConstant  = 3590
	errDuplicateWindow   = 3591
	errWindowUse         = 3593
	errWindowAlias       = 3594
	errRowsInterval      = 3596
	errGroupingArgument  = 3602
	errEmptyRow          = 3942
	errRecursiveOperand  = 4114
)

func stateOf(number int) string {
	switch number {
	case 1048, errAmbiguous, 1062:
		return "23000"
	case errNoDatabase:
		return "3D000"
	case errUnknownTable, 1109, 1146:
		return "42S02"
	case errUnknownColumn, errForwardReference:
		return "42S22"
	case errDuplicateColumn:
		return "42S21"
	case errColumnCounts, errOperandColumns, errSeveralRows:
		return "21000"
	case 1136:
		return "21S01"
	case errIllegalValue:
		return "22007"
	case errNotGrouped, errCannotGroup, errSyntax, errDuplicateAlias, errInvalidDefault, 1110, errCharset, errNotAggregated, errTableDenied,
		errColumnDenied, errUnsupported, errTableInOrder, errWrongCollation, errNoFunction, errScale,
		errPrecision, errScaleAbove, errDisplayWidth, errArgumentCount:
		return "42000"
	}
	return mysql.SSUnknownSQLState
}

// dotted joins the parts of a name that are not empty.
func dotted(parts ...string) string { return strings.TrimLeft(strings.Join(parts, "."), ".") }

func spell(c *parse.Column) string { return dotted(c.Database, c.Table, c.Name) }

func unknownColumn(name string, in clause) {
	failf(errUnknownColumn, "Unknown column '%s' in '%s'", name, in)
}

func ambiguousColumn(name string, in clause) {
	failf(errAmbiguous, "Column '%s' in %s is ambiguous", name, in)
}
