package fn

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Env is the statement that functions are bound and run in. It is safe for concurrent use.
type Env struct {
	// Context ends when the statement must stop.
	context.Context
	Zone *time.Location
	Now  time.Time
	// Collation is that of literals, and of numbers made text.
	Collation sql.CollationID
	Memory    *budget.Account
	// Strict makes errors of the warnings about bad values, as in a statement that stores them.
	Strict bool
	// QuietDivision makes a division by zero NULL without a word, as a write does without ERROR_FOR_DIVISION_BY_ZERO.
	QuietDivision bool
	// ChosenID is the last argument of LAST_INSERT_ID(x), which the client is told. Session guards it.
	ChosenID uint64
	// Ignore makes a warning, and NULL, of a subquery that has too many rows.
	Ignore bool
	// Locks holds the server's named locks.
	Locks *sql.LockSubsystem
	// OpenFile opens a file of the server for LOAD_FILE, if the user may read it. Nil allows none.
	OpenFile func(ctx *sql.Context, path string) (io.ReadCloser, error)

	session *session
}

type session struct {
	mu  sync.Mutex
	ctx *sql.Context
}

// NewEnv returns the Env of the statement that ctx runs, with no limit on memory.
func NewEnv(ctx *sql.Context, zone *time.Location) *Env {
	return &Env{Context: ctx, Zone: zone, Now: ctx.QueryTime(), Collation: ctx.GetCollation(), session: &session{ctx: ctx}}
}

// Session calls f with the connection's variables, user and locks, one caller at a time.
func (e *Env) Session(f func(ctx *sql.Context) error) error {
	e.session.mu.Lock()
	defer e.session.mu.Unlock()
	return f(e.session.ctx)
}

// maxWarnings is the most that a statement keeps, as in MySQL.
const maxWarnings = 1024

// Warn adds a warning to the statement.
func (e *Env) Warn(code int, format string, args ...any) {
	e.session.mu.Lock()
	defer e.session.mu.Unlock()
	if ctx := e.session.ctx; ctx.WarningCount() < maxWarnings {
		ctx.Session.Warn(&sql.Warning{Level: "Warning", Code: code, Message: fmt.Sprintf(format, args...)})
	}
}

// ErrDivisionByZero is MySQL's ER_DIVISION_BY_ZERO.
const ErrDivisionByZero = 1365

// Complain tells of a bad value: by a warning, or if the statement is Strict by the error that it returns.
func (e *Env) Complain(code int, format string, args ...any) error {
	if !e.Strict {
		e.Warn(code, format, args...)
		return nil
	}
	state := mysql.SSUnknownSQLState
	switch code {
	case types.ErrTruncated:
		state = "22007"
	case types.ErrOutOfRange, types.ErrDataOutOfRange:
		state = "22003"
	case ErrDivisionByZero:
		state = "22012"
	}
	return mysql.NewSQLError(code, state, format, args...)
}

// Conversion returns what converts single values in this statement.
func (e *Env) Conversion(from, to types.Type) *types.Conversion {
	return &types.Conversion{From: from, To: to, Zone: e.Zone, Now: e.Now, Complain: e.Complain}
}

// Stopped returns why the statement must stop, or nil. Every loop that can run long asks.
func (e *Env) Stopped() error {
	if e.Err() == nil {
		return nil
	}
	return context.Cause(e.Context)
}

var errTooLong = errors.New("the values of one expression for a batch of rows come to more than 2 GiB")

// Allows returns an error if the statement must stop, or may not have a vector of that many bytes.
func (e *Env) Allows(bytes int) error {
	if err := e.Stopped(); err != nil {
		return err
	}
	if err := e.Memory.Fits(int64(bytes)); err != nil || bytes <= column.MaxBytes/2 {
		return err
	}
	return errTooLong
}
