package catalog

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/internal/scan"
	"github.com/sketchsql/sketchsql/storage"
)

// Statement is what the catalog must know of a statement before it runs.
type Statement struct {
	// Env is what its expressions are bound and run in.
	Env *fn.Env
	// Commits is set for DDL, which ends the open transaction and then commits.
	Commits bool
	// Shows is set for SHOW.
	Shows bool
	// ReadWrite is set for START TRANSACTION READ WRITE.
	ReadWrite bool
	// Engine is the ENGINE of a table that the statement creates.
	Engine string
}

// statement is the state of the statement that is running.
type statement struct {
	Statement
	start    savepoint
	creating bool   // it has created a stored table, which a temporary one must not hide
	listing  string // the system table whose rows go-mysql-server is making
	parts    map[*storage.Table][]scan.Part
	writers  []written
	defined  []defined
	touched  []storage.TableID
	// heldBytes is what it has added to temporary tables.
	heldBytes int64
}

// defined is a table that the statement has created or altered. before is nil for a new one.
type defined struct {
	*Table
	before *definition
}

// Env returns that of the running statement.
func Env(ctx *sql.Context) *fn.Env { return SessionOf(ctx).stmt.Env }

// Begin starts a statement. End must follow, unless Begin fails.
func (s *Session) Begin(ctx *sql.Context, stmt Statement) error {
	if stmt.Commits {
		if s.isReadOnly(ctx) {
			return sql.ErrReadOnlyTransaction.New()
		}
		if err := s.Commit(); err != nil {
			return err
		}
	}
	s.stmt = statement{Statement: stmt, start: s.savepoint(""), touched: s.stmt.touched[:0]}
	return nil
}

// Alone reports whether the running statement is a transaction of its own.
func (s *Session) Alone(ctx *sql.Context) bool {
	return s.stmt.Commits || !s.explicit && s.Autocommit(ctx)
}

// Flush completes the statement's changes so far, and tells the extension.
func (s *Session) Flush(ctx *sql.Context) error {
	for _, d := range s.stmt.defined {
		if err := d.check(ctx); err != nil {
			return err
		}
	}
	// An observer's End may write other tables, and reads those that were written as they are now.
	for i := 0; i < len(s.stmt.writers); i++ {
		w := s.stmt.writers[i]
		if w.observer == nil {
			continue
		}
		if err := w.Flush(); err != nil {
			return err
		}
		if err := w.observer.End(ctx); err != nil {
			return err
		}
	}
	s.closeWriters()
	if len(s.stmt.defined) == 0 {
		return nil
	}
	s.stmt.defined = nil
	return s.provider.Extension.EndStatement(ctx)
}

func (s *Session) closeWriters() {
	for _, w := range s.stmt.writers {
		if w.observer != nil {
			w.observer.Close()
		}
	}
	s.stmt.writers, s.stmt.parts = nil, nil
}

// End keeps the statement's changes if failure is nil, when Flush must have
// succeeded, and undoes them otherwise. It commits if that is due.
func (s *Session) End(ctx *sql.Context, failure error) error {
	s.closeWriters()
	err := s.settle(ctx, failure)
	if written := s.committed; written != nil {
		s.committed = nil
		s.provider.Extension.Committed(ctx, written)
	}
	s.stmt = statement{touched: s.stmt.touched}
	return err
}

func (s *Session) settle(ctx *sql.Context, failure error) error {
	switch alone := s.Alone(ctx); {
	case alone && failure != nil:
		s.Rollback()
	case alone:
		return s.Commit()
	case failure != nil:
		s.rollbackTo(s.stmt.start)
		s.pinned = s.pinned && s.stored.tx != nil
		if s.stmt.heldBytes > 0 {
			_ = s.temporaryBytes.Reserve(-s.stmt.heldBytes) // giving back cannot fail
		}
	}
	if tx := s.stored.tx; tx != nil && (!s.pinned || !tx.Dirty() && len(s.savepoints) == 0 && s.readsCommitted(ctx)) {
		s.stored.rollbackTo(mark{})
	}
	return failure
}

// SetNext sets transaction_isolation or transaction_read_only for the next transaction only.
func (s *Session) SetNext(name string, value any) {
	if s.next == nil {
		s.next = map[string]any{}
	}
	s.next[name] = value
}

// characteristic returns the value of a variable that SetNext may have set.
func (s *Session) characteristic(ctx *sql.Context, name string) any {
	value, ok := s.next[name]
	if !ok {
		value, _ = s.GetSessionVariable(ctx, name)
	}
	return value
}

// readsCommitted reports whether each statement should see the latest commits.
func (s *Session) readsCommitted(ctx *sql.Context) bool {
	level := s.characteristic(ctx, "transaction_isolation")
	return level == "READ-COMMITTED" || level == "READ-UNCOMMITTED"
}

// isReadOnly reports whether the open transaction, or else the next, may not write.
func (s *Session) isReadOnly(ctx *sql.Context) bool {
	if s.explicit {
		return s.readOnly
	}
	on, _ := sql.ConvertToBool(ctx, s.characteristic(ctx, "transaction_read_only"))
	return on
}
