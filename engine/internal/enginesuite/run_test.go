package enginesuite

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"regexp"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/enginetest/queries"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/sketchsql/sketchsql/engine"
	"github.com/sketchsql/sketchsql/internal/column"
)

// database is a new engine that holds some fixtures.
type database struct {
	engine  *engine.Engine
	session *engine.Session
}

func (s *suite) withDatabase(tables fixtures, use func(*database)) {
	t := s.T
	e, err := engine.Open(engine.Config{Logger: slog.New(slog.DiscardHandler), Globals: s.globals})
	if err != nil {
		t.Fatal(err)
	}
	defer func() {
		if err := e.Close(); err != nil {
			t.Error(err)
		}
	}()
	db := &database{engine: e}
	db.connect()
	for _, statement := range slices.Concat([]string{"drop database main"}, slices.Concat(slices.Concat(tables...)...), []string{"use mydb"}) {
		if strings.HasPrefix(statement, "create VECTOR INDEX") || strings.HasPrefix(statement, "CREATE TRIGGER") {
			continue // sketchsql has neither, and no case reads them
		}
		if _, _, err := db.run(statement); err != nil {
			t.Fatalf("%s: %v", statement, err)
		}
	}
	use(db)
}

func (db *database) connect() { db.session = db.engine.NewSession() }

func (db *database) run(query string) ([][]column.Value, *engine.Rows, error) {
	rows, err := db.session.Query(context.Background(), query)
	if err != nil {
		return nil, nil, err
	}
	var all [][]column.Value
	for {
		batch, err := rows.Next()
		if err != nil {
			if errors.Is(err, io.EOF) {
				err = nil
			}
			return all, rows, errors.Join(err, rows.Close())
		}
		for i := range batch.Len() {
			row := make([]column.Value, len(batch))
			for c, v := range batch {
				row[c] = v.Value(i).Clone()
			}
			all = append(all, row)
		}
	}
}

// check runs a statement, and says how the outcome differs from the expected one.
func (db *database) check(a queries.ScriptTestAssertion) error {
	got, rows, err := db.run(a.Query)
	switch {
	case wantsError(a):
		return compareErrors(err, a)
	case err != nil || a.SkipResultsCheck:
		return err
	case a.ExpectedWarning != 0 && len(db.session.Warnings()) == 0:
		return errors.New("it gave no warning")
	case len(a.Expected) == 1 && types.IsOkResult(a.Expected[0]):
		if want := a.Expected[0][0].(types.OkResult); rows.Result().RowsAffected != want.RowsAffected {
			return fmt.Errorf("it affected %d rows, want %d", rows.Result().RowsAffected, want.RowsAffected)
		}
		return nil
	case len(rows.Columns()) == 0 && (len(a.Expected) == 0 || len(a.Expected[0]) == 0):
		return nil
	}
	return compareRows(got, a.Expected, rows.Columns(), isOrdered(a.Query))
}

var brackets = regexp.MustCompile(`\([^()]*\)`)

// isOrdered reports whether a query has an ORDER BY outside all brackets.
func isOrdered(query string) bool {
	for brackets.MatchString(query) {
		query = brackets.ReplaceAllString(query, " ")
	}
	return strings.Contains(strings.Join(strings.Fields(strings.ToLower(query)), " "), "order by ")
}

func forMySQL(dialect string) bool { return dialect == "" || dialect == "mysql" }

// assert judges assertions in turn. The suites mark some as failing in go-mysql-server
// itself, as meant for another dialect, or as needing its own bindings. Those are not run.
func (s *suite) assert(db *database, assertions ...queries.ScriptTestAssertion) {
	for _, a := range assertions {
		if a.Skip || !forMySQL(a.Dialect) || a.Bindings != nil {
			continue
		}
		if a.NewSession {
			db.connect()
			s.judge("use mydb", db.check(queries.ScriptTestAssertion{Query: "use mydb"}))
		}
		s.judge(a.Query, db.check(a))
	}
}

func (s *suite) queries(tables fixtures, tests ...[]queries.QueryTest) {
	s.withDatabase(tables, func(db *database) {
		for _, test := range slices.Concat(tests...) {
			s.assert(db, queries.ScriptTestAssertion{
				Query: test.Query, Expected: test.Expected, ExpectedErr: test.ExpectedErr, ExpectedErrStr: test.ExpectedErrStr,
				ExpectedWarning: test.ExpectedWarning, Skip: test.Skip, Dialect: test.Dialect, Bindings: test.Bindings,
			})
		}
	})
}

// runs takes the cases that expect a plan of the library's, and asks only that they give no error.
func (s *suite) runs(tables fixtures, tests []queries.QueryPlanTest) {
	s.withDatabase(tables, func(db *database) {
		for _, test := range tests {
			s.assert(db, queries.ScriptTestAssertion{Query: test.Query, Skip: test.Skip, SkipResultsCheck: true})
		}
	})
}

func (s *suite) writes(tables fixtures, tests ...[]queries.WriteQueryTest) {
	for _, test := range slices.Concat(tests...) {
		if test.Skip || !forMySQL(test.Dialect) || test.Bindings != nil {
			continue
		}
		s.withDatabase(tables, func(db *database) {
			err := db.check(queries.ScriptTestAssertion{Query: test.WriteQuery, Expected: test.ExpectedWriteResult})
			if err == nil {
				err = db.check(queries.ScriptTestAssertion{Query: test.SelectQuery, Expected: test.ExpectedSelect})
			}
			s.judge(test.WriteQuery, err)
		})
	}
}

func (s *suite) errors(tables fixtures, tests []queries.QueryErrorTest) {
	s.withDatabase(tables, func(db *database) {
		for _, test := range tests {
			s.assert(db, queries.ScriptTestAssertion{Query: test.Query, ExpectedErr: test.ExpectedErr, ExpectedErrStr: test.ExpectedErrStr})
		}
	})
}

func (s *suite) failures(tables fixtures, tests ...[]queries.GenericErrorQueryTest) {
	s.withDatabase(tables, func(db *database) {
		for _, test := range slices.Concat(tests...) {
			s.assert(db, queries.ScriptTestAssertion{Query: test.Query, ExpectedErrStr: anyError})
		}
	})
}

func (s *suite) scripts(tables fixtures, scripts ...[]queries.ScriptTest) {
	for _, script := range slices.Concat(scripts...) {
		if !script.Skip && forMySQL(script.Dialect) {
			s.series(tables, []queries.ScriptTest{script})
		}
	}
}

// series runs scripts that each build on the one before.
func (s *suite) series(tables fixtures, scripts []queries.ScriptTest) {
	s.withDatabase(tables, func(db *database) {
		for _, script := range scripts {
			s.script(db, script)
		}
	})
}

func (s *suite) script(db *database, script queries.ScriptTest) {
	for _, statement := range script.SetUpScript {
		if _, _, err := db.run(statement); err != nil {
			s.judge(statement, err)
			return
		}
	}
	if len(script.Assertions) == 0 && script.Query != "" {
		s.assert(db, queries.ScriptTestAssertion{Query: script.Query, Expected: script.Expected, ExpectedErr: script.ExpectedErr})
	}
	s.assert(db, script.Assertions...)
}
