package conformance

import (
	"context"
	"database/sql"
	"log/slog"
	"net"
	"strings"
	"testing"

	_ "github.com/go-sql-driver/mysql"

	"github.com/sketchsql/sketchsql/engine"
)

// client is one connection to a server.
type client struct{ *sql.Conn }

// connect opens a connection to a new database.
func connect(t testing.TB, address, settings, database string) client {
	t.Helper()
	db, err := sql.Open("mysql", "root@"+address+"/?"+settings)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	conn, err := db.Conn(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	c := client{conn}
	c.must(t, "CREATE DATABASE "+database, "USE "+database)
	return c
}

// startEngine serves an engine in memory, and connects to it.
func startEngine(t testing.TB, settings string) client {
	t.Helper()
	e, err := engine.Open(engine.Config{Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		t.Fatal(err)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(context.Background())
	served := make(chan error, 1)
	go func() { served <- e.Serve(ctx, listener, engine.ServerConfig{}) }()
	t.Cleanup(func() {
		stop()
		if err := <-served; err != nil {
			t.Error(err)
		}
		if err := e.Close(); err != nil {
			t.Error(err)
		}
	})
	return connect(t, "tcp("+listener.Addr().String()+")", settings, "cases")
}

// onBothPlans runs test on a new engine that optimises its plans, and on one that runs them as bound.
func onBothPlans(t *testing.T, test func(t *testing.T, c client)) {
	for path, setting := range map[string]string{"optimised": "ON", "bound": "OFF"} {
		t.Run(path, func(t *testing.T) {
			c := startEngine(t, "")
			c.must(t, "SET sketchsql_vectorize = "+setting)
			test(t, c)
		})
	}
}

func (c client) must(t testing.TB, statements ...string) {
	t.Helper()
	for _, s := range statements {
		if _, err := c.ExecContext(t.Context(), s); err != nil {
			t.Fatalf("%.300s: %v", s, err)
		}
	}
}

// result is the answer to a query, with its cells as the files of cases spell them.
type result struct {
	names, types []string
	rows         [][]string
}

func (r result) String() string {
	var lines []string
	for _, row := range r.rows {
		lines = append(lines, strings.Join(row, "\t"))
	}
	return strings.Join(lines, "\n")
}

func (c client) query(ctx context.Context, query string, args ...any) (r result, err error) {
	rows, err := c.QueryContext(ctx, query, args...)
	if err != nil {
		return r, err
	}
	defer rows.Close()
	columns, err := rows.ColumnTypes()
	if err != nil {
		return r, err
	}
	cells, targets := make([]sql.NullString, len(columns)), make([]any, len(columns))
	for i, column := range columns {
		r.names, r.types, targets[i] = append(r.names, column.Name()), append(r.types, column.DatabaseTypeName()), &cells[i]
	}
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return r, err
		}
		row := make([]string, len(cells))
		for i, cell := range cells {
			if row[i] = cell.String; !cell.Valid {
				row[i] = "NULL"
			} else if cell.String == "" {
				row[i] = "(empty)"
			}
		}
		r.rows = append(r.rows, row)
	}
	return r, rows.Err()
}

// check fails the test unless query gives want.
func (c client) check(t testing.TB, want, query string, args ...any) result {
	t.Helper()
	got, err := c.query(t.Context(), query, args...)
	if err != nil || got.String() != want {
		t.Errorf("%.300s %.100v\ngot  %q, %v\nwant %q", query, args, got, err, want)
	}
	return got
}

// refuses fails the test unless query gives an error that contains words.
func (c client) refuses(t testing.TB, words, query string, args ...any) {
	t.Helper()
	if _, err := c.query(t.Context(), query, args...); err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("%.200s\ngot the error %.300v, want one with %q", query, err, words)
	}
}
