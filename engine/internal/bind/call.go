package bind

import (
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
	"github.com/sketchsql/sketchsql/engine/internal/types"
)

// function binds a call of any kind. precise says that the result is an operand of arithmetic.
func (b *binder) function(s *scope, c *parse.Call, precise bool) *plan.Expr {
	b.proceed()
	switch {
	case c.Database != "":
		failf(errNoFunction, "FUNCTION %s.%s does not exist", c.Database, c.Name)
	case c.Name == "grouping":
		requireScalar(c)
		return b.rolledUp(s, c)
	case c.Name == "any_value":
		requireScalar(c)
		requireArguments(&fn.Func{MinArgs: 1, MaxArgs: 1}, c)
		return b.anyValue(s, c.Args[0])
	}
	f := lookup(c.Name)
	switch {
	case f.Scalar == nil && c.Over != nil:
		return b.windowCall(s, f, c, precise)
	case f.Aggregate != nil:
		return b.aggregate(s, f, c, precise)
	case f.Window != nil:
		failf(errSyntax, "%s needs an OVER clause", strings.ToUpper(c.Name))
	}
	requireScalar(c)
	requireArguments(f, c)
	switch f.Name {
	case "=", "<=>", "<>", "<", "<=", ">", ">=":
		return b.compare(s.block, f.Name, b.operand(s, c.Args[0]), b.operand(s, c.Args[1]))
	case "in":
		return b.in(s, c.Args[0], c.Args[1:])
	case "json_type":
		if cast, ok := c.Args[0].(*parse.Cast); ok && cast.Type.Name == "json" {
			return b.jsonTypeOf(b.expr(s, cast.Value))
		}
	case "name_const":
		if !isLiteral(c.Args[0]) || !isLiteral(c.Args[1]) {
			failf(errArguments, "Incorrect arguments to NAME_CONST: it takes literals")
		}
	}
	args := slice.Map(c.Args, func(arg parse.Expr) *plan.Expr {
		if inner, ok := arg.(*parse.Call); ok && inner.Name == "avg" && takesHiddenDigits(f) {
			return b.function(s, inner, true)
		}
		return b.expr(s, arg)
	})
	if f.Name == "between" || f.Name == "nullif" {
		args[0] = b.once(s.block, args[0])
	}
	return b.call(c.Name, args...)
}

// jsonTypeOf binds JSON_TYPE(CAST(e AS JSON)).
func (b *binder) jsonTypeOf(e *plan.Expr) *plan.Expr {
	if e.Type.IsNumber() || e.Type.IsTemporal() {
		return b.call("json_type of", e)
	}
	return b.call("json_type", must(plan.Convert(b.Env, e, types.JSON)))
}

// isLiteral allows a sign and a collation.
func isLiteral(e parse.Expr) bool {
	switch e := e.(type) {
	case *parse.Collate:
		return isLiteral(e.Value)
	case *parse.Call:
		return e.Name == "negate" && isLiteral(e.Args[0])
	}
	_, ok := e.(*parse.Literal)
	return ok
}

// takesHiddenDigits reports whether MySQL gives a function more digits of an AVG than that shows.
func takesHiddenDigits(f *fn.Func) bool {
	switch f.Name {
	case "+", "-", "*", "/", "div", "%", "mod", "negate", "coalesce", "ifnull", "sqrt", "pow":
		return true
	}
	return f.Unrounded
}

func lookup(name string) *fn.Func {
	f, ok := fn.Lookup(name)
	if !ok {
		failf(errNoFunction, "FUNCTION %s does not exist", name)
	}
	return f
}

func requireArguments(f *fn.Func, c *parse.Call) {
	if len(c.Args) < f.MinArgs || len(c.Args) > f.MaxArgs {
		failf(errArgumentCount, "Incorrect parameter count in the call to native function '%s': it cannot take %d arguments", c.Name, len(c.Args))
	}
}

func requirePlain(c *parse.Call) {
	if c.Distinct {
		failf(errSyntax, "%s is not an aggregate, and takes no DISTINCT", strings.ToUpper(c.Name))
	}
}

func requireScalar(c *parse.Call) {
	if requirePlain(c); c.Over != nil {
		failf(errSyntax, "%s is not a window function, and takes no OVER", strings.ToUpper(c.Name))
	}
}
