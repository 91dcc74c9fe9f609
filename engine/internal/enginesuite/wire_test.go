package enginesuite

import (
	"context"
	gosql "database/sql"
	"errors"
	"fmt"
	"net"
	"strings"

	"github.com/dolthub/go-mysql-server/enginetest/queries"
	"github.com/dolthub/go-mysql-server/sql"
	_ "github.com/go-sql-driver/mysql"

	"github.com/sketchsql/sketchsql/engine"
)

func (s *suite) overTheWire(script queries.TypeWireTest) {
	t := s.T
	s.withDatabase(onlyDatabase, func(db *database) {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		client, err := gosql.Open("mysql", "root@tcp("+listener.Addr().String()+")/mydb")
		if err != nil {
			t.Fatal(err)
		}
		ctx, stop := context.WithCancel(context.Background())
		served := make(chan error)
		go func() { served <- db.engine.Serve(ctx, listener, engine.ServerConfig{}) }()
		s.judge("type "+script.Name, checkOverTheWire(client, script))
		stop()
		if err := errors.Join(client.Close(), <-served); err != nil {
			t.Error(err)
		}
	})
}

func checkOverTheWire(client *gosql.DB, script queries.TypeWireTest) error {
	for _, statement := range script.SetUpScript {
		if _, err := client.Exec(statement); err != nil {
			return fmt.Errorf("%s: %w", statement, err)
		}
	}
	for i, query := range script.Queries {
		rows, err := readText(client, query)
		if err != nil {
			return fmt.Errorf("%s: %w", query, err)
		}
		got, want := fmt.Sprintf("%q", rows), fmt.Sprintf("%q", script.Results[i])
		if script.Name == "JSON" {
			got = strings.NewReplacer(", ", ",", ": ", ":").Replace(got)
			want = strings.NewReplacer(", ", ",", ": ", ":").Replace(want)
		}
		if got != want {
			return fmt.Errorf("%s: got %s, want %s", query, got, want)
		}
	}
	return nil
}

func readText(client *gosql.DB, query string) (all []sql.Row, err error) {
	rows, err := client.Query(query)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	names, _ := rows.Columns()
	for rows.Next() {
		row := make(sql.Row, len(names))
		for i := range row {
			row[i] = new(gosql.NullString)
		}
		if err := rows.Scan(row...); err != nil {
			return nil, err
		}
		for i := range row {
			text := row[i].(*gosql.NullString)
			if row[i] = nil; text.Valid {
				row[i] = text.String
			}
		}
		all = append(all, row)
	}
	return all, rows.Err()
}
