package enginesuite

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dolthub/go-mysql-server/enginetest/queries"
	"github.com/dolthub/go-mysql-server/enginetest/scriptgen/setup"
)

type fixtures = [][]setup.SetupScript

var (
	onlyDatabase = fixtures{setup.MydbData}
	insertTables = fixtures{
		setup.MydbData, setup.MytableData, setup.Mytable_del_idxData, setup.KeylessData, setup.Keyless_idxData, setup.NiltableData,
		setup.TypestableData, setup.EmptytableData, setup.AutoincrementData, setup.OthertableData, setup.Othertable_del_idxData,
	}
	updateTables = fixtures{
		setup.MydbData, setup.MytableData, setup.Mytable_del_idxData, setup.FloattableData, setup.NiltableData,
		setup.TypestableData, setup.Pk_tablesData, setup.OthertableData, setup.TabletestData,
	}
	smallTables  = fixtures{setup.MydbData, setup.MytableData, setup.TabletestData}
	schemaTables = fixtures{setup.MydbData, setup.MytableData, setup.Fk_tblData, setup.FooData}
	joinTables   = fixtures{
		setup.MydbData, setup.MytableData, setup.Pk_tablesData, setup.OthertableData, setup.NiltableData,
		setup.XyData, setup.FooData, setup.Comp_index_tablesData, setup.EmptytableData,
	}
	errorTables = fixtures{
		setup.MydbData, setup.MytableData, setup.Pk_tablesData, setup.OthertableData, setup.SpecialtableData,
		setup.DatetimetableData, setup.NiltableData, setup.FooData,
	}
	oneTable  = fixtures{setup.MydbData, setup.MytableData}
	keyTables = fixtures{setup.MydbData, setup.Pk_tablesData}
)

// TestMain gives the machine the time zone that the suites expect.
func TestMain(m *testing.M) {
	if _, offset := time.Unix(0, 0).Zone(); offset != 0 {
		// This case has worked out its rows already, in the machine's own zone.
		queries.FunctionQueryTests = slices.DeleteFunc(queries.FunctionQueryTests, func(test queries.QueryTest) bool {
			return strings.HasPrefix(test.Query, "select from_unixtime(i) from mytable")
		})
	}
	time.Local = time.UTC
	m.Run()
}

func TestQueries(t *testing.T) {
	bothWays(t, func(s *suite) {
		s.queries(setup.SimpleSetup, queries.QueryTests, queries.KeylessQueries)
		s.queries(setup.NullsSetup, queries.NullRangeTests)
		s.errors(errorTables, queries.ErrorQueries)
	})
}

func TestFunctions(t *testing.T) {
	bothWays(t, func(s *suite) { s.queries(setup.SimpleSetup, queries.FunctionQueryTests) })
}

func TestScripts(t *testing.T) {
	bothWays(t, func(s *suite) { s.scripts(onlyDatabase, queries.ScriptTests) })
}

func TestJoins(t *testing.T) {
	bothWays(t, func(s *suite) {
		s.queries(joinTables, queries.JoinQueryTests)
		s.scripts(joinTables, queries.JoinScriptTests)
		s.scripts(onlyDatabase, queries.LateralJoinScriptTests, queries.SQLLogicJoinTests, queries.JSONTableScriptTests)
		s.queries(keyTables, queries.JSONTableQueryTests)
	})
}

func TestScopes(t *testing.T) {
	bothWays(t, func(s *suite) {
		s.scripts(oneTable, queries.ColumnAliasQueries)
		s.scripts(onlyDatabase, queries.DerivedTableOuterScopeVisibilityQueries, queries.SQLLogicSubqueryTests, queries.ViewScripts)
	})
}

func TestWindows(t *testing.T) {
	bothWays(t, func(s *suite) {
		s.scripts(onlyDatabase, queries.WindowFunctionsScriptTests, queries.WindowRowFramesScriptTests, queries.NamedWindowsScriptTests)
		s.scripts(oneTable, queries.WindowRangeFramesScriptTests)
	})
}

func TestOrderAndGroups(t *testing.T) {
	bothWays(t, func(s *suite) { s.scripts(onlyDatabase, queries.OrderByGroupByScriptTests) })
}

func TestInsert(t *testing.T) {
	s := newSuite(t)
	s.writes(insertTables, queries.InsertQueries, queries.ReplaceQueries)
	s.failures(insertTables, queries.InsertErrorTests, queries.ReplaceErrorTests)
	s.scripts(onlyDatabase, queries.InsertScripts, queries.InsertErrorScripts, queries.InsertIgnoreScripts,
		queries.InsertDuplicateKeyKeyless, queries.IgnoreWithDuplicateUniqueKeyKeylessScripts)
}

func TestUpdate(t *testing.T) {
	s := newSuite(t)
	s.writes(updateTables, queries.UpdateWriteQueryTests, queries.UpdateIgnoreTests)
	s.failures(updateTables, queries.GenericUpdateErrorTests)
	s.scripts(updateTables, queries.UpdateScriptTests, queries.UpdateIgnoreScripts, queries.UpdateErrorScripts)
}

func TestDelete(t *testing.T) {
	s := newSuite(t)
	s.writes(smallTables, queries.DeleteTests, queries.DeleteJoinTests)
	other := fixtures{setup.TestdbData, {{"create table test.other (pk int primary key)"}}}
	s.scripts(slices.Concat(smallTables, other), queries.DeleteErrorTests)
}

func TestInformationSchema(t *testing.T) {
	s := newSuite(t)
	s.queries(schemaTables, queries.InfoSchemaQueries)
	s.scripts(schemaTables, queries.InfoSchemaScripts)
}

func TestAlter(t *testing.T) {
	s := newSuite(t)
	s.scripts(keyTables, queries.AlterTableScripts, queries.AlterTableAddAutoIncrementScripts, queries.AddDropPrimaryKeyScripts)
	for _, series := range [][]queries.ScriptTest{
		queries.AddColumnScripts, queries.RenameColumnScripts, queries.DropColumnScripts, queries.DropColumnKeylessTablesScripts,
	} {
		s.series(smallTables, series)
	}
	s.series(fixtures{setup.MydbData, setup.MytableData, setup.Mytable_del_idxData}, queries.ModifyColumnScripts)
	s.scripts(onlyDatabase, queries.CreateTableAutoIncrementTests, queries.ColumnDefaultTests)
}

func TestWire(t *testing.T) {
	s := newSuite(t)
	for _, script := range queries.TypeWireTests {
		s.overTheWire(script)
	}
}

func TestJSON(t *testing.T) {
	bothWays(t, func(s *suite) { s.scripts(onlyDatabase, queries.JsonScripts) })
}

func TestValues(t *testing.T) {
	s := newSuite(t)
	s.scripts(onlyDatabase, queries.NumericErrorQueries, queries.CharsetCollationEngineTests, queries.AnsiQuotesTests)
	s.queries(onlyDatabase, queries.DateParseQueries)
	s.queries(setup.SpatialSetup, queries.SpatialQueryTests)
	s.queries(fixtures{setup.MydbData, setup.BlobData, setup.MytableData}, queries.BlobQueries)
	s.scripts(oneTable, queries.PreparedScriptTests, queries.VariableQueries)
}

func TestRanges(t *testing.T) {
	bothWays(t, func(s *suite) { s.queries(setup.ComplexIndexSetup, queries.ComplexIndexQueries) })
}

func TestDefinitions(t *testing.T) {
	s := newSuite(t)
	s.writes(fixtures{setup.MydbData, setup.MytableData, setup.FooData}, queries.CreateTableQueries)
	s.scripts(onlyDatabase, queries.CreateTableScriptTests, queries.GeneratedColumnTests, queries.IndexedExpressionsScriptTests,
		queries.ChecksOnInsertScripts, queries.ChecksOnUpdateScriptTests, queries.DisallowedCheckConstraintsScripts,
		queries.IndexQueries, queries.IndexPrefixQueries)
}

func TestLargeQueries(t *testing.T) {
	bothWays(t, func(s *suite) {
		s.runs(setup.PlanSetup, queries.PlanTests)
		s.runs(setup.IntegrationPlanSetup, queries.IntegrationPlanTests)
		s.runs(setup.TpcdsPlanSetup, queries.TpcdsPlanTests)
		s.runs(setup.ImdbPlanSetup, queries.ImdbPlanTests)
	})
}
