package engine

import (
	"errors"
	"io"
	"log/slog"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/sketchsql/sketchsql/engine/internal/parse/lex"
	"github.com/sketchsql/sketchsql/engine/internal/variable"
	"github.com/sketchsql/sketchsql/storage"
)

type metrics struct {
	all []prometheus.Collector

	statements, failures, slow, conflicts, retries, panics, rowsWritten, accepted, refused prometheus.Counter

	duration    prometheus.Histogram
	connections prometheus.Gauge
}

func newMetrics() *metrics {
	m := &metrics{
		duration: prometheus.NewHistogram(prometheus.HistogramOpts{
			Name: "sketchsql_statement_duration_seconds", Help: "Time from a statement's start to its last row.",
			Buckets: prometheus.ExponentialBuckets(100e-6, 4, 11),
		}),
		connections: prometheus.NewGauge(prometheus.GaugeOpts{Name: "sketchsql_connections", Help: "Clients that are logged in."}),
	}
	m.all = []prometheus.Collector{m.duration, m.connections}
	counter := func(name, help string) prometheus.Counter {
		c := prometheus.NewCounter(prometheus.CounterOpts{Name: "sketchsql_" + name + "_total", Help: help})
		m.all = append(m.all, c)
		return c
	}
	m.statements = counter("statements", "Statements that have ended.")
	m.failures = counter("statement_errors", "Statements that failed.")
	m.slow = counter("slow_statements", "Statements that were logged as slow.")
	m.conflicts = counter("conflicts", "Transactions that failed with error 1213.")
	m.retries = counter("retries", "Statements that were run again after a conflict.")
	m.panics = counter("panics", "Statements that ended in an internal error.")
	m.rowsWritten = counter("rows_affected", "Rows that statements inserted, updated or deleted.")
	m.accepted = counter("connections_accepted", "Clients that logged in.")
	m.refused = counter("connections_refused", "Clients that failed to log in.")
	return m
}

// record counts and logs a finished statement. The text of an error is logged only
// when it comes from the store: any other may quote the statement.
func (e *Engine) record(st *statement) {
	m, took := e.metrics, time.Since(st.started)
	m.statements.Inc()
	m.duration.Observe(took.Seconds())
	switch {
	case st.err == nil:
		m.rowsWritten.Add(float64(st.result.RowsAffected))
	case errors.Is(st.err, storage.ErrConflict):
		m.conflicts.Inc()
	case st.session.client.hangUp != nil && (errors.Is(st.err, storage.ErrDamaged) || errors.Is(st.err, storage.ErrDiskFull)):
		e.log.Error("storage failed", st.logAttributes(), "error", st.err)
	}
	if st.err != nil {
		m.failures.Inc()
	}
	if e.config.SlowQuery > 0 && took >= e.config.SlowQuery {
		m.slow.Inc()
		e.globals.Count(st.session.state, variable.SlowQueries, 1)
		e.log.Warn("slow query", "duration", took, "failed", st.err != nil, st.logAttributes())
	}
}

func (st *statement) logAttributes() slog.Attr {
	s := st.session
	return slog.Group("", "connection", s.state.ID(), "user", s.client.account.User,
		"database", s.state.GetCurrentDatabase(), "statement", lex.Redact(st.text, loggedStatementBytes, st.mode.Lexical()))
}

// Monitor returns a handler of Prometheus metrics at /metrics, and of a health
// check at /health, which answers 200 until the engine is closed.
func (e *Engine) Monitor() http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(e.metrics.all...)
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	health := func(w http.ResponseWriter, _ *http.Request) {
		select {
		case <-e.closing:
			http.Error(w, "closed", http.StatusServiceUnavailable)
		default:
			_, _ = io.WriteString(w, "ok\n")
		}
	}
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{}))
	mux.HandleFunc("GET /health", health)
	mux.HandleFunc("GET /healthz", health)
	return mux
}
