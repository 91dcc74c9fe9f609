package conformance

import (
	"cmp"
	"database/sql"
	"flag"
	"fmt"
	"strings"
	"testing"

	_ "modernc.org/sqlite"
)

var (
	firstSeed = flag.Uint64("first-seed", 1, "the first seed of the generated statements")
	seeds     = flag.Uint64("seeds", 4, "how many seeds of generated statements are compared with MySQL")
)

const statementsPerSeed = 200

// Errors that depend on MySQL's plan: an extreme value may overflow in a row that
// another plan drops, and its own table of groups may fail on a subquery.
const (
	errOutOfRange   = 1690
	errDuplicateKey = 1022
)

// MySQL refuses a window's key that came out as a bare number, and at times an outer column in a LATERAL's select list.
const (
	errWindowPosition   = 3592
	errForwardReference = 1247
	errDuplicateColumn  = 1060
)

// TestGeneratedExpressions asks about one wide table with extreme values, collations and time zones.
func TestGeneratedExpressions(t *testing.T) {
	askGenerated(t, generator.setup, generator.query, false)
}

// TestGeneratedRelations nests subqueries, joins, CTEs and set operations over small tables.
func TestGeneratedRelations(t *testing.T) {
	askGenerated(t, generator.relationSetup, generator.relationQuery, true)
}

// TestGeneratedPlans needs no MySQL: it holds the optimised plans of other seeds to the plans as bound.
func TestGeneratedPlans(t *testing.T) {
	c := startEngine(t, "")
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		g := newGenerator(^seed)
		setup := g.relationSetup()
		c.must(t, setup...)
		logTables(t, seed, setup)
		for range statementsPerSeed {
			q := g.relationQuery()
			want, wantErr := c.without(t, "sketchsql_vectorize", q.sql)
			got, err := c.query(t.Context(), q.sql)
			if err = cmp.Or(wantErr, err, difference(got, want, q.ordered)); err != nil {
				t.Errorf("seed %d:\n%s\n%v", seed, q.sql, err)
			}
		}
	}
}

// askGenerated asks MySQL and both plans the same questions about the same tables. MySQL is wrong
// about a few nested queries, so if they are portable SQLite's answer counts too.
func askGenerated(t *testing.T, setup func(generator) []string, query func(generator) generatedQuery, portable bool) {
	p, asked, refused := startPair(t), 0, 0
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		g := newGenerator(seed)
		tables := setup(g)
		p.must(t, tables...)
		logTables(t, seed, tables)
		for range statementsPerSeed {
			q := query(g)
			want, err := p.theirs.query(t.Context(), q.sql)
			if asked++; err != nil {
				switch refused++; errorNumber(err) {
				case errOutOfRange, errDuplicateKey, errWindowPosition, errForwardReference, errDuplicateColumn:
				case -1:
					t.Fatalf("seed %d: MySQL is gone after\n%s\n%v", seed, q.sql, err)
				default:
					t.Errorf("seed %d: MySQL refuses\n%s\n%v", seed, q.sql, err)
				}
				continue
			}
			err = p.eachPlan(t, func() error {
				got, err := p.ours.query(t.Context(), q.sql)
				if err != nil {
					return err
				}
				agrees := func() bool {
					want, err := p.theirs.query(t.Context(), q.sql)
					return err == nil && difference(got, want, q.ordered) == nil
				}
				if err = difference(got, want, q.ordered); err != nil && (p.elsewise(t, agrees) || portable && sqliteAgrees(t, tables, q, got)) {
					return nil
				}
				return err
			})
			if err != nil {
				t.Errorf("seed %d:\n%s\n%v", seed, q.sql, err)
			}
		}
	}
	if refused*10 > asked {
		t.Errorf("MySQL refused %d of %d queries", refused, asked)
	}
}

// logTables logs the setup of a seed, if that is the only one.
func logTables(t *testing.T, seed uint64, setup []string) {
	if *seeds == 1 {
		t.Logf("the tables of seed %d:\n%s;", seed, strings.Join(setup, ";\n"))
	}
}

// elsewise reports whether MySQL agrees once some of its own rewrites are off. A few of them are wrong.
func (p pair) elsewise(t *testing.T, agrees func() bool) bool {
	defer p.theirs.must(t, "SET optimizer_switch = DEFAULT, big_tables = OFF")
	for _, setting := range []string{
		"big_tables = ON", // its tables in memory keep 0 and -0 apart
		"optimizer_switch = 'semijoin=off,materialization=off'",
		"optimizer_switch = 'derived_condition_pushdown=off,block_nested_loop=off'",
		"optimizer_switch = 'derived_merge=off'",
	} {
		if p.theirs.must(t, "SET "+setting); agrees() {
			return true
		}
	}
	return false
}

// sqliteAgrees reports whether SQLite can run a query, and gives the rows of got.
func sqliteAgrees(t *testing.T, tables []string, q generatedQuery, got result) bool {
	db, err := sql.Open("sqlite", ":memory:")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	conn, err := db.Conn(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	client{conn}.must(t, tables[1:]...) // it has none to drop
	spelling := strings.NewReplacer("<=>", "IS", "UNION DISTINCT", "UNION", "AS SIGNED", "AS INTEGER")
	want, err := client{conn}.query(t.Context(), spelling.Replace(q.sql))
	want.names, want.types = got.names, got.types
	return err == nil && difference(got, want, q.ordered) == nil
}

// TestGeneratedWrites compares what each UPDATE, DELETE and INSERT reports, and what it leaves.
func TestGeneratedWrites(t *testing.T) {
	p := startPair(t)
	apply := func(c client, statement string) (result, int64, error) {
		c.must(t, "DELETE FROM target", "INSERT INTO target SELECT * FROM r1")
		done, err := c.ExecContext(t.Context(), statement)
		if err != nil {
			return result{}, 0, err
		}
		changed, _ := done.RowsAffected() // this driver always knows
		left, err := c.query(t.Context(), "SELECT * FROM target")
		return left, changed, err
	}
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		g := newGenerator(seed)
		tables := g.relationSetup()
		p.must(t, tables...)
		logTables(t, seed, tables)
		for range statementsPerSeed / 4 {
			statement := g.relationWrite()
			want, wantChanged, err := apply(p.theirs, statement)
			if err != nil {
				t.Errorf("seed %d: MySQL refuses\n%s\n%v", seed, statement, err)
				continue
			}
			err = p.eachPlan(t, func() error {
				got, changed, err := apply(p.ours, statement)
				if err != nil {
					return err
				}
				compare := func(want result, wantChanged int64, err error) error {
					if err == nil && changed != wantChanged {
						return fmt.Errorf("%d rows changed, want %d", changed, wantChanged)
					}
					return cmp.Or(err, difference(got, want, false))
				}
				if err = compare(want, wantChanged, nil); err != nil && p.elsewise(t, func() bool { return compare(apply(p.theirs, statement)) == nil }) {
					return nil
				}
				return err
			})
			if err != nil {
				t.Errorf("seed %d:\n%s\n%v", seed, statement, err)
			}
		}
	}
}
