package assign

import (
	"bytes"
	"fmt"

	"github.com/dolthub/vitess/go/mysql"
)

// Severity says what a Problem does to its statement.
type Severity uint8

// The severities.
const (
	Warning Severity = iota // an error in strict mode
	Note                    // never an error
	Fatal                   // always an error
)

// Problem is why a column could not hold a value as it was.
type Problem struct {
	Severity Severity
	// MySQL often words one fault in two ways, as an error and as a warning.
	strict, lenient condition
}

type condition struct {
	number      int
	state, text string
}

// MySQL's numbers for the errors that vitess has no name for.
const (
	erOutOfRange       = 1264
	erDataTruncated    = 1265
	erInvalidTimestamp = 1299
	erNotGeometry      = 1416
	erInvalidJSON      = 3140
	erJSONForCast      = 3156
	erJSONTooDeep      = 3157
	erWrongSRID        = 3643
)

var (
	rangeCondition     = condition{erOutOfRange, "22003", "Out of range value"}
	truncatedCondition = condition{erDataTruncated, "01000", "Data truncated"}
	longCondition      = condition{mysql.ERDataTooLong, "22001", "Data too long"}

	outOfRange  = always(Warning, rangeCondition)
	truncated   = always(Warning, truncatedCondition)
	rounded     = always(Note, truncatedCondition)
	tooManyBits = always(Warning, longCondition)
	tooLong     = &Problem{Warning, longCondition, truncatedCondition}
	notGeometry = always(Fatal, condition{erNotGeometry, "22003", "Cannot get geometry object from the data given"})
	notNumber   = always(Warning, condition{erJSONForCast, "22018", "Invalid JSON value for CAST to a number"})
)

func always(severity Severity, c condition) *Problem { return &Problem{severity, c, c} }

func incorrect(number int, state, kind string, value []byte) condition {
	value = bytes.ToValidUTF8(value[:min(len(value), 512)], []byte("?"))
	return condition{number, state, fmt.Sprintf("Incorrect %s value: '%.128s'", kind, value)}
}

func wrongForField(kind string, value []byte) condition {
	return incorrect(mysql.ERTruncatedWrongValueForField, mysql.SSUnknownSQLState, kind, value)
}

// Describe words the problem for a column, and a row that counts from 1.
func (p *Problem) Describe(strict bool, table, column string, row int64) *mysql.SQLError {
	c := p.lenient
	if strict {
		c = p.strict
	}
	if c.number == erInvalidJSON {
		return mysql.NewSQLError(c.number, c.state, "%s in value for column '%s.%s'.", c.text, table, column)
	}
	return mysql.NewSQLError(c.number, c.state, "%s for column '%s' at row %d", c.text, column, row)
}
