package variable

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/zone"
)

// Change is a new value of a system variable.
type Change struct {
	Name   string
	Global bool
	// Default asks for the global value, or with Global for the first one, instead of Value.
	Default bool
	Value   any
}

// Set makes all the changes, or none. super says that the user has the SUPER privilege.
func Set(ctx *sql.Context, super bool, changes ...Change) error {
	g := of(ctx)
	var settled []Change
	for _, c := range changes {
		c.Name = strings.ToLower(c.Name)
		value, err := g.check(ctx, c, super)
		if err != nil {
			return err
		}
		c.Value = value
		settled = append(append(settled, c), companions(c)...)
	}
	for _, c := range settled {
		if !c.Global {
			if err := ctx.SetSessionVariable(ctx, c.Name, c.Value); err != nil {
				return err
			}
			continue
		}
		g.mu.Lock()
		if g.values[c.Name] = c.Value; c.Name == ServerMemory {
			g.Memory.SetLimit(c.Value.(int64))
		}
		g.mu.Unlock()
	}
	return nil
}

func needsSuper(why string) error {
	return mysql.NewSQLError(mysql.ERSpecifiedAccessDenied, mysql.SSClientError, "Access denied; you need the SUPER privilege %s", why)
}

// check returns the value as the variable holds it, and warns if it will have no effect.
func (g *Globals) check(ctx *sql.Context, c Change, super bool) (any, error) {
	definition, err := define(c.Name)
	if err != nil {
		return nil, err
	}
	if c.Global && !super {
		return nil, needsSuper("to set a global variable")
	}
	if definition.IsReadOnly() || c.Name == warningCount || c.Name == errorCount {
		return nil, mysql.NewSQLError(mysql.ERIncorrectGlobalLocalVar, mysql.SSUnknownSQLState, "Variable '%s' is a read only variable", c.Name)
	}
	value := c.Value
	if c.Default {
		value = g.value(definition, c.Global)
	}
	if value == nil && !c.Default && c.Name != "character_set_results" {
		return nil, mysql.NewSQLError(mysql.ERWrongValueForVar, mysql.SSClientError, "Variable '%s' can't be set to the value of 'NULL'", c.Name)
	}
	if c.Name == "time_zone" {
		if _, known := zone.Load(fmt.Sprint(value)); !known {
			return nil, mysql.NewSQLError(mysql.ERUnknownTimeZone, mysql.SSUnknownSQLState, "Unknown or incorrect time zone: '%v'", value)
		}
	}
	if value, err = convert(ctx, definition, value, c.Global); err != nil {
		return nil, err
	}
	switch c.Name {
	case QueryMemory:
		if limit, most := value.(int64), g.value(definition, false).(int64); !super && most != 0 && (limit == 0 || limit > most) {
			return nil, needsSuper(fmt.Sprintf("to lift %s above its global value, %d", QueryMemory, most))
		}
	case "transaction_isolation", "tx_isolation":
		WarnOfIsolation(ctx, value)
	case "sql_mode":
		return convert(ctx, definition, settleMode(ctx, value.(string)), c.Global)
	}
	if !honoured(c.Name, value) && fmt.Sprint(value) != fmt.Sprint(g.value(definition, true)) {
		ctx.Warn(mysql.ERNotSupportedYet, "the value of %s is kept, but has no effect in sketchsql", c.Name)
	}
	return value, nil
}

func convert(ctx *sql.Context, definition *sql.MysqlSystemVariable, value any, global bool) (any, error) {
	set, err := definition.SetValue(ctx, value, global)
	number := mysql.ERWrongValueForVar
	switch {
	case err == nil:
		return spelled(definition, set.Val), nil
	case sql.ErrSystemVariableGlobalOnly.Is(err):
		number = mysql.ERGlobalVariable
	case sql.ErrSystemVariableSessionOnly.Is(err):
		number = mysql.ERLocalVariable
	case !sql.ErrInvalidSystemVariableValue.Is(err):
		err = fmt.Errorf("%w: %w", sql.ErrInvalidSystemVariableValue.New(definition.Name, value), err)
	}
	return nil, mysql.NewSQLError(number, mysql.SSClientError, "%v", err)
}

// synonyms are variables that are one under two names.
var synonyms = map[string]string{
	"tx_isolation": "transaction_isolation", "transaction_isolation": "tx_isolation",
	"tx_read_only": "transaction_read_only", "transaction_read_only": "tx_read_only",
}

// companions returns the changes that a checked one implies.
func companions(c Change) []Change {
	name, _ := c.Value.(string)
	switch c.Name {
	case "character_set_connection", "character_set_server":
		set, _ := sql.ParseCharacterSet(name)
		c.Name, c.Value = "collation"+strings.TrimPrefix(c.Name, "character_set"), cmp.Or(set.DefaultCollation(), sql.Collation_Default).Name()
	case "collation_connection", "collation_server":
		collation, _ := sql.ParseCollation("", name, false)
		c.Name, c.Value = "character_set"+strings.TrimPrefix(c.Name, "collation"), collation.CharacterSet().Name()
	default:
		if c.Name = synonyms[c.Name]; c.Name == "" {
			return nil
		}
	}
	return []Change{c}
}

// settleMode spells out the modes that stand for several, and warns of those that have no effect.
func settleMode(ctx *sql.Context, mode string) string {
	parts := strings.Split(mode, ",")
	if slices.Contains(parts, "ANSI") {
		parts = append(parts, "REAL_AS_FLOAT", "PIPES_AS_CONCAT", "ANSI_QUOTES", "IGNORE_SPACE", "ONLY_FULL_GROUP_BY")
	}
	if slices.Contains(parts, "TRADITIONAL") {
		parts = append(parts, "STRICT_TRANS_TABLES", "STRICT_ALL_TABLES", "NO_ZERO_IN_DATE", "NO_ZERO_DATE", "ERROR_FOR_DIVISION_BY_ZERO", "NO_ENGINE_SUBSTITUTION")
	}
	for _, part := range parts {
		if slices.Contains(idleModes, part) {
			ctx.Warn(mysql.ERNotSupportedYet, "the sql_mode %s has no effect in sketchsql", part)
		}
	}
	return strings.Join(parts, ",")
}
