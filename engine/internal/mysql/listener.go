// Package mysql is what the server needs around vitess's MySQL protocol: limits on
// connections and packets, notice of a client that has gone, and result encoding.
package mysql

import (
	"errors"
	"net"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dolthub/vitess/go/mysql"
)

const (
	// loginTime is how long a client has to log in.
	loginTime = 10 * time.Second
	// farewellTime is how long a client has to take its last reply.
	farewellTime = 2 * time.Second
)

// longAgo is a deadline that ends a read at once.
var longAgo = time.Unix(1, 0)

// Listener limits the number of connections, and can wait for them to end.
type Listener struct {
	net.Listener
	limit int

	mu      sync.Mutex
	sockets map[*socket]struct{}
	open    sync.WaitGroup
}

// NewListener returns a listener that answers clients past limit with an error.
func NewListener(l net.Listener, limit int) *Listener {
	return &Listener{Listener: l, limit: limit, sockets: make(map[*socket]struct{})}
}

// Accept fails only once the listener is closed. It outlasts a shortage of file descriptors.
func (l *Listener) Accept() (net.Conn, error) {
	for {
		conn, err := l.Listener.Accept()
		var passing interface{ Temporary() bool }
		if errors.As(err, &passing) && passing.Temporary() {
			time.Sleep(50 * time.Millisecond)
			continue
		} else if err != nil {
			return nil, err
		}
		// An error here shows at the first read or write.
		_ = conn.SetDeadline(time.Now().Add(loginTime))
		if s := l.admit(conn); s != nil {
			return s, nil
		}
		_, _ = conn.Write(errorPacket(0, mysql.ERConCount, "", "Too many connections"))
		_ = conn.Close()
	}
}

func (l *Listener) admit(conn net.Conn) *socket {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.sockets) >= l.limit {
		return nil
	}
	s := &socket{Conn: conn, listener: l}
	l.sockets[s] = struct{}{}
	l.open.Add(1)
	return s
}

// Drain lets each connection send the reply it is working on, and waits for all to
// close. Accept must have returned for the last time.
func (l *Listener) Drain() {
	l.mu.Lock()
	for s := range l.sockets {
		s.hangUp()
	}
	l.mu.Unlock()
	l.open.Wait()
}

// socket is an accepted connection, below any TLS.
type socket struct {
	net.Conn
	listener *Listener
	hungUp   atomic.Bool
	closed   sync.Once
}

// hangUp fails every read from now on. The connection's goroutine then closes it.
func (s *socket) hangUp() {
	s.hungUp.Store(true)
	_ = s.SetReadDeadline(longAgo)
	_ = s.SetWriteDeadline(time.Now().Add(farewellTime))
}

func (s *socket) Read(p []byte) (int, error) {
	if s.hungUp.Load() {
		return 0, os.ErrDeadlineExceeded
	}
	return s.Conn.Read(p)
}

func (s *socket) Close() error {
	s.closed.Do(func() {
		l := s.listener
		l.mu.Lock()
		defer l.mu.Unlock()
		delete(l.sockets, s)
		l.open.Done()
	})
	return s.Conn.Close()
}
