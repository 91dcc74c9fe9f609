package engine

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	gms "github.com/dolthub/go-mysql-server/sql/types"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/variable"
	"github.com/sketchsql/sketchsql/engine/internal/zone"
	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/storage"
)

// statement is the life of one statement, from any client. One that returns no
// rows is finished when start returns; any other, when they have been poured.
type statement struct {
	session *Session
	ctx     *sql.Context
	cancel  context.CancelCauseFunc
	started time.Time
	timeout *time.Timer
	text    string
	rest    string // of a script

	mode   parse.Mode
	parsed parse.Parsed
	args   []*plan.Expr

	// These are made anew for each attempt.
	env    *fn.Env
	bound  *bind.Binder
	output *output // nil if it returns no rows
	result gms.OkResult
	// found is what FOUND_ROWS() will say, or -1 to leave that.
	found int64

	begun bool // between the catalog's Begin and End
	// pouring, if another goroutine pours the rows, is closed when that has finished the statement.
	pouring  chan struct{}
	finished bool
	err      error // set by finish
}

// start runs a statement up to its first row.
func (s *Session) start(ctx context.Context, req request) (*statement, error) {
	return s.run(ctx, req.text, func(st *statement) error { return st.execute(req) })
}

// do runs work, which is not SQL, as a statement.
func (s *Session) do(ctx context.Context, label string, work func(*sql.Context) error) error {
	_, err := s.run(ctx, label, func(st *statement) error {
		variable.ClearWarnings(st.ctx)
		return st.attempt(catalog.Statement{}, func() error { return work(st.ctx) })
	})
	return err
}

func (s *Session) run(parent context.Context, text string, work func(*statement) error) (*statement, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return nil, errClosed
	}
	if s.open != nil {
		return nil, codeOutOfSync.errorf("the rows of the session's last statement must be closed before its next")
	}
	ctx, cancel := context.WithCancelCause(parent)
	st := &statement{session: s, ctx: s.newContext(ctx, text), cancel: cancel, started: time.Now(), text: text, mode: s.mode, found: -1}
	s.open = st
	s.setBusy(text, s.state.GetCurrentDatabase(), st.started, cancel)
	s.engine.globals.Count(s.state, variable.Questions, 1)
	s.engine.globals.Count(nil, variable.ThreadsRunning, 1)
	if err := st.guard(func() error { return work(st) }); err != nil || st.output == nil {
		st.finish(err)
	}
	return st, st.err
}

// guard keeps a panic, or a fault on a damaged file, to this statement.
func (st *statement) guard(f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			e := st.session.engine
			e.metrics.panics.Inc()
			e.log.Error("statement panicked", st.logAttributes(), "panic", fmt.Sprint(cause), "stack", string(debug.Stack()))
			err = codeInternal.errorf("internal error, which ended only this statement; the log has the details: %.200s", fmt.Sprint(cause))
		}
	}()
	return storage.Guard(f)
}

// retry is attempt, again and again while the statement loses conflicts and can
// be run again unseen: that is, if it is a transaction of its own.
func (st *statement) retry(info catalog.Statement, work func() error) error {
	state := st.session.state
	alone := !state.InTransaction() && (info.Commits || state.Autocommit(st.ctx))
	for {
		err := st.attempt(info, work)
		if !alone || !errors.Is(err, storage.ErrConflict) || time.Since(st.started) > maxRetryTime || st.parsed.Assigns {
			return err
		}
		st.session.engine.metrics.retries.Inc()
		state.ClearWarnings()
		if err := state.TakeGates(st.ctx); err != nil {
			return err
		}
	}
}

// attempt runs work atomically. If work leaves tables to be read, finish ends it.
func (st *statement) attempt(info catalog.Statement, work func() error) error {
	if err := context.Cause(st.ctx); err != nil {
		return err
	}
	st.release()
	st.env, st.bound, st.output, st.result = st.newEnv(), nil, nil, gms.OkResult{}
	info.Env = st.env
	if err := st.session.state.Begin(st.ctx, info); err != nil {
		return err
	}
	st.begun = true
	err := work()
	if err == nil && st.output != nil && st.output.readsTables {
		return nil
	}
	return st.end(err)
}

func (st *statement) newEnv() *fn.Env {
	e, env := st.session.engine, fn.NewEnv(st.ctx, zone.Session(st.ctx))
	env.Memory = budget.New(variable.QueryMemory, variable.Int(st.ctx, variable.QueryMemory), e.globals.Memory)
	env.Locks, env.OpenFile = e.compat.Locks(), e.files.Read
	return env
}

// release gives the memory of the last attempt back to the server.
func (st *statement) release() {
	if st.env != nil {
		st.env.Memory.Close()
	}
}

// end keeps or undoes the statement's changes.
func (st *statement) end(err error) error {
	if !st.begun {
		return err
	}
	st.begun = false
	state := st.session.state
	if err == nil {
		err = st.guard(func() error { return state.Flush(st.ctx) })
	}
	return st.guard(func() error { return state.End(st.ctx, err) })
}

// finish ends the statement, and frees the session for the next.
func (st *statement) finish(err error) {
	if st.finished {
		return
	}
	s := st.session
	st.finished = true
	if err = st.end(err); err != nil {
		if cause := context.Cause(st.ctx); cause != nil && !errors.Is(err, errClosed) {
			err = cause
		}
		failure := asError(err)
		st.err = failure
		s.state.Warn(&sql.Warning{Level: variable.ErrorLevel, Code: int(failure.Number), Message: failure.Message})
	}
	st.leaveCounts()
	st.release()
	s.state.LeaveGates()
	if st.timeout != nil {
		st.timeout.Stop()
	}
	st.cancel(nil)
	s.open = nil
	s.setIdle(s.state.GetCurrentDatabase())
	s.engine.globals.Count(nil, variable.ThreadsRunning, -1)
	s.engine.record(st)
}

// leaveCounts sets what ROW_COUNT() and FOUND_ROWS() say in the next statement.
func (st *statement) leaveCounts() {
	if st.parsed.Statement == nil && st.err == nil {
		return // it ran no SQL, and may have prepared the statement that asks
	}
	last, affected := st.session.state.GetLastQueryInfo(), int64(st.result.RowsAffected)
	if st.err != nil || st.output != nil {
		affected = -1
	}
	if last.RowCount.Store(affected); st.err == nil && st.found >= 0 {
		last.FoundRows.Store(st.found)
	}
}

// errUnwanted stops a statement whose remaining rows are not wanted. It is no failure.
var errUnwanted = errors.New("the rows are not wanted")

// pour passes the statement's rows to emit as they come, and finishes it.
func (st *statement) pour(emit func(column.Batch) error) error {
	st.session.mu.Lock()
	defer st.session.mu.Unlock()
	if st.finished {
		return st.err
	}
	err := st.guard(func() error { return st.output.produce(emit) })
	// A function may end early when it is stopped, and say nothing.
	if cause := context.Cause(st.ctx); errors.Is(cause, errUnwanted) {
		err = nil
	} else if cause != nil && st.output.readsTables {
		err = cause
	}
	st.finish(err)
	return st.err
}

func (st *statement) outcome() Result {
	return Result{RowsAffected: st.result.RowsAffected, LastInsertID: st.result.InsertID}
}
