package bind

import (
	"slices"

	"github.com/sketchsql/sketchsql/engine/internal/parse"
)

// itemNotNull reports whether an item of the select list is never NULL.
func (s *scope) itemNotNull(it *item) bool {
	if it.field != nil {
		return s.fieldNotNull(it.field)
	}
	return s.notNull(it.Expr)
}

func (s *scope) fieldNotNull(f *field) bool {
	// Totals, and the one group of no rows, have NULLs.
	k := s.block
	return f.notNull && k.level.ID == 0 && (len(k.keys) > 0 || !k.isGrouped())
}

// notNull goes by what is written, as MySQL does, and not by the values of constants:
// CREATE TABLE ... AS makes a constraint of it.
func (s *scope) notNull(e parse.Expr) bool {
	switch e := e.(type) {
	case *parse.Literal:
		return e.Kind != parse.Null
	case *parse.Column:
		fields := s.candidates(e)
		return len(fields) == 1 && s.fieldNotNull(fields[0])
	case *parse.And:
		return s.noneNull(e.Terms)
	case *parse.Or:
		return s.noneNull(e.Terms)
	case *parse.Row:
		return s.noneNull(e.Items)
	case *parse.Case:
		return s.notNull(e.Else) && !slices.ContainsFunc(e.Whens, func(w parse.When) bool { return !s.notNull(w.Then) })
	case *parse.Cast:
		return slices.Contains([]string{"signed", "unsigned", "decimal", "float", "double"}, e.Type.Name) && s.notNull(e.Value)
	case *parse.Collate:
		return s.notNull(e.Value)
	case *parse.Exists:
		return true
	case *parse.Call:
		return s.callNotNull(e)
	}
	return false
}

func (s *scope) noneNull(exprs []parse.Expr) bool {
	return !slices.ContainsFunc(exprs, func(e parse.Expr) bool { return !s.notNull(e) })
}

func (s *scope) callNotNull(c *parse.Call) bool {
	switch c.Name {
	case "count", "bit_and", "bit_or", "bit_xor", "row_number", "rank", "dense_rank", "percent_rank", "cume_dist", "grouping",
		"<=>", "is null", "isnull", "is true", "is false", "interval", "pi", "rand", "connection_id", "row_count", "found_rows",
		"now", "current_timestamp", "localtime", "localtimestamp", "sysdate", "curdate", "current_date", "curtime", "current_time",
		"utc_timestamp", "utc_date", "utc_time", "version":
		return true
	case "+", "-", "*", "negate", "&", "|", "^", "~", "<<", ">>", "=", "<>", "<", "<=", ">", ">=", "not", "xor", "in", "between", "like",
		"abs", "sign", "round", "truncate", "floor", "ceil", "ceiling", "greatest", "least", "any_value",
		"length", "char_length", "character_length", "bit_length", "ascii", "strcmp", "locate", "instr", "crc32", "bit_count":
		return s.noneNull(c.Args)
	case "coalesce", "ifnull":
		return slices.ContainsFunc(c.Args, s.notNull)
	case "if":
		return s.noneNull(c.Args[1:])
	}
	return false
}
