package session

import (
	"strings"
	"time"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

// SLEEP, and the named locks.
func init() {
	flag, name := types.Integer(1), []types.Type{types.LongText}
	effect("sleep", flag, []types.Type{types.Double}, func(env *fn.Env, args []column.Value) (column.Value, error) {
		if args[0].Null || args[0].Float < 0 {
			return null, wrongArguments("sleep.")
		}
		return column.IntValue(0), pause(env, seconds(args[0].Float))
	})
	effect("get_lock", flag, []types.Type{types.LongText, types.Double}, getLock)
	effect("release_lock", flag, name, onLock(func(ctx *sql.Context, locks *sql.LockSubsystem, name string) (column.Value, error) {
		state, owner := locks.GetLockState(name)
		switch {
		case state != sql.LockInUse:
			return null, nil
		case owner != ctx.ID():
			return column.IntValue(0), nil
		}
		return column.IntValue(1), locks.Unlock(ctx, name)
	}))
	effect("is_free_lock", flag, name, onLock(func(_ *sql.Context, locks *sql.LockSubsystem, name string) (column.Value, error) {
		state, _ := locks.GetLockState(name)
		return column.BoolValue(state != sql.LockInUse), nil
	}))
	effect("is_used_lock", types.Unsigned, name, onLock(func(_ *sql.Context, locks *sql.LockSubsystem, name string) (column.Value, error) {
		state, owner := locks.GetLockState(name)
		return column.Value{Int: int64(owner), Null: state != sql.LockInUse}, nil
	}))
	effect("release_all_locks", types.Unsigned, nil, releaseAll)
}

func wrongArguments(function string) error {
	return mysql.NewSQLError(mysql.ERWrongArguments, mysql.SSUnknownSQLState, "Incorrect arguments to %s", function)
}

// forever is the longest wait, in seconds.
const forever = 1 << 31

func seconds(n float64) time.Duration { return time.Duration(min(n, forever) * float64(time.Second)) }

// pause waits, unless the statement must stop.
func pause(env *fn.Env, d time.Duration) error {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-env.Done():
	case <-timer.C:
	}
	return env.Stopped()
}

const (
	errLockName = 3057
	maxLockName = 64
)

// onLock is an action on the lock that argument 0 names, in any case.
func onLock(f func(ctx *sql.Context, locks *sql.LockSubsystem, name string) (column.Value, error)) action {
	return func(env *fn.Env, args []column.Value) (v column.Value, err error) {
		name := "NULL"
		if !args[0].Null {
			name = string(args[0].Bytes)
		}
		if args[0].Null || name == "" || utf8.RuneCountInString(name) > maxLockName {
			return null, mysql.NewSQLError(errLockName, "42000", "Incorrect user-level lock name '%.192s'.", name)
		}
		if env.Locks == nil {
			return null, mysql.NewSQLError(mysql.ERNotSupportedYet, "42000", "a named lock belongs to a connection, and this expression runs in none")
		}
		err = env.Session(func(ctx *sql.Context) error {
			v, err = f(ctx, env.Locks, strings.ToLower(name))
			return err
		})
		return v, err
	}
}

// getLock polls, because the library's own wait cannot be stopped. A negative timeout is none.
func getLock(env *fn.Env, args []column.Value) (column.Value, error) {
	const interval = time.Millisecond
	try := onLock(func(ctx *sql.Context, locks *sql.LockSubsystem, name string) (column.Value, error) {
		taken, err := locks.TryLock(ctx, name)
		return column.BoolValue(taken), err
	})
	deadline := time.Now()
	if timeout := args[1]; !timeout.Null && timeout.Float < 0 {
		deadline = deadline.Add(seconds(forever))
	} else if !timeout.Null {
		deadline = deadline.Add(seconds(timeout.Float))
	}
	for {
		taken, err := try(env, args)
		if err != nil || taken.Int == 1 || !time.Now().Before(deadline) {
			return taken, err
		}
		if err := pause(env, interval); err != nil {
			return null, err
		}
	}
}

// releaseAll counts a lock as often as it was taken.
func releaseAll(env *fn.Env, _ []column.Value) (count column.Value, err error) {
	err = env.Session(func(ctx *sql.Context) error {
		var names []string
		err := ctx.IterLocks(func(name string) error { names = append(names, name); return nil })
		for _, name := range names {
			for env.Locks.Unlock(ctx, name) == nil {
				count.Int++
			}
		}
		return err
	})
	return count, err
}
