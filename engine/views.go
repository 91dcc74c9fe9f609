package engine

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/compat"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
)

func (st *statement) createView(s *parse.CreateView) error {
	switch {
	case st.parsed.Placeholders > 0:
		return codeViewArguments.errorf("View's SELECT contains a variable or parameter")
	case !s.Materialized:
		return compat.CreateView(st.ctx, st.binder(), s)
	case s.OrReplace || s.Alter:
		return codeUnsupported.errorf("a materialized view cannot be replaced or altered: drop it first")
	case s.Algorithm != "" || s.Definer != "" || s.Security != "":
		return codeUnsupported.errorf("a materialized view takes no ALGORITHM, DEFINER or SQL SECURITY")
	}
	return st.session.engine.views.Create(st.ctx, s.View.Database, s.View.Name, s.Text, s.IfNotExists)
}

func (st *statement) showViews(s *parse.ShowMaterializedViews) error {
	views, err := st.session.engine.views.List(st.ctx, s.Database)
	if err != nil {
		return err
	}
	var rows []sql.Row
	for _, v := range views {
		rows = append(rows, sql.Row{v.Name, v.Select})
	}
	return st.list(compat.Texts(rows, "View", "Definition"), nil)
}

func (st *statement) showCreateView(s *parse.ShowCreateMaterializedView) error {
	views, err := st.session.engine.views.List(st.ctx, s.View.Database)
	if err != nil {
		return err
	}
	var rows []sql.Row
	for _, v := range views {
		if strings.EqualFold(v.Name, s.View.Name) {
			rows = append(rows, sql.Row{v.Name, v.Create()})
		}
	}
	return st.list(compat.Texts(rows, "View", "Create View"), nil)
}
