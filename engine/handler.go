package engine

import (
	"context"
	"errors"

	"github.com/dolthub/go-mysql-server/sql"
	vitess "github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/sketchsql/sketchsql/engine/internal/mysql"
	"github.com/sketchsql/sketchsql/engine/internal/variable"
)

// handler answers the commands of MySQL clients.
type handler struct {
	engine *Engine
	config ServerConfig
	ctx    context.Context // ends when the server stops
}

var _ vitess.Handler = (*handler)(nil)

// connection is a client that has logged in.
type connection struct {
	session  *Session
	socket   *mysql.Conn
	prepared map[uint32]*prepared
}

func connectionOf(c *vitess.Conn) *connection { return c.ClientData.(*connection) }

func wireError(err error) error {
	if err == nil {
		return nil
	}
	e := asError(err)
	return vitess.NewSQLError(int(e.Number), e.State, "%s", e.Message)
}

func (h *handler) NewConnection(c *vitess.Conn) {
	c.ConnectionID = h.engine.nextID()
	c.StatusFlags |= vitess.ServerStatusAutocommit
}

func (h *handler) ConnectionAborted(c *vitess.Conn, reason string) error {
	h.engine.metrics.refused.Inc()
	h.engine.globals.Count(nil, variable.AbortedConnects, 1)
	h.engine.log.Warn("login failed", "address", c.RemoteAddr().String(), "reason", reason)
	return nil
}

func (h *handler) ConnectionAuthenticated(c *vitess.Conn) error {
	user, ok := c.UserData.(sql.MysqlConnectionUser)
	if !ok {
		return wireError(codeDenied.errorf("Access denied for user '%s'", c.User))
	}
	if h.config.RequireTLS && !c.TLSEnabled() {
		h.engine.metrics.refused.Inc()
		return wireError(codeInsecure.errorf("Connections using insecure transport are prohibited: this server requires TLS"))
	}
	conn := &connection{prepared: map[uint32]*prepared{}}
	conn.socket = mysql.Adopt(c, maxStatementBytes, func() { conn.session.interrupt(errDisconnected) })
	conn.session = h.engine.newSession(c.ConnectionID, client{
		account: sql.Client{User: user.User, Address: user.Host, Capabilities: c.Capabilities},
		address: c.RemoteAddr().String(),
		infile:  conn.socket.Infile,
		hangUp:  conn.socket.HangUp,
	})
	c.ClientData = conn
	h.engine.metrics.accepted.Inc()
	h.engine.metrics.connections.Inc()
	h.engine.globals.Count(nil, variable.Connections, 1)
	h.engine.globals.Count(nil, variable.ThreadsConnected, 1)
	conn.report(c)
	return nil
}

func (h *handler) ConnectionClosed(c *vitess.Conn) {
	conn, ok := c.ClientData.(*connection)
	if !ok {
		return
	}
	h.engine.metrics.connections.Dec()
	h.engine.globals.Count(nil, variable.ThreadsConnected, -1)
	if err := conn.session.Close(); err != nil {
		h.engine.log.Error("closing a session failed", "connection", c.ConnectionID, "error", err)
	}
}

func (h *handler) ComInitDB(c *vitess.Conn, database string) error {
	return wireError(connectionOf(c).session.use(h.ctx, database))
}

func (h *handler) ComResetConnection(c *vitess.Conn) error {
	conn := connectionOf(c)
	old := conn.session
	err := old.Close()
	conn.session = h.engine.newSession(c.ConnectionID, old.client)
	conn.session.state.SetCurrentDatabase(old.state.GetCurrentDatabase())
	clear(conn.prepared)
	conn.report(c)
	return wireError(err)
}

func (h *handler) WarningCount(c *vitess.Conn) uint16 {
	return connectionOf(c).session.state.WarningCount()
}

// ParserOptionsForConnection is asked only for the stand-in that mysql.Conn gives for a prepared statement.
func (h *handler) ParserOptionsForConnection(*vitess.Conn) (ast.ParserOptions, error) {
	return ast.ParserOptions{}, nil
}

func (h *handler) ComQuery(_ context.Context, c *vitess.Conn, query string, send vitess.ResultSpoolFn) error {
	_, err := h.answer(c, request{text: query}, mysql.Text, send)
	return err
}

func (h *handler) ComMultiQuery(_ context.Context, c *vitess.Conn, query string, send vitess.ResultSpoolFn) (string, error) {
	return h.answer(c, request{text: query, script: true}, mysql.Text, send)
}

// answer runs a statement, sends its result, and returns the rest of its script.
func (h *handler) answer(c *vitess.Conn, req request, protocol mysql.Protocol, send vitess.ResultSpoolFn) (rest string, err error) {
	conn := connectionOf(c)
	conn.socket.Watch()
	defer conn.socket.Unwatch()
	st, err := conn.session.start(h.ctx, req)
	if err != nil {
		conn.report(c)
		return "", wireError(err)
	}
	if st.output == nil {
		conn.report(c)
		// There is no "Rows matched" line, because vitess sends one with a wrong length.
		result := &sqltypes.Result{RowsAffected: st.result.RowsAffected, InsertID: st.result.InsertID}
		return st.rest, send(result, st.rest != "")
	}
	head := &sqltypes.Result{Fields: mysql.Describe(st.ctx, st.output.fields)}
	rows := conn.socket.NewResult(st.ctx, st.output.fields, protocol, func() error { return send(head, st.rest != "") })
	err = st.pour(rows.Add)
	conn.report(c)
	var failure *Error
	if errors.As(err, &failure) && rows.Begun() {
		return "", conn.socket.EndWithError(failure.Number, failure.State, failure.Message)
	} else if err != nil {
		return "", wireError(err)
	}
	return st.rest, rows.Flush()
}

// report passes the session's state to the protocol: the flags that each reply carries, and how SQL is read.
func (conn *connection) report(c *vitess.Conn) {
	s := conn.session
	conn.socket.Mode = s.mode.Lexical()
	c.StatusFlags &^= vitess.ServerStatusAutocommit | vitess.ServerInTransaction
	if s.state.Autocommit(nil) {
		c.StatusFlags |= vitess.ServerStatusAutocommit
	}
	if s.InTransaction() {
		c.StatusFlags |= vitess.ServerInTransaction
	}
}
