package conformance

import (
	"flag"
	"fmt"
	"testing"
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

// TestGeneratedExpressions asks about one wide table with extreme values, collations and time zones.
func TestGeneratedExpressions(t *testing.T) {
	askGenerated(t, generator.setup, generator.query)
}

// TestGeneratedRelations nests subqueries, joins, CTEs and set operations over small tables.
func TestGeneratedRelations(t *testing.T) {
	askGenerated(t, generator.relationSetup, generator.relationQuery)
}

// askGenerated asks MySQL and both plans the same questions about the same tables.
func askGenerated(t *testing.T, setup func(generator) []string, query func(generator) generatedQuery) {
	p, asked, refused := startPair(t), 0, 0
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		g := newGenerator(seed)
		p.must(t, setup(g)...)
		for range statementsPerSeed {
			q := query(g)
			want, err := p.theirs.query(t.Context(), q.sql)
			if asked++; err != nil {
				if refused++; errorNumber(err) != errOutOfRange && errorNumber(err) != errDuplicateKey {
					t.Errorf("seed %d: MySQL refuses\n%s\n%v", seed, q.sql, err)
				}
				continue
			}
			err = p.eachPlan(t, func() error {
				got, err := p.ours.query(t.Context(), q.sql)
				if err != nil {
					return err
				}
				if err = difference(got, want, q.ordered); err != nil && p.elsewise(t, q.sql, got, q.ordered) {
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

// elsewise reports whether MySQL gives got once some of its own rewrites are off. A few of them are wrong.
func (p pair) elsewise(t *testing.T, query string, got result, ordered bool) bool {
	defer p.theirs.must(t, "SET optimizer_switch = DEFAULT")
	for _, off := range []string{"semijoin=off,materialization=off", "derived_condition_pushdown=off,block_nested_loop=off", "derived_merge=off"} {
		p.theirs.must(t, "SET optimizer_switch = '"+off+"'")
		if want, err := p.theirs.query(t.Context(), query); err == nil && difference(got, want, ordered) == nil {
			return true
		}
	}
	return false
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
		p.must(t, g.relationSetup()...)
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
				if changed != wantChanged {
					return fmt.Errorf("%d rows changed, want %d", changed, wantChanged)
				}
				return difference(got, want, false)
			})
			if err != nil {
				t.Errorf("seed %d:\n%s\n%v", seed, statement, err)
			}
		}
	}
}
