// Package conformance holds only tests. They check the engine's answers over
// the wire: against the cases in testdata/cases, and against MySQL 8.0.31 itself.
// SKETCHSQL_MYSQLD names its server program, unless that is the mysqld on PATH.
package conformance
