package parse

import (
	"regexp"
	"slices"
	"testing"

	"github.com/dolthub/go-mysql-server/enginetest/queries"
	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// TestCorpus reads each of go-mysql-server's test statements that its grammar takes and that must succeed.
func TestCorpus(t *testing.T) {
	var all []string
	for _, q := range slices.Concat(queries.QueryTests, queries.FunctionQueryTests, queries.JoinQueryTests, queries.SpatialQueryTests,
		queries.KeylessQueries, queries.InfoSchemaQueries, queries.JSONTableQueryTests) {
		all = append(all, q.Query)
	}
	for _, q := range slices.Concat(queries.InsertQueries, queries.ReplaceQueries, queries.UpdateWriteQueryTests, queries.DeleteTests, queries.DeleteJoinTests) {
		all = append(all, q.WriteQuery)
	}
	for _, s := range slices.Concat(queries.ScriptTests, queries.InsertScripts, queries.UpdateScriptTests, queries.JoinScriptTests, queries.LateralJoinScriptTests,
		queries.JSONTableScriptTests, queries.JsonScripts, queries.OrderByGroupByScriptTests, queries.ColumnAliasQueries, queries.VariableQueries,
		queries.LoadDataScripts, queries.ViewScripts, queries.GeneratedColumnTests, queries.ColumnDefaultTests) {
		all = append(append(all, s.SetUpScript...), s.Query)
		for _, a := range s.Assertions {
			if a.ExpectedErr == nil && a.ExpectedErrStr == "" && !a.Skip {
				all = append(all, a.Query)
			}
		}
	}
	refused := regexp.MustCompile(`is not supported|non partitioned`)
	for _, text := range all {
		if _, err := sqlparser.Parse(text); err != nil {
			continue
		}
		if _, err := First(text, Mode{}); err != nil && !refused.MatchString(err.Error()) {
			t.Errorf("%.300s\n%v", text, err)
		}
	}
}
