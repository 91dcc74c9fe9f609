package engine

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/parse/lex"
)

// activity is what a session is doing, for other goroutines to see and to stop.
type activity struct {
	activityMu sync.Mutex
	text       string
	database   string
	since      time.Time
	stop       context.CancelCauseFunc // nil when idle
	// mode is how the session reads SQL. The session itself reads it without the lock.
	mode parse.Mode
	// ended is why every later statement is stopped too.
	ended error
}

func (a *activity) setBusy(text, database string, since time.Time, stop context.CancelCauseFunc) {
	a.activityMu.Lock()
	defer a.activityMu.Unlock()
	a.text, a.database, a.since, a.stop = text, database, since, stop
	if a.ended != nil && stop != nil {
		stop(a.ended)
	}
}

func (a *activity) setIdle(database string) { a.setBusy("", database, time.Now(), nil) }

// interrupt stops the running statement and, unless the cause is errKilled, all later ones.
func (a *activity) interrupt(cause *Error) {
	a.activityMu.Lock()
	defer a.activityMu.Unlock()
	if cause != errKilled && a.ended == nil {
		a.ended = cause
	}
	if a.stop != nil {
		a.stop(cause)
	}
}

func (s *Session) process() sql.Process {
	s.activityMu.Lock()
	defer s.activityMu.Unlock()
	p := sql.Process{
		Connection: s.state.ID(), User: s.client.account.User, Host: s.client.address, Database: s.database,
		Command: sql.ProcessCommandSleep, StartedAt: s.since,
	}
	if s.stop != nil {
		const shownBytes = 1 << 16
		p.Command, p.Query = sql.ProcessCommandQuery, s.text[:min(len(s.text), shownBytes)]
		if lower := strings.ToLower(p.Query); strings.Contains(lower, "identified") || strings.Contains(lower, "password") {
			p.Query = lex.Redact(p.Query, shownBytes, s.mode.Lexical())
		}
	}
	return p
}

// processList is the sessions as one of them may see them.
type processList struct {
	sql.EmptyProcessList
	viewer *Session
}

func (l processList) Processes() []sql.Process {
	seesAll := catalog.Allowed(l.viewer.newContext(context.Background(), ""), "", "", sql.PrivilegeType_Process) == nil
	var all []sql.Process
	for _, s := range l.viewer.engine.allSessions() {
		if seesAll || s.client.account.User == l.viewer.client.account.User {
			all = append(all, s.process())
		}
	}
	slices.SortFunc(all, func(a, b sql.Process) int { return cmp.Compare(a.Connection, b.Connection) })
	return all
}

// kill runs KILL. A user needs no privilege to stop a session of the same name.
func (s *Session) kill(ctx *sql.Context, n *ast.Kill) error {
	spelled := ast.String(n.ConnID)
	id, err := strconv.ParseUint(spelled, 10, 32)
	e := s.engine
	e.mu.Lock()
	target := e.sessions[uint32(id)]
	e.mu.Unlock()
	if err != nil || target == nil {
		return codeNoThread.errorf("Unknown thread id: %s", spelled)
	}
	if target.client.account.User != s.client.account.User && catalog.Allowed(ctx, "", "", sql.PrivilegeType_Super) != nil {
		return codeNotOwner.errorf("You are not owner of thread %d", id)
	}
	target.interrupt(errKilled)
	if n.Connection && target.client.hangUp != nil {
		target.client.hangUp()
	}
	return nil
}
