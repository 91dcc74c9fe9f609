package explain

import (
	"fmt"
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/plan"
)

// describe spells one operator, without its inputs.
func describe(n plan.Node) string {
	switch n := n.(type) {
	case *plan.Scan:
		return "Scan " + n.Table.Name()
	case *plan.Values:
		if len(n.Rows) == 1 {
			return "One row"
		}
		return fmt.Sprintf("Values, %d rows", len(n.Rows))
	case *plan.Filter:
		return "Filter " + conditions(n.Conditions)
	case *plan.Project:
		return "Project" + clause("", list(n.Items, ", ", item))
	case *plan.Aggregate:
		text := "Aggregate" + clause("", list(n.Aggregations, ", ", aggregation)) + clause("by ", list(n.Keys, ", ", item))
		if n.Level.ID != 0 {
			text += " with rollup"
		}
		return text + clause("carrying ", list(n.Carried, ", ", item))
	case *plan.Join:
		return join(n)
	case *plan.Sort:
		return "Sort " + list(n.Keys, ", ", sortKey)
	case *plan.Limit:
		if n.Offset > 0 {
			return fmt.Sprintf("Limit %d offset %d", n.Count, n.Offset)
		}
		return fmt.Sprintf("Limit %d", n.Count)
	case *plan.Window:
		return "Window " + list(n.Calls, ", ", func(c plan.WindowCall) string { return aggregation(c.Aggregation) }) +
			clause("partition by ", list(n.Partition, ", ", (*plan.Expr).String)) + clause("order by ", list(n.Order, ", ", sortKey))
	case *plan.Union:
		return "Union all"
	case *plan.With:
		return "With " + n.Relation.Name
	case *plan.Read:
		return "Read " + n.Relation.Name
	case *plan.Recursive:
		if n.Distinct {
			return "Recursive " + n.Relation.Name + ", distinct"
		}
		return "Recursive " + n.Relation.Name
	case *plan.Expand:
		text := "Expand " + n.Func.Name + "(" + list(n.Args, ", ", (*plan.Expr).String) + ")"
		if n.Outer {
			text += ", outer"
		}
		return text
	}
	return fmt.Sprintf("%T", n)
}

func join(n *plan.Join) string {
	text := [...]string{
		plan.Inner: "Inner", plan.Left: "Left", plan.Full: "Full", plan.Semi: "Semi", plan.Anti: "Anti", plan.Mark: "Mark", plan.Single: "Single",
	}[n.Kind] + " join" + clause("on ", conditions(n.On))
	if n.Test != nil {
		text += " testing " + n.Test.String()
	}
	if n.Lateral {
		text += ", for each left row"
	}
	if n.BuildLeft {
		text += ", holding the left"
	}
	return text
}

func clause(word, text string) string {
	if text == "" {
		return ""
	}
	return " " + word + text
}

// maxListed is the most entries of a list that are spelled out.
const maxListed = 16

func list[T any](all []T, separator string, spell func(T) string) string {
	var texts []string
	for _, x := range all[:min(len(all), maxListed)] {
		texts = append(texts, spell(x))
	}
	if len(all) > maxListed {
		texts = append(texts, fmt.Sprintf("%d more", len(all)-maxListed))
	}
	return strings.Join(texts, separator)
}

func conditions(all []*plan.Expr) string { return list(all, " AND ", (*plan.Expr).String) }

func item(x plan.Item) string { return named(x.Expr.String(), x.Column.Name) }

// named adds a column's name, unless that is just another spelling of its expression.
func named(text, name string) string {
	if name == "" || strings.EqualFold(name, text) || strings.ContainsAny(name, "( ") || strings.HasPrefix(text, name+"(") {
		return text
	}
	return text + " AS " + name
}

func aggregation(a plan.Aggregation) string {
	args := list(a.Args, ", ", (*plan.Expr).String)
	switch {
	case a.Call.Distinct:
		args = "DISTINCT " + args
	case args == "" && a.Bound != nil:
		args = "*"
	}
	return named(a.Func.Name+"("+args+")", a.Column.Name)
}

func sortKey(k plan.SortKey) string {
	if k.Descending {
		return k.Expr.String() + " DESC"
	}
	return k.Expr.String()
}
