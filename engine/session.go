package engine

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/sirupsen/logrus"

	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/compat"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/parse/lex"
	"github.com/sketchsql/sketchsql/engine/internal/variable"
)

// Session is one connection: its variables, current database, transaction and
// temporary tables. It runs one statement at a time.
type Session struct {
	engine *Engine
	state  *catalog.Session
	client client
	activity

	// mu is held while the session works, so that Close can wait for that to stop.
	mu     sync.Mutex
	open   *statement // begun and not yet finished
	closed bool
	named  map[string]*prepared // the statements of PREPARE
}

// client is the other end of a session.
type client struct {
	account sql.Client
	address string
	// infile asks for the file of LOAD DATA LOCAL, and hangUp closes the
	// connection. Both are nil in this process.
	infile func(name string) (io.ReadCloser, error)
	hangUp func()
}

// Result is the outcome of a statement that returns no rows.
type Result struct {
	RowsAffected uint64
	LastInsertID uint64
}

// silent takes go-mysql-server's log, which would quote statements and their passwords.
var silent = logrus.NewEntry(&logrus.Logger{Out: io.Discard, Formatter: new(logrus.TextFormatter), Level: logrus.PanicLevel})

// NewSession starts a session of root, in the database main. It must be closed.
func (e *Engine) NewSession() *Session {
	s := e.newSession(e.nextID(), client{account: sql.Client{User: compat.Root, Address: "localhost"}, address: "localhost"})
	s.state.SetCurrentDatabase(defaultDatabase)
	return s
}

func (e *Engine) nextID() uint32 {
	e.mu.Lock()
	defer e.mu.Unlock()
	for e.lastID++; e.lastID == 0 || e.sessions[e.lastID] != nil; {
		e.lastID++
	}
	return e.lastID
}

func (e *Engine) newSession(id uint32, c client) *Session {
	s := &Session{engine: e, state: e.provider.NewSession(id, c.account), client: c}
	s.state.SetLogger(silent)
	e.globals.Begin(s.state)
	s.readMode(s.newContext(context.Background(), ""))
	s.setIdle("")
	e.mu.Lock()
	defer e.mu.Unlock()
	if s.closed = e.closed; !s.closed {
		e.sessions[id] = s
	}
	return s
}

// Close stops the session's statement, rolls back its transaction and drops its
// temporary tables. Any goroutine may call it.
func (s *Session) Close() error {
	s.interrupt(errClosed)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return nil
	}
	s.closed = true
	if st := s.open; st != nil {
		if st.pouring != nil {
			s.mu.Unlock()
			<-st.pouring
			s.mu.Lock()
		}
		st.finish(errClosed)
	}
	e := s.engine
	_, unlockErr := e.compat.Locks().ReleaseAll(s.newContext(context.Background(), ""))
	err := errors.Join(unlockErr, s.state.Close())
	e.mu.Lock()
	defer e.mu.Unlock()
	delete(e.sessions, s.state.ID())
	return err
}

// Query runs one statement, with args for its placeholders. The rows must be
// closed before the session's next statement.
//
// An argument is nil, a bool, an integer, a float, a string, a []byte or a
// time.Time, which stands for its reading in UTC.
func (s *Session) Query(ctx context.Context, query string, args ...any) (*Rows, error) {
	values, err := argumentValues(args)
	if err != nil {
		return nil, err
	}
	st, err := s.start(ctx, request{text: query, args: values})
	if err != nil {
		return nil, err
	}
	return newRows(st)
}

// Exec is Query for a statement whose rows, if it has any, are not wanted.
func (s *Session) Exec(ctx context.Context, query string, args ...any) (Result, error) {
	values, err := argumentValues(args)
	if err != nil {
		return Result{}, err
	}
	st, err := s.start(ctx, request{text: query, args: values})
	if err != nil {
		return Result{}, err
	}
	err = st.pour(ignoreRows)
	return st.outcome(), err
}

// Split cuts the first statement off a script. The rest is empty when it holds
// nothing but spaces and comments.
func (s *Session) Split(script string) (first, rest string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if first, rest = lex.Split(script, s.mode.Lexical()); lex.IsBlank(rest) {
		rest = ""
	}
	return first, rest
}

// InTransaction reports whether a transaction is open.
func (s *Session) InTransaction() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.state.InTransaction()
}

// Warnings returns the warnings of the last statement.
func (s *Session) Warnings() (all []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	list := func(*sql.Context) error {
		for _, w := range slices.Backward(s.state.Warnings()) {
			if w.Level != variable.ErrorLevel {
				all = append(all, fmt.Sprintf("%s %d: %s", w.Level, w.Code, w.Message))
			}
		}
		return nil
	}
	if st := s.open; st != nil {
		_ = st.env.Session(list) // other cores may be adding to them
	} else {
		_ = list(nil)
	}
	return all
}

// readMode notes the session's sql_mode, for the statements to come.
func (s *Session) readMode(ctx *sql.Context) {
	mode := parse.ModeOf(variable.Text(ctx, "sql_mode"))
	s.activityMu.Lock()
	defer s.activityMu.Unlock()
	s.mode = mode
}

func (s *Session) newContext(ctx context.Context, text string) *sql.Context {
	return sql.NewContext(s.engine.globals.Attach(ctx),
		sql.WithSession(s.state),
		sql.WithQuery(text),
		sql.WithMemoryManager(s.engine.compat.Memory()),
		sql.WithProcessList(processList{viewer: s}),
		sql.WithServices(sql.Services{LoadInfile: s.client.infile}),
	)
}

// use makes a database the current one.
func (s *Session) use(ctx context.Context, database string) error {
	return s.do(ctx, "USE", func(ctx *sql.Context) error { return s.engine.compat.Use(ctx, database) })
}
