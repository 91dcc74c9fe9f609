package engine

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/compat"
	"github.com/sketchsql/sketchsql/engine/internal/exec"
	"github.com/sketchsql/sketchsql/engine/internal/explain"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// treeFormats are the values of EXPLAIN FORMAT=, all of which print the one tree.
var treeFormats = []string{"", "tree", "traditional", "estimates", "debug"}

// explain lists the plan of a query, or of the part of a change that reads. ANALYZE runs that, and changes no table.
func (st *statement) explain(s *parse.Explain) error {
	if !slices.Contains(treeFormats, s.Format) {
		return codeUnsupported.errorf("EXPLAIN FORMAT=%s is not supported: the plan is printed as a tree", strings.ToUpper(s.Format))
	}
	n, columns, err := st.bindExplained(s.Statement)
	if err != nil {
		return err
	}
	if len(columns) == 0 {
		// The executor needs a column to count rows by.
		columns = []plan.Column{st.binder().IDs.New("row", types.BigInt)}
		n = &plan.Project{Input: n, Items: []plan.Item{{Column: columns[0], Expr: plan.Int(1)}}}
	}
	optimizer := st.optimizer()
	n, notes, err := optimizer.Optimize(n, columns)
	if err != nil {
		return err
	}
	x := st.executor()
	if s.Analyze {
		st.limitTime()
		x.Profile = new(exec.Profile)
		if err := x.Run(n, columns, ignoreRows); err != nil {
			return err
		}
	}
	var rows []sql.Row
	for _, line := range explain.Lines(n, notes, optimizer.Rows, x.Profile) {
		rows = append(rows, sql.Row{line})
	}
	return st.list(explanation(rows), nil)
}

func explanation(lines []sql.Row) compat.Result { return compat.Texts(lines, "plan") }

func (st *statement) bindExplained(s parse.Statement) (plan.Node, []plan.Column, error) {
	read, ok := s.(*parse.Read)
	if !ok {
		return st.bindWrite(s)
	}
	q, _, err := st.bindRead(read)
	if err != nil {
		return nil, nil, err
	}
	return q.Node, columnsOf(q.Fields), nil
}
