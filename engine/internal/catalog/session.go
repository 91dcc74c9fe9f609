package catalog

import (
	"errors"
	"slices"
	"strings"
	"sync"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
	"github.com/sketchsql/sketchsql/storage"
)

// Session is one connection's state: its variables, its transaction and its
// temporary tables. One goroutine at a time may use it.
type Session struct {
	*sql.BaseSession
	provider *Provider

	stored    scope
	temporary scope // its store is nil until the first temporary table
	files     map[string]*file
	// temporaryBytes counts the rows of the temporary tables.
	temporaryBytes *budget.Lease
	temporaryLimit *budget.Account

	explicit   bool // between BEGIN and its end
	readOnly   bool
	pinned     bool // the snapshot has been used, and must last to the transaction's end
	savepoints []savepoint
	// next holds the variables of SET TRANSACTION, until a transaction has ended.
	next map[string]any
	// committed are the tables that the extension has yet to be told of.
	committed []storage.TableID

	stmt statement
	hold *gateHold
	// partsMu guards stmt.parts, which the lanes of a plan may ask for.
	partsMu sync.Mutex
}

// scope is a store and the session's transaction on it, which begins on first use.
type scope struct {
	store   *storage.Store
	layouts *layoutCache
	tx      *storage.Txn
}

// mark is a moment of a scope. The zero value is before its transaction began.
type mark struct {
	begun bool
	at    storage.Savepoint
}

type savepoint struct {
	name              string
	stored, temporary mark
}

func (c *scope) txn() *storage.Txn {
	if c.tx == nil {
		c.tx = c.store.Begin()
	}
	return c.tx
}

func (c *scope) mark() mark {
	if c.tx == nil {
		return mark{}
	}
	return mark{begun: true, at: c.tx.Savepoint()}
}

func (c *scope) rollbackTo(m mark) {
	switch {
	case c.tx == nil:
	case m.begun:
		c.tx.RollbackTo(m.at)
	default:
		c.tx.Rollback()
		c.tx = nil
	}
}

func (c *scope) commit() error {
	tx := c.tx
	if c.tx = nil; tx == nil {
		return nil
	}
	return tx.Commit()
}

// NewSession returns a session with no current database. It must be closed.
func (p *Provider) NewSession(id uint32, client sql.Client) *Session {
	return &Session{
		BaseSession: sql.NewBaseSessionWithClientServer("", client, id),
		provider:    p,
		stored:      scope{store: p.store, layouts: &p.layouts},
	}
}

// SessionOf returns the session of a statement.
func SessionOf(ctx *sql.Context) *Session { return ctx.Session.(*Session) }

// Close rolls back the transaction, and drops the temporary tables.
func (s *Session) Close() error {
	s.closeWriters()
	s.Rollback()
	s.LeaveGates()
	if s.temporary.store == nil {
		return nil
	}
	store := s.temporary.store
	s.temporary = scope{}
	s.temporaryBytes.Release()
	return store.Close()
}

// Txn returns the session's transaction on the stored tables.
func (s *Session) Txn() *storage.Txn {
	s.pinned = true
	return s.stored.txn()
}

// snapshot is Txn for a look at the names of databases. As in MySQL, that does
// not settle which commits the transaction sees.
func (s *Session) snapshot() *storage.Txn { return s.stored.txn() }

// InTransaction reports whether the next statement joins an open transaction.
func (s *Session) InTransaction() bool { return s.explicit || s.pinned || s.temporary.tx != nil }

// Autocommit reports the value of the variable of that name.
func (s *Session) Autocommit(ctx *sql.Context) bool {
	value, err := s.GetSessionVariable(ctx, sql.AutoCommitSessionVar)
	return err != nil || value != int8(0)
}

// Commit ends the transaction, even if it fails.
func (s *Session) Commit() error {
	defer s.Rollback()
	if s.stored.tx != nil && s.stored.tx.Dirty() {
		written := s.stored.tx.Written()
		if err := s.stored.commit(); err != nil {
			var duplicate *storage.DuplicateError
			if errors.As(err, &duplicate) {
				// The key was free in the snapshot: another transaction took it since.
				return errors.Join(storage.ErrConflict, err)
			}
			return err
		}
		for _, t := range written {
			s.committed = append(s.committed, t.ID())
		}
	}
	if s.temporary.tx != nil {
		defer s.countTemporary()
	}
	return s.temporary.commit()
}

// Rollback ends the transaction, and undoes it.
func (s *Session) Rollback() {
	if s.InTransaction() {
		s.next = nil
	}
	usedTemporary := s.temporary.tx != nil
	if s.rollbackTo(savepoint{}); usedTemporary {
		s.countTemporary()
	}
	s.explicit, s.readOnly, s.pinned, s.savepoints = false, false, false, nil
	s.stmt.start = savepoint{}
}

func (s *Session) savepoint(name string) savepoint {
	return savepoint{name: name, stored: s.stored.mark(), temporary: s.temporary.mark()}
}

func (s *Session) rollbackTo(sp savepoint) {
	s.stored.rollbackTo(sp.stored)
	s.temporary.rollbackTo(sp.temporary)
}

// startTransaction ends the open transaction, and begins one that is read-only if
// it is told so or the variables say so.
func (s *Session) startTransaction(ctx *sql.Context, readOnly bool) error {
	if err := s.Commit(); err != nil {
		return err
	}
	s.readOnly = readOnly || !s.stmt.ReadWrite && s.isReadOnly(ctx)
	s.explicit = true
	return nil
}

func (s *Session) createSavepoint(name string) {
	s.savepoints = slices.DeleteFunc(s.savepoints, func(sp savepoint) bool { return strings.EqualFold(sp.name, name) })
	s.Txn()
	s.savepoints = append(s.savepoints, s.savepoint(name))
}

// leaveSavepoint releases a savepoint or rolls back to it. Later ones are lost.
func (s *Session) leaveSavepoint(name string, undo bool) error {
	i := slices.IndexFunc(s.savepoints, func(sp savepoint) bool { return strings.EqualFold(sp.name, name) })
	if i < 0 {
		return mysql.NewSQLError(erUnknownSavepoint, mysql.SSClientError, "SAVEPOINT %s does not exist", name)
	}
	if undo {
		s.rollbackTo(s.savepoints[i])
		s.stmt.start = s.savepoints[i]
		i++
	}
	s.savepoints = s.savepoints[:i]
	return nil
}
