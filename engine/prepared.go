package engine

import (
	"context"
	"maps"

	vitess "github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"
	querypb "github.com/dolthub/vitess/go/vt/proto/query"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/compat"
	"github.com/sketchsql/sketchsql/engine/internal/mysql"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/variable"
)

// prepared is a parsed statement. Each execution binds it anew, with its arguments as constants.
type prepared struct {
	parse.Parsed
	mode parse.Mode // that it was read in
}

var errTooManyPrepared = codeTooPrepared.errorf("a connection cannot hold more than %d prepared statements", maxPreparedStatements)

// prepare checks a statement, and describes its rows if it is a query.
func (st *statement) prepare(text string) (p *prepared, fields []mysql.Field, err error) {
	if p, err = st.parse(text, false); err != nil {
		return nil, nil, err
	}
	if p.Placeholders > maxPlaceholders {
		return nil, nil, codePlaceholders.errorf("a prepared statement cannot have more than %d placeholders", maxPlaceholders)
	}
	st.args = nil
	switch s := p.Statement.(type) {
	case *parse.Read:
		err = st.attempt(catalog.Statement{}, func() error {
			q, err := st.binder().Query(s.Query)
			if err == nil && s.Into == nil {
				fields = describeFields(q.Fields)
			}
			return err
		})
	case *parse.Explain:
		fields, err = st.describe(catalog.Statement{}, func() error { return st.list(explanation(nil), nil) })
	case *parse.ShowMaterializedViews:
		fields, err = st.describe(catalog.Statement{}, func() error { return st.showViews(s) })
	case *parse.ShowCreateMaterializedView:
		fields, err = st.describe(catalog.Statement{}, func() error { return st.showCreateView(s) })
	case *parse.Show:
		fields, err = st.describeOther(s.Head, p.mode)
	case *parse.Other:
		fields, err = st.describeOther(p.Text, p.mode)
	}
	return p, fields, err
}

// describe returns the fields of the listing that work makes, and drops its rows.
func (st *statement) describe(info catalog.Statement, work func() error) (fields []mysql.Field, err error) {
	err = st.attempt(info, work)
	if err == nil && st.output != nil {
		fields = st.output.fields
	}
	st.output, st.found = nil, -1
	return fields, err
}

func (st *statement) describeOther(text string, mode parse.Mode) ([]mysql.Field, error) {
	other, err := compat.Parse(text, mode)
	if err != nil {
		return nil, err
	}
	switch other.Tree.(type) {
	case *ast.Prepare, *ast.Execute, *ast.Deallocate:
		return nil, codeUnsupported.errorf("PREPARE, EXECUTE and DEALLOCATE cannot be prepared")
	}
	if !other.Shows() {
		return nil, nil
	}
	return st.describe(other.Describe(), func() error {
		result, err := st.session.engine.compat.Run(st.ctx, other)
		if result.Rows = nil; err != nil || result.Schema == nil {
			return err
		}
		return st.list(result, nil)
	})
}

func (h *handler) ComPrepare(_ context.Context, c *vitess.Conn, query string, data *vitess.PrepareData) (described []*querypb.Field, err error) {
	conn := connectionOf(c)
	conn.forgetClosed(c)
	text := conn.socket.Prepared(query)
	if err = errTooManyPrepared; len(c.PrepareData) <= maxPreparedStatements {
		_, err = conn.session.run(h.ctx, text, func(st *statement) error {
			p, fields, err := st.prepare(text)
			if err != nil {
				variable.ClearWarnings(st.ctx)
				return err
			}
			conn.prepared[data.StatementID], described = p, mysql.Describe(st.ctx, fields)
			return nil
		})
	}
	if err != nil {
		delete(c.PrepareData, data.StatementID)
	}
	return described, wireError(err)
}

// forgetClosed drops the statements that the client has closed, which the protocol library does not report.
func (conn *connection) forgetClosed(c *vitess.Conn) {
	if open := len(c.PrepareData); len(conn.prepared) >= open+open/4 {
		maps.DeleteFunc(conn.prepared, func(id uint32, _ *prepared) bool { return c.PrepareData[id] == nil })
	}
}

func (h *handler) ComStmtExecute(_ context.Context, c *vitess.Conn, data *vitess.PrepareData, send func(*sqltypes.Result) error) error {
	args, err := mysql.Arguments(data)
	if err != nil {
		return err
	}
	p := connectionOf(c).prepared[data.StatementID]
	if p == nil {
		return wireError(codeNotPrepared.errorf("Unknown prepared statement handler (%d)", data.StatementID))
	}
	_, err = h.answer(c, request{text: p.Text, prepared: p, args: args}, mysql.Binary, func(result *sqltypes.Result, _ bool) error { return send(result) })
	return err
}
