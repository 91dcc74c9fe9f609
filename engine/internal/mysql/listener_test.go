package mysql

import (
	"errors"
	"net"
	"os"
	"testing"
	"testing/synctest"
	"time"
)

// oneClient is a listener at which a client is waiting.
type oneClient struct {
	net.Listener
	conn net.Conn
}

func (l oneClient) Accept() (net.Conn, error) { return l.conn, nil }

// The clock here is synctest's, so nothing waits.
func TestTheTimeToLogInIsExact(t *testing.T) {
	for delay, want := range map[time.Duration]error{10*time.Second - 1: nil, 10*time.Second + 1: os.ErrDeadlineExceeded} {
		synctest.Test(t, func(t *testing.T) {
			server, client := net.Pipe()
			conn, err := NewListener(oneClient{conn: server}, 1).Accept()
			if err != nil {
				t.Fatal(err)
			}
			answer := time.AfterFunc(delay, func() { _, _ = client.Write([]byte{1}) }) // the read says how it went
			defer answer.Stop()
			defer conn.Close()
			if _, err := conn.Read(make([]byte, 1)); !errors.Is(err, want) {
				t.Errorf("an answer after %v: %v", delay, err)
			}
		})
	}
}
