package variable

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
)

// Counter is a status variable that an engine keeps.
type Counter uint8

// The counters.
const (
	Questions Counter = iota
	Selects
	Inserts
	Updates
	Deletes
	SlowQueries
	Connections
	AbortedConnects
	ThreadsConnected
	ThreadsRunning
)

var counterNames = [...]string{
	"Questions", "Com_select", "Com_insert", "Com_update", "Com_delete", "Slow_queries",
	"Connections", "Aborted_connects", "Threads_connected", "Threads_running",
}

// Count adds to a counter of the engine, and of the session unless that is nil.
func (g *Globals) Count(session sql.Session, c Counter, n int) {
	if g.counts[c].Add(int64(n)); session != nil {
		session.IncrementStatusVariable(nil, counterNames[c], n)
	}
}

// Status returns the names and values of SHOW STATUS. What the engine does not count is at its default.
func Status(ctx *sql.Context, global bool) []sql.Row {
	g, values := of(ctx), map[string]any{}
	for name, v := range sql.StatusVariables.NewGlobalMap() {
		values[name] = v.Value()
	}
	for c, name := range counterNames {
		values[name] = g.counts[c].Load()
	}
	values["Queries"], values["Uptime"] = values["Questions"], int64(time.Since(g.started).Seconds())
	if !global {
		for name, v := range ctx.GetAllStatusVariables(ctx) {
			values[name] = v.Value()
		}
	}
	return rowsOf(values)
}

// All returns the names and values of SHOW VARIABLES.
func All(ctx *sql.Context, global bool) []sql.Row {
	values := map[string]any{}
	for name := range ctx.GetAllSessionVariables() {
		if _, value, err := Get(ctx, name, global); err == nil {
			values[name] = value
		}
	}
	return rowsOf(values)
}

func rowsOf(values map[string]any) (rows []sql.Row) {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		text := fmt.Sprint(values[name])
		switch values[name] {
		case nil:
			text = ""
		case int8(0):
			text = "OFF"
		case int8(1):
			text = "ON"
		}
		rows = append(rows, sql.Row{name, text})
	}
	return rows
}
