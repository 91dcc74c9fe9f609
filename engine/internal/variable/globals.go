// Package variable keeps each engine's system and status variables.
//
// go-mysql-server's registry is one for the whole process, so it holds only definitions and
// is never assigned to. Global values are in a Globals, and a connection's in its session.
package variable

import (
	"context"
	"maps"
	"math"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	_ "github.com/dolthub/go-mysql-server/sql/variables" // creates sql.SystemVariables
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/budget"
)

// The variables that sketchsql adds.
const (
	Approximate  = "sketchsql_approximate"
	Vectorize    = "sketchsql_vectorize"
	UseViews     = "sketchsql_use_views"
	QueryMemory  = "sketchsql_max_query_memory"
	ServerMemory = "sketchsql_max_server_memory"
)

// The defaults leave room for the garbage collector, which needs about as much again.
func init() {
	setting := func(name string, scope sql.MysqlSVScopeType, t sql.Type, value any) sql.SystemVariable {
		return &sql.MysqlSystemVariable{Name: name, Scope: sql.GetMysqlScope(scope), Dynamic: true, Type: t, Default: value}
	}
	toggle := func(name string, value int8) sql.SystemVariable {
		return setting(name, sql.SystemVariableScope_Both, types.NewSystemBoolType(name), value)
	}
	size := func(name string, scope sql.MysqlSVScopeType, value int64) sql.SystemVariable {
		return setting(name, scope, types.NewSystemIntType(name, 0, 1<<62, false), value)
	}
	sql.SystemVariables.AddSystemVariables([]sql.SystemVariable{
		toggle(Approximate, 0), toggle(Vectorize, 1), toggle(UseViews, 1),
		size(QueryMemory, sql.SystemVariableScope_Both, budget.MachineMemory()/4),
		size(ServerMemory, sql.SystemVariableScope_Global, budget.MachineMemory()/2),
		size(warningCount, sql.SystemVariableScope_Session, 0), size(errorCount, sql.SystemVariableScope_Session, 0),
	})
}

// Globals is the global variables of one engine. It is safe for concurrent use.
type Globals struct {
	// Memory is the account that ServerMemory limits.
	Memory *budget.Account

	started time.Time
	counts  [len(counterNames)]atomic.Int64

	mu sync.RWMutex
	// defaults and values have only what differs from the definitions.
	defaults, values map[string]any
}

// NewGlobals returns variables at their defaults.
func NewGlobals() *Globals {
	return &Globals{
		Memory: budget.New(ServerMemory, budget.MachineMemory()/2, nil), started: time.Now(),
		defaults: map[string]any{}, values: map[string]any{},
	}
}

type globalsKey struct{}

// Attach returns a context whose statements see g.
func (g *Globals) Attach(ctx context.Context) context.Context {
	return context.WithValue(ctx, globalsKey{}, g)
}

// of returns the Globals of a statement, which outside an engine are the defaults.
func of(ctx context.Context) *Globals {
	if g, ok := ctx.Value(globalsKey{}).(*Globals); ok {
		return g
	}
	return NewGlobals()
}

// Describe sets a variable and its default to a fact about the engine, even if SQL may not set it.
func (g *Globals) Describe(name string, value any) error {
	definition, err := define(name)
	if err != nil {
		return err
	}
	set, err := definition.InitValue(sql.NewEmptyContext(), value, true)
	if err != nil {
		return err
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.defaults[name], g.values[name] = set.Val, set.Val
	return nil
}

// Begin gives a new session the global values.
func (g *Globals) Begin(session sql.Session) {
	g.mu.RLock()
	values := maps.Clone(g.values)
	g.mu.RUnlock()
	ctx := sql.NewContext(context.Background(), sql.WithSession(session))
	for name, value := range values {
		_ = session.InitSessionVariable(ctx, name, value) // the value was checked when it was set
	}
}

func define(name string) (*sql.MysqlSystemVariable, error) {
	found, _, _ := sql.SystemVariables.GetGlobal(name)
	definition, ok := found.(*sql.MysqlSystemVariable)
	if !ok {
		return nil, mysql.NewSQLError(mysql.ERUnknownSystemVariable, mysql.SSUnknownSQLState, "Unknown system variable '%s'", name)
	}
	return definition, nil
}

// value returns a global value: the one set last, or if initial the one that DEFAULT stands for.
func (g *Globals) value(definition *sql.MysqlSystemVariable, initial bool) any {
	g.mu.RLock()
	value, ok := g.values[definition.Name]
	if initial {
		value, ok = g.defaults[definition.Name]
	}
	g.mu.RUnlock()
	if !ok {
		_, value, _ = sql.SystemVariables.GetGlobal(definition.Name)
	}
	return spelled(definition, value)
}

// spelled returns a value as a session shows it: a set by its labels.
func spelled(definition *sql.MysqlSystemVariable, value any) any {
	if set, isSet := definition.Type.(sql.SetType); isSet {
		if bits, isBits := value.(uint64); isBits {
			value, _ = set.BitsToString(bits) // the bits came from this type
		}
	}
	return value
}

// Get returns the type and the value of @@name, or with global of @@global.name.
func Get(ctx *sql.Context, name string, global bool) (sql.Type, any, error) {
	definition, err := define(strings.ToLower(name))
	switch {
	case err != nil:
		return nil, nil, err
	case global && definition.Scope.Type == sql.SystemVariableScope_Session:
		return nil, nil, mysql.NewSQLError(mysql.ERIncorrectGlobalLocalVar, mysql.SSUnknownSQLState, "Variable '%s' is a SESSION variable", name)
	case global || definition.IsGlobalOnly():
		return definition.Type, of(ctx).value(definition, false), nil
	}
	value, err := ctx.GetSessionVariable(ctx, name)
	return definition.Type, value, err
}

// On reports the connection's value of a variable that is ON or OFF.
func On(ctx *sql.Context, name string) bool { return Int(ctx, name) != 0 }

// Int returns the connection's value of a variable that is a number, or the largest int64 if it is more.
func Int(ctx *sql.Context, name string) int64 {
	switch value, _ := ctx.GetSessionVariable(ctx, name); n := value.(type) {
	case int8:
		return int64(n)
	case int:
		return int64(n)
	case int64:
		return n
	case uint64:
		return int64(min(n, math.MaxInt64))
	default:
		return 0
	}
}

// Text returns the connection's value of a variable that is a text.
func Text(ctx *sql.Context, name string) string {
	value, _ := ctx.GetSessionVariable(ctx, name)
	text, _ := value.(string)
	return text
}
