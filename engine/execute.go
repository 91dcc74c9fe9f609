package engine

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/compat"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/parse/lex"
	"github.com/sketchsql/sketchsql/engine/internal/variable"
	"github.com/sketchsql/sketchsql/internal/column"
)

// request is SQL to run.
type request struct {
	text string
	// prepared, if set, is what text was read as.
	prepared *prepared
	args     []column.Value
	// script allows more statements after the first.
	script bool
}

// execute runs the first statement of a request.
func (st *statement) execute(req request) (err error) {
	p := req.prepared
	if p == nil {
		if p, err = st.parse(req.text, req.script); err != nil {
			variable.ClearWarnings(st.ctx)
			return err
		}
		st.rest = p.Rest
	}
	st.args = argumentExprs(req.args, st.ctx.GetCollation())
	return st.dispatch(p)
}

// parse reads the first statement of a text. Its Rest is empty unless that holds another.
func (st *statement) parse(text string, script bool) (*prepared, error) {
	if len(text) > maxStatementBytes {
		return nil, codeTooLarge.errorf("the statement has %d bytes, and the limit is %d", len(text), maxStatementBytes)
	}
	if strings.Trim(text, "; \t\r\n") == "" {
		return nil, codeEmptyQuery.errorf("Query was empty")
	}
	parsed, err := parse.First(text, st.session.mode)
	switch {
	case err != nil:
		return nil, err
	case lex.IsBlank(parsed.Rest):
		parsed.Rest = ""
	case !script:
		return nil, codeSyntax.errorf("syntax error near '%.80s': only one statement may be sent at a time", strings.TrimSpace(parsed.Rest))
	}
	return &prepared{Parsed: parsed, mode: st.session.mode}, nil
}

// dispatch runs a statement on st.args.
func (st *statement) dispatch(p *prepared) error {
	st.parsed, st.mode, st.text = p.Parsed, p.mode, p.Text
	st.ctx.ApplyOpts(sql.WithQuery(st.text))
	switch s := p.Statement.(type) {
	case *parse.Other:
		return st.other(p.Text, nil)
	case *parse.Show:
		return st.other(s.Head, s)
	}
	variable.ClearWarnings(st.ctx)
	if err := st.checkArguments(); err != nil {
		return err
	}
	if err := st.own(p.Statement); err != nil {
		return err
	}
	st.warnOfIdleClauses()
	return nil
}

func (st *statement) checkArguments() error {
	if want := st.parsed.Placeholders; want != len(st.args) {
		return codeArguments.errorf("the statement has %d placeholders, and was given %d arguments", want, len(st.args))
	}
	return nil
}

// own runs a statement that package parse has read to its end.
func (st *statement) own(tree parse.Statement) error {
	reading := func(work func() error) error { return st.attempt(catalog.Statement{}, work) }
	defining := func(work func() error) error { return st.retry(catalog.Statement{Commits: true}, work) }
	st.count(tree)
	switch s := tree.(type) {
	case *parse.Empty:
		return nil
	case *parse.Read:
		st.limitTime()
		return reading(func() error { return st.read(s) })
	case *parse.Do:
		return reading(func() error { return st.discard(s.Query) })
	case *parse.Explain:
		return reading(func() error { return st.explain(s) })
	case *parse.Set:
		return st.set(s)
	case *parse.CreateView:
		return defining(func() error { return st.createView(s) })
	case *parse.DropMaterializedView:
		return defining(func() error { return st.session.engine.views.Drop(st.ctx, s.View.Database, s.View.Name, s.IfExists) })
	case *parse.ShowMaterializedViews:
		return reading(func() error { return st.showViews(s) })
	case *parse.ShowCreateMaterializedView:
		return reading(func() error { return st.showCreateView(s) })
	case *parse.Insert, *parse.Update, *parse.Delete, *parse.Load, *parse.CreateTableAs:
		return st.write(s)
	default:
		panic(fmt.Sprintf("nothing runs a %T", s))
	}
}

// count adds a statement to the status variable of its kind.
func (st *statement) count(tree parse.Statement) {
	var counter variable.Counter
	switch tree.(type) {
	case *parse.Read:
		counter = variable.Selects
	case *parse.Insert:
		counter = variable.Inserts
	case *parse.Update:
		counter = variable.Updates
	case *parse.Delete:
		counter = variable.Deletes
	default:
		return
	}
	st.session.engine.globals.Count(st.session.state, counter, 1)
}

// other runs a statement of go-mysql-server's grammar. filter, if set, chooses among its rows.
func (st *statement) other(text string, filter *parse.Show) error {
	other, err := compat.Parse(text, st.mode)
	if err != nil || !other.ReadsWarnings() {
		variable.ClearWarnings(st.ctx)
	}
	if err != nil {
		return err
	}
	if err := st.checkArguments(); err != nil {
		return err
	}
	switch n := other.Tree.(type) {
	case *ast.Prepare:
		return st.prepareNamed(n)
	case *ast.Execute:
		return st.executeNamed(n)
	case *ast.Deallocate:
		return st.deallocateNamed(n)
	case *ast.Kill:
		return st.session.kill(st.ctx, n)
	}
	return st.retry(other.Describe(), func() error {
		result, err := st.session.engine.compat.Run(st.ctx, other)
		if st.result = result.OkResult; err != nil || result.Schema == nil {
			return err
		}
		return st.list(result, filter)
	})
}

const timeHint = "max_execution_time"

// limitTime applies max_execution_time, or the hint of that name.
func (st *statement) limitTime() {
	limit := variable.Int(st.ctx, "max_execution_time")
	for _, hint := range st.parsed.Hints {
		if ms, ok := hintedTime(hint); ok {
			limit = ms
		}
	}
	if limit > 0 && limit < 1<<32 {
		st.timeout = time.AfterFunc(time.Duration(limit)*time.Millisecond, func() { st.cancel(errTimeout) })
	}
}

func hintedTime(hint parse.Hint) (ms int64, ok bool) {
	n, err := strconv.ParseUint(hint.Args, 10, 32)
	return int64(n), err == nil && hint.Name == timeHint
}

func (st *statement) warnOfIdleClauses() {
	if st.parsed.Locks {
		st.env.Warn(int(codeUnsupported.number), "a locking read locks nothing: of two transactions that change one row, the later COMMIT fails")
	}
	_, reads := st.parsed.Statement.(*parse.Read)
	for _, hint := range st.parsed.Hints {
		if _, ok := hintedTime(hint); !ok || !reads {
			st.env.Warn(int(codeUnsupported.number), "the hint %.64s(%.64s) has no effect", strings.ToUpper(hint.Name), hint.Args)
		}
	}
}
