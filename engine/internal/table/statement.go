package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/table/assign"
	"github.com/sketchsql/sketchsql/internal/column"
)

// Statement is what the writes of one statement share.
type Statement struct {
	// Binder binds the tables' expressions. Its Env says whether a bad value is an error.
	Binder *bind.Binder
	// Run runs a plan, as exec.Executor's does. Only statements of SQL need it.
	Run func(n plan.Node, columns []plan.Column, emit func(column.Batch) error) error
	// Ignore skips, with a warning, a row that fails a key or a check.
	Ignore bool
	Mode   Mode
	// Written, if set, is given the rows that are inserted, matched or deleted, valid during the call only.
	Written func(column.Batch) error
	// Matched counts the rows that Update has found, changed or not.
	Matched int64

	// held are the warnings of the batch in hand, which are found by column and told by row.
	held []warning
	told int
}

// Mode is what a session's variables say of writes.
type Mode struct {
	assign.Mode
	Strict bool
	// refusesDivision is ERROR_FOR_DIVISION_BY_ZERO.
	refusesDivision bool
	// keepsZero is NO_AUTO_VALUE_ON_ZERO.
	keepsZero bool
	// foundRows counts a row as affected even if it is set to the values that it has.
	foundRows bool
	// step and offset are auto_increment_increment and auto_increment_offset.
	step, offset uint64
}

// modeOf returns the mode of a session.
func modeOf(ctx *sql.Context) Mode {
	value, _ := ctx.GetSessionVariable(ctx, sql.SqlModeSessionVar)
	modes, _ := value.(string)
	has := func(mode string) bool { return strings.Contains(modes, mode) }
	number := func(name string) uint64 {
		value, _ := ctx.GetSessionVariable(ctx, name)
		n, _ := value.(int64)
		return uint64(max(n, 1))
	}
	return Mode{
		Mode:            assign.Mode{NoZeroDate: has("NO_ZERO_DATE") || has("TRADITIONAL"), CutsFractions: has("TIME_TRUNCATE_FRACTIONAL")},
		Strict:          has("STRICT_") || has("TRADITIONAL"),
		refusesDivision: has("ERROR_FOR_DIVISION_BY_ZERO") || has("TRADITIONAL"),
		keepsZero:       has(sql.NoAutoValueOnZero),
		foundRows:       ctx.Client().Capabilities&mysql.CapabilityClientFoundRows != 0,
		step:            number("auto_increment_increment"),
		offset:          number("auto_increment_offset"),
	}
}

// NewStatement returns the statement of ctx, and sets what the binder's Env does with a bad
// value. That must come before anything is bound.
func NewStatement(ctx *sql.Context, binder *bind.Binder, ignore bool) *Statement {
	mode := modeOf(ctx)
	binder.Env.Strict, binder.Env.QuietDivision = mode.Strict && !ignore, !mode.refusesDivision
	binder.Env.Ignore = ignore
	return &Statement{Binder: binder, Ignore: ignore, Mode: mode}
}

func (st *Statement) env() *fn.Env { return st.Binder.Env }

// RowError is the fault of one row.
type RowError struct {
	// Row counts from 0 at the start of the statement's rows.
	Row int64
	Err *mysql.SQLError
}

func (e *RowError) Error() string { return e.Err.Message }
func (e *RowError) Unwrap() error { return e.Err }

type warning struct {
	row int64
	sql.Warning
}

// maxWarnings is the most that a statement keeps, as in MySQL.
const maxWarnings = 1024

func (st *Statement) warn(row int64, level string, err *mysql.SQLError) {
	if st.told < maxWarnings {
		st.held = append(st.held, warning{row, sql.Warning{Level: level, Code: err.Num, Message: err.Message}})
	}
}

// object returns err as the fault of a row if fatal is set, and otherwise warns of it.
func (st *Statement) object(fatal bool, row int64, err *mysql.SQLError) error {
	if fatal {
		return &RowError{row, err}
	}
	st.warn(row, "Warning", err)
	return nil
}

// report deals with a value that its column could not hold as it was.
func (st *Statement) report(p *assign.Problem, row int64, table, name string) error {
	switch strict := st.env().Strict; {
	case p.Severity == assign.Fatal, strict && p.Severity == assign.Warning:
		return &RowError{row, p.Describe(true, table, name, row+1)}
	case st.told >= maxWarnings:
	case p.Severity == assign.Note:
		st.warn(row, "Note", p.Describe(strict, table, name, row+1))
	default:
		st.warn(row, "Warning", p.Describe(false, table, name, row+1))
	}
	return nil
}

// tell gives the session the warnings that are held.
func (st *Statement) tell() {
	if len(st.held) == 0 {
		return
	}
	slices.SortStableFunc(st.held, func(a, b warning) int { return cmp.Compare(a.row, b.row) })
	_ = st.env().Session(func(ctx *sql.Context) error { // this cannot fail
		for _, w := range st.held[:min(len(st.held), maxWarnings-st.told)] {
			ctx.Session.Warn(&w.Warning)
			st.told++
		}
		return nil
	})
	st.held = st.held[:0]
}
