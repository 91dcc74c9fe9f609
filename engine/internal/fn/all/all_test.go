package all

import (
	"slices"
	"testing"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression/function"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
)

func TestEveryFunctionOfTheLibraryHasAnEntry(t *testing.T) {
	// The library adds these outside its registry, or has them in its grammar.
	names := []string{"version", "icu_version", "name_const", "trim", "timestampadd", "maketime", "sec_to_time", "addtime", "subtime", "utc_date", "utc_time"}
	for _, f := range slices.Concat(function.BuiltIns, function.GetLockingFuncs(sql.NewEmptyContext(), nil)) {
		names = append(names, f.FunctionName())
	}
	// These are syntax, which the parser or the binder reads itself.
	syntax := []string{"any_value", "json_table", "timestampadd", "values"}
	for _, name := range names {
		if _, ok := fn.Lookup(name); ok == slices.Contains(syntax, name) {
			t.Errorf("%s has an entry: %v", name, ok)
		}
	}
}
