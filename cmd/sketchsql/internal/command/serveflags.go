package command

import (
	"crypto/tls"
	"fmt"
	"log/slog"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/sketchsql/sketchsql/cmd/sketchsql/internal/client"
	"github.com/sketchsql/sketchsql/engine"
)

type serveFlags struct {
	dir, listen, metrics, fileDir   string
	certFile, keyFile               string
	requireTLS, approximate         bool
	maxConnections                  int
	maxQueryMemory, maxServerMemory string
	globals                         []string
	slowQuery                       time.Duration
	logLevel, logFormat             string
}

func (s *serveFlags) add(cmd *cobra.Command) {
	f := cmd.Flags()
	dataFlag(cmd, &s.dir, defaultDir)
	f.StringVar(&s.listen, "listen", "127.0.0.1:3306", "listen on `HOST:PORT`; port 0 picks a free one")
	f.BoolVar(&s.approximate, "approximate", false, "run COUNT(DISTINCT x) as APPROX_DISTINCT(x), unless a connection turns that off")
	f.StringVar(&s.certFile, "tls-cert", "", "offer TLS with the certificate in this PEM `FILE`")
	f.StringVar(&s.keyFile, "tls-key", "", "the PEM `FILE` of the certificate's private key")
	f.BoolVar(&s.requireTLS, "require-tls", false, "refuse connections without TLS")
	f.StringVar(&s.fileDir, "file-dir", "", "let LOAD DATA, LOAD_FILE and INTO OUTFILE use the folder `DIR`, and no other")
	f.IntVar(&s.maxConnections, "max-connections", 1000, "refuse connections beyond `N`")
	f.StringVar(&s.maxQueryMemory, "max-query-memory", "", "fail a query that needs more than `SIZE`, such as 2GiB (default: a share of RAM)")
	f.StringVar(&s.maxServerMemory, "max-server-memory", "", "fail a query when all together need more than `SIZE` (default: half of RAM)")
	f.StringArrayVar(&s.globals, "set", nil, "start with a global variable set: `NAME=VALUE` (may be repeated)")
	f.StringVar(&s.metrics, "metrics", "", "serve Prometheus /metrics and /health over HTTP on `HOST:PORT`")
	f.DurationVar(&s.slowQuery, "slow-query", time.Second, "log statements that take longer than this `DURATION`; 0 logs none")
	f.StringVar(&s.logLevel, "log-level", "info", "log from this `LEVEL` up: debug, info, warn or error")
	f.StringVar(&s.logFormat, "log-format", "text", "the `FORMAT` of the log: text or json")
	cmd.MarkFlagsRequiredTogether("tls-cert", "tls-key")
	cobra.CheckErr(cmd.MarkFlagDirname("file-dir"))
	completeWith(cmd, "log-level", "debug", "info", "warn", "error")
	completeWith(cmd, "log-format", "text", "json")
}

func (s *serveFlags) engineConfig() (config engine.Config, err error) {
	config = engine.Config{
		Dir:          s.dir,
		RootPassword: os.Getenv(client.RootPasswordVariable),
		FileDir:      s.fileDir,
		SlowQuery:    s.slowQuery,
		Globals:      map[string]string{},
	}
	if config.Logger, err = s.logger(); err != nil {
		return config, err
	}
	for _, setting := range s.globals {
		name, value, found := strings.Cut(setting, "=")
		if !found {
			return config, usagef("--set takes NAME=VALUE, not %q", setting)
		}
		config.Globals[name] = value
	}
	if s.approximate {
		config.Globals["sketchsql_approximate"] = "ON"
	}
	for _, limit := range []struct{ flag, variable, given string }{
		{"--max-query-memory", "sketchsql_max_query_memory", s.maxQueryMemory},
		{"--max-server-memory", "sketchsql_max_server_memory", s.maxServerMemory},
	} {
		if limit.given == "" {
			continue
		}
		size, err := humanize.ParseBytes(limit.given)
		if err != nil {
			return config, usagef("%s takes a size such as 500MB or 2GiB, not %q", limit.flag, limit.given)
		}
		config.Globals[limit.variable] = strconv.FormatUint(size, 10)
	}
	return config, nil
}

func (s *serveFlags) logger() (*slog.Logger, error) {
	var level slog.Level
	if level.UnmarshalText([]byte(s.logLevel)) != nil {
		return nil, usagef("--log-level takes debug, info, warn or error, not %q", s.logLevel)
	}
	switch opts := (&slog.HandlerOptions{Level: level}); s.logFormat {
	case "text":
		return slog.New(slog.NewTextHandler(os.Stderr, opts)), nil
	case "json":
		return slog.New(slog.NewJSONHandler(os.Stderr, opts)), nil
	}
	return nil, usagef("--log-format takes text or json, not %q", s.logFormat)
}

func (s *serveFlags) serverConfig() (engine.ServerConfig, error) {
	config := engine.ServerConfig{RequireTLS: s.requireTLS, MaxConnections: s.maxConnections}
	switch {
	case s.maxConnections < 1:
		return config, usagef("--max-connections must be at least 1")
	case s.certFile == "" && s.requireTLS:
		return config, usagef("--require-tls needs --tls-cert and --tls-key")
	case s.certFile == "":
		return config, nil
	}
	pair, err := tls.LoadX509KeyPair(s.certFile, s.keyFile)
	if err != nil {
		return config, fmt.Errorf("--tls-cert and --tls-key: %w", err)
	}
	config.TLS = &tls.Config{Certificates: []tls.Certificate{pair}, MinVersion: tls.VersionTLS12}
	return config, nil
}
