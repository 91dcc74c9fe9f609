package mysql

import (
	"bufio"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"reflect"
	"strings"
	"time"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/parse/lex"
)

// Conn stands between vitess and a client that has logged in, above any TLS. It
// makes up for five things that vitess does:
//
//   - It reads a command of any size. Conn refuses one that is too large.
//   - It parses a statement to prepare with its own grammar, only to count the
//     placeholders. Conn shows it a stand-in that has as many.
//   - It runs a cursor's statement beside later commands. Conn asks for no
//     cursor, and clients take the rows at once, as the protocol allows.
//   - It drops the connection at an error after the first row. Conn sends the error.
//   - It takes rows only as slices of values. Conn writes their packets itself.
type Conn struct {
	net.Conn
	// Mode is how the session reads SQL.
	Mode lex.Mode

	client *mysql.Conn
	socket *socket
	in     *bufio.Reader
	limit  int
	watcher
	// out and sequence are vitess's buffer, if it has one now, and the number of its next packet.
	out      **bufio.Writer
	sequence *uint8
	rows     []byte // kept for the next result

	ahead     []byte // to be read before in
	left      int    // of the present packet
	size      int    // of the present command
	continued bool   // the command goes on in the next packet
	// sendingData is set after a long argument, which counts towards the next command.
	sendingData bool
	prepared    string
	ending      func(sequence byte) []byte // replaces the next packet written
}

var errTooLarge = errors.New("the command is too large")

// Adopt puts a Conn under c, which must come from a Listener. Commands may have up
// to limit bytes. While Watch is in force, gone is called if the client goes.
func Adopt(c *mysql.Conn, limit int, gone func()) *Conn {
	// vitess has no way to replace its reader, which may hold the first commands already.
	reader := field[*bufio.Reader](c, "bufferedReader")
	conn := &Conn{Conn: c.Conn, client: c, in: *reader, limit: limit}
	conn.out, conn.sequence = field[*bufio.Writer](c, "bufferedWriter"), field[uint8](c, "sequence")
	below := c.Conn
	if secure, ok := below.(*tls.Conn); ok {
		below = secure.NetConn()
	}
	conn.socket, conn.gone = below.(*socket), gone
	*reader, c.Conn = nil, conn
	_ = conn.SetDeadline(time.Time{}) // an error here shows at the next read
	return conn
}

// field returns one that vitess does not export. It panics if that is not a T.
func field[T any](c *mysql.Conn, name string) *T {
	f := reflect.ValueOf(c).Elem().FieldByName(name)
	return reflect.NewAt(f.Type(), f.Addr().UnsafePointer()).Interface().(*T)
}

// HangUp closes the connection after its present reply. Any goroutine may call it.
func (c *Conn) HangUp() { c.socket.hangUp() }

// Prepared returns the text that the client asked to prepare, given what vitess saw.
func (c *Conn) Prepared(seen string) string {
	if c.prepared != "" {
		seen, c.prepared = c.prepared, ""
	}
	return seen
}

// Infile asks the client for the file of LOAD DATA LOCAL, which must be closed.
func (c *Conn) Infile(name string) (io.ReadCloser, error) {
	c.stopPeeking()
	return c.client.LoadInfile(name)
}

// EndWithError makes the result that is being sent end in an error. The handler
// must then return at once, with no error of its own.
func (c *Conn) EndWithError(number uint16, state, message string) error {
	if err := c.client.FlushBuffer(); err != nil {
		return err
	}
	c.ending = func(sequence byte) []byte { return errorPacket(sequence, number, state, message) }
	return nil
}

func (c *Conn) Write(p []byte) (int, error) {
	if ending := c.ending; ending != nil && len(p) >= headerBytes {
		c.ending = nil
		_, err := c.Conn.Write(ending(p[3]))
		return len(p), err
	}
	return c.Conn.Write(p)
}

func (c *Conn) Read(p []byte) (int, error) {
	n, err := c.read(p)
	if err != nil && c.busy {
		// Part of a file must not pass for the whole.
		c.gone()
		return n, io.ErrUnexpectedEOF
	}
	return n, err
}

func (c *Conn) read(p []byte) (int, error) {
	if len(c.ahead) == 0 && c.left == 0 {
		if err := c.nextPacket(); err != nil {
			return 0, err
		}
	}
	if len(c.ahead) > 0 {
		n := copy(p, c.ahead)
		c.ahead = c.ahead[n:]
		return n, nil
	}
	n, err := c.in.Read(p[:min(len(p), c.left)])
	c.left -= n
	return n, err
}

func (c *Conn) nextPacket() error {
	header, err := c.in.Peek(headerBytes)
	if err != nil {
		return err
	}
	size, begins := payloadSize(header), !c.continued
	c.left, c.continued = headerBytes+size, size == mysql.MaxPacketSize
	if c.busy {
		return nil // a part of a file
	}
	if begins && !c.sendingData {
		c.size = 0
	}
	if c.size += size; c.size > c.limit {
		return c.refuse()
	}
	if !begins {
		return nil
	}
	// After the command, COM_STMT_EXECUTE has a statement's number and the kind of cursor.
	const cursorAt = headerBytes + 5
	start, err := c.in.Peek(min(c.left, cursorAt+1))
	if err != nil || size == 0 {
		return errors.Join(err, io.ErrUnexpectedEOF)
	}
	command := start[headerBytes]
	c.sendingData = command == mysql.ComStmtSendLongData
	switch {
	case command == mysql.ComStmtExecute && len(start) > cursorAt:
		start[cursorAt] &= mysql.ParameterCountAvailable
	case command == mysql.ComPrepare && !c.continued:
		err = c.standIn()
	}
	return err
}

// standIn reads COM_STMT_PREPARE, and leaves another to be read in its place.
func (c *Conn) standIn() error {
	whole := make([]byte, c.left)
	if _, err := io.ReadFull(c.in, whole); err != nil {
		return err
	}
	c.left, c.prepared = 0, string(whole[headerBytes+1:])+" "
	placeholders := min(lex.Placeholders(c.prepared, c.Mode), 1<<16-1)
	c.ahead = packet(whole[3], append([]byte{mysql.ComPrepare}, "SELECT 1"+strings.Repeat(",?", placeholders)...))
	return nil
}

// refuse skips the rest of a command, so that the client gets to read the error.
func (c *Conn) refuse() error {
	for {
		header, err := c.in.Peek(headerBytes)
		if err != nil {
			return err
		}
		size, sequence := payloadSize(header), header[3]
		if _, err := c.in.Discard(headerBytes + size); err != nil {
			return err
		}
		if size < mysql.MaxPacketSize {
			message := fmt.Sprintf("Got a packet bigger than 'max_allowed_packet' bytes: the limit is %d", c.limit)
			_, err := c.Conn.Write(errorPacket(sequence+1, mysql.ERNetPacketTooLarge, mysql.SSNetError, message))
			return errors.Join(errTooLarge, err)
		}
	}
}
