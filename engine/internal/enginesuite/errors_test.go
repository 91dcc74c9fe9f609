package enginesuite

import (
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/enginetest/queries"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine"
)

//go:embed testdata/errors.txt
var errorNumbers string

// errInternal is the number of a panic.
const errInternal = 1815

// anyError is the message of a case that does not say which error it expects.
const anyError = "%s"

func wantsError(a queries.ScriptTestAssertion) bool {
	return a.ExpectedErr != nil || a.ExpectedErrStr != ""
}

// compareErrors says how an error differs from the expected one.
func compareErrors(got error, a queries.ScriptTestAssertion) error {
	message, numbers := a.ExpectedErrStr, []int(nil)
	if a.ExpectedErr != nil {
		message = cmp.Or(message, a.ExpectedErr.Message)
		if number := sql.CastSQLError(a.ExpectedErr.New()).Num; number != mysql.ERUnknownError {
			numbers = append(numbers, number)
		}
	}
	var failure *engine.Error
	if !errors.As(got, &failure) {
		return fmt.Errorf("it did not fail with %q", message)
	}
	numbers = append(numbers, numbersOf(message)...)
	if failure.Number != errInternal && (slices.Contains(numbers, int(failure.Number)) || patternOf(message).MatchString(failure.Message)) {
		return nil
	}
	return fmt.Errorf("error %d, want %q: %s", failure.Number, message, failure.Message)
}

// numbersOf looks a message up in the list, whose lines are numbers, a tab and the start of a message.
func numbersOf(message string) (numbers []int) {
	for line := range strings.Lines(errorNumbers) {
		list, start, ok := strings.Cut(strings.TrimSpace(line), "\t")
		if !ok || !strings.HasPrefix(message, start) {
			continue
		}
		for _, field := range strings.Fields(list) {
			number, _ := strconv.Atoi(field)
			numbers = append(numbers, number)
		}
	}
	return numbers
}

var verb = regexp.MustCompile(`%[a-zA-Z]`)

// patternOf matches the messages that a format gives.
func patternOf(format string) *regexp.Regexp {
	return regexp.MustCompile("(?is)" + verb.ReplaceAllString(regexp.QuoteMeta(strings.ToValidUTF8(format, "")), ".*"))
}
