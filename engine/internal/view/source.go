package view

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/sketchsql/sketchsql/engine/internal/bind"
	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/parse"
	"github.com/sketchsql/sketchsql/engine/internal/plan"
	"github.com/sketchsql/sketchsql/engine/internal/slice"
)

// Source is the text of a view's SELECT, and what it means.
type Source struct {
	Select   string `json:"select"`
	SQLMode  string `json:"sql_mode"`
	Database string `json:"-"`
}

// ColumnsOf gives the columns of the table that a SELECT names.
type ColumnsOf func(table string) ([]bind.Column, error)

func (s Source) parse() (*parse.Query, error) {
	return parse.QueryOf(s.Select, parse.ModeOf(s.SQLMode))
}

// binder binds apart from every connection: in UTC, with no grants to check, on
// a table that has only columns.
func (s Source) binder(columnsOf ColumnsOf) (*bind.Binder, error) {
	ctx := sql.NewContext(context.Background(), sql.WithSession(quietSession{sql.NewBaseSession()}))
	ctx.SetCurrentDatabase(s.Database)
	err := errors.Join(
		ctx.SetSessionVariable(ctx, "time_zone", "+00:00"),
		ctx.SetSessionVariable(ctx, "sql_mode", s.SQLMode),
		ctx.SetSessionVariable(ctx, "div_precision_increment", int64(4)),
	)
	return &bind.Binder{Env: fn.NewEnv(ctx, time.UTC), Catalog: outline{s.Database, columnsOf}, IDs: new(plan.IDs)}, err
}

// quietSession drops warnings, which would pile up for as long as the view lives.
type quietSession struct{ sql.Session }

func (quietSession) Warn(*sql.Warning) {}

// outline is a catalog of one database.
type outline struct {
	database  string
	columnsOf ColumnsOf
}

func (o outline) Database() string                                     { return o.database }
func (outline) Allowed(sql.PrivilegeType, string, string, string) bool { return true }
func (outline) User() (name, host string)                              { return "", "" }

func (o outline) Relation(database, name string) (*bind.Relation, error) {
	if database != "" && !strings.EqualFold(database, o.database) {
		return nil, fmt.Errorf("the table must be in the view's database, %s", o.database)
	}
	columns, err := o.columnsOf(name)
	if err != nil {
		return nil, err
	}
	// Keys and NOT NULL may change under the view, so nothing may be derived from them.
	r := &bind.Relation{Database: o.database, Name: name, Table: &partsTable{name: name}}
	for _, c := range columns {
		r.Columns = append(r.Columns, bind.Column{Name: c.Name, Type: c.Type, Hidden: c.Hidden})
	}
	return r, nil
}

// within returns the Env in which the view is computed for a statement. Only the
// statement's end and its budget show through.
func (d *Definition) within(statement *fn.Env) *fn.Env {
	env := *d.env
	env.Context, env.Memory = statement.Context, statement.Memory
	return &env
}

// exported returns e for the plan of a statement, which may have any time zone and
// be strict. Its columns are replaced by those in by.
func (d *Definition) exported(by map[plan.ID]*plan.Expr) func(*plan.Expr) *plan.Expr {
	var r *plan.Rewriter
	r = plan.NewRewriter(func(e *plan.Expr) *plan.Expr {
		if e.Form != plan.CallForm {
			return by[e.Column.ID]
		}
		call, scalar := *e, *e.Scalar
		scalar.New = func(statement *fn.Env) fn.Kernel { return e.Scalar.New(d.within(statement)) }
		if call.Scalar = &scalar; scalar.Depends == fn.OnZone {
			// It is not the function that the statement knows by this name.
			call.Func, scalar.Op, scalar.Depends = &fn.Func{Name: e.Func.Name}, fn.Other, fn.OnRow
		}
		return call.WithArgs(slice.Map(e.Args, r.Rewrite))
	})
	return r.Rewrite
}
