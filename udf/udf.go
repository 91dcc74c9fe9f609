// Package udf is the table of sketchsql's SQL functions: their names,
// arguments, options and help, and the code that runs them. It knows no SQL
// engine. The server binds it to one, and package udf/sqlite to another.
package udf

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sketchsql/sketchsql/internal/column"
	"github.com/sketchsql/sketchsql/udf/internal/entry"
	_ "github.com/sketchsql/sketchsql/udf/internal/family" // fills the table
	"github.com/sketchsql/sketchsql/udf/internal/item"
)

// Function is one SQL function. It must not be modified.
type Function struct {
	Name      string // in upper case, as are Aliases
	Aliases   []string
	Aggregate bool
	// MinArgs and MaxArgs bound the number of arguments, options included.
	MinArgs, MaxArgs int
	Signature        string
	Help             string
	// Example is a SELECT of one row from the table that ExampleSetup makes.
	Example string

	result    func(args []column.Type) column.Type
	aggregate *entry.Aggregate // nil for SKETCH_MERGE
	state     bool             // it is the aggregate's _STATE twin
	call      func(s *Scalar, args []column.Value) (column.Value, error)
}

// ExampleSetup returns the statements that make the table which examples read.
func ExampleSetup() []string {
	return []string{
		"CREATE TABLE visits (ts DATETIME, user_id BIGINT, page VARCHAR(20), ms INT, w INT)",
		`INSERT INTO visits VALUES
  ('2026-01-01 09:00:00', 1, '/home', 12, 2), ('2026-01-01 09:05:00', 2, '/home', 15, 1),
  ('2026-01-01 10:00:00', 1, '/cart', 80, 1), ('2026-01-01 11:30:00', 3, '/home', 30, 3),
  ('2026-01-02 08:00:00', 2, '/home', 15, -1), ('2026-01-02 08:10:00', 4, '/help', 250, 1),
  ('2026-01-02 12:00:00', 1, '/home', 12, -1), ('2026-01-02 13:00:00', 4, '/cart', 95, 2)`,
	}
}

// List returns every function, by name.
func List() []*Function { return slices.Clone(table().list) }

// Lookup finds a function by its name or an alias, in any case.
func Lookup(name string) (*Function, bool) {
	f, ok := table().byName[strings.ToUpper(name)]
	return f, ok
}

// Result returns the type of the function's result. It depends on no argument's
// value, so the type of an argument that is not yet known may be left zero.
func (f *Function) Result(args []column.Type) column.Type { return f.result(args) }

// CheckArgs returns an error unless the function takes n arguments.
func (f *Function) CheckArgs(n int) error {
	if n < f.MinArgs || n > f.MaxArgs {
		return f.wrongCount(n)
	}
	return nil
}

func (f *Function) wrongCount(n int) error {
	if n > f.MaxArgs && strings.Contains(f.Signature, "...") {
		return fmt.Errorf("%s: wrong number of arguments (%d): the call is %s, with at most %d", f.Name, n, f.Signature, f.MaxArgs)
	}
	return fmt.Errorf("%s: wrong number of arguments (%d): the call is %s", f.Name, n, f.Signature)
}

// named makes an error say which function failed.
func (f *Function) named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", f.Name, err)
}

// SetCollations gives the source of collations, for the whole program. find
// returns a function that appends a text's sort key to dst, or nil if the
// collation compares bytes. utf8mb4_0900_bin and binary need no source.
//
// States hold hashes of sort keys, so a collation's keys must never change.
func SetCollations(find func(name string) (key func(dst, text []byte) []byte, ok bool)) {
	item.SetCollations(find)
}
