package budget

import (
	"errors"

	"github.com/dolthub/vitess/go/mysql"
)

// Exceeded reports whether err says that an account's limit was passed.
func Exceeded(err error) bool {
	var e *mysql.SQLError
	return errors.As(err, &e) && e.Num == errCapacityExceeded
}
