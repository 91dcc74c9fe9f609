package conformance

import (
	"fmt"
	"slices"
	"strings"
)

// relationSetup makes tables that are small and have few different values, so
// that every join has matches, misses, duplicates and NULLs.
func (g generator) relationSetup() []string {
	const columns = "a INT, b INT, s VARCHAR(5))"
	statements := []string{
		"DROP TABLE IF EXISTS r0, r1, r2, r3, target",
		"CREATE TABLE r0 (id INT, " + columns, "CREATE TABLE r1 (id INT PRIMARY KEY, " + columns,
		"CREATE TABLE r2 (id INT NOT NULL, " + columns, "CREATE TABLE r3 (id INT, " + columns, "CREATE TABLE target (id INT, " + columns,
	}
	for _, table := range []string{"r1", "r2", "r3"} {
		var rows []string
		for id := range 3 + g.IntN(5) {
			rows = append(rows, fmt.Sprintf("(%d, %s, %s, %s)", id,
				g.pick("0", "1", "1", "2", "3", "NULL"), g.pick("-1", "0", "1", "2", "2", "5", "NULL"), g.pick("'x'", "'x'", "'y'", "''", "NULL")))
		}
		statements = append(statements, "INSERT INTO "+table+" VALUES "+strings.Join(rows, ", "))
	}
	return statements
}

// nester writes one statement. Each relation in it has the columns a, b and s.
type nester struct {
	generator
	// aliases counts the relations so far. Past most nothing more is nested.
	aliases, most int
	ctes          []string
}

const mostRelations = 6

// scope is the values that an expression may read.
type scope struct {
	ints, texts []string
	outer       *scope
}

func scopeOf(alias string, outer *scope) *scope {
	return &scope{[]string{alias + ".a", alias + ".b"}, []string{alias + ".s"}, outer}
}

func (s *scope) beside(other *scope) *scope {
	return &scope{slices.Concat(s.ints, other.ints), slices.Concat(s.texts, other.texts), s.outer}
}

func (n *nester) alias() string {
	n.aliases++
	return fmt.Sprint("t", n.aliases)
}

func (n *nester) nests(oneIn int) bool { return n.aliases < n.most && n.IntN(oneIn) == 0 }

// level returns s or a scope around it.
func (n *nester) level(s *scope) *scope {
	for s.outer != nil && n.IntN(3) == 0 {
		s = s.outer
	}
	return s
}

func (n *nester) column(s *scope) string { return n.pick(n.level(s).ints...) }
func (n *nester) text(s *scope) string   { return n.pick(n.level(s).texts...) }
func (n *nester) operator() string       { return n.pick("=", "=", "<>", "<", "<=", ">", ">=") }

func (n *nester) number(s *scope) string {
	if n.nests(6) {
		return n.scalar(s)
	}
	switch n.IntN(10) {
	case 0:
		return fmt.Sprintf("(%s + %s)", n.column(s), n.number(s))
	case 1:
		return fmt.Sprintf("COALESCE(%s, %d)", n.number(s), n.IntN(3))
	case 2:
		return fmt.Sprintf("CASE WHEN %s THEN %s ELSE %d END", n.condition(s), n.column(s), n.IntN(3))
	}
	return n.column(s)
}

func (n *nester) condition(s *scope) string {
	if n.nests(3) {
		return n.membership(s)
	}
	switch n.IntN(12) {
	case 0, 1:
		return fmt.Sprintf("(%s %s %s)", n.condition(s), n.pick("AND", "OR"), n.condition(s))
	case 2:
		return fmt.Sprintf("((%s) IS %s)", n.condition(s), n.pick("NULL", "NOT TRUE", "FALSE"))
	case 3:
		return n.number(s) + n.pick(" IS NULL", " IS NOT NULL")
	case 4:
		return fmt.Sprintf("%s %s %s", n.text(s), n.pick("=", "<>", "<=>"), n.pick(n.text(s), "'x'"))
	case 5:
		return fmt.Sprintf("%s <=> %s", n.column(s), n.column(s))
	case 6, 7:
		return fmt.Sprintf("%s %s %d", n.number(s), n.operator(), n.IntN(4))
	}
	return fmt.Sprintf("%s %s %s", n.column(s), n.operator(), n.number(s))
}

// aggregate reads a column of s itself, or it would belong to an outer query.
func (n *nester) aggregate(s *scope) string {
	return strings.ReplaceAll(n.pick("COUNT(*)", "COUNT(?)", "COUNT(DISTINCT ?)", "SUM(?)", "MIN(?)", "MAX(?)"), "?", n.pick(s.ints...))
}

func (n *nester) scalar(outer *scope) string {
	source, s := n.source(outer, 2)
	if n.IntN(4) == 0 {
		return fmt.Sprintf("(SELECT %s %s ORDER BY 1 %s LIMIT 1%s)", n.pick(s.ints...), source, n.pick("ASC", "DESC"), n.pick("", " OFFSET 1"))
	}
	return fmt.Sprintf("(SELECT %s %s%s)", n.aggregate(s), source, n.pick("", "", "", " HAVING COUNT(*) <> 1"))
}

func (n *nester) membership(outer *scope) string {
	source, s := n.source(outer, 2)
	not, left := n.pick("", "NOT "), n.column(outer)
	switch n.IntN(9) {
	case 0, 1:
		return fmt.Sprintf("%sEXISTS (SELECT 1 %s)", not, source)
	case 2:
		return fmt.Sprintf("%sEXISTS (SELECT 1 %s GROUP BY %s HAVING %s > 1)", not, source, n.pick(s.ints...), n.aggregate(s))
	case 3:
		return fmt.Sprintf("(%s, %s) %sIN (SELECT %s, %s %s)", left, n.text(outer), not, n.pick(s.ints...), n.pick(s.texts...), source)
	case 4:
		return fmt.Sprintf("%s %s %s (SELECT %s %s)", left, n.operator(), n.pick("ANY", "ALL"), n.pick(s.ints...), source)
	case 5:
		return fmt.Sprintf("%s %sIN (SELECT %s %s%s)", left, not, n.aggregate(s), source, n.pick("", " GROUP BY "+s.texts[0]))
	}
	return fmt.Sprintf("%s %sIN (SELECT %s %s)", left, not, n.number(s), source)
}

// source returns a FROM of up to most relations, and perhaps a WHERE.
func (n *nester) source(outer *scope, most int) (string, *scope) {
	from, s := n.joins(outer, 1+n.IntN(most))
	var conditions []string
	if outer != nil && n.IntN(3) > 0 {
		conditions = append(conditions, fmt.Sprintf("%s %s %s", n.pick(s.ints...), n.pick("=", n.operator()), n.column(outer)))
	}
	if n.IntN(2) == 0 {
		conditions = append(conditions, n.condition(s))
	}
	if conditions != nil {
		from += " WHERE " + strings.Join(conditions, " AND ")
	}
	return "FROM " + from, s
}

func (n *nester) joins(outer *scope, count int) (string, *scope) {
	from, s := n.relation(outer)
	for i := 1; i < count && n.aliases < n.most; i++ {
		var right string
		var added *scope
		kind := n.pick("JOIN", "JOIN", "LEFT JOIN", "LEFT JOIN", "RIGHT JOIN")
		switch {
		case kind != "RIGHT JOIN" && n.nests(5):
			alias := n.alias()
			right, added = fmt.Sprintf("LATERAL (%s) %s", n.query(s), alias), scopeOf(alias, outer)
		case n.nests(6):
			right, added = n.joins(outer, 2)
			if len(added.texts) > 1 {
				right = "(" + right + ")"
			}
		default:
			right, added = n.relation(outer)
		}
		on := fmt.Sprintf("%s %s %s", n.pick(s.ints...), n.pick("=", "=", "<=>", n.operator()), n.pick(added.ints...))
		if s = s.beside(added); n.IntN(3) == 0 {
			on += n.pick(" AND ", " AND ", " OR ") + n.condition(s)
		}
		from = fmt.Sprintf("%s %s %s ON %s", from, kind, right, on)
	}
	return from, s
}

func (n *nester) relation(outer *scope) (string, *scope) {
	alias := n.alias()
	name := n.pick("r1", "r1", "r1", "r2", "r2", "r2", "r3", "r3", "r3", "r0")
	switch {
	case n.ctes != nil && (outer == nil || outer.outer == nil) && n.IntN(2) == 0: // deeper, MySQL may crash
		name = n.pick(n.ctes...)
	case n.nests(5):
		name = "(" + n.query(nil) + ")"
	}
	return name + " " + alias, scopeOf(alias, outer)
}

// query returns a SELECT, or a set operation, with the columns a, b and s.
func (n *nester) query(outer *scope) string {
	query := n.block(outer)
	if n.nests(5) {
		query += " " + n.pick("UNION", "UNION ALL", "UNION ALL", "INTERSECT", "EXCEPT", "EXCEPT ALL") + " " + n.block(outer)
	}
	if n.IntN(6) == 0 {
		query += fmt.Sprintf(" ORDER BY 1 %s, 2, 3 LIMIT %d", n.pick("ASC", "DESC"), 1+n.IntN(4))
	}
	return query
}

func (n *nester) block(outer *scope) string {
	source, s := n.source(outer, 3)
	key, text := n.pick(s.ints...), n.pick(s.texts...)
	list := func(a, b string) string { return fmt.Sprintf("%s AS a, %s AS b, %s AS s %s", a, b, text, source) }
	switch n.IntN(10) {
	case 0, 1:
		groups := &scope{[]string{key}, []string{text}, nil}
		query := fmt.Sprintf("SELECT %s GROUP BY %s, %s", list(key, n.aggregate(s)+" + "+n.number(groups)), key, text)
		if strings.HasSuffix(key, ".b") {
			groups.ints = []string{"1"} // in HAVING, MySQL loses a column that has the name of an alias
		}
		if n.IntN(2) == 0 {
			query += fmt.Sprintf(" HAVING %s %s %s", n.aggregate(s), n.operator(), n.number(groups))
		}
		return query
	case 2:
		return fmt.Sprintf("SELECT %s AS a, %s AS b, MAX(%s) AS s %s", n.aggregate(s), n.aggregate(s), text, source)
	case 3:
		// Peers get one value, so that the order of ties does not show.
		call := n.pick("RANK()", "DENSE_RANK()", "COUNT(*)", "SUM("+key+")", "MIN("+key+")")
		return "SELECT " + list(key, fmt.Sprintf("CAST(%s OVER (%s ORDER BY %s) AS SIGNED)", call, n.pick("", "PARTITION BY "+text), n.pick(s.ints...)))
	case 4:
		return "SELECT " + list(n.number(s), "("+n.condition(s)+")")
	}
	return "SELECT " + n.pick("", "", "DISTINCT ") + list(n.number(s), n.number(s))
}

// with defines some CTEs, which what follows may read.
func (n *nester) with() string {
	var definitions []string
	for i := range max(n.IntN(6)-3, 0) {
		name, body := fmt.Sprint("c", i), ""
		if n.IntN(3) == 0 {
			body = fmt.Sprintf("SELECT a, 0 AS b, s FROM r1 WHERE id < 3 UNION %s SELECT e.%s, c.b + 1, e.s FROM %s c JOIN %s e ON e.a = c.a WHERE c.b < 2",
				n.pick("ALL", "DISTINCT"), n.pick("a", "b"), name, n.pick("r2", "r3"))
		} else {
			n.aliases += mostRelations / 2
			body = n.query(nil)
			n.aliases = 0
		}
		definitions, n.ctes = append(definitions, name+" AS ("+body+")"), append(n.ctes, name)
	}
	if definitions == nil {
		return ""
	}
	return "WITH RECURSIVE " + strings.Join(definitions, ", ") + " "
}

func (g generator) relationQuery() generatedQuery {
	n := &nester{generator: g, most: mostRelations}
	with := n.with()
	switch g.IntN(12) {
	case 0:
		source, s := n.source(nil, 2)
		a, b := n.pick(s.ints...), n.pick(s.texts...)
		return generatedQuery{fmt.Sprintf("%sSELECT %s, %s %s ORDER BY %s DESC, 1, 2", with, a, b, source, n.scalar(s)), true}
	case 1:
		n.ctes = nil // MySQL may crash on one beside such a key
		source, s := n.source(nil, 2)
		return generatedQuery{sql: fmt.Sprintf("SELECT %s AS k, SUM(%s) %s GROUP BY k", n.scalar(s), n.number(s), source)}
	case 2:
		return generatedQuery{sql: fmt.Sprintf("%sSELECT a, s, GROUPING(a, s), COUNT(*), SUM(b) FROM (%s LIMIT 9999) q GROUP BY a, s WITH ROLLUP", with, n.block(nil))}
	case 3:
		left, _ := n.relation(nil)
		right, _ := n.relation(nil)
		join := n.pick("JOIN", "LEFT JOIN", "RIGHT JOIN")
		return generatedQuery{sql: with + "SELECT * FROM " + left + n.pick(" NATURAL "+join+" "+right, " "+join+" "+right+" USING (a)", " "+join+" "+right+" USING (s, b)")}
	}
	return generatedQuery{sql: with + n.query(nil)}
}

// relationWrite returns a statement that changes the table target.
func (g generator) relationWrite() string {
	// MySQL is often wrong about deeper subqueries, and here no third answer settles it.
	n, s := &nester{generator: g, most: mostRelations / 2}, scopeOf("target", nil)
	joined := func() string {
		other, added := n.relation(nil)
		return fmt.Sprintf("target %s %s ON %s = %s", n.pick("JOIN", "LEFT JOIN"), other, n.pick(s.ints...), n.pick(added.ints...))
	}
	limit := n.pick("", "", " ORDER BY b DESC, id LIMIT 2")
	switch g.IntN(7) {
	case 0, 1:
		return fmt.Sprintf("DELETE FROM target WHERE %s%s", n.pick(n.membership(s), n.condition(s)), limit)
	case 2:
		return fmt.Sprintf("DELETE target FROM %s WHERE %s", joined(), n.condition(s.beside(scopeOf("t1", nil))))
	case 3:
		// The new value is the same whichever match sets it.
		return fmt.Sprintf("UPDATE %s SET target.id = target.id + 10 WHERE %s", joined(), n.condition(s.beside(scopeOf("t1", nil))))
	case 4:
		return "INSERT INTO target (a, b, s) " + n.query(nil)
	}
	return fmt.Sprintf("UPDATE target SET a = %s, b = %s WHERE %s%s", n.number(s), n.number(s), n.condition(s), limit)
}
