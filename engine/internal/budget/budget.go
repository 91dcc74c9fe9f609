// Package budget counts the memory that grows with the data. A statement has an
// Account inside the server's, and whatever keeps rows or states holds a Lease on it.
package budget

import (
	"sync/atomic"

	"github.com/dolthub/vitess/go/mysql"
)

// errCapacityExceeded is MySQL's ER_CAPACITY_EXCEEDED.
const errCapacityExceeded = 3170

// Account is a limit on bytes. It is safe for concurrent use. A nil Account has no limit.
type Account struct {
	variable string
	limit    atomic.Int64
	used     atomic.Int64
	parent   *Account
}

// New returns an account whose bytes also count against parent, which may be nil.
// Its error names variable as what sets the limit. A limit of zero is none.
func New(variable string, limit int64, parent *Account) *Account {
	a := &Account{variable: variable, parent: parent}
	a.SetLimit(limit)
	return a
}

// SetLimit changes the limit for what is reserved from now on.
func (a *Account) SetLimit(limit int64) { a.limit.Store(limit) }

// Used returns the bytes that are held.
func (a *Account) Used() int64 { return a.used.Load() }

// Fits returns an error unless bytes more could be held now. It is asked before
// one large allocation that is soon garbage.
func (a *Account) Fits(bytes int64) error {
	for ; a != nil; a = a.parent {
		if err := a.check(a.used.Load() + bytes); err != nil {
			return err
		}
	}
	return nil
}

func (a *Account) check(used int64) error {
	if limit := a.limit.Load(); limit > 0 && used > limit {
		return mysql.NewSQLError(errCapacityExceeded, mysql.SSUnknownSQLState,
			"the query needs more memory than the %d bytes that %s allows", limit, a.variable)
	}
	return nil
}

func (a *Account) add(bytes int64) (err error) {
	for ; a != nil; a = a.parent {
		if used := a.used.Add(bytes); bytes > 0 && err == nil {
			err = a.check(used)
		}
	}
	return err
}

// Close gives back what the account's leases still hold. They must not be used afterwards.
func (a *Account) Close() {
	if a != nil {
		_ = a.parent.add(-a.used.Swap(0)) // giving back cannot fail
	}
}

// Lease is one holder's share of an account. It is safe for concurrent use.
type Lease struct {
	account    *Account
	held, peak atomic.Int64
}

// Lease returns an empty lease.
func (a *Account) Lease() *Lease { return &Lease{account: a} }

// Reserve counts more bytes as held, or fewer when bytes is negative. It fails when
// an account then holds more than its limit; the bytes are counted all the same.
func (l *Lease) Reserve(bytes int64) error {
	if bytes == 0 {
		return nil
	}
	held := l.held.Add(bytes)
	for peak := l.peak.Load(); held > peak && !l.peak.CompareAndSwap(peak, held); {
		peak = l.peak.Load()
	}
	return l.account.add(bytes)
}

// Resize is Reserve for a sole holder that knows its total.
func (l *Lease) Resize(total int64) error { return l.Reserve(total - l.held.Load()) }

// Peak returns the most that the lease has held.
func (l *Lease) Peak() int64 { return l.peak.Load() }

// Release gives back all that the lease holds.
func (l *Lease) Release() { _ = l.account.add(-l.held.Swap(0)) }
