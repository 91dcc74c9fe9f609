package conformance

import (
	"cmp"
	"context"
	"database/sql"
	"flag"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/sketchsql/sketchsql/internal/testenv"
)

const mysqlVersion = "8.0.31"

var mysqlSocket = flag.String("mysql-socket", "", "the socket of a scratch MySQL "+mysqlVersion+" with time zones, to use instead of starting one")

// reference is the one MySQL that all tests share, since it takes seconds to start.
var reference mysqlServer

func TestMain(m *testing.M) {
	defer reference.stop()
	m.Run()
}

type mysqlServer struct {
	once    sync.Once
	err     error
	dir     string
	process *os.Process
	exited  chan struct{}
}

// startMySQL connects to a new database of the reference.
func startMySQL(t testing.TB) client {
	t.Helper()
	socket := *mysqlSocket
	if socket == "" {
		program := findMySQL(t)
		if reference.once.Do(func() { reference.err = reference.start(program) }); reference.err != nil {
			t.Fatal(reference.err)
		}
		socket = reference.socket()
	}
	name := fmt.Sprint("conformance_", time.Now().UnixNano())
	c := connect(t, "unix("+socket+")", "", name)
	t.Cleanup(func() {
		if _, err := c.ExecContext(context.Background(), "DROP DATABASE "+name); err != nil {
			t.Error(err)
		}
	})
	return c
}

// findMySQL checks the version, as MariaDB installs a mysqld too.
func findMySQL(t testing.TB) string {
	program := cmp.Or(os.Getenv("SKETCHSQL_MYSQLD"), "mysqld")
	if version, _ := exec.Command(program, "--version").Output(); !strings.Contains(string(version), "Ver "+mysqlVersion) {
		testenv.Missing(t, "the mysqld of MySQL "+mysqlVersion+" (on PATH, or in SKETCHSQL_MYSQLD)")
	}
	return program
}

func (s *mysqlServer) socket() string { return filepath.Join(s.dir, "s") }

// start runs a server that listens on a socket only, with an empty data directory.
func (s *mysqlServer) start(program string) (err error) {
	if s.dir, err = os.MkdirTemp("", "mysql"); err != nil {
		return err
	}
	log := filepath.Join(s.dir, "error.log")
	failure := func(err error) error {
		text, _ := os.ReadFile(log)
		return fmt.Errorf("mysqld stopped: %w\n%s", err, text)
	}
	args := []string{
		"--no-defaults", "--datadir=" + filepath.Join(s.dir, "data"), "--tmpdir=" + s.dir, "--log-error=" + log,
		"--socket=" + s.socket(), "--skip-networking", "--mysqlx=OFF", "--secure-file-priv=NULL", "--performance-schema=OFF",
		"--skip-log-bin", "--innodb-flush-log-at-trx-commit=0", "--innodb-flush-method=nosync", "--innodb-doublewrite=OFF",
		"--innodb-redo-log-capacity=16M", "--auto-generate-certs=OFF", "--sha256-password-auto-generate-rsa-keys=OFF",
		"--caching-sha2-password-auto-generate-rsa-keys=OFF", "--character-set-server=utf8mb4", "--collation-server=utf8mb4_0900_bin",
	}
	if os.Getuid() == 0 {
		args = append(args, "--user=root")
	}
	if err := exec.Command(program, append(args, "--initialize-insecure")...).Run(); err != nil {
		return failure(err)
	}
	server := exec.Command(program, args...)
	endWithTests(server)
	if err := server.Start(); err != nil {
		return err
	}
	var exitErr error
	s.process, s.exited = server.Process, make(chan struct{})
	go func() { exitErr = server.Wait(); close(s.exited) }()
	for {
		if conn, err := net.Dial("unix", s.socket()); err == nil {
			conn.Close()
			return s.loadZones("UTC", "Europe/Oslo", "America/New_York", "Australia/Lord_Howe")
		}
		select {
		case <-s.exited:
			return failure(exitErr)
		case <-time.After(20 * time.Millisecond):
		}
	}
}

// loadZones gives the server Go's rules for 1970 to 2037, so that the machine needs no zone files.
func (s *mysqlServer) loadZones(names ...string) error {
	db, err := sql.Open("mysql", "root@unix("+s.socket()+")/mysql?multiStatements=true")
	if err != nil {
		return err
	}
	defer db.Close()
	var script strings.Builder
	for i, name := range names {
		loc, err := time.LoadLocation(name)
		if err != nil {
			return err
		}
		fmt.Fprintf(&script, "INSERT INTO time_zone VALUES (%d, 'N'); INSERT INTO time_zone_name VALUES ('%s', %[1]d);", i+1, name)
		kinds := map[int]int{}
		for at := time.Unix(0, 0).In(loc); !at.IsZero() && at.Year() < 2038; _, at = at.ZoneBounds() {
			_, offset := at.Zone()
			if _, known := kinds[offset]; !known {
				kinds[offset] = len(kinds)
				fmt.Fprintf(&script, "INSERT INTO time_zone_transition_type VALUES (%d, %d, %d, 0, '');", i+1, kinds[offset], offset)
			}
			fmt.Fprintf(&script, "INSERT INTO time_zone_transition VALUES (%d, %d, %d);", i+1, at.Unix(), kinds[offset])
		}
	}
	_, err = db.Exec(script.String())
	return err
}

func (s *mysqlServer) stop() {
	if s.process != nil {
		_ = s.process.Kill() // it may have ended already
		<-s.exited
	}
	if s.dir != "" {
		os.RemoveAll(s.dir)
	}
}
