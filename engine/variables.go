package engine

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"strconv"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/variable"
)

// serverVersion is what the handshake, @@version and VERSION() all say. Drivers branch on it.
const serverVersion = "8.0.31"

// noFiles is what MySQL shows as secure_file_priv when SQL may reach no file.
const noFiles = "NULL"

// defaultRounds is ten times MySQL's limit on a recursive query, and so enough for a list of the days of 27 years.
const defaultRounds = 10_001

// setGlobals gives the engine's variables their first values.
func (e *Engine) setGlobals() error {
	for name, value := range map[string]any{
		"version":                 serverVersion,
		"version_comment":         "sketchsql",
		"local_infile":            int8(1),
		"max_allowed_packet":      int64(maxStatementBytes),
		"max_connections":         int64(defaultMaxConnections),
		"secure_file_priv":        cmp.Or(e.config.FileDir, noFiles),
		"cte_max_recursion_depth": int64(defaultRounds),
		// Names keep their case, and are compared without it.
		"lower_case_table_names": int64(2),
	} {
		if err := e.globals.Describe(name, value); err != nil {
			return err
		}
	}
	if len(e.config.Globals) == 0 {
		return nil
	}
	ctx := sql.NewContext(e.globals.Attach(context.Background()))
	for name, text := range e.config.Globals {
		change := variable.Change{Name: name, Global: true, Value: text}
		if n, err := strconv.ParseInt(text, 10, 64); err == nil {
			change.Value = n
		}
		if err := variable.Set(ctx, true, change); err != nil {
			return fmt.Errorf("setting %s: %w", name, err)
		}
	}
	for _, w := range ctx.Warnings() {
		e.log.Warn(w.Message)
	}
	return nil
}

// describeServer shows a server's settings in the variables that tools read.
func (e *Engine) describeServer(address net.Addr, config ServerConfig) {
	values := map[string]any{"max_connections": config.MaxConnections, "require_secure_transport": config.RequireTLS}
	if tcp, ok := address.(*net.TCPAddr); ok {
		values["port"] = tcp.Port
	}
	for name, value := range values {
		_ = e.globals.Describe(name, value) // a value that its variable cannot hold is only not shown
	}
}
