package engine

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/sketchsql/sketchsql/engine/internal/catalog"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// prepareNamed runs PREPARE.
func (st *statement) prepareNamed(n *ast.Prepare) error {
	s, name, text := st.session, strings.ToLower(n.Name), n.Expr
	if delete(s.named, name); len(s.named) >= maxPreparedStatements {
		return errTooManyPrepared
	}
	if strings.HasPrefix(text, "@") {
		values, err := st.userVariables(text)
		if err != nil {
			return err
		}
		if text = "NULL"; !values[0].Value.Null {
			text = string(values[0].Type.AppendValue(nil, values[0].Value))
		}
	}
	p, _, err := st.prepare(text)
	if err != nil {
		return err
	}
	if s.named == nil {
		s.named = make(map[string]*prepared)
	}
	s.named[name] = p
	return nil
}

// executeNamed runs EXECUTE.
func (st *statement) executeNamed(n *ast.Execute) (err error) {
	p, ok := st.session.named[strings.ToLower(n.Name)]
	if !ok {
		return sql.ErrUnknownPreparedStatement.New(n.Name)
	}
	if st.args, err = st.userVariables(n.VarList...); err != nil {
		return err
	}
	return st.dispatch(p)
}

// deallocateNamed runs DEALLOCATE PREPARE.
func (st *statement) deallocateNamed(n *ast.Deallocate) error {
	name := strings.ToLower(n.Name)
	if _, ok := st.session.named[name]; !ok {
		return sql.ErrUnknownPreparedStatement.New(n.Name)
	}
	delete(st.session.named, name)
	return nil
}

// userVariables returns the values of variables, each named with its @, as constants.
func (st *statement) userVariables(names ...string) (values []*plan.Expr, err error) {
	err = st.attempt(catalog.Statement{}, func() error {
		for _, name := range names {
			value, err := st.evaluate(&parse.Variable{Scope: parse.UserScope, Name: strings.Trim(name, "@`'")})
			if err != nil {
				return err
			}
			values = append(values, argumentExpr(value.Value, st.env.Collation))
		}
		return nil
	})
	return values, err
}
