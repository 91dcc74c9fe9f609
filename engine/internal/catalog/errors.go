package catalog

import (
	"strings"
	"unicode/utf8"

	"github.com/dolthub/vitess/go/mysql"
)

// The limits of a definition, which are MySQL's.
const (
	MaxColumns    = 4096
	MaxNameLength = 64
)

// MySQL's numbers for the errors that vitess has no name for.
const (
	erUnknownSavepoint = 1305
	erGeneratedOrder   = 3107
	erGeneratedNeeds   = 3108
	erDefaultOrder     = 3767
	erDefaultNeeds     = 3766
	erDefaultVariable  = 3772
	erCheckFunction    = 3814
	erCheckName        = 3822
	erIndexNeeds       = 3837
	erCheckNeeds       = 3959
)

func unsupported(what string) error {
	return mysql.NewSQLError(mysql.ERNotSupportedYet, mysql.SSClientError, "%s are not supported", what)
}

// checkName refuses a name of a database, table or view that MySQL would.
func checkName(kind, name string) error {
	if utf8.RuneCountInString(name) > MaxNameLength {
		return mysql.NewSQLError(mysql.ERTooLongIdent, mysql.SSClientError, "the %s name %.80q is longer than %d characters", kind, name, MaxNameLength)
	}
	if name == "" || !utf8.ValidString(name) || strings.ContainsRune(name, 0) || strings.HasSuffix(name, " ") {
		return mysql.NewSQLError(mysql.ERWrongTableName, mysql.SSClientError, "incorrect %s name %q", kind, name)
	}
	return nil
}
